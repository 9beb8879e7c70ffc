# shellcheck shell=sh
# Scores what spehr finds in simulated fieldwork. ROOT names the checkout, and SPEHR_DB the register that holds the rounds.

# list_alarms: prints every alarm as TOOL,RULE,SOURCE IDS. A union's id has a u in front.
list_alarms() {
    spehr sql "$(cat "$ROOT/tests/fieldwork/alarms.sql")" | sed 1d
    spehr duplicates 2>/dev/null | awk -F, '
        NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
        { print "duplicates,pair," $column["source_id"] " " $column["other_source_id"] }'
}

# score ALARMS_WITHOUT_ERRORS ALARMS ERRORS: prints the columns that score.awk describes.
score() { awk -F, -f "$ROOT/tests/fieldwork/score.awk" "$@"; }
