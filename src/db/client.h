/* Runs one of PostgreSQL's client programs, such as psql, on the database of an open connection. */
#ifndef SPEHR_DB_CLIENT_H
#define SPEHR_DB_CLIENT_H

#include "db/db.h"

/* `arguments` ends with NULL. The program shares spehr's standard streams and reports its own failures. A
 * password reaches it through the environment, which other users cannot read. */
bool client_run(const struct db *db, const char *program, const char *const *arguments);

#endif
