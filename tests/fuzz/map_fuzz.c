/* YAML, the maps written in it, and their use on a table. The input is a map, a form feed, and the table. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support.h"

/* A map is named by its path, so it goes into a file in memory. */
static const char *as_file(const uint8_t *bytes, size_t size)
{
    static int fd;
    static char *path;
    if (!path) {
        fd = memfd_create("map", MFD_CLOEXEC);
        path = format_string("/proc/self/fd/%d", fd);
    }
    REQUIRE(ftruncate(fd, 0) == 0 && pwrite(fd, bytes, size, 0) == (ssize_t)size);
    return path;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *divide = size ? memchr(data, '\f', size) : NULL;
    const size_t map_size = divide ? (size_t)(divide - data) : size;
    const char *table = divide ? (const char *)divide + 1 : "id\n1\n";
    exercise_loader(table, divide ? size - map_size - 1 : strlen(table), NULL, as_file(data, map_size));
    return 0;
}
