# shellcheck shell=sh
# What the scenarios of extracts and estimates share. Follows `. tests/lib.sh`.

sql_file() { psql -XqAt -v ON_ERROR_STOP=1 -v seed="${2:-}" -d "$SPEHR_DB" -f "$ROOT/tests/extracts/$1" >/dev/null; }

# random_register SEED: a new register of random histories.
random_register() {
    new_register
    sql_file random_histories.sql "$1"
}

# plain QUERY [SIZE]: its rows as CSV. Follows `sql_file plain.sql`.
plain() {
    psql -Xq --csv -v ON_ERROR_STOP=1 -d "$SPEHR_DB" \
        -c "SET search_path = plain, public; SET plain.size = '${2:-year}'" -c "$1"
}

# expect_rows FILE: the output of the last command is that file, which holds more than a header.
expect_rows() {
    expect test "$(wc -l <"$1")" -gt 1
    if cmp -s "$1" "$OUT"; then passed "every cell is as in $1"; else
        failed "every cell is as in $1" "$(head -n 1 "$OUT")" "$(diff "$1" "$OUT" | head -n 12)"
    fi
}

# sum_of COLUMN...: their totals in the output of the last command.
sum_of() {
    awk -F, -v names="$*" 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; count = split(names, name, " "); next }
        { for (i = 1; i <= count; i++) sum[i] += $at[name[i]] }
        END { for (i = 1; i <= count; i++) printf "%s%s", name[i] in at ? sprintf("%.12g", sum[i]) : "absent", i < count ? " " : "\n" }' "$OUT"
}

# have_r PACKAGE: whether R has it; records a skip if not.
have_r() {
    Rscript -e "library($1)" >/dev/null 2>&1 && return
    skip "R with the package $1 is not installed"
    return 1
}
