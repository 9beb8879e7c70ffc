#include "db/client.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/interrupt.h"
#include "base/memory.h"
#include "cluster/installation.h"
#include "db/conninfo.h"

static void terminate(void *pid)
{
    (void)kill(*(const pid_t *)pid, SIGTERM);
}

static int spawn(pid_t *pid, const char *const *argv)
{
    sigset_t defaults;
    posix_spawnattr_t attributes;
    sigemptyset(&defaults);
    sigaddset(&defaults, SIGINT);
    sigaddset(&defaults, SIGPIPE);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &defaults);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    const int error = posix_spawnp(pid, argv[0], NULL, &attributes, (char *const *)argv, environ);
    posix_spawnattr_destroy(&attributes);
    return error;
}

static bool run(const char *const *argv)
{
    pid_t pid = 0;
    const int error = spawn(&pid, argv);
    if (error)
        return fail("cannot run \"%s\": %s", argv[0], strerror(error));

    /* At psql's prompt, Ctrl-C cancels a query and the session goes on. */
    struct sigaction before;
    sigaction(SIGINT, isatty(STDIN_FILENO) ? &(struct sigaction){.sa_handler = SIG_IGN} : NULL, &before);
    struct cleanup on_interrupt = {.run = terminate, .context = &pid};
    cleanup_add(&on_interrupt);
    int status = 0;
    const bool waited = waitpid(pid, &status, 0) == pid || fail("lost \"%s\": %s", argv[0], strerror(errno));
    cleanup_remove(&on_interrupt);
    sigaction(SIGINT, &before, NULL);

    if (WIFSIGNALED(status))
        return fail("\"%s\" was ended by a signal: %s", argv[0], strsignal(WTERMSIG(status)));
    return waited && WEXITSTATUS(status) == 0;
}

bool client_run(const struct db *db, const char *program, const char *const *arguments)
{
    PGconn *connection = db_connection(db);
    if (*PQpass(connection))
        setenv("PGPASSWORD", PQpass(connection), true);
    setenv("PGDATESTYLE", "ISO, YMD", true);

    struct text conninfo = {0};
    conninfo_add_all(&conninfo, connection);
    char *path = installed_program(program, NEWEST_MAJOR);
    ARRAY(const char *) argv = {0};
    *APPEND(argv) = path ? path : program;
    *APPEND(argv) = "--dbname";
    *APPEND(argv) = text_string(&conninfo);
    for (; *arguments; arguments++)
        *APPEND(argv) = *arguments;
    *APPEND(argv) = NULL;

    progress_clear();
    const bool ok = run(argv.at);
    free(argv.at);
    free(path);
    text_free(&conninfo);
    return ok;
}
