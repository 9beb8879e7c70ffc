/* Workbooks. A mutated zip nearly always fails its checksum, so the input is the parts themselves, divided by
 * form feeds, and is packed here. */
#include <archive.h>
#include <archive_entry.h>
#include <string.h>

#include "support.h"

static const char *const PARTS[] = {
    "xl/sheet1.xml", "xl/strings.xml", "xl/styles.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels",
    "_rels/.rels",   "xl/sheet2.xml"};

static void add_part(struct archive *zip, const char *path, const uint8_t *bytes, size_t size)
{
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname(entry, path);
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, (la_int64_t)size);
    REQUIRE(archive_write_header(zip, entry) == ARCHIVE_OK);
    REQUIRE(archive_write_data(zip, bytes, size) == (la_ssize_t)size);
    archive_entry_free(entry);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { HEADER_BYTES = 4096 };
    char *packed = allocate(size + HEADER_BYTES, 1);
    size_t packed_size = 0;
    struct archive *zip = archive_write_new();
    REQUIRE(archive_write_set_format_zip(zip) == ARCHIVE_OK &&
            archive_write_zip_set_compression_store(zip) == ARCHIVE_OK &&
            archive_write_set_bytes_per_block(zip, 0) == ARCHIVE_OK &&
            archive_write_open_memory(zip, packed, size + HEADER_BYTES, &packed_size) == ARCHIVE_OK);
    for (size_t part = 0, start = 0; part < COUNT_OF(PARTS) && start < size; part++) {
        const uint8_t *divide = memchr(data + start, '\f', size - start);
        const size_t end = divide ? (size_t)(divide - data) : size;
        add_part(zip, PARTS[part], data + start, end - start);
        start = end + 1;
    }
    REQUIRE(archive_write_free(zip) == ARCHIVE_OK);
    exercise_table(packed, packed_size);
    free(packed);
    return 0;
}
