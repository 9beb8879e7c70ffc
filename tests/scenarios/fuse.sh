# shellcheck shell=sh
# After the fuse no planted name is anywhere in a private cluster's folder, and the rates are as before.
# Every name here is invented and contains "quillfeather".
. tests/lib.sh

export SPEHR_DB=register
traces() { grep -rlai quillfeather register | grep -v '\.s\.PGSQL' || true; }

mkdir Quillfeather
awk 'BEGIN {
    print "id,name,sex,birth,death,mother_id,nick,phone"
    for (i = 1; i <= 2500; i++)
        printf "quillfeather%d,Quillfeather %d,%s,%d,%s,%s,Quillfeather,%s\n", i, i, i % 2 ? "f" : "m", 1900 + i / 30,
            i == 7 ? "1800" : i % 3 ? "" : 1990, (i > 900 ? "quillfeather" (2 * int((i - 700) / 2) + 1) : ""), i == 1 ? long : ""
}' long="$(seq -f 'Quillfeather%g' 900 | tr -d '\n')" >Quillfeather/people.csv
printf '0 HEAD\n0 @I1@ INDI\n1 NAME A /Quillfeather/\n1 BIRT\n2 DATE INT 1850 (says Quillfeather)\n1 NOTE Quillfeather\n0 TRLR\n' >quillfeather.ged
expect_exit 0 spehr load --dry-run --source quillfeather quillfeather.ged
expect_exit 1 spehr load Quillfeather
expect_exit 0 spehr load quillfeather.ged
expect_exit 0 spehr load --round baseline "$ROOT/docs/examples/site/baseline"
expect_exit 0 spehr quarantine dismiss 1 --reason 'Quillfeather denies it'
expect_exit 0 spehr sql "SET spehr.description = 'for Quillfeather'; UPDATE people SET name = 'Q', nick = 'q' WHERE id = 1; ANALYZE"
expect_exit 0 spehr extract person-years --where "name = 'Quillfeather 3'" --save mine
expect_failure Quillfeather spehr sql "UPDATE people SET death_text = '1800' WHERE id = 2"
printf 'items:\n  person:\n    attributes:\n      nick: {identifying: true}\n' >nick.yaml
expect_exit 0 spehr define nick.yaml

testing a crash leaves the files of an unfinished table
spehr sql "CREATE TABLE copy AS SELECT name FROM people; CHECKPOINT; SELECT pg_sleep(60)" >/dev/null 2>&1 &
client=$!
sleeping() { spehr sql "SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'" | tail -n +2 | grep . >backend; }
await sleeping
kill -s KILL "$(cat backend)"
wait "$client" || true
answers() { spehr status >/dev/null 2>&1; }
await answers

spehr estimate rates --by sex,age >rates.csv 2>/dev/null
spehr extract person-years >years.csv 2>/dev/null
expect test "$(traces | wc -l)" -gt 8

testing without --yes
expect_failure 'add --yes' spehr fuse
expect_exit 0 spehr sql 'SELECT count(name) > 2500 AS named FROM people'
expect_out named t

testing the vault
expect_exit 0 spehr fuse --yes
expect_err_has 'not reached: backups'
expect_equal "$(traces)" '' 'no file holds a name'
expect_exit 0 spehr extract person-years
expect cmp "$OUT" years.csv
expect_exit 0 spehr sql 'SELECT count(name) AS names, count(source_id) AS ids, count(mother_id) > 0 AS mothers FROM people'
expect_out names,ids,mothers 0,0,t

testing the links
expect_exit 0 spehr fuse --yes --links
expect_exit 0 spehr sql "SELECT (SELECT count(*) FROM links) + (SELECT count(*) FROM parents) + (SELECT count(*) FROM memberships)
                                + (SELECT count(place_id) FROM residencies) AS ties" --as-of 3
expect_out ties 0
expect_exit 0 spehr estimate rates --by sex,age
expect cmp "$OUT" rates.csv
expect_exit 0 spehr check

testing the register still takes data, also after a restart
expect_exit 0 spehr stop
expect_equal "$(traces)" '' 'no file holds a name'
printf 'id,name,birth\n1,Ana,1950\n' >new.csv
expect_exit 0 spehr load new.csv
spehr stop 2>/dev/null
