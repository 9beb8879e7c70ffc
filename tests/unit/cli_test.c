#include "tests/unit/unit.h"

#include "base/nearest.h"
#include "cli/commands.h"
#include "cli/parse.h"

static void options_and_operands_in_any_order(void **state)
{
    (void)state;
    char *argv[] = {"spehr", "--db", "here", "sql", "-ofirst.csv", "--out", "last.csv", "--", "-1", NULL};
    struct invocation call = {0};
    assert_true(invocation_parse(&call, COUNT_OF(argv) - 1, argv));
    assert_ptr_equal(call.command, &sql_command);
    assert_string_equal(call.location, "here");
    assert_string_equal(option_text(&call, "output"), "last.csv");
    assert_int_equal(call.operands.count, 1);
    assert_string_equal(call.operands.at[0], "-1");
    invocation_free(&call);
}

static void typed_values(void **state)
{
    (void)state;
    const struct option_spec specs[] = {{"x", 0, "X", ""}, {"absent", 0, "X", ""}, {0}};
    const struct command command = {.name = "test", .options = specs};
    struct given_option given = {specs, "1990"};
    const struct invocation call = {.command = &command, .options = {&given, 1, 1}};
    int integer = 7;
    double real = 0;

    assert_true(option_integer(&call, "absent", 0, 1, &integer));
    assert_int_equal(integer, 7);
    assert_true(option_integer(&call, "x", 1990, 1990, &integer));
    assert_int_equal(integer, 1990);
    assert_fails(option_integer(&call, "x", 0, 150, &integer),
                 "--x must be a whole number from 0 to 150, not \"1990\"");
    assert_fails(parse_integer("x", "99999999999999999999", INT_MIN, INT_MAX, &integer), "whole number");

    given.value = "0.5";
    assert_fails(option_integer(&call, "x", 0, 1, &integer), "whole number");
    assert_true(option_real(&call, "x", 0, 1, &real));
    assert_true(real == 0.5);
    given.value = "nan";
    assert_fails(option_real(&call, "x", 0, 1, &real), "from 0 to 1");

    given.value = "MDY";
    assert_true(option_choice(&call, "x", "dmy|mdy", &integer));
    assert_int_equal(integer, 1);
    assert_fails(
        parse_choice("kind", "tabels", "spells|tables|gedcom", &integer),
        "kind must be spells, tables or gedcom, not \"tabels\"\nspehr: hint: did you mean \"tables\"?");
}

static void assert_distinct_options(const struct command *command)
{
    for (const struct option_spec *a = command->options; a && a->name; a++) {
        const struct option_spec *const others[] = {a + 1, common_options};
        for (size_t i = 0; i < COUNT_OF(others); i++) {
            for (const struct option_spec *b = others[i]; b->name; b++) {
                assert_string_not_equal(a->name, b->name);
                assert_false(a->letter && a->letter == b->letter);
            }
        }
    }
}

static void no_command_declares_an_option_twice(void **state)
{
    (void)state;
    for (const struct command *const *command = commands; *command; command++) {
        assert_distinct_options(*command);
        for (const struct command *const *kind = (*command)->kinds; kind && *kind; kind++)
            assert_distinct_options(*kind);
    }
}

static void a_kind_has_its_own_options(void **state)
{
    (void)state;
    char *argv[] = {"spehr", "estimate", "--db", "here", "rates", "--by", "sex", NULL};
    struct invocation call = {0};
    assert_true(invocation_parse(&call, COUNT_OF(argv) - 1, argv));
    assert_string_equal(call.command->name, "estimate rates");
    assert_string_equal(call.location, "here");
    assert_string_equal(option_text(&call, "by"), "sex");
    invocation_free(&call);
    assert_fails(kind_find(&estimate_command, "rtaes") != NULL, "did you mean \"rates\"?");
}

static void nearest_names(void **state)
{
    (void)state;
    static const char *const names[] = {"load", "stop", "status", "extract"};
    static const char *const cases[][2] = {
        {"laod", "load"}, {"LOAD", "load"}, {"stat", "status"}, {"extraction", "extract"},
        {"stpo", "stop"}, {"x", "none"},    {"", "none"},       {"remove", "none"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct nearest nearest = {.typed = cases[i][0]};
        for (size_t j = 0; j < COUNT_OF(names); j++)
            nearest_consider(&nearest, names[j]);
        assert_string_equal(nearest.name ? nearest.name : "none", cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_and_operands_in_any_order),
        cmocka_unit_test(typed_values),
        cmocka_unit_test(no_command_declares_an_option_twice),
        cmocka_unit_test(a_kind_has_its_own_options),
        cmocka_unit_test(nearest_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
