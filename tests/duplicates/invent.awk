# Invents a genealogy with planted duplicates, as people.csv, unions.csv and links.csv in a folder.
#
#   awk -v seed=1 -v founders=100 -v folder=village -v truth=planted.csv [-v surnames=0] -f invent.awk
#
# Men marry up to three times, a quarter of children die young, and names follow Zipf's law. To mislead, 3% of
# births are twins, whose names rhyme half the time, and a third of dead children have a namesake sibling.
# About one person in eight is recorded again, in one of three ways, which `truth` gives with the two ids:
#   family    a couple and most of their children are copied, as from another informant
#   repeat    a child is listed again in the same family, or a wife again with the same husband
#   marriage  someone has one record as a child and another as a spouse, with no relative in common
# Half of the copies have a misspelt name, and half a year of birth that is off by one or two.

# Park and Miller's generator is exact in doubles, so every awk gives the same genealogy.
function random() { return (state = state * 48271 % 2147483647) / 2147483647 }
function between(low, high) { return low + int(random() * (high - low + 1)) }
function letter(from) { return substr(from, between(1, length(from)), 1) }

function invent_word(    word, n) {
    for (n = between(2, 4); n > 0; n--)
        word = word letter("bcdfgjklmmnnprsstvwz") letter("aaeiou") (random() < 0.15 ? "n" : "")
    return toupper(substr(word, 1, 1)) substr(word, 2)
}

# The commonest name goes to about 4% of a sex, and the commonest surname to about 3% of founders.
function draw(stock, size, offset,    rank) {
    rank = int(offset * ((size + offset) / offset) ^ random() - offset)
    if (!((stock, rank) in words)) words[stock, rank] = invent_word()
    return words[stock, rank]
}

function add_person(its_sex, year, its_surname, adult) {
    people++
    sex[people] = its_sex
    born[people] = year
    given[people] = draw(its_sex, 600, 5)
    surname[people] = its_surname == "" ? draw("surname", 800, 8) : its_surname
    died[people] = !adult && random() < 0.25 ? year + between(0, 4) : year + between(45, 90)
    if (died[people] - year > 4) cohort[its_sex, year, ++cohort_size[its_sex, year]] = people
    return people
}

function add_union(man, woman, year) {
    unions++
    husband[unions] = man
    wife[unions] = woman
    wedding[unions] = year
    return unions
}

function add_child(union, person) {
    natal[person] = union
    child[union, ++children[union]] = person
    return person
}

function bear_children(union,    year, last, baby, twin, elder, left) {
    last = born[wife[union]] + 42
    left = between(1, 7)
    for (year = wedding[union] + between(1, 2); left-- > 0 && year <= last && year < CLOSE; year += between(1, 4)) {
        if (year >= died[husband[union]]) return
        baby = add_child(union, add_person(random() < 0.5 ? "male" : "female", year, surname[husband[union]]))
        if (elder && died[elder] <= year && sex[elder] == sex[baby] && random() < 2 / 3) given[baby] = given[elder]
        elder = baby
        if (random() >= 0.03) continue
        twin = add_child(union, add_person(random() < 0.7 ? sex[baby] : "female", year, surname[baby]))
        if (random() < 0.5) given[twin] = rhyme(given[baby])
    }
}

function rhyme(word,    other) {
    do other = letter("BDFGJKLMNPRSTV") substr(word, 2); while (other == word)
    return other
}

function find_bride(man, year,    woman, last) {
    last = cohort_size["female", year]
    woman = last ? cohort["female", year, last] : 0
    if (!woman || (natal[man] && natal[man] == natal[woman])) woman = add_person("female", year, "", 1)
    cohort_size["female", year]--
    return woman
}

function marry(man,    n, year) {
    year = born[man] + between(20, 27)
    for (n = random() < 0.7 ? 1 : between(2, 3); n > 0 && year < CLOSE && year < died[man] - 3; n--) {
        bear_children(add_union(man, find_bride(man, year - between(17, 21)), year))
        year += between(3, 9)
    }
}

function misspell(word,    at, slip, before, after) {
    at = between(1, length(word))
    slip = between(1, 4)
    before = substr(word, 1, at - 1)
    after = substr(word, at + 1)
    if (slip == 1) return before after
    if (slip == 2) return before letter(ALPHABET) substr(word, at)
    if (slip == 3 && after != "") return before substr(after, 1, 1) substr(word, at, 1) substr(after, 2)
    return before letter(index("aeiou", substr(word, at, 1)) ? "aeiouy" : ALPHABET) after
}

function slip_of_years() { return (random() < 0.5 ? -1 : 1) * between(1, 2) }

function copy(person, kind,    shift) {
    people++
    copied[person] = 1
    shift = random() < 0.5 ? slip_of_years() : 0
    sex[people] = sex[person]
    born[people] = born[person] + shift
    died[people] = died[person] + (died[person] - born[person] <= 4 ? shift : random() < 0.25 ? slip_of_years() : 0)
    if (random() < 0.15 || died[person] >= CLOSE) died[people] = CLOSE
    given[people] = given[person]
    surname[people] = surname[person]
    if (random() < 0.5) {
        if (surnames && random() < 0.4) surname[people] = misspell(surname[person])
        else given[people] = misspell(given[person])
    }
    print person "," people "," kind >truth
    return people
}

function copy_family(union,    other, i) {
    other = add_union(copy(husband[union], "family"), copy(wife[union], "family"), wedding[union])
    for (i = 1; i <= children[union]; i++)
        if (!copied[child[union, i]] && random() < 0.8) add_child(other, copy(child[union, i], "family"))
}

function plant(union,    chance, man, woman, one) {
    chance = random()
    man = husband[union]
    woman = wife[union]
    one = children[union] ? child[union, between(1, children[union])] : 0
    if (copied[man] || copied[woman]) return
    if (chance < 0.08) copy_family(union)
    else if (chance < 0.16 && one && !copied[one]) add_child(union, copy(one, "repeat"))
    else if (chance >= 0.16 && chance < 0.22) add_union(man, copy(woman, "repeat"), wedding[union])
    else if (chance >= 0.22 && chance < 0.37 && natal[woman]) wife[union] = copy(woman, "marriage")
    else if (chance >= 0.37 && chance < 0.45 && natal[man]) husband[union] = copy(man, "marriage")
}

function write_tables(    i, file) {
    print "id,name,sex,birth,death" >(file = folder "/people.csv")
    for (i = 1; i <= people; i++)
        print i "," given[i] (surnames ? " " surname[i] : "") "," sex[i] "," born[i] "," (died[i] < CLOSE ? died[i] : "") >file
    print "id,start" >(file = folder "/unions.csv")
    for (i = 1; i <= unions; i++) print i "," wedding[i] >file
    print "person_id,union_id,type" >(file = folder "/links.csv")
    for (i = 1; i <= unions; i++) print husband[i] "," i ",spouse\n" wife[i] "," i ",spouse" >file
    for (i = 1; i <= people; i++) if (natal[i]) print i "," natal[i] ",child" >file
}

BEGIN {
    CLOSE = 2000
    ALPHABET = "abcdefghijklmnoprstuvwyz"
    if (surnames == "") surnames = 1
    state = seed * 7919 + 1
    for (n = 0; n < 10; n++) random()
    for (n = 0; n < founders; n++) add_person("male", between(1880, 1910), "", 1)
    for (year = 1880; year < CLOSE; year++)
        for (n = 1; n <= cohort_size["male", year]; n++) marry(cohort["male", year, n])
    print "source_id,other_source_id,kind" >truth
    for (n = unions; n > 0; n--) plant(n)
    write_tables()
}
