/* Detection of a table's encoding, separator, header, date order and decimal mark. */
#include "support.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    exercise_table(data, size);
    return 0;
}
