/* The population (.opop) and marriage (.omar) files of SOCSIM, as rsocsim 1.9 writes them: no header, fields
 * parted by white space, 0 for "none", and months counted from no particular date. */
#include <errno.h>
#include <string.h>

#include "loaders/closing.h"
#include "loaders/details.h"
#include "loaders/path/scope.h"
#include "loaders/rows.h"
#include "table/encoding.h"

enum person_field {
    PID,
    FEM,
    GROUP,
    NEV,
    DOB,
    MOM,
    POP,
    NESIBM,
    NESIBP,
    LBORN,
    MARID,
    MSTAT,
    DOD,
    FMULT,
    PERSON_FIELDS
};
enum marriage_field { MID, WPID, HPID, DSTART, DEND, REND, WPRIOR, HPRIOR, MARRIAGE_FIELDS };
enum ending { BY_DIVORCE = 2, BY_DEATH = 3 };

/* With no word from the user, the run ends in December of this year. */
enum { USUAL_LAST_YEAR = 2000, LATEST_YEAR = 2999, MONTHS = 12 };

struct row {
    const char *text, *fault;
    const char *multiplier; /* the one field that is not a whole number */
    size_t line;
    int32_t field[PERSON_FIELDS];
    uint32_t next_same; /* the couple's previous marriage in the file, or NOT_FOUND */
};

struct file {
    ARRAY(struct row) rows;
    struct dictionary ids;
    ARRAY(uint32_t) row_of; /* by id */
};

struct run {
    struct batch *batch;
    struct file people, marriages;
    struct dictionary couples;
    ARRAY(uint32_t) last_marriage; /* by couple */
    int64_t first_month;           /* of month 0, counted from January of year 0 */
    int32_t last_month;
    struct dated close;
};

/* Gives the number of fields, or 0 if one is not a number. Only the first `PERSON_FIELDS` are kept. */
static size_t split(const char *text, struct row *row)
{
    size_t count = 0;
    for (const char *at = text + strspn(text, " \t"); *at; at += strspn(at, " \t"), count++) {
        const size_t length = strcspn(at, " \t");
        char *end = NULL;
        errno = 0;
        const double number = strtod(at, &end);
        const bool is_whole = number >= 0 && number <= INT32_MAX && number == (int32_t)number;
        if (end != at + length || errno || strspn(at, "0123456789+-.eE") < length ||
            (count != FMULT && !is_whole))
            return 0;
        if (count == FMULT)
            row->multiplier = at;
        else if (count < PERSON_FIELDS)
            row->field[count] = (int32_t)number;
        at = end;
    }
    return count;
}

/* PERSON_FIELDS or MARRIAGE_FIELDS if most of the first lines have that many numbers; otherwise 0. */
static size_t usual_field_count(const struct text *content)
{
    enum { SAMPLE_BYTES = 2048 };
    size_t lines = 0;
    size_t people = 0;
    size_t marriages = 0;
    struct text line = {0};
    for (size_t i = 0; i <= content->length && i < SAMPLE_BYTES; i++) {
        const int byte = i < content->length ? (unsigned char)content->data[i] : '\n';
        if (byte != '\n' && byte != '\r') {
            /* This passes over a byte-order mark and the zeros of UTF-16. */
            if (byte && byte < 0x80)
                text_add_char(&line, (char)byte);
        } else if (line.length) {
            struct row row = {0};
            const size_t count = split(line.data, &row);
            /* A table of numbers has a header. */
            if (!lines++ && !strpbrk(line.data, "0123456789"))
                break;
            people += count == PERSON_FIELDS;
            marriages += count == MARRIAGE_FIELDS;
            text_clear(&line);
        }
    }
    text_free(&line);
    return 2 * people > lines ? PERSON_FIELDS : 2 * marriages > lines ? MARRIAGE_FIELDS : 0;
}

static const struct row *find_row(const struct file *file, int32_t id)
{
    const uint32_t number = dictionary_find(&file->ids, &id, sizeof id);
    return number == NOT_FOUND ? NULL : &file->rows.at[file->row_of.at[number]];
}

