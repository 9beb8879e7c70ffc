#include "base/file.h"

#include <errno.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { READ_BYTES = 1 << 16 };

bool file_read(const char *path, struct text *content)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return fail("cannot read \"%s\": %s", path, strerror(errno));
    size_t got = 0;
    do {
        got = fread(text_reserve(content, READ_BYTES), 1, READ_BYTES, file);
        content->length += got;
    } while (got == READ_BYTES);
    const bool ok = !ferror(file) || fail("cannot read \"%s\": %s", path, strerror(errno));
    content->data[content->length] = '\0';
    (void)fclose(file);
    return ok;
}

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

void sha256_text(const void *bytes, size_t size, char digest[SHA256_TEXT_SIZE])
{
    unsigned char hash[SHA256_DIGEST_LENGTH];
    SHA256(bytes, size, hash);
    for (size_t i = 0; i < sizeof hash; i++)
        (void)snprintf(digest + 2 * i, 3, "%02x", hash[i]);
}
