# shellcheck shell=sh
# Scores what spehr finds in simulated fieldwork. ROOT names the checkout, and SPEHR_DB an empty register.

# list_alarms FOLDER: loads its rounds, and prints every alarm as TOOL,RULE,SOURCE IDS. A union's id has a u.
list_alarms() {
    for round in "$1"/round*; do
        spehr load --round "${round##*/}" "$round" >/dev/null 2>&1 || [ $? = 1 ]
    done
    spehr sql "$(cat "$ROOT/tests/fieldwork/alarms.sql")" | sed 1d
    spehr duplicates 2>/dev/null | awk -F, '
        NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
        { print "duplicates,pair," $column["source_id"] " " $column["other_source_id"] }'
}

# score ALARMS_WITHOUT_ERRORS ALARMS ERRORS: prints the columns that score.awk describes.
score() { awk -F, -f "$ROOT/tests/fieldwork/score.awk" "$@"; }
