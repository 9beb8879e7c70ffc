# Invents the example site, as OpenHDS forms. From this folder:  awk -f generate.awk
# It keeps its own count of people, events and days at risk, which it writes to totals.txt.

# Park and Miller's generator, exact in doubles, so that every awk gives the same site.
function uniform() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }
function between(low, high) { return low + int(uniform() * (high - low + 1)) }
function one_of(list,    words) { return words[between(1, split(list, words, "|"))] }

# Days count from 1 January 1901; every fourth year is then a leap year until 2100.
function first_day(year) { return int((year - 1901) * 365.25) }
function iso(day,    year, month, length_of) {
    for (year = 1901 + int(day / 366); first_day(year + 1) <= day; year++) continue
    day -= first_day(year)
    split("31 " (year % 4 ? 28 : 29) " 31 30 31 30 31 31 30 31 30 31", length_of, " ")
    for (month = 1; day >= length_of[month] + 0; month++) day -= length_of[month]
    return sprintf("%d-%02d-%02d", year, month, day + 1)
}
function age(p, day) { return (day - born[p]) / 365.25 }
function years_before(day, low, high) { return day - between(int(low * 365.25), int(high * 365.25)) }

# Yearly rates: Siler's three hazards, and a fertility curve that peaks at 26.
function mortality(x) { return 0.16 * exp(-2 * x) + 0.004 + 0.00012 * exp(0.085 * x) }
function fertility(x) { return x < 16 || x > 46 ? 0 : 0.42 * exp(-((x - 26) / 11) ^ 2) }

function person_id(p) { return p ? sprintf("P%04d", p) : "UNK" }
function place_id(h) { return sprintf("L%03d", h) }
function group_id(h) { return sprintf("H%03d", h) }
function visit_id(h) { return sprintf("%s%03d", place_id(h), round) }
function worker(h) { return "FW" (h % 4 + 1) }
function new_key() { return sprintf("uuid:%d-%04d", round, ++submissions) }

function write(file, header, row) {
    file = folder "/" file ".csv"
    if (!(file in started)) print header >file
    started[file] = 1
    print row >file
}

# A row of a Central export, less the server's columns that say nothing here.
function submit(form, h, header, row,    key) {
    key = new_key()
    write(form, "SubmissionDate,openhds-fieldWorkerId," header ",KEY,ReviewState,Edits",
          iso(visited[h]) "T16:00:00.000Z," worker(h) "," row "," key ",,0")
    return key
}

function element(name, text) { return "<" name ">" text "</" name ">" }

function submit_xml(form, h, openhds, body, replaces,    key, file) {
    key = new_key()
    file = folder "/submissions/" substr(key, 6) ".xml"
    print "<data id=\"" form "\" version=\"1\">" >file
    print "  " element("openhds", element("fieldWorkerId", worker(h)) element("visitId", visit_id(h)) openhds) >file
    print "  " body >file
    print "  " element("meta", element("instanceID", key) (replaces ? element("deprecatedID", replaces) : "")) >file
    print "</data>" >file
    close(file)
    return key
}

function new_person(h, gender, birth, mother_of, father_of, since,    p) {
    p = ++people
    home[p] = h; sex[p] = gender; born[p] = birth; mother[p] = mother_of; father[p] = father_of
    entered[p] = since; present[p] = 1
    first_name[p] = one_of("Ba|De|Ki|Lo|Mu|Na|Se|Ta|Wi|Zo") one_of(gender == "F" ? "lia|mina|ra|ssa|ye" : "bo|ko|mar|ndu|ri")
    return p
}

function individual(p) {
    return person_id(p) "," person_id(mother[p]) "," person_id(father[p]) "," first_name[p] "," surname[home[p]] "," \
           sex[p] "," iso(born[p]) "," (born[p] < first_day(1960) ? 2 : 1)
}

function join(p, relation, day) {
    submit("membership", home[p], "openhds-householdId,openhds-individualId,relationshipToGroupHead,startDate",
           group_id(home[p]) "," person_id(p) "," relation "," iso(day))
}

function relate(a, b, type, day) {
    submit("relationship", home[a], "openhds-individualA,openhds-individualB,relationshipType,startDate",
           person_id(a) "," person_id(b) "," type "," iso(day))
    spouse[a] = type == 2 ? b : 0
    spouse[b] = type == 2 ? a : 0
}

function enumerate(h, gender, birth, mother_of, father_of, relation,    p, x) {
    p = new_person(h, gender, birth, mother_of, father_of, visited[h])
    x = int(age(p, visited[h]))
    submit("baseline", h, "openhds-migrationType,openhds-locationId,openhds-visitId," INDIVIDUAL ",dateOfMigration,schooling",
           "BASELINE," place_id(h) "," visit_id(h) "," individual(p) "," iso(visited[h]) "," \
           (x < 6 ? "" : x < 14 ? one_of("none|primary|primary") : one_of("none|primary|primary|secondary")))
    join(p, relation, visited[h])
    return p
}

