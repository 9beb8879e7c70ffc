/* Carries one connection between two Unix sockets, so that a test can lose it:
 *
 *     relay LISTEN SERVER [before|after TEXT]
 *
 * With "before", it hangs up in place of passing on the client's first message that holds TEXT. With "after",
 * it passes that on and hangs up when the server answers. LISTEN appears once it can be connected to. */
#include <err.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { CLIENT, SERVER, FAILED = 2 };

static struct sockaddr_un address_of(const char *path, const char *suffix)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (snprintf(address.sun_path, sizeof address.sun_path, "%s%s", path, suffix) >=
        (int)sizeof address.sun_path)
        errx(FAILED, "%s is too long for a socket", path);
    return address;
}

static int accept_client(const char *path)
{
    const struct sockaddr_un address = address_of(path, "~");
    const int listener = socket(AF_UNIX, SOCK_STREAM, 0);
    if (bind(listener, (const struct sockaddr *)&address, sizeof address) != 0 || listen(listener, 1) != 0 ||
        rename(address.sun_path, path) != 0)
        err(FAILED, "cannot listen at %s", path);
    const int client = accept(listener, NULL, NULL);
    if (client < 0 || close(listener) != 0)
        err(FAILED, "cannot accept at %s", path);
    return client;
}

static int connect_server(const char *path)
{
    const struct sockaddr_un address = address_of(path, "");
    const int server = socket(AF_UNIX, SOCK_STREAM, 0);
    if (connect(server, (const struct sockaddr *)&address, sizeof address) != 0)
        err(FAILED, "cannot connect to %s", path);
    return server;
}

int main(int argc, char **argv)
{
    if (argc != 3 && argc != 5)
        errx(FAILED, "usage: relay LISTEN SERVER [before|after TEXT]");
    const char *text = argc == 5 ? argv[4] : NULL;
    struct pollfd ends[2] = {[CLIENT] = {.fd = accept_client(argv[1]), .events = POLLIN}};
    ends[SERVER] = (struct pollfd){.fd = connect_server(argv[2]), .events = POLLIN};

    static char bytes[1 << 16];
    for (bool seen = false; poll(ends, 2, -1) > 0;) {
        const int from = ends[SERVER].revents ? SERVER : CLIENT;
        const ssize_t size = read(ends[from].fd, bytes, sizeof bytes);
        if (size <= 0 || (seen && from == SERVER))
            break;
        /* In PostgreSQL's protocol, a query ends with a NUL. */
        seen = seen || (text && from == CLIENT && memmem(bytes, (size_t)size, text, strlen(text) + 1));
        if ((seen && strcmp(argv[3], "before") == 0) || write(ends[!from].fd, bytes, (size_t)size) != size)
            break;
    }
    return 0;
}
