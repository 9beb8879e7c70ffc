#include "base/cores.h"

#include <pthread.h>
#include <sched.h>

#include "base/memory.h"

int usable_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

void run_on_threads(int threads, void *(*work)(void *context), void *context)
{
    pthread_t *others = allocate((size_t)threads, sizeof *others);
    int started = 0;
    while (started + 1 < threads && pthread_create(&others[started], NULL, work, context) == 0)
        started++;
    work(context);
    while (started)
        pthread_join(others[--started], NULL);
    free(others);
}
