#include "unit.h"

#include <math.h>

#include "reports/extract/tally.h"

/* In the order that a tally must give them, across every boundary of its packing. */
static const double numbers[] = {-1e300, -2, -0.5, 0, 0.5, 1, 1.5, 119, 119.5, 120, 120.5, 1990, 1e300, NAN};
static const char *const words[] = {"village 9", "village 10", "zone"};
enum { REPEATS = 3 };

struct checking {
    const struct dictionary *texts;
    size_t seen;
};

static bool check_row(const double *row, void *context)
{
    struct checking *checking = context;
    const double number = numbers[checking->seen % COUNT_OF(numbers)];
    assert_string_equal(checking->texts->keys.at[(size_t)row[0]].bytes,
                        words[checking->seen / COUNT_OF(numbers)]);
    assert_true(row[1] == number || (isnan(row[1]) && isnan(number)));
    assert_true(row[2] == REPEATS && row[3] == 2 * REPEATS);
    checking->seen++;
    return true;
}

static void check_with(size_t memory)
{
    static const struct variable variables[] = {{"word", .type = VALUE_TEXT}, {"number", .type = VALUE_REAL}};
    const size_t key_count = COUNT_OF(words) * COUNT_OF(numbers);
    struct dictionary texts = {0};
    for (size_t i = COUNT_OF(words); i-- > 0;)
        dictionary_add_string(&texts, words[i]);
    struct tally *tally = tally_new(variables, COUNT_OF(variables), &texts, memory);
    /* 11 shares no factor with the number of keys, so each comes equally often. */
    for (size_t i = 0; i < REPEATS * key_count; i++) {
        const size_t key = i * 11 % key_count;
        const double values[] = {(double)(key % COUNT_OF(words)), numbers[key % COUNT_OF(numbers)]};
        assert_true(tally_add(tally, values, 1, (const double[]){1, 2}));
    }
    struct checking checking = {&texts, 0};
    assert_true(tally_drain(tally, check_row, &checking));
    assert_int_equal(checking.seen, key_count);
    tally_free(tally);
    dictionary_free(&texts);
}

static void sums_in_memory(void **state)
{
    (void)state;
    check_with(TALLY_MEMORY);
}

static void sums_through_scratch_files(void **state)
{
    (void)state;
    check_with(1);
    check_with(1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(sums_in_memory),
                                       cmocka_unit_test(sums_through_scratch_files)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
