/* Survey answers from table files. Declared in answers.h. */
#include <string.h>

#include "reports/indirect/answers.h"
#include "reports/indirect/excerpt.h"

enum { MOST_COLUMNS = 6 };

/* A file of five-year groups, as numbers by group and column. What it does not give is NaN. */
struct groups {
    struct excerpt excerpt;
    size_t columns[MOST_COLUMNS];
    size_t column_count;
    double values[ANSWER_GROUPS][MOST_COLUMNS];
    size_t rows[ANSWER_GROUPS];
    bool seen[ANSWER_GROUPS];
};

static bool groups_open(const char *path, const struct table_options *options, const char *only,
                        const char *const *names, size_t count, struct groups *groups)
{
    groups->column_count = count;
    return excerpt_read(path, options, only, NULL, &groups->excerpt) &&
           excerpt_columns(&groups->excerpt, names, count, groups->columns);
}

static bool has(const struct groups *groups, size_t column)
{
    return groups->columns[column] != NO_COLUMN;
}

/* TABLE_BOTH_SEXES takes every row. */
static bool groups_fill(struct groups *groups, int first_age, int count, enum table_sex sex)
{
    const struct excerpt *excerpt = &groups->excerpt;
    memset(groups->seen, 0, sizeof groups->seen);
    for (size_t i = 0; i < ANSWER_GROUPS * MOST_COLUMNS; i++)
        groups->values[i / MOST_COLUMNS][i % MOST_COLUMNS] = NAN;
    for (size_t i = 0; i < excerpt->rows.count; i++) {
        const size_t row = excerpt->rows.at[i];
        enum table_sex given = sex;
        int group = -1;
        if (one_of(table_cell(excerpt->file.table, row, excerpt->file.age), "total|all|all ages"))
            continue;
        if ((sex != TABLE_BOTH_SEXES && !excerpt_sex(excerpt, row, sex, &given)) ||
            (given == sex && !excerpt_group(excerpt, row, first_age, count, groups->seen, &group)))
            return false;
        for (size_t k = 0; group >= 0 && k < groups->column_count; k++) {
            groups->rows[group] = row;
            if (!excerpt_number(excerpt, row, groups->columns[k], INFINITY, &groups->values[group][k]))
                return false;
        }
    }
    return true;
}

static bool is_within(const struct groups *groups, int group, size_t column, double most, const char *problem)
{
    return !(groups->values[group][column] > most) ||
           age_table_fail(&groups->excerpt.file, groups->rows[group], groups->columns[column], problem);
}

/* Of the groups that lack one of the columns from `first` to `last`. */
static void note_gaps(const struct groups *groups, int count, size_t first, size_t last)
{
    const struct table *table = groups->excerpt.file.table;
    for (int i = 0; i < count; i++)
        for (size_t k = first; groups->seen[i] && k <= last; k++)
            if (has(groups, k) && isnan(groups->values[i][k])) {
                note("%s:%zu: the group gives no estimate, as it has no \"%s\"", table_name(table),
                     table_line(table, groups->rows[i]), table_column_name(table, groups->columns[k]));
                break;
            }
}

bool answers_read(const char *path, const struct table_options *options, const char *only,
                  struct answers answers[ANSWER_GROUPS])
{
    enum { SHARE, ALIVE, DEAD, RESPONDENTS, UNKNOWN, COLUMNS };
    static const char *const names[] = {"proportion_alive|share_alive|proportion", "alive|not_widowed",
                                        "dead|widowed", "respondents|total", "unknown|dont_know"};
    struct groups groups = {0};
    bool ok = groups_open(path, options, only, names, COLUMNS, &groups);
    const bool counted = ok && has(&groups, ALIVE) && (has(&groups, DEAD) || has(&groups, RESPONDENTS));
    ok = ok &&
         (counted || has(&groups, SHARE) ||
          fail("%s needs the column \"proportion_alive\", or \"alive\" and \"dead\"", path)) &&
         groups_fill(&groups, 0, ANSWER_GROUPS, TABLE_BOTH_SEXES);
    if (ok)
        note_gaps(&groups, ANSWER_GROUPS, counted ? ALIVE : SHARE,
                  !counted             ? SHARE
                  : has(&groups, DEAD) ? DEAD
                                       : RESPONDENTS);
    for (int i = 0; ok && i < ANSWER_GROUPS; i++) {
        const double *row = groups.values[i];
        const double know = row[RESPONDENTS] - (isnan(row[UNKNOWN]) ? 0 : row[UNKNOWN]);
        const double dead = has(&groups, DEAD) ? row[DEAD] : know - row[ALIVE];
        ok = counted ? is_within(&groups, i, ALIVE, know, "is more than the respondents who know")
                     : is_within(&groups, i, SHARE, 1, "is not a proportion from 0 to 1");
        answers[i] = (struct answers){row[ALIVE], dead, row[UNKNOWN],
                                      counted ? row[ALIVE] / (row[ALIVE] + dead) : row[SHARE]};
    }
    excerpt_free(&groups.excerpt);
    return ok;
}

