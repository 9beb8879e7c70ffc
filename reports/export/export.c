#include "reports/export/export.h"

#include <stddef.h>

// clang-format off
#define EACH_EXPORTER(X) \
    X(tables) \
    X(gedcom) \
    X(ids) \
    X(hdss)
// clang-format on

#define DECLARE_EXPORTER(name) extern const struct exporter name##_exporter;
EACH_EXPORTER(DECLARE_EXPORTER)
#define EXPORTER_ADDRESS(name) &name##_exporter,
const struct exporter *const exporters[] = {EACH_EXPORTER(EXPORTER_ADDRESS) NULL};