static void add_row(struct batch *batch, struct file *file, const char *text, size_t line, size_t fields)
{
    struct row row = {.text = text, .line = line};
    const size_t count = split(text, &row);
    const struct row *first = find_row(file, row.field[PID]);
    if (!count)
        row.fault = "a field is not a whole number from 0";
    else if (count != fields)
        row.fault = arena_printf(&batch->arena, "the line has %zu fields, not %zu", count, fields);
    else if (!row.field[PID])
        row.fault = "the id is 0, which means no one";
    else if (first && memcmp(first->field, row.field, sizeof row.field) != 0)
        row.fault = arena_printf(&batch->arena, "%d is also on line %zu, with other values", row.field[PID],
                                 first->line);
    if (!row.fault && !first) {
        dictionary_add(&file->ids, &row.field[PID], sizeof row.field[PID]);
        *APPEND(file->row_of) = (uint32_t)file->rows.count;
    }
    *APPEND(file->rows) = row;
}

static bool parse_file(struct batch *batch, const struct input *input, const struct load_options *options,
                       size_t fields, struct file *file)
{
    struct bytes content = {text_string(&input->content), input->content.length};
    struct text converted = {0};
    const bool ok = decode_text(input->path, options->table.encoding, &content, &converted);
    const char *end = content.at + content.size;
    size_t line = 1;
    for (const char *at = content.at; ok && at < end; line++) {
        size_t length = 0;
        while (at + length < end && at[length] != '\r' && at[length] != '\n')
            length++;
        const char *next =
            at + length + 1 + (at + length + 1 < end && at[length] == '\r' && at[length + 1] == '\n');
        while (length && (unsigned char)at[length - 1] <= ' ')
            length--;
        if (length)
            add_row(batch, file, arena_copy(&batch->arena, at, length), line, fields);
        at = next;
    }
    text_free(&converted);
    return ok;
}

static void see_months(struct run *run, const struct file *file, size_t start, size_t end)
{
    for (size_t i = 0; i < file->row_of.count; i++) {
        const int32_t *field = file->rows.at[file->row_of.at[i]].field;
        const int32_t latest = field[start] > field[end] ? field[start] : field[end];
        run->last_month = latest > run->last_month ? latest : run->last_month;
    }
}

static struct dated month_date(const struct run *run, int32_t number)
{
    const int64_t months = run->first_month + number;
    const int year = (int)(months / MONTHS);
    const int month = (int)(months % MONTHS) + 1;
    return (struct dated){
        {day_from_civil(year, month, 1), day_from_civil(year, month, days_in_month(year, month))}, NULL};
}

static int64_t month_of(day_t day)
{
    const struct civil_date date = civil_from_day(day);
    return (int64_t)date.year * MONTHS + date.month - 1;
}

/* Reads "601=1750-01". */
static bool read_anchor(const char *text, int64_t *first_month)
{
    char *end = NULL;
    const long number = strtol(text, &end, 10);
    struct date date;
    if (end == text || *end != '=' || number < 0 || number > INT32_MAX ||
        date_parse(end + 1, (struct date_style){0}, &date) != DATE_READ || date.earliest == DAY_MIN ||
        date.latest == DAY_MAX || month_of(date.earliest) != month_of(date.latest))
        return fail("--month \"%s\" is not a month's number and its date, such as 601=1750-01", text);
    *first_month = month_of(date.earliest) - number;
    return true;
}

static bool set_calendar(struct run *run, const char *path, const struct load_options *options)
{
    see_months(run, &run->people, DOB, DOD);
    see_months(run, &run->marriages, DSTART, DEND);
    const day_t last_day =
        options->close != DAY_MIN ? options->close : day_from_civil(USUAL_LAST_YEAR, MONTHS, 1);
    run->first_month = month_of(last_day) - run->last_month;
    if (options->month && !read_anchor(options->month, &run->first_month))
        return false;
    if (run->first_month < 0 || (run->first_month + run->last_month) / MONTHS > LATEST_YEAR) {
        report_error("%s: months 0 to %d do not fit between the years 0 and %d", path, run->last_month,
                     LATEST_YEAR);
        hint("place them with --month, as in --month 601=1750-01");
        return false;
    }
    const struct date last = month_date(run, run->last_month).date;
    const day_t close = options->close != DAY_MIN ? options->close : last.latest;
    run->close = (struct dated){{close, close}, NULL};
    char text[DATE_TEXT_SIZE];
    if (!options->month)
        note("%s: SOCSIM has no calendar; its last month, %d, is taken to be %s, and --month %d=YYYY-MM "
             "gives another",
             path, run->last_month, date_format(last, text), run->last_month);
    return true;
}

