# shellcheck shell=sh
# Runs the manual's pages as a reader would: on a terminal, in a folder that holds docs.

# The other tests look for leaks, which here would take a tenth of the time.
export ASAN_OPTIONS="$ASAN_OPTIONS:detect_leaks=0"

export EMPTY_CLUSTER="$TEST_FOLDER/empty.db"
spehr --db "$EMPTY_CLUSTER" sql 'ALTER SYSTEM SET fsync = off' 2>/dev/null
spehr --db "$EMPTY_CLUSTER" stop 2>/dev/null

# follow PAGE: every block must succeed, and each line of a text block must occur in the output of the block before
# it, in order, whatever its spacing. A line "..." is passed over.
follow() {
    testing "$1"
    parts=$(mktemp -d "$TEST_FOLDER/page.XXXXXX")
    [ -e docs ] || ln -s "$ROOT/docs" docs
    awk -f "$ROOT/tests/manual/blocks.awk" -v folder="$parts" "$ROOT/$1" |
        cat "$ROOT/tests/manual/reader.sh" - >"$parts/script"
    on_terminal sh "$parts/script" |
        awk -v folder="$parts" '/^@@ no R/ { print >(folder "/no_r") } /^@@ ([0-9]+|end)$/ { block = $2 }
                                { gsub(/ +/, " "); print >(folder "/" block ".out") }' || true
    [ ! -e "$parts/no_r" ] || skip 'R with haven, survival and RPostgreSQL is not installed'
    last=$(find "$parts" -name '*.out' | sort -V | tail -n 1)
    if [ -e "$parts/end.out" ] && [ "$(find "$parts" -name '[0-9]*.out' | wc -l)" -gt 0 ] &&
        ! grep -h 'spehr: error' "$parts"/*.out; then
        passed 'its commands run'
    else
        failed 'its commands run' "$(head -n 1 "$last")" "$(tail -n 15 "$last")"
    fi
    for expected in "$parts"/*.expected; do
        [ -e "$expected" ] || continue
        touch "${expected%.*}.out"
        missing=$(awk 'NR == FNR { gsub(/ +/, " "); sub(/^ /, ""); if ($0 != "...") wanted[count++] = $0; next }
                       found < count && index($0, wanted[found + 0]) { found++ }
                       END { print wanted[found + 0] }' "$expected" "${expected%.*}.out")
        claim="the block at line $(basename "$expected" .expected) prints what the page shows"
        if [ -z "$missing" ]; then passed "$claim"; else failed "$claim" "missing: $missing" "$(head -n 30 "${expected%.*}.out")"; fi
    done
}
