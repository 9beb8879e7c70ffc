#!/bin/sh
# Times a generated register's load against pg_restore, its person-year file against R, and a round against the same
# round in a register a tenth the size. Each pair runs in turns, so that both meet the same load on the machine.
#
#   PEOPLE   the size of the register (300000)      RUNS   of each program (3)
set -eu
cd "$(dirname "$0")/../.."
. tests/bench/lib.sh
PEOPLE=${PEOPLE:-300000}
RUNS=$(seq "${RUNS:-3}")
export SPEHR_DB="$WORK/site"
SERVER="host=$SPEHR_DB/data port=5432 user=spehr"

site_sql() { psql -XqAt -v ON_ERROR_STOP=1 -d "$SERVER dbname=spehr" "$@"; }

# The rows, days and deaths of a person-year file.
totals() { awk -F, 'NR > 1 { days += $5; deaths += $6 } END { printf "%d %.0f %d\n", NR - 1, days, deaths }' "$1"; }

# scanned SQL: the rows of the register's large tables that it reads by other means than an index.
scanned() {
    site_sql -c BEGIN -c '\o /dev/null' -c "$1" -c 'SELECT core.settle()' -c '\o' -c "
        SELECT sum(seq_tup_read) FROM pg_stat_xact_user_tables WHERE pg_relation_size(relid) > 1e6" -c ROLLBACK
}

for _ in $RUNS; do
    [ ! -e "$SPEHR_DB" ] || drop_site site
    new_site site "$PEOPLE"
    [ -e "$WORK/dump" ] || pg_dump -Fc -Z0 -d "$SERVER dbname=spehr" -f "$WORK/dump"
    site_sql -c 'CREATE DATABASE restored'
    measure restore pg_restore --exit-on-error -d "$SERVER dbname=restored" "$WORK/dump"
    site_sql -c 'DROP DATABASE restored (FORCE)'
    measure check "$SPEHR" check
done

new_site tenth $((PEOPLE / 10))
awk -f tests/bench/round.awk "$WORK/tenth.tables/people.csv" >"$WORK/round.csv"
for _ in $RUNS; do
    rm -f "$WORK/spehr.csv" "$WORK/r.csv"
    measure extract "$SPEHR" extract person-years -o "$WORK/spehr.csv"
    measure peer Rscript tests/bench/person_years.R "$WORK/site.tables/people.csv" "$WORK/r.csv"
    measure rates "$SPEHR" estimate rates --by sex,age,period
done
for _ in $RUNS; do
    for register in site tenth; do
        measure "$register.round" "$SPEHR" --db "$WORK/$register" load --dry-run "$WORK/round.csv"
    done
done

ours=$(totals "$WORK/spehr.csv")
theirs=$(totals "$WORK/r.csv")
[ "${ours#* }" = "${theirs#* }" ] || { echo "rows, days and deaths differ: spehr $ours, R $theirs" >&2 && exit 1; }

echo "$(($(wc -l <"$WORK/site.tables/people.csv") - 1)) people, $(($(wc -l <"$WORK/site.tables/unions.csv") - 1)) unions," \
    "${ours%% *} person-years; spehr and R give the same days and deaths"
report site.load 'spehr load'
report restore 'pg_restore of the resulting register'
report check 'spehr check'
report site.round "a round of $(($(wc -l <"$WORK/round.csv") - 1)) events"
report tenth.round 'the same, into a tenth as many people'
report rates 'spehr estimate rates --by sex,age,period'
report extract "spehr extract person-years ($(head -n 1 "$WORK/spehr.csv" | awk -F, '{ print NF }') columns)"
report peer 'R: fread, popEpi::splitMulti, fwrite (6 columns)'
compare site.load restore 'the load takes %.2f times as long as pg_restore'
compare check site.load 'the check takes %.2f times as long as the load'
compare site.round tenth.round 'the round takes %.2f times as long in ten times the people'
compare peer extract 'the extract is %.1f times as fast as R'
echo "rows read by scanning: $(scanned "UPDATE people SET birth_date = birth_date - 1 WHERE source_id = '1'") for an edit," \
    "$(scanned 'SELECT * FROM person_history(1)') for a person's events, $(scanned 'SELECT * FROM history(1)') for their versions"
