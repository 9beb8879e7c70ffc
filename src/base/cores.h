/* The processors that this process may use. */
#ifndef SPEHR_BASE_CORES_H
#define SPEHR_BASE_CORES_H

/* At least 1. */
int usable_cores(void);

/* Calls `work` on this thread and on up to `threads` - 1 others, and waits for them all. The calls must share
 * out the work among themselves, as fewer threads may start. */
void run_on_threads(int threads, void *(*work)(void *context), void *context);

#endif
