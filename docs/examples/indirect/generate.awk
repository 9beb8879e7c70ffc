# Invents rates.csv and the genealogy village/. From this folder:  awk -f generate.awk

# Park and Miller's generator, exact in doubles, so that every awk gives the same village.
function uniform() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }

# Siler's cumulative hazard, and that of an epidemic centred on age 35.
function hazard(x) { return 0.15 * (1 - exp(-1.2 * x)) + 0.005 * x + 0.0018 * (exp(0.085 * x) - 1) }
function epidemic(x) { return 1 / (1 + exp((35 - x) / 5)) - 1 / (1 + exp(7)) }
function fertility(x) { return x < 15 || x >= 50 ? 0 : 0.27 * exp(-((x - 27) / 11) ^ 2) }

function write_rates(year, force,    s, x, births) {
    for (s = 1; s <= 2; s++)
        for (x = 0; x <= 100; x += x == 0 ? 1 : x == 1 ? 4 : 5) {
            births = s == 1 && fertility(x) ? sprintf("%.3f,%.0f", fertility(x + 2.5), 9000 * exp(-0.03 * x)) : s == 1 && x == 50 ? "0,2000" : ","
            printf "%d,%s,%d,%.5f,%.5f,%s\n", year, sexes[s], x, exp(-hazard(x) - force * epidemic(x)), exp(-hazard(x)), births >"rates.csv"
        }
}

# Time runs in months, and everything happens on the 15th.
function iso(month) { return sprintf("%d-%02d-15", month / 12, month % 12 + 1) }
function age(p, month) { return (month - born[p]) / 12 }

function add_person(month, x, mother, father,    p, left) {
    p = ++people
    born[p] = month - 12 * x
    sex[p] = uniform() < 0.4886 ? 1 : 2
    parents[p] = mother "," father
    left = hazard(x) - log(uniform())
    for (dies[p] = month + 1; hazard(age(p, dies[p] + 24)) < left; dies[p] += 24) continue
    while (hazard(age(p, dies[p])) < left) dies[p]++
    living[++alive] = p
}

function is_free(p, month) { return !(p in spouse) || dies[spouse[p]] < month }

function marry(woman, month,    i, man, gap, best, nearest) {
    nearest = 12
    for (i = 1; i <= alive; i++) {
        man = living[i]
        gap = (born[woman] - born[man]) / 12 - 4
        if (sex[man] == 2 && gap * gap < nearest * nearest && dies[man] > month && age(man, month) >= 19 && is_free(man, month) &&
            (parents[man] != parents[woman] || parents[man] == ",")) {
            best = man
            nearest = gap
        }
    }
    if (!best) return
    spouse[woman] = best
    spouse[best] = woman
    printf "%d,%s\n", ++unions, iso(month) >"village/unions.csv"
    printf "%d,%d,spouse\n%d,%d,spouse\n", woman, unions, best, unions >"village/links.csv"
    rests[woman] = month + 9
}

function live(month,    i, count, p, x) {
    count = alive
    for (i = 1; i <= count; i++) {
        p = living[i]
        if (sex[p] == 2 || (x = age(p, month)) < 16 || x >= 50 || dies[p] <= month) continue
        if (is_free(p, month)) {
            if (uniform() < 0.022) marry(p, month)
        } else if (month >= rests[p] && uniform() < 1.35 * fertility(x) / 12) {
            add_person(month, 0, p, spouse[p])
            rests[p] = month + 15
        }
    }
    for (count = i = 0; i++ < alive;)
        if (dies[living[i]] > month) living[++count] = living[i]
    alive = count
}

BEGIN {
    split("female male", sexes, " ")
    print "year,sex,age,lx,lx_no_aids,asfr,women" >"rates.csv"
    write_rates(1980, 0)
    write_rates(1995, 0.6)
    write_rates(2010, 0.15)

    seed = 1975
    system("mkdir -p village")
    print "id,start" >"village/unions.csv"
    print "person_id,union_id,type" >"village/links.csv"
    for (i = 0; i < 224; i++) add_person(12 * 1880, i % 32, "", "")
    for (month = 12 * 1880; month < 12 * 2000; month++) live(month)
    print "id,sex,birth,death,mother_id,father_id" >"village/people.csv"
    for (p = 1; p <= people; p++)
        printf "%d,%s,%s,%s,%s\n", p, sexes[sex[p]], iso(born[p]), dies[p] < month ? iso(dies[p]) : "alive", parents[p] >"village/people.csv"
}
