/* The expressions of an extract's columns and filter. */
#include "reports/extract/expression.h"
#include "support.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Expressions live as long as their histories, which are too slow to open for every input. */
    enum { INPUTS_PER_OPENING = 5000 };
    static struct histories *histories;
    static long inputs;
    if (inputs++ % INPUTS_PER_OPENING == 0) {
        REQUIRE(!histories || histories_release(histories));
        histories_free(histories);
        histories = histories_open(fuzz_register());
        REQUIRE(histories);
    }

    char *text = input_string(data, size);
    struct population *const units[] = {histories->people, histories->unions};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        struct variables variables = {0};
        listen_to_messages();
        require_explained(parse_variables(histories, units[i], text, &variables));
        require_explained(parse_condition(histories, units[i], text, &variables) != NULL);
        free(variables.at);
    }
    free(text);
    return 0;
}