function found_household(h,    day, wife, wed, birth) {
    day = visited[h]
    surname[h] = one_of("Aru|Belo|Dumi|Fena|Goro|Hali|Jumo|Keta") one_of("mba|nde|ro|si|wa")
    submit("location_registration", h, "openhds-hierarchyId,openhds-locationId,locationName,locationType",
           (h <= HOUSEHOLDS / 2 ? "Upper" : "Lower") "," place_id(h) "," surname[h] " compound,RUR")
    head[h] = enumerate(h, "M", years_before(day, 24, h % 3 ? 50 : 78), 0, 0, 1)
    submit("social_group_registration", h, "openhds-householdId,openhds-individualId,groupName,socialGroupType",
           group_id(h) "," person_id(head[h]) "," surname[h] ",FAM")
    wife = enumerate(h, "F", born[head[h]] + between(0, 2000), 0, 0, 2)
    wed = born[wife] + between(17 * 366, 18 * 366)
    relate(wife, head[h], 2, wed)
    for (birth = wed + between(300, 900); birth < day && age(wife, birth) < 42; birth += between(700, 1900)) {
        last_birth[wife] = birth
        if (day - birth < between(17, 27) * 365) enumerate(h, one_of("F|M"), birth, wife, head[h], 3)
    }
    if (age(wife, day) < 45 && uniform() < 0.25) enumerate(h, "F", born[head[h]] - between(7000, 11000), 0, 0, 5)
}

function leave(p, day) {
    present[p] = 0
    days += day - entered[p]
    if (spouse[p]) spouse[spouse[p]] = 0
}

function eldest_at(h, day,    p, eldest) {
    for (p = 1; p <= people; p++)
        if (present[p] && home[p] == h && (!eldest || born[p] < born[eldest])) eldest = p
    return eldest + 0
}

function head_dies(p, day, cause,    h, key, q, n, relation, members) {
    h = home[p]
    head[h] = eldest_at(h, day)
    if (round < 3)
        key = submit("DEATHTOHOH", h, "openhds-visitId,openhds-individualId,openhds-householdId,openhds-new_hoh_id,date,causeOfDeath",
                     visit_id(h) "," person_id(p) "," group_id(h) "," person_id(head[h]) "," iso(day) "," cause)
    for (q = 1; q <= people; q++) {
        if (!present[q] || home[q] != h) continue
        relation = q == head[h] ? 1 : mother[q] == head[h] || father[q] == head[h] ? 3 : 8
        if (key)
            write("DEATHTOHOH-membershiptonewhoh", "extId,socialGroupId,relationshipToGroupHead,PARENT_KEY,KEY",
                  person_id(q) "," group_id(h) "," relation "," key "," key "/membershiptonewhoh[" ++n "]")
        members = members "\n  " element("membershiptonewhoh", element("extId", person_id(q)) \
                  element("socialGroupId", group_id(h)) element("relationshipToGroupHead", relation))
    }
    if (!key)
        submit_xml("DEATHTOHOH", h, element("individualId", person_id(p)) element("householdId", group_id(h)) \
                   element("new_hoh_id", person_id(head[h])), element("date", iso(day)) element("causeOfDeath", cause) members)
}

function death_xml(p, day, cause, replaces) {
    return submit_xml("death_registration", home[p], element("individualId", person_id(p)),
                      element("dateOfDeath", iso(day)) element("causeOfDeath", cause), replaces)
}

# The planted error is a year typed ten too early in round 2. In round 3 one form is sent and then edited.
function die(p, day,    cause, date) {
    cause = one_of(age(p, day) < 5 ? "fever|diarrhoea|cough" : "fever|cough|injury|long illness")
    leave(p, day)
    deaths++
    if (head[home[p]] == p) return head_dies(p, day, cause)
    if (round == 3) return death_xml(p, day, cause, edited++ ? "" : death_xml(p, day + 30, "unknown"))
    date = iso(day)
    if (round == 2 && !planted && age(p, day) > 20) {
        planted = person_id(p) " " date
        date = (substr(date, 1, 4) - 10) substr(date, 5)
    }
    submit("death_registration", home[p], "openhds-visitId,openhds-individualId,dateOfDeath,causeOfDeath",
           visit_id(home[p]) "," person_id(p) "," date "," cause)
}

