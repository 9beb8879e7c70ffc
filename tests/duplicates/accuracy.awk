# Compares the output of `spehr duplicates` with what invent.awk planted. Prints one line:
#   planted listed precision recall, and the recall of the kinds family, repeat and marriage
# No field of the candidates before the source ids holds a comma.
BEGIN { FS = "," }
FNR == 1 {
    for (i = 1; i <= NF; i++) if ($i == "source_id") at = i
    next
}
NR == FNR {
    kind[$1, $2] = $3
    of_kind[$3]++
    planted++
    next
}
{
    listed++
    if (($at, $(at + 1)) in kind) {
        found++
        found_of_kind[kind[$at, $(at + 1)]]++
    }
}
END {
    printf "%d %d %.3f %.3f", planted, listed, found / listed, found / planted
    split("family repeat marriage", kinds, " ")
    for (i = 1; i <= 3; i++) printf " %.3f", found_of_kind[kinds[i]] / of_kind[kinds[i]]
    print ""
}