/* Counts back along the spouse's earlier marriages; 0 if that chain is broken or runs in a circle. */
static int32_t marriage_rank(const struct run *run, const struct row *marriage, size_t side)
{
    enum { MOST_MARRIAGES = 999 };
    const int32_t spouse = marriage->field[WPID + side];
    for (int32_t rank = 1; marriage && marriage->field[WPID + side] == spouse && rank <= MOST_MARRIAGES;
         rank++) {
        if (!marriage->field[WPRIOR + side])
            return rank;
        marriage = find_row(&run->marriages, marriage->field[WPRIOR + side]);
    }
    return 0;
}

static void index_couples(struct run *run)
{
    for (size_t i = 0; i < run->marriages.row_of.count; i++) {
        const uint32_t index = run->marriages.row_of.at[i];
        struct row *marriage = &run->marriages.rows.at[index];
        const uint32_t couple = dictionary_add(&run->couples, &marriage->field[WPID], 2 * sizeof(int32_t));
        if (couple == run->last_marriage.count)
            *APPEND(run->last_marriage) = NOT_FOUND;
        marriage->next_same = run->last_marriage.at[couple];
        run->last_marriage.at[couple] = index;
    }
}

/* The parents' latest marriage that had begun by the birth, or NULL. */
static const struct row *natal_marriage(const struct run *run, const struct row *child)
{
    const uint32_t couple = dictionary_find(&run->couples, &child->field[MOM], 2 * sizeof(int32_t));
    const struct row *found = NULL;
    for (uint32_t i = couple == NOT_FOUND ? NOT_FOUND : run->last_marriage.at[couple]; i != NOT_FOUND;
         i = run->marriages.rows.at[i].next_same) {
        const struct row *marriage = &run->marriages.rows.at[i];
        if (marriage->field[DSTART] <= child->field[DOB] &&
            (!found || marriage->field[DSTART] > found->field[DSTART]))
            found = marriage;
    }
    return found;
}

static const char *number_text(const struct run *run, int32_t number)
{
    return arena_printf(&run->batch->arena, "%d", number);
}

static void state_kin(const struct run *run, item_ref item, const char *role, int32_t person, int32_t rank)
{
    if (person)
        state_party(run->batch, item, role, batch_key(run->batch, "person", number_text(run, person)), rank);
}

static void state_person(const struct run *run, const struct row *row)
{
    struct batch *batch = run->batch;
    const int32_t *field = row->field;
    const item_ref person = state_item(batch, "person", number_text(run, field[PID]));
    if (field[FEM] > 1)
        state_fault(batch, (struct topic){person, STATES_VALUE, "sex"}, "bad_value", "fem is %d, not 0 or 1",
                    field[FEM]);
    else
        state_sex(batch, person, field[FEM] ? "female" : "male");
    state_start(batch, person, NULL, month_date(run, field[DOB]));
    if (field[DOD])
        state_end(batch, person, NULL, month_date(run, field[DOD]));
    else
        state_ongoing(batch, person, run->close);
    const struct row *marriage = natal_marriage(run, row);
    if (marriage) {
        state_party(batch, person, "bears", batch_key(batch, "union", number_text(run, marriage->field[MID])),
                    0);
    } else {
        state_kin(run, person, "gives_birth", field[MOM], 0);
        state_kin(run, person, "has_birth", field[POP], 0);
    }
    state_detail(batch, person, "final_group", number_text(run, field[GROUP]));
    state_detail(batch, person, "fertility_multiplier", row->multiplier);
}

