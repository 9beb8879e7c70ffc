/* What must be undone when the program is cut short, by a signal or by exit() for lack of memory. */
#ifndef SPEHR_BASE_INTERRUPT_H
#define SPEHR_BASE_INTERRUPT_H

/* `run` may call only async-signal-safe functions. The caller keeps the struct alive while it is added. */
struct cleanup {
    void (*run)(void *context);
    void *context;
    struct cleanup *next;
};

/* From now on SIGINT, SIGTERM and SIGHUP run the cleanups and exit with EXIT_FAILED, and a closed pipe or a
 * file size limit makes write() fail instead of killing the program. */
void interrupt_install(void);

/* For the main thread only. Removing a cleanup that was never added does nothing. */
void cleanup_add(struct cleanup *cleanup);
void cleanup_remove(struct cleanup *cleanup);

#endif
