#!/bin/sh
# spehr kin: agreement with SQL, the chart, and the published genealogy.
. tests/lib.sh
new_register

# Forty generations of eight, mated at random, so that lines of descent merge all the time.
mkdir isolate
awk 'BEGIN {
    print "id,sex,father_id,mother_id"
    for (n = 0; n < 320; n++) {
        state = (state * 75 + 74) % 65537
        before = int(n / 8) * 8 - 8
        print n + 1 "," (n % 2 ? "f" : "m") "," (n < 8 ? "" : before + state % 4 * 2 + 1) "," \
            (n < 8 || n % 37 == 0 ? "" : before + int(state / 4) % 4 * 2 + 2)
    }
}' >isolate/people.csv
expect_exit 0 spehr load isolate

# The tabular method: each person's kinships are the means of their parents'.
tabular() {
    awk -F, -v a="$1" -v b="$2" 'NR > 1 {
        for (k = 1; k < $1; k++) phi[$1, k] = phi[k, $1] = (phi[$3, k] + phi[$4, k]) / 2
        phi[$1, $1] = (1 + phi[$3, $4]) / 2
    } END { printf "%.15f", phi[a, b] }' isolate/people.csv
}
testing 'the command, SQL and the tabular method agree'
for pair in 320,313 317,40 320,320; do
    expected=$(tabular "${pair%,*}" "${pair#*,}")
    expect_near "$(spehr kin kinship "${pair%,*}" "${pair#*,}" | tail -n 1 | cut -d, -f3)" "$expected" 1e-9
    expect_near "$(sql_value "SELECT kinship($pair)")" "$expected" 1e-12
done
spehr kin inbreeding -o everyone.csv
expect_near "$(awk -F, '$1 == 319 { print $2 }' everyone.csv)" "$(sql_value 'SELECT inbreeding(319)')" 1e-9
expect_equal "$(spehr kin inbreeding 319 | tail -n 1)" "$(grep '^319,' everyone.csv)" 'one person, as among all'

testing 'a chart draws the children of each couple once'
expect_exit 0 spehr kin chart 200 -o isolate.svg
expect test "$(grep -c 'class="person"' isolate.svg)" -lt 500
expect grep -q 'children above' isolate.svg

testing 'markup in a name is text'
printf 'id,name\nX,"</text><script>alert(1)</script> & ""Ø"" \033"\n' >isolate/people.csv
expect_exit 0 spehr load isolate
expect_exit 0 spehr kin chart X -o markup.svg
expect_equal "$(grep -c '<script' markup.svg)" 0
expect grep -qF '&#60;/text&#62;&#60;script&#62;alert(1)&#60;/script&#62; &#38; &#34;Ø&#34;' markup.svg

testing 'usage'
expect_failure 'did you mean "ancestors"' spehr kin ancestor 1
expect_failure 'kin relationship needs ID ID' spehr kin relationship 1
expect_failure 'kin living needs --on DATE' spehr kin living 1
expect_failure 'should end in .svg' spehr kin chart 1 -o chart.png
expect_exit 0 spehr kin relationship 1 X
expect_out_line 'none known,,,,'

need_shared data/gwembe
new_register
testing 'Clark (2001), Table 18, whose names are sometimes spelt otherwise than in Table 15'
expect_exit 0 spehr load "$SHARED/data/gwembe/people.csv" "$SHARED/data/gwembe/unions.csv" "$SHARED/data/gwembe/links.csv"
ids() { cut -d, -f1,3,5,7,9,11,13 | sort; }
grep -v ,11163, "$SHARED/data/gwembe/genealogy-1292.csv" >published.csv
spehr kin lines --source-id 1292 >lines.csv
expect_equal "$(head -n 1 lines.csv)" "$(head -n 1 published.csv)" 'the same columns'
expect_equal "$(ids <lines.csv)" "$(ids <published.csv)" 'the same lines'
expect_equal "$(tail -n +2 lines.csv | wc -l)" 59
expect_exit 0 spehr kin chart --source-id 1292
expect_out_has '4 spouses and 27 children recorded'
expect_exit 0 spehr duplicates
expect_equal "$(wc -l <"$OUT")" 1 'no duplicates among the namesakes of this family'
