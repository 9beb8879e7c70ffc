/* Coefficients, and the differences between those of consecutive levels. */
#include <math.h>

#include "reports/regression/axes.h"
#include "reports/regression/diagnosis.h"
#include "reports/regression/views.h"

/* No hazard is a million times another: such a ratio comes from a covariate's unit, or from too few events.
 */
static const double GREATEST_RATIO = 1e6;

static const char *ratio_name(const struct model *model)
{
    switch (model->group->study->regression->estimator) {
    case ESTIMATOR_LOGIT:
    case ESTIMATOR_MULTINOMIAL:
        return "Odds ratio";
    case ESTIMATOR_POISSON:
        return "Rate ratio";
    default:
        return "Hazard ratio";
    }
}

static bool is_showable(const struct model *model, struct pooled pooled)
{
    return fabs(pooled.estimate) + pooled_margin(pooled, model->group->study->regression->level) <=
           log(GREATEST_RATIO);
}

/* Gives a remark if the ratio is withheld. */
static const char *list_finding(const struct model *model, struct pooled pooled, bool has_ratio,
                                struct listing *listing)
{
    const double margin = pooled_margin(pooled, model->group->study->regression->level);
    const double shown = has_ratio && is_showable(model, pooled) ? pooled.estimate : NAN;
    list_number(listing, "estimate", pooled.estimate);
    list_number(listing, "std_error", sqrt(pooled.variance));
    list_number(listing, "statistic", pooled.estimate / sqrt(pooled.variance));
    list_number(listing, "p_value", pooled_p_value(pooled));
    list_number(listing, "lower", pooled.estimate - margin);
    list_number(listing, "upper", pooled.estimate + margin);
    list_number(listing, "ratio", exp(shown));
    list_number(listing, "ratio_lower", exp(shown - margin));
    list_number(listing, "ratio_upper", exp(shown + margin));
    list_pooling(listing, model->group, pooled);
    return has_ratio && isnan(shown) ? "ratio too extreme to show: rescale the term, or get more events"
                                     : NULL;
}

static void list_outcome(const struct model *model, size_t equation, struct listing *listing)
{
    if (model->observed.levels)
        list_level(listing, "outcome", model->observed.levels[equation + 1]);
}

static bool is_curve(const struct coding *coding, const struct coded_term *term)
{
    for (size_t i = 0; i < coding->formula->variables.count; i++)
        if (has_variable(term->variables, i) && coding->variables[i].degree)
            return true;
    return false;
}

void list_coefficients(const struct model *model, struct listing *listing)
{
    const size_t width = model->coding.column_count;
    struct text name = {0};
    for (size_t i = 0; i < model->versions[0].fit.size; i++) {
        const struct finding finding = model_coefficient(model, i);
        const struct coded_term *term = coding_term(&model->coding, i % width);
        text_clear(&name);
        coding_name(&model->coding, i % width, &name);
        list_group(listing, model->group);
        list_outcome(model, i / width, listing);
        list_text(listing, "term", text_string(&name));
        list_end_keys(listing);
        const char *remark =
            list_finding(model, finding.pooled, term && !is_curve(&model->coding, term), listing);
        list_text(listing, "note",
                  finding.standing == DETERMINED ? remark : coefficient_remark(model, i, finding.standing));
        list_end_row(listing);
    }
    text_free(&name);
}

/* Keeps the axes that share a term with that of --consecutive, which goes last. */
static bool arrange_axes(const struct model *model, struct axes *axes)
{
    const char *title = model->group->study->regression->consecutive;
    const struct model_axis *found = axis_titled(axes, title);
    if (!found) {
        struct text titles = {0};
        axes_titles(axes, &titles);
        report_error("--consecutive: the formula has no variable \"%s\"", title);
        hint("its variables are %s", text_string(&titles));
        text_free(&titles);
        return false;
    }
    const struct model_axis steps = *found;
    variable_set related = 0;
    for (size_t i = 0; i < model->coding.formula->terms.count; i++)
        related |= model->coding.terms[i].variables & steps.variables ? model->coding.terms[i].variables : 0;
    size_t kept = 0;
    for (size_t i = 0; i < axes->count; i++)
        if (axes->at[i].node != steps.node && (axes->at[i].variables & related))
            axes->at[kept++] = axes->at[i];
    axes->at[kept] = steps;
    axes->count = kept + 1;
    return true;
}

/* The predictor at row `to`, less that at row `from`, in the terms that hold those variables. */
static struct finding difference(const struct model *model, variable_set variables, size_t equation,
                                 size_t from, size_t to)
{
    const size_t width = model->coding.column_count;
    struct design design = {.column_count = width};
    double *dense = allocate(width, sizeof *dense);
    coding_add_row(&model->coding, model->values, from, variables, &design);
    coding_add_row(&model->coding, model->values, to, variables, &design);
    sparse_add_to(design_row(&design, 0), -1, dense);
    sparse_add_to(design_row(&design, 1), 1, dense);
    for (size_t i = 0; i < width; i++)
        if (dense[i] != 0)
            design_add(&design, equation * width + i, dense[i]);
    design_end_row(&design);
    const struct finding finding = model_contrast(model, design_row(&design, 2));
    free(dense);
    design_free(&design);
    return finding;
}

static bool differ_only_in_last(const struct axes *axes, size_t a, size_t b)
{
    for (size_t i = 0; i + 1 < axes->count; i++)
        if (axes->at[i].factor.values[a] != axes->at[i].factor.values[b])
            return false;
    return true;
}

static void list_change(const struct model *model, const struct axes *axes, size_t equation,
                        const uint32_t *rows, size_t last_row, struct listing *listing)
{
    const struct model_axis *steps = &axes->at[axes->count - 1];
    const struct finding change = difference(model, steps->variables, equation, rows[0], rows[1]);
    const struct finding to_last = difference(model, steps->variables, equation, last_row, rows[0]);
    list_group(listing, model->group);
    list_outcome(model, equation, listing);
    for (size_t i = 0; i < axes->count; i++)
        list_level(listing, axes->at[i].title, axis_level(&axes->at[i], rows[0]));
    list_end_keys(listing);
    list_level(listing, "next", axis_level(steps, rows[1]));
    const char *remark = list_finding(model, change.pooled, true, listing);
    list_number(listing, "ratio_to_last",
                is_showable(model, to_last.pooled) ? exp(to_last.pooled.estimate) : NAN);
    list_text(listing, "note",
              change.standing == INFINITE  ? "no finite estimate (separation)"
              : change.standing == NO_DATA ? "empty cell or collinear terms"
                                           : remark);
    list_end_row(listing);
}

bool list_changes(const struct model *model, struct listing *listing)
{
    struct axes axes;
    if (!axes_of(model, &axes) || !arrange_axes(model, &axes))
        return false;
    listing->quantity = arena_printf(&listing->arena, "%s of the next level to this", ratio_name(model));
    listing->value = "ratio";
    listing->lower = "ratio_lower";
    listing->upper = "ratio_upper";
    listing->drawing = DRAW_CHANGES;
    const struct grouping grid = axes_grid(&axes, &model->group->frame);
    for (size_t equation = 0; equation + 1 < model->observed.count; equation++)
        for (size_t i = 0, last = 0; i < grid.count; i++) {
            last = last < i ? i : last;
            while (last + 1 < grid.count && differ_only_in_last(&axes, grid.first[i], grid.first[last + 1]))
                last++;
            if (i < last)
                list_change(model, &axes, equation, grid.first + i, grid.first[last], listing);
        }
    return true;
}
