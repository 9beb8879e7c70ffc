#include "base/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/memory.h"

static struct cleanup *cleanups;

static void run_cleanups(void)
{
    for (const struct cleanup *cleanup = cleanups; cleanup; cleanup = cleanup->next)
        cleanup->run(cleanup->context);
}

static void on_signal(int number)
{
    static const char message[] = "spehr: error: interrupted\n";
    (void)number;
    run_cleanups();
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(EXIT_FAILED);
}

void interrupt_install(void)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = on_signal};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        /* A signal that nohup or the shell has set to be ignored stays ignored. */
        struct sigaction before;
        if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(signals[i], &action, NULL);
    }
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    (void)atexit(run_cleanups);
}

/* The list changes by a single store, so a handler always finds it whole. */
void cleanup_add(struct cleanup *cleanup)
{
    cleanup->next = cleanups;
    atomic_signal_fence(memory_order_seq_cst);
    cleanups = cleanup;
}

void cleanup_remove(struct cleanup *cleanup)
{
    struct cleanup **link = &cleanups;
    while (*link && *link != cleanup)
        link = &(*link)->next;
    if (*link)
        *link = cleanup->next;
    atomic_signal_fence(memory_order_seq_cst);
}
