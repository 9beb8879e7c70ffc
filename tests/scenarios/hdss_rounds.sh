# shellcheck shell=sh
# One invented history gives one register, however it is cut up, ordered or exported.
. tests/lib.sh

# Writes the whole history, the rounds that end with 2001, 2002 and 2003, and the days and deaths in it. Dates lie
# on a grid of 36 a year, so that many events share a day. The generator is Park and Miller's.
awk -v OFS=, '
function draw(n) { seed = seed * 16807 % 2147483647; return seed % n }
function date(t) { return sprintf("%d-%02d-%02d", 2001 + int(t / 36), 1 + int(t % 36 / 3), 1 + t % 3 * 13) }
function day(t,    m) { m = int(t % 36 / 3); return int(t / 36) * 365 + substr("000031059090120151181212243273304334", 3 * m + 1, 3) + t % 3 * 13 }
function row(code, t, file) { print id, sex, born, code, date(t), place, (code == "BTH" ? mother : "") > file }
function event(code, t) { row(code, t, "whole.csv"); row(code, t, "round" (1 + int(t / 36)) ".csv") }
BEGIN {
    seed = 20011
    header = "IndividualId,Sex,DoB,EventCode,EventDate,LocationId,MotherId"
    print header > "whole.csv"
    for (r = 1; r <= 3; r++) print header > ("round" r ".csv")
    for (id = 1; id <= 150; id++) {
        t = id <= 50 ? 0 : t0 + draw(2); t0 = t
        first = id <= 50 ? "ENU" : draw(2) ? "BTH" : "IMG"
        sex = id <= 10 ? 2 : 1 + draw(2); mother = 1 + draw(10); place = "h" draw(9)
        born = first == "BTH" ? date(t) : (1960 + draw(20)) "-06-15"
        event(first, t); inside = 1; since = t; dead = 0
        for (r = 1 + int(t / 36); r <= 3; r++) {
            while (!dead && (step = t + (draw(3) ? draw(25) : 0)) < 36 * r) {
                t = step < 36 * (r - 1) ? 36 * (r - 1) : step; pick = draw(12)
                if (!inside) { if (t > left) { place = "h" draw(9); event("IMG", t); inside = 1; since = t } }
                else if (pick < 2 && t > since) { event("OMG", t); days += day(t) - day(since); inside = 0; left = t }
                else if (pick < 5 && t > since) { event("EXT", t); days += day(t) - day(since); place = "h" draw(9); event("ENT", t); since = t }
                else if (pick < 6 && id > 10) { event("DTH", t); days += day(t) - day(since); dead = ++deaths }
                else if (pick < 8 && t > seen[id]) { event("OBS", t); seen[id] = t }
            }
            row("OBE", 36 * r - 1, "round" r ".csv")
        }
        row("OBE", 107, "whole.csv")
        if (inside && !dead) days += day(107) - day(since)
    }
    print days " " deaths > "totals"
}'

# snapshot NAME: the extract, with source ids in place of the register's, and the stays.
snapshot() {
    spehr extract person-years >years.csv 2>/dev/null
    sql_value "SELECT id || ',' || source_id FROM people" >ids
    awk -F, -v OFS=, 'NR == FNR { id[$1] = $2; next } FNR > 1 { $1 = id[$1]; print }' ids years.csv | sort >"$1"
    sql_value 'SELECT p.source_id, h.source_id, r.start_date, r.end_date, r.start_event, r.end_event
               FROM residencies r JOIN people p ON p.id = person_id JOIN places h ON h.id = place_id' | sort >>"$1"
}

testing whole
new_register
expect_exit 0 spehr load whole.csv
snapshot whole
cp years.csv whole-years.csv
expect_equal "$(awk -F, 'NR > 1 { days += $5; deaths += $6 } END { print days, deaths }' years.csv)" "$(cat totals)"
expect test "$(sql_value 'SELECT count(*) FROM residencies WHERE start_date = end_date')" -gt 2

testing twice
expect_exit 0 spehr load whole.csv
expect_sql 'SELECT count(*) FROM changes' 1
expect_exit 0 spehr export hdss -o exported.csv

testing shuffled
new_register
{ head -n 1 whole.csv; tail -n +2 whole.csv | shuf --random-source=whole.csv; } >shuffled.csv
expect_exit 0 spehr load shuffled.csv
expect_exit 0 spehr extract person-years
expect cmp "$OUT" whole-years.csv

testing exported and loaded again
new_register
expect_exit 0 spehr load exported.csv
snapshot reloaded
expect cmp years.csv whole-years.csv
expect cmp reloaded whole
expect_exit 0 spehr export hdss
expect cmp "$OUT" exported.csv

for order in '1 2 3' '3 2 1' '1 3 2'; do
    testing "rounds $order"
    new_register
    for round in $order; do run spehr load --round "$round" "round$round.csv"; done
    expect_exit 0
    expect_sql 'SELECT count(*) FROM quarantine' 0
    snapshot rounds
    expect diff rounds whole
done
expect_exit 0 spehr check
