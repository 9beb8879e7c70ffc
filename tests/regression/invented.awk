# Writes invented spells for the comparison with R: awk -f invented.awk. The generator is written out, and
# stays within exact integers, so that every awk gives the same file.
function uniform() { return (state = state * 48271 % 2147483647) / 2147483647 }
function whole(count) { return int(uniform() * count) }

BEGIN {
    state = 1957
    split("hill,Lake,river", places, ",")
    split("illness,injury,moved", causes, ",")
    print "id,home,sex,place,poor,age,year,size,enter,exit,event,cause,births,days,weight,copies"
    for (id = 1; id <= 1500; id++) {
        male = whole(2)
        place = 1 + whole(3)
        poor = whole(3) == 0
        age = 15 + whole(50)
        year = 1957 + whole(39)
        size = whole(40) ? 1 + whole(9) : ""
        enter = whole(3) ? 0 : whole(8)
        risk = 0.04 + 0.03 * male + 0.04 * poor + 0.001 * age
        for (leave = enter + 1; !(event = uniform() < risk) && uniform() < 0.88;) leave++
        cause = event ? causes[1 + whole(2 + male)] : "none"
        births = (uniform() < 0.1 * place) + (uniform() < 0.1 + 0.1 * poor)
        days = 30 + whole(336)
        weight = (5 + whole(20)) / 10
        copies = 1 + whole(3)
        print id "," int(id / 6) "," (male ? "male" : "female") "," places[place] "," (poor ? "TRUE" : "FALSE") "," \
            age "," year "," size "," enter "," leave "," event "," cause "," births "," days "," weight "," copies
    }
}
