#!/bin/sh
# Writes the reference pages from the program and the metadata of a new register. `make reference` runs it.
# write.sh [FOLDER [EMPTY_REGISTER]]; SPEHR names another program than build/spehr.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
program=${SPEHR:-$here/../../build/spehr}
work=$(mktemp -d)
trap '[ ! -d "$work/register" ] || "$program" stop 2>/dev/null; rm -rf "$work"' EXIT
export SPEHR_DB="${2:-$work/register}"
target=$(cd "${1:-$here}" && pwd)
cd "$work"

[ $# = 2 ] || "$program" init 2>/dev/null
"$program" help --format markdown >commands.txt
for unit in person union; do "$program" extract columns --unit $unit -o $unit.csv; done
"$program" sql <"$here/pages.sql"
cp ./*.md "$target"
