#!/bin/sh
# Regressions and curves on invented data, against the values from R in tests/regression/invented.txt.
. tests/lib.sh
. "$ROOT/tests/regression/lib.sh"

invent_spells
agree_with_r invented.txt
