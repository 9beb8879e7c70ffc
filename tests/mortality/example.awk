# Compares a table that the manual shows (the first file) with the CSV that its command gave (the second). A number
# must agree to its last digit, or else within the share `slack` of itself.
function words(line, found) { gsub(/[",]/, " ", line); return split(line, found, " ") }
function differs(shown, given,    point) {
    if (shown !~ /^-?[0-9.]+(e-[0-9]+)?$/) return shown != given
    point = index(shown, ".")
    return (shown - given) ^ 2 > (0.6 * 10 ^ (point ? point - length(shown) : 0) + slack * (shown < 0 ? -shown : shown)) ^ 2
}
NR == FNR { if ($1 == "...") cut = 1; else if ($0 !~ /^[- ]*$/) shown[++rows] = $0; next }
FNR <= rows {
    count = words(shown[FNR], expected)
    wrong = count != words($0, actual)
    for (i = 1; i <= count; i++) wrong = wrong || differs(expected[i], actual[i])
    if (wrong) { print "shown: " shown[FNR] "\ngiven: " $0; failed = 1 }
}
END { exit failed || NR == FNR || (cut ? FNR <= rows : FNR != rows) }