bool birth_reports_read(const char *path, const struct table_options *options, const char *only,
                        struct birth_reports reports[MOTHER_GROUPS])
{
    enum { WOMEN, BORN, DEAD, SURVIVING, COLUMNS };
    static const char *const names[] = {"women", "children_born|children_ever_born|born|ceb",
                                        "children_dead|dead", "children_surviving|children_alive|surviving"};
    struct groups groups = {0};
    bool ok =
        groups_open(path, options, only, names, COLUMNS, &groups) &&
        ((has(&groups, WOMEN) && has(&groups, BORN) && (has(&groups, DEAD) || has(&groups, SURVIVING))) ||
         fail("%s needs the columns \"women\", \"children_born\" and \"children_dead\"", path)) &&
        groups_fill(&groups, FIRST_MOTHER_AGE, MOTHER_GROUPS, TABLE_BOTH_SEXES);
    if (ok)
        note_gaps(&groups, MOTHER_GROUPS, WOMEN, has(&groups, DEAD) ? DEAD : SURVIVING);
    for (int i = 0; ok && i < MOTHER_GROUPS; i++) {
        const double *row = groups.values[i];
        ok = is_within(&groups, i, has(&groups, DEAD) ? DEAD : SURVIVING, row[BORN],
                       "is more than the children born") &&
             is_within(&groups, i, BORN, row[WOMEN] == 0 ? 0 : INFINITY, "children have no mothers");
        reports[i] = (struct birth_reports){row[WOMEN], row[BORN],
                                            has(&groups, DEAD) ? row[DEAD] : row[BORN] - row[SURVIVING]};
    }
    excerpt_free(&groups.excerpt);
    return ok;
}

bool marital_tables_read(const char *path, const struct table_options *options,
                         struct marital_table by_sex[2])
{
    enum { PEOPLE, NEVER_MARRIED, COLUMNS };
    static const char *const names[] = {"population|people", "never_married|single"};
    struct groups groups = {0};
    bool ok = groups_open(path, options, NULL, names, COLUMNS, &groups) &&
              ((has(&groups, PEOPLE) && has(&groups, NEVER_MARRIED) &&
                table_find(groups.excerpt.file.table, "sex") != NO_COLUMN) ||
               fail("%s needs the columns \"sex\", \"population\" and \"never_married\"", path));
    for (enum table_sex sex = TABLE_MALE; ok && sex <= TABLE_FEMALE; sex++) {
        ok = groups_fill(&groups, FIRST_MARRIAGE_AGE, MARRIAGE_GROUPS, sex);
        if (ok)
            note_gaps(&groups, MARRIAGE_GROUPS, PEOPLE, NEVER_MARRIED);
        for (int i = 0; ok && i < MARRIAGE_GROUPS; i++) {
            by_sex[sex].people[i] = groups.values[i][PEOPLE];
            by_sex[sex].never_married[i] = groups.values[i][NEVER_MARRIED];
            ok = is_within(&groups, i, NEVER_MARRIED, by_sex[sex].people[i], "is more than the population");
        }
    }
    excerpt_free(&groups.excerpt);
    return ok;
}
