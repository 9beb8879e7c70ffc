/* GEDCOM files, from bytes to statements. */
#include "support.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    exercise_loader(data, size, "gedcom", NULL);
    return 0;
}
