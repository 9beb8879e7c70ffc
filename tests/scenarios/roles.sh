# shellcheck shell=sh
# The commands under each level of access. All people here are invented.
. tests/lib.sh

new_register
as() {
    role=$1
    shift
    spehr --db "$TEST_SERVER user=${DATABASE}_$role dbname=$DATABASE" "$@"
}
for role in boss clerk analyst student; do admin_sql "CREATE ROLE ${DATABASE}_$role LOGIN"; done

testing granting needs no right to create roles
expect_exit 0 spehr grant "${DATABASE}_boss" manager
expect_exit 0 as boss grant "${DATABASE}_clerk" data-entry
expect_exit 0 as boss grant "${DATABASE}_analyst" analyst
expect_exit 0 as boss grant "${DATABASE}_student" restricted-analyst
expect_exit 0 spehr grant
expect_out_has "${DATABASE}_clerk,data-entry,"
expect_failure 'the server has no role "nobody"' spehr grant nobody analyst
expect_failure 'cannot be limited' spehr grant tester analyst
expect_failure 'permission denied' as clerk grant "${DATABASE}_clerk" manager

testing data entry loads and mends
printf 'id,name,sex,birth,death,mother_id,clan\nz1,Zebedee,f,1950,1990,,Hare\nz2,Zoe,f,1975,+++,z1,Hare\nz3,Zed,m,19800,,,\n' >people.csv
expect_exit 1 as clerk load people.csv
expect_exit 0 as clerk quarantine dismiss 1 --reason typo
expect_exit 0 as clerk load --round baseline "$ROOT/docs/examples/site/baseline"
expect_sql 'SELECT made_by LIKE $$%_clerk%$$ FROM changes ORDER BY id DESC LIMIT 1' t
expect_failure 'permission denied' as clerk define "$ROOT/docs/examples/school.yaml"
expect_failure 'may fuse' as clerk fuse --yes
expect_exit 0 as boss define "$ROOT/docs/examples/school.yaml"

testing an analyst gets the same results, and new views too
spehr extract person-years >owner.csv 2>/dev/null
expect_exit 0 as analyst extract person-years
expect cmp "$OUT" owner.csv
expect_exit 0 as analyst sql 'SELECT name, source_id, clan, (SELECT count(*) FROM schools) FROM people WHERE id = 1'
expect_out_line ',,Hare,0'
expect_exit 0 as analyst check
expect_out_lacks z3
expect_exit 2 as analyst extract person-years --add name
expect_failure 'permission denied' as analyst load people.csv

testing a restricted analyst gets the same rates, and is told what is hidden
spehr estimate rates --by sex >owner.csv 2>/dev/null
expect_exit 0 as student estimate rates --by sex
expect cmp "$OUT" owner.csv
expect_err_has 'links between people are hidden'
expect_exit 0 as student estimate rates --by sex --as-of "$(sql_value 'SELECT max(id) FROM changes')"
expect cmp "$OUT" owner.csv
