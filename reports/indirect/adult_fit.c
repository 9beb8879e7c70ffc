#include "reports/indirect/adult_fit.h"

#include <math.h>

#include "reports/indirect/printed.h"

/* Beyond these betas the eldest child's mother has other corrections. */
static const double LOW_BETA = 0.85, HIGH_BETA = 1.2;
/* Beyond these an estimate earns a remark. */
static const double LEAST_USUAL_BETA = 0.5, GREATEST_USUAL_BETA = 1.5;
/* Table 4.4, which reaches so many years each way from a table's own mean. */
static const double WEIGHT_PER_YEAR = 0.2, EARLIER_YEARS = 3, LATER_YEARS = 2;

/* What a method estimates: l(N + end_shift) / l(base_age), for ten central ages N. */
struct equation {
    const char *table; /* of printed weights */
    double base_age, end_shift;
    int first_age, first_used, last_used;
    double respondent_mean; /* that the table assumes */
};

static double alive_at(const struct adult_inputs *inputs, int age)
{
    return inputs->alive[age / GROUP_WIDTH];
}

static struct equation of_orphanhood(const char *table, double base_age, double end_shift)
{
    return (struct equation){table, base_age, end_shift, .first_age = 10, .first_used = 20, .last_used = 40};
}

/* The first ratio rests most on everyone marrying at one age, and is never used. */
static struct equation of_widowhood(const struct adult_inputs *inputs)
{
    if (inputs->sex == TABLE_MALE)
        return inputs->respondent_mean < 20 ? (struct equation){"4.2a", 22.5, 5, 20, 25, 55, 18}
                                            : (struct equation){"4.2b", 27.5, 5, 20, 25, 55, 22};
    return inputs->respondent_mean < 25 ? (struct equation){"4.3a", 17.5, -5, 25, 30, 55, 23}
                                        : (struct equation){"4.3b", 22.5, -5, 25, 30, 55, 27};
}

static struct equation equation_of(const struct adult_inputs *inputs)
{
    if (inputs->method == METHOD_WIDOWHOOD)
        return of_widowhood(inputs);
    if (inputs->sex == TABLE_FEMALE)
        return of_orphanhood("3.3", 25, 25);
    if (inputs->method == METHOD_ELDEST_CHILD)
        return alive_at(inputs, 20) < 0.55 ? of_orphanhood("3.16", 30, 32.5) : of_orphanhood("3.15", 30, 30);
    const double base = !isnan(inputs->base_age) ? inputs->base_age : inputs->mean < 30 ? 27.5 : 32.5;
    return of_orphanhood(NULL, base, base + 2.5);
}

struct adult_inputs adult_inputs_for(enum adult_method method, enum table_sex sex)
{
    struct adult_inputs inputs = {
        method, sex, .weighting = method == METHOD_ALL_CHILDREN ? WEIGHTING_MODEL : WEIGHTING_PRINTED};
    inputs.mean = inputs.respondent_mean = inputs.q2 = inputs.l2 = inputs.beta = inputs.base_age = NAN;
    inputs.model_l2 = inputs.model_beta = inputs.growth_rate = NAN;
    for (size_t i = 0; i < ANSWER_GROUPS; i++)
        inputs.alive[i] = NAN;
    return inputs;
}

static double or_else(double value, double usual)
{
    return isnan(value) ? usual : value;
}

static struct stable_model model_of(const struct adult_inputs *inputs)
{
    const double l2[] = {[METHOD_ALL_CHILDREN] = BRASS_HILL_L2,
                         [METHOD_ELDEST_CHILD] = 1 - inputs->q2,
                         [METHOD_WIDOWHOOD] = HILL_L2};
    return (struct stable_model){
        logit_model_of(or_else(inputs->model_l2, l2[inputs->method]), or_else(inputs->model_beta, 1)),
        or_else(inputs->growth_rate, HILL_GROWTH_RATE)};
}

static const char *corrections_table(const struct adult_inputs *inputs, enum corrections corrections)
{
    return inputs->sex == TABLE_MALE              ? "3.17"
           : corrections == CORRECTIONS_LOW_BETA  ? "3.6a"
           : corrections == CORRECTIONS_HIGH_BETA ? "3.6b"
                                                  : "3.4";
}

static double weight_of(const struct adult_inputs *inputs, const struct equation *equation,
                        enum corrections corrections, int age)
{
    const struct weight_target target = {inputs->sex, age, equation->base_age, age + equation->end_shift};
    const struct stable_model model = model_of(inputs);
    const bool printed = inputs->weighting == WEIGHTING_PRINTED;
    const double earlier = equation->respondent_mean - inputs->respondent_mean;
    if (inputs->method == METHOD_ALL_CHILDREN)
        return all_children_weight(&model, target, inputs->mean);
    if (inputs->method == METHOD_ELDEST_CHILD && !printed)
        return eldest_child_weight(&model, target, inputs->mean);
    if (inputs->method == METHOD_ELDEST_CHILD)
        return printed_weight(
            equation->table, age,
            inputs->mean + printed_correction(corrections_table(inputs, corrections), age, 1 - inputs->q2));
    if (!printed)
        return widowhood_weight(&model, target, inputs->respondent_mean, inputs->mean);
    return earlier > EARLIER_YEARS || earlier < -LATER_YEARS
               ? NAN
               : printed_weight(equation->table, age, inputs->mean) + WEIGHT_PER_YEAR * earlier;
}

