/* Follows unit.h. */
#ifndef SPEHR_TESTS_NEAR_H
#define SPEHR_TESTS_NEAR_H

#include <math.h>

static inline bool is_near(double actual, double expected, double tolerance)
{
    if (fabs(actual - expected) <= tolerance)
        return true;
    print_error("%.9g is not within %g of %.9g\n", actual, tolerance, expected);
    return false;
}

#define assert_near(actual, expected, tolerance) assert_true(is_near(actual, expected, tolerance))

#endif
