# Writes an invented population in the format `tables`: awk -v folder=DIR -f site.awk. With -v vague=1, deaths
# are known only to the year. All are observed from 1980, or their birth, to 2000.
function uniform() { return (state = state * 48271 % 2147483647) / 2147483647 }
function between(low, high) { return low + uniform() * (high - low) }
function date(time) { return sprintf("%d-%02d-%02d", time, time % 1 * 12 + 1, time * 12 % 1 * 28 + 1) }

# Adds someone who lives beyond `alive`, and gives the time of their death.
function person(sex, birth, alive,    death) {
    death = int(alive > 1980 ? alive : 1980) + 1 + between(0, 70)
    print ++people "," sex "," date(birth) "," (death >= 2000 ? "" : vague ? int(death) : date(death)) "," \
        date(birth > 1980 ? birth : 1980) "," (death >= 2000 ? "2000-01-01" : "") >(folder "/people.csv")
    return int(death)
}

function marry(husband, his_death, wedding,    end, parting, birth) {
    end = person("female", wedding - between(15, 35), wedding)
    end = his_death < end ? his_death : end
    end = end < 2000 ? end : 2000
    parting = wedding + between(0.5, 40)
    print ++unions "," date(wedding) "," (parting < end ? date(parting) ",divorce" : ",") >(folder "/unions.csv")
    print husband "," unions ",spouse\n" people "," unions ",spouse" >(folder "/links.csv")
    for (birth = wedding + between(0.8, 4); birth < parting && birth < end && birth < wedding + 12; birth += between(1.5, 6)) {
        person(uniform() < 0.5 ? "male" : "female", birth, birth)
        print people "," unions ",child" >(folder "/links.csv")
    }
}

BEGIN {
    state = 1995
    print "id,sex,birth,death,entry,exit" >(folder "/people.csv")
    print "id,start,end,end_type" >(folder "/unions.csv")
    print "person_id,union_id,type" >(folder "/links.csv")
    for (family = 0; family < 250; family++) {
        wedding = between(1980.1, 1997)
        death = person("male", wedding - between(18, 45), wedding + 2)
        husband = people
        marry(husband, death, wedding)
        if (uniform() < 0.4) marry(husband, death, wedding + between(1, 2))
    }
}