static bool refuse_weight(const struct adult_inputs *inputs, const struct equation *equation, int age)
{
    if (inputs->weighting == WEIGHTING_MODEL)
        return fail("the model has no weight at age %d for a mean age of %.4g", age, inputs->mean);
    if (inputs->method == METHOD_WIDOWHOOD)
        report_error("Hill's Table %s has no weight at age %d for a respondents' mean of %.4g and a spouses' "
                     "mean of %.4g",
                     equation->table, age, inputs->respondent_mean, inputs->mean);
    else
        report_error("Hill's Table %s has no weight at age %d for a mean age of %.4g and a q(2) of %.3g",
                     equation->table, age, inputs->mean, inputs->q2);
    hint("--weighting model works out weights beyond the printed tables");
    return false;
}

static bool form_ratios(const struct adult_inputs *inputs, const struct equation *equation,
                        enum corrections corrections, struct adult_fit *fit)
{
    fit->count = 0;
    for (int i = 0; i < CENTRAL_AGES; i++) {
        const int age = equation->first_age + i * GROUP_WIDTH;
        const double younger = alive_at(inputs, age - GROUP_WIDTH);
        const double older = alive_at(inputs, age);
        if (isnan(younger) || isnan(older))
            continue;
        const double weight = weight_of(inputs, equation, corrections, age);
        const bool all_single = inputs->respondent_mean > age + GROUP_WIDTH - 1;
        const bool used = age >= equation->first_used && age <= equation->last_used && !all_single;
        if (used && isnan(weight))
            return refuse_weight(inputs, equation, age);
        fit->central_ages[fit->count] = age;
        fit->weights[fit->count] = weight;
        fit->ratios[fit->count++] =
            (struct survival_ratio){equation->base_age, age + equation->end_shift,
                                    weight * younger + (1 - weight) * older, .used = used};
    }
    for (size_t i = 0; i < fit->count; i++)
        if (fit->ratios[i].used)
            return true;
    return (fit->count && !isnan(inputs->beta)) ||
           fail("the fit needs answers from two neighbouring age groups between %d and %d",
                equation->first_used - GROUP_WIDTH, equation->last_used + GROUP_WIDTH - 1);
}

bool settle_beta(double l2, double beta, struct survival_ratio *ratios, size_t count,
                 struct logit_model *model, struct text *remarks)
{
    if (!isnan(beta)) {
        *model = logit_model_of(l2, beta);
        read_off_ratios(*model, ratios, count);
        return true;
    }
    const enum beta_outcome outcome = fit_beta(l2, ratios, count, model);
    for (size_t i = 0; outcome == BETA_IMPOSSIBLE && i < count; i++)
        if (ratios[i].used && isnan(ratios[i].survivors))
            return fail("the ratio l(%g)/l(%g) = %.4g puts survivors outside 0 to 1, so no life table fits",
                        ratios[i].end_age, ratios[i].base_age, ratios[i].ratio);
    if (outcome == BETA_FITTED && remarks &&
        (model->beta < LEAST_USUAL_BETA || model->beta > GREATEST_USUAL_BETA))
        text_printf(remarks, "a beta of %.3g is far from the standard's pattern of mortality\n", model->beta);
    return outcome == BETA_FITTED ||
           fail(outcome == BETA_NO_RATIOS   ? "no ratio is left to fit beta to"
                : outcome == BETA_NO_DEATHS ? "the ratios show next to no adult deaths, so no life table fits"
                                            : "beta does not settle, so no life table fits these ratios");
}

static void remark_method(const struct adult_inputs *inputs, const struct equation *equation,
                          enum corrections corrections, const struct adult_fit *fit, struct text *remarks)
{
    const struct stable_model model = model_of(inputs);
    if (inputs->weighting == WEIGHTING_MODEL)
        text_printf(remarks, "weights: Hill's model, with l(2) %.3f, beta %g and a growth rate of %g\n",
                    logit_survivors(model.mortality, 2), model.mortality.beta, model.growth_rate);
    else
        text_printf(remarks, "weights: Hill's Table %s, with the corrections of Table %s\n", equation->table,
                    inputs->method == METHOD_WIDOWHOOD ? "4.4" : corrections_table(inputs, corrections));
    for (size_t i = 0; i < fit->count; i++) {
        const int age = fit->central_ages[i];
        if (alive_at(inputs, age) > alive_at(inputs, age - GROUP_WIDTH))
            text_printf(remarks, "the share alive rises from the group below age %d to the one above\n", age);
        if (isnan(fit->weights[i]))
            text_printf(remarks, "there is no weight at age %d, which the fit does not use\n", age);
    }
}

bool adult_fit(const struct adult_inputs *inputs, struct adult_fit *fit, struct text *remarks)
{
    const struct equation equation = equation_of(inputs);
    enum corrections corrections = inputs->corrections;
    if (corrections == CORRECTIONS_BY_BETA && inputs->method == METHOD_ELDEST_CHILD &&
        inputs->weighting == WEIGHTING_PRINTED) {
        if (!form_ratios(inputs, &equation, CORRECTIONS_STANDARD, fit) ||
            !settle_beta(inputs->l2, inputs->beta, fit->ratios, fit->count, &fit->model, NULL))
            return false;
        corrections = fit->model.beta < LOW_BETA    ? CORRECTIONS_LOW_BETA
                      : fit->model.beta > HIGH_BETA ? CORRECTIONS_HIGH_BETA
                                                    : CORRECTIONS_STANDARD;
    }
    if (!form_ratios(inputs, &equation, corrections, fit))
        return false;
    remark_method(inputs, &equation, corrections, fit, remarks);
    return settle_beta(inputs->l2, inputs->beta, fit->ratios, fit->count, &fit->model, remarks);
}
