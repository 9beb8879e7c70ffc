# shellcheck shell=sh
# What the script of a page begins with.
set -e

# Where a load would create a private cluster, a copy of an empty one is much quicker. 1 is "done, with findings".
spehr() {
    case $1 in
    --db) [ -e "$2" ] || cp -a "$EMPTY_CLUSTER" "$2" ;;
    load) case ${SPEHR_DB:-} in *=*) ;; *) [ -e "${SPEHR_DB:-spehr.db}" ] || cp -a "$EMPTY_CLUSTER" "${SPEHR_DB:-spehr.db}" ;; esac ;;
    esac
    command spehr "$@" || [ $? = 1 ]
}

run_sql() {
    : "${connection:=$(command spehr status | sed -n 's/^connection,//p')}"
    psql -X --single-transaction -v ON_ERROR_STOP=1 -P pager=off -d "$connection" -f "$1"
}

run_r() {
    if Rscript -e 'find.package("haven"); find.package("survival"); find.package("RPostgreSQL")' >/dev/null 2>&1; then
        Rscript "$1"
    else
        echo '@@ no R'
    fi
}