static void state_marriage(const struct run *run, const struct row *row)
{
    struct batch *batch = run->batch;
    const int32_t *field = row->field;
    const item_ref pair = state_item(batch, "union", number_text(run, field[MID]));
    state_start(batch, pair, NULL, month_date(run, field[DSTART]));
    for (size_t side = 0; side < 2; side++)
        state_kin(run, pair, "marries", field[WPID + side], marriage_rank(run, row, side));
    if (field[DEND])
        state_end(batch, pair,
                  field[REND] == BY_DIVORCE ? "divorce"
                  : field[REND] == BY_DEATH ? "widowhood"
                                            : NULL,
                  month_date(run, field[DEND]));
    else
        state_ongoing(batch, pair, run->close);
}

static void state_rows(const struct run *run, const struct file *file,
                       void (*state)(const struct run *, const struct row *))
{
    for (size_t i = 0; i < file->rows.count; i++) {
        const struct row *row = &file->rows.at[i];
        batch_add_record(run->batch, row->line)->text = row->text;
        if (row->fault)
            state_fault(run->batch, WHOLE_RECORD, "bad_line", "%s", row->fault);
        else
            state(run, row);
    }
}

static void file_free(struct file *file)
{
    free(file->rows.at);
    free(file->row_of.at);
    dictionary_free(&file->ids);
}

/* `marriages` may be NULL. */
static bool read_run(struct batch *batch, const struct input *people, const struct input *marriages,
                     const struct load_options *options)
{
    struct run run = {.batch = batch};
    const bool ok = parse_file(batch, people, options, PERSON_FIELDS, &run.people) &&
                    (!marriages || parse_file(batch, marriages, options, MARRIAGE_FIELDS, &run.marriages)) &&
                    set_calendar(&run, people->path, options);
    if (ok) {
        const char *scope = own_scope(batch, base_name(people->path), people->sha256);
        detail_attribute(batch, "final_group", TYPE_INTEGER, false,
                         "The SOCSIM group at death or at the end of the run.");
        detail_attribute(batch, "fertility_multiplier", TYPE_NUMBER, false,
                         "SOCSIM's factor on the person's fertility.");
        index_couples(&run);
        add_input(batch, people, options, scope);
        state_rows(&run, &run.people, state_person);
        if (marriages)
            add_input(batch, marriages, options, scope);
        state_rows(&run, &run.marriages, state_marriage);
    }
    file_free(&run.people);
    file_free(&run.marriages);
    dictionary_free(&run.couples);
    free(run.last_marriage.at);
    return ok;
}

static size_t kind_of(const struct input *input)
{
    const char *extension = strrchr(base_name(input->path), '.');
    return extension && one_of(extension, ".opop")   ? PERSON_FIELDS
           : extension && one_of(extension, ".omar") ? MARRIAGE_FIELDS
                                                     : usual_field_count(&input->content);
}

/* Two files are of one run if they are the only two, or if their paths differ only in the extension. */
static bool are_one_run(const struct input *a, const struct input *b, size_t count)
{
    const char *extension = strrchr(base_name(a->path), '.');
    return count == 2 || (extension && strncmp(a->path, b->path, (size_t)(extension - a->path) + 1) == 0);
}

static bool read_socsim(struct batch *batch, struct input *const *inputs, size_t count,
                        const struct load_options *options)
{
    for (size_t i = 0; i < count; i++) {
        const size_t kind = kind_of(inputs[i]);
        const struct input *partner = NULL;
        for (size_t k = 0; k < count; k++)
            if (are_one_run(inputs[i], inputs[k], count) &&
                kind + kind_of(inputs[k]) == PERSON_FIELDS + MARRIAGE_FIELDS)
                partner = inputs[k];
        if (!kind && inputs[i]->folder)
            note("passed over %s", inputs[i]->path);
        else if (!kind)
            return fail("%s: its lines have neither the 14 numbers of an .opop file nor the 8 of an .omar",
                        inputs[i]->path);
        else if (kind == MARRIAGE_FIELDS && !partner)
            return fail("%s: marriages are loaded together with the .opop file of their run",
                        inputs[i]->path);
        else if (kind == PERSON_FIELDS && !read_run(batch, inputs[i], partner, options))
            return false;
    }
    return true;
}

static bool recognises(const struct text *content)
{
    return usual_field_count(content) != 0;
}

const struct format socsim_format = {
    .name = "socsim",
    .summary = "the .opop and .omar files of a SOCSIM run; --month places its months in the calendar",
    .recognises_content = recognises,
    .read = read_socsim,
};