function deliver(p, day,    h, outcome, count, key, i, child) {
    h = home[p]
    last_birth[p] = day
    outcome = uniform() < 0.93 ? "LBR" : one_of("SBR|MIS")
    count = outcome == "LBR" && uniform() < 0.03 ? 2 : 1
    key = submit("pregnancy_outcome", h, "openhds-visitId,openhds-motherId,openhds-fatherId,recordedDate,partialDate,nboutcomes",
                 visit_id(h) "," person_id(p) "," person_id(spouse[p]) "," iso(day) ",1," count)
    for (i = 1; i <= count; i++) {
        child = outcome == "LBR" ? new_person(h, one_of("F|M"), day, p, spouse[p], day) : 0
        births += child > 0
        write("pregnancy_outcome-outcomes", "outcomeType,childId,socialGroupId,firstName,lastName,gender,relationshipToGroupHead,PARENT_KEY,KEY",
              outcome "," (child ? person_id(child) "," group_id(h) "," first_name[child] "," surname[h] "," sex[child] "," \
              (head[h] == p || head[h] == spouse[p] ? 3 : 6) : ",,,,,") "," key "," key "/outcomes[" i "]")
    }
}

function arrive(p, type, day, reason) {
    submit("in_migration", home[p], "openhds-migrationType,openhds-locationId,openhds-visitId," INDIVIDUAL ",dateOfMigration,reason",
           type "_INMIGRATION," place_id(home[p]) "," visit_id(home[p]) "," individual(p) "," iso(day) "," reason)
    join(p, 8, day)
}

function marry(p, day,    groom) {
    for (groom = between(1, people); groom <= people; groom++)
        if (present[groom] && sex[groom] == "M" && !spouse[groom] && home[groom] != home[p] && busy[home[groom]] != day &&
            age(groom, day) > 20 && age(groom, day) < 45) break
    if (groom > people) return
    home[p] = home[groom]
    arrive(p, "INTERNAL", day, "marriage")
    relate(p, groom, 2, day)
}

function emigrate(p, day) {
    leave(p, day)
    submit("out_migration_registration", home[p], "openhds-visitId,openhds-individualId,dateOfMigration,reasonForOutMigration",
           visit_id(home[p]) "," person_id(p) "," iso(day) "," one_of("work|work|school|family"))
}

# A household has at most one event a day.
function live(p, day,    x, chance, single) {
    x = age(p, day)
    chance = uniform() * 365.25 / STEP
    single = !spouse[p] && head[home[p]] != p
    if ((chance -= mortality(x)) < 0) die(p, day)
    else if ((chance -= single && x > 15 && x < 35 ? 0.07 : 0) < 0) emigrate(p, day)
    else if ((chance -= single && sex[p] == "F" && x > 17 && x < 35 ? 0.3 : 0) < 0) marry(p, day)
    else if (sex[p] == "F" && day - last_birth[p] > 500 && chance < fertility(x) * (spouse[p] ? 1 : 0.15)) deliver(p, day)
    else return
    busy[home[p]] = day
}

function begin_round(    h) {
    folder = round ? "round" round : "baseline"
    submissions = 0
    for (h = 1; h <= HOUSEHOLDS; h++) {
        visited[h] = first_day(2016 + 2 * round) + 3 + int(h / 4)
        submit("visit_registration", h, "openhds-visitId,openhds-locationId,openhds-roundNumber,visitDate",
               visit_id(h) "," place_id(h) "," round "," iso(visited[h]))
    }
}

BEGIN {
    seed = 20160104; HOUSEHOLDS = 90; STEP = 3
    INDIVIDUAL = "individualId,motherId,fatherId,firstName,lastName,gender,dateOfBirth,partialDate"
    gsub(/[a-zA-Z]+/, "individualInfo-&", INDIVIDUAL)
    system("mkdir -p baseline round1 round2 round3/submissions")
    round = 0
    begin_round()
    for (h = 1; h <= HOUSEHOLDS; h++) found_household(h)
    for (round = 1; round <= 3; round++) {
        start = visited[HOUSEHOLDS] + 1
        begin_round()
        for (today = start; today < visited[1]; today += STEP) {
            for (who = 1; who <= people; who++)
                if (present[who] && busy[home[who]] != today) live(who, today)
            h = between(1, HOUSEHOLDS)
            if (uniform() < 0.04 && busy[h] != today)
                arrive(new_person(h, one_of("F|M"), years_before(today, 16, 35), 0, 0, today), "EXTERNAL", today, "work")
        }
    }
    for (who = 1; who <= people; who++)
        if (present[who]) days += visited[home[who]] - entered[who]
    printf "people %d\nbirths %d\ndeaths %d\ndays %d\nplanted %s\n", people, births, deaths, days, planted >"totals.txt"
}
