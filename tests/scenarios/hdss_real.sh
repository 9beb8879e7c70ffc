# shellcheck shell=sh
# The sample core file of R.HDSS, against the faults and totals in its README.
. tests/lib.sh

need_shared data/real/hdss-core/testHDSS.csv
SAMPLE=$SHARED/data/real/hdss-core/testHDSS.csv

testing every row is accounted for
new_register
expect_exit 1 spehr load "$SAMPLE"
expect_equal "$(awk -F, 'NR == 2 { print $3, $4 + $5 + $6 }' "$OUT")" '24339 24339'
expect_err_has '1367 of 24339 rows have no ObservationDate'
expect_sql 'SELECT (SELECT count(*) FROM people), (SELECT count(*) FROM places)' '10000|11133'

testing every fault is reported
expect_sql "SELECT count(*) FROM quarantine WHERE message LIKE '%is before birth%'" 4
expect_sql "SELECT source_id FROM quarantine WHERE rule = 'steps_back_in_time' ORDER BY line" 87 3076
expect_sql "SELECT people FROM quality.first_events WHERE legal = 0 AND event = 'delivery'" 7
expect_sql 'SELECT previous, next, times FROM quality.transitions WHERE legal = 0 ORDER BY 3 DESC, 1, 2' \
    'out_migration|last_sighting|37' 'exit|last_sighting|4' 'birth|in_migration|3' 'delivery|in_migration|3' \
    'birth|enumeration|1' 'delivery|enumeration|1' 'out_migration|death|1' 'out_migration|delivery|1'
expect_sql "SELECT times FROM quality.transitions WHERE previous = 'last_sighting'" 134
expect_exit 0 spehr check
expect_err_has '521  warning  sources_disagree'
expect_sql "SELECT count(*) FROM people p JOIN residencies r ON r.person_id = p.id
            WHERE start_event = 'birth' AND birth_date > '2004-01-01' AND mother_id IS NOT NULL" 521

testing the totals without the faulty people
expect_sql 'SELECT count(DISTINCT source_id) FROM quarantine' 60
SOUND='SELECT id FROM people WHERE source_id NOT IN (SELECT source_id FROM quarantine)'
expect_sql "SELECT sum(end_date - start_date) FROM observation WHERE person_id IN ($SOUND)" 7909288
expect_sql "SELECT count(*) FILTER (WHERE end_event = 'death'), count(*) FILTER (WHERE start_event = 'birth')
            FROM residencies WHERE person_id IN ($SOUND)" '144|516'
expect_exit 0 spehr extract person-years -o loaded.csv
sql_value "$SOUND" >sound
expect_equal "$(awk -F, 'NR == FNR { sound[$1]; next } $1 in sound { days += $5; deaths += $6 } END { print days, deaths }' sound loaded.csv)" \
    '7909288 144' 'the extract has the same totals'
