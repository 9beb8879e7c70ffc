# Reads the alarms of faultless rounds, those of the same rounds with errors, and errors.csv.
#
# An error is found by an alarm that the faultless rounds do not raise, and that names its person, a related person
# or its union; a pair of duplicates must be the planted pair. Prints how many were planted; how many were found by
# the quarantine, a warning, a site-quality table, the search for duplicates and any of these; and how many new alarms
# name nobody with an error.

FILENAME == ARGV[1] { faultless[$0]; next }

FILENAME == ARGV[2] {
    if ($0 in faultless) next
    tool[++alarms] = $1
    count = split($3, ids, " ")
    if ($1 == "duplicates") count = split(ids[1] "=" ids[2] " " ids[2] "=" ids[1], ids, " ")
    for (i = 1; i <= count; i++) naming[ids[i]] = naming[ids[i]] " " alarms
    next
}

FNR > 1 {
    planted++
    count = split($4 " " $5 ($6 ? " u" $6 : ""), ids, " ")
    if ($1 == "duplicate") ids[++count] = $4 "=" $5
    split("", by)
    for (i = 1; i <= count; i++)
        for (n = split(naming[ids[i]], raised, " "); n > 0; n--) {
            by[tool[raised[n]]]
            by["any"]
            explained[raised[n]]
        }
    for (name in by) found[name]++
}

END {
    for (n = 1; n <= alarms; n++) stray += !(n in explained)
    print planted + 0, found["quarantine"] + 0, found["warning"] + 0, found["table"] + 0, found["duplicates"] + 0,
        found["any"] + 0, stray + 0
}
