#!/bin/sh
# Prints schema/ as one script without its comments. That is the first migration, until a release freezes it.
set -eu
cd "$(dirname "$0")/../schema"
echo '-- The first schema. It is written by squash.sh; read schema/ instead.'
LC_ALL=C
export LC_ALL
cat ./*.sql | grep -v -e '^--' -e '^$'
