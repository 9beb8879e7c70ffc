#!/bin/sh
# Runs plpgsql_check over a newly migrated register, and fails on any finding.
set -eu

SPEHR=$PWD/build/sanitized/spehr
. tests/server.sh

start_server
findings=$(superuser_psql spehr -f .ci/plpgsql.sql)
[ -z "$findings" ] || { printf '%s\n' "$findings" >&2 && exit 1; }
