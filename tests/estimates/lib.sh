# shellcheck shell=sh
# Follows `. tests/lib.sh`.

# value KEYS COLUMN: that cell of the last output, in the row that starts with KEYS, such as female,15.
value() {
    awk -F, -v keys="$1" -v name="$2" 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
        keys == "" || index($0, keys ",") == 1 { print name in at ? $at[name] : "absent" }' "$OUT"
}

# expect_value KEYS COLUMN FORMULA [TOLERANCE]: FORMULA is arithmetic in awk.
expect_value() { expect_near "$(value "$1" "$2")" "$(awk "BEGIN { printf \"%.12g\", $3 }")" "${4:-1e-8}"; }

# family_register: five people of 2000-2003 whose estimates can be worked out by hand. The man has one wife from
# 2001 and two from 2002. The first has a boy on 1 July 2001, who dies at 184 days, and a girl on 1 January 2003.
family_register() {
    new_register
    mkdir -p family
    cat >family/people.csv <<'TABLE'
id,name,sex,birth,death,entry,exit,weight
1,Adam,male,1970-01-01,,2000-01-01,2004-01-01,1
2,Beth,female,1980-01-01,,2000-01-01,2004-01-01,3
3,Cleo,female,1975-01-01,,2000-01-01,2004-01-01,1
4,Dan,male,2001-07-01,2002-01-01,2001-07-01,,2
5,Eve,female,2003-01-01,,2003-01-01,2004-01-01,1
TABLE
    printf '%s\n' id,start 1,2001-01-01 2,2002-01-01 >family/unions.csv
    printf '%s\n' person_id,union_id,type 1,1,spouse 2,1,spouse 1,2,spouse 3,2,spouse 4,1,child 5,1,child >family/links.csv
    expect_exit 0 spehr load family
}
