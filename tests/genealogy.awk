# Writes an invented register as tables into the folder `to`: awk -v seed=1 -v size=120 -v to=DIR -f THIS
# Everything in it is possible, so all of it must load. The generator is Park and Miller's, so that every awk
# gives the same register.
function below(n) { state = state * 16807 % 2147483647; return state % n }
function pick(list,  words) { return words[1 + below(split(list, words, "|"))] }
function quoted(text) { gsub(/"/, "\"\"", text); return "\"" text "\"" }
function day(year) { return sprintf("%04d-%02d-%02d", year, 1 + below(12), 1 + below(28)) }
function plain(year,  kind) { kind = below(3); return kind == 0 ? year : substr(day(year), 1, kind == 1 ? 7 : 10) }

# Always allows some day of the year.
function vague(year,  kind) {
    kind = below(12)
    return kind == 0 ? "ABT " year : kind == 1 ? ".." day(year + 1) : kind == 2 ? plain(year - 1) ".." \
         : kind == 3 ? plain(year - 1) ".." plain(year + 1) : plain(year)
}

function add_person(sex, year, mother, father,  id, name, death, alive, start) {
    id = ++people
    ids[id] = pick("I|p-|@|24/W1.|é ") id
    name = pick("Ana|Björn|Chipo|Đorđe|=Eve|O'Hara|\"Fox\"|Gil, jr|A/B|x@y|@home|李") " " pick("Arden|Birch|de la Cruz")
    if (below(3))
        death = below(6) ? vague(year + 70) : "dead"
    else if (below(2))
        alive = day(year + 69)
    print ids[id], below(10) ? quoted(name) : "", below(12) ? sex : "", below(10) ? vague(year) : "", death, alive, \
          ids[mother], ids[father], pick("007|1.50|north|"), below(2) ? below(200) "." below(10) : "", \
          pick("|||\"two\nlines\"") >(to "/people.csv")
    for (start = year + 3; below(2) && start < year + 55; start += 12)
        print ids[id], pick("|hut 1|hut 2|" id), below(5) ? plain(start) : start ".." (start + 1), plain(start + 8), \
              pick("enumeration|in_migration|observation_start"), pick("out_migration|observation_end") \
              >(to "/residencies.csv")
    if (!below(4))
        print ids[id], "", pick("baptism|sighting"), day(year + 3), "", "", "" >(to "/events.csv")
    if (unions && !below(15))
        print ids[id], "", pick("adoption|fostering"), "", "", "takes_in", 1 + below(unions) >(to "/events.csv")
    born[id] = year
    sexes[id] = sex
    return id
}

function add_union(person, rank,  id, year, spouse, end, children, child, ranked) {
    id = ++unions
    year = born[person] + 20 + 8 * rank
    if (below(8))
        spouse = add_person(below(10) ? (sexes[person] == "male" ? "female" : "male") : sexes[person], born[person])
    end = below(2) ? "" : below(4) ? vague(year + 6) : "ended"
    print id, below(4) ? vague(year) : "", end, end ? pick("divorce|separation|unknown") : "", \
          end || below(2) ? "" : day(year + 6), pick("|cattle|cash") >(to "/unions.csv")
    print ids[person], id, "spouse", below(4) ? rank + below(2) * 2 : "" >(to "/links.csv")
    if (spouse)
        print ids[spouse], id, "spouse", "" >(to "/links.csv")
    ranked = below(3)
    for (children = below(4); children > 0; children--) {
        child = add_person(pick("male|female"), year + 5 - children)
        print ids[child], id, "child", ranked ? 4 - children : "" >(to "/links.csv")
    }
    if (!below(6))
        print "", id, "pregnancy_loss", year + 2, 9, "", "" >(to "/events.csv")
}

BEGIN {
    OFS = ","
    state = seed * 7919 + 1
    print "id,name,sex,birth,death,alive_on,mother_id,father_id,clan,height,secret" >(to "/people.csv")
    print "id,start,end,end_type,ongoing_on,bridewealth" >(to "/unions.csv")
    print "person_id,union_id,type,rank" >(to "/links.csv")
    print "person_id,place_id,start,end,start_event,end_event" >(to "/residencies.csv")
    print "person_id,union_id,event,date,rank,other_role,other_id" >(to "/events.csv")
    print "attribute,data_type,identifying\nsecret,text,1\nclan,text,0" >(to "/attributes.csv")
    for (next_person = 1; people < size; next_person++) {
        if (next_person > people)
            add_person(pick("male|female"), 1600 + below(50))
        for (turn = 1; turn <= 2 && below(3); turn++)
            add_union(next_person, turn)
        if (!below(4))
            add_person(pick("male|female"), born[next_person] + 25, sexes[next_person] == "female" ? next_person : 0,
                       sexes[next_person] == "male" ? next_person : 0)
    }
    print people, unions
}
