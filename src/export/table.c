#include "export/export.h"

#include "alarm/fold.h"
#include "export/grid.h"
#include "export/survey.h"
#include "model/fresh.h"
#include "util/text.h"

/* Ends the row of something that is not fresh. Its old values would be taken for present ones. */
static void finish_stale(struct grid *grid, const struct snapshot *snapshot, int64_t read_ms)
{
    char age[METRIC_TEXT_SIZE];
    if (read_ms == NEVER) {
        grid_finish(grid, "NO DATA: never read");
    } else {
        grid_finish(grid, "STALE: last read %s ago",
                    text_duration(age, sizeof age, snapshot->now_ms - read_ms));
    }
}

static void add_values(struct grid *grid, enum state state, const int32_t *values)
{
    static const enum battery_metric shown[] = {BATTERY_VOLTAGE_MV, BATTERY_CURRENT_MA,
                                                BATTERY_SOC_PERMILLE};
    grid_add(grid, "%s", state_name(state));
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        const struct metric *metric = &battery_metrics[shown[i]];
        char number[METRIC_TEXT_SIZE] = "-";
        if (values[shown[i]] != VALUE_MISSING) {
            text_decimal(number, sizeof number, values[shown[i]], metric->scale, metric->decimals);
        }
        grid_add(grid, "%s", number);
    }
}

static void finish_alarms(struct grid *grid, struct tally tally)
{
    grid_finish(grid, "%s",
                tally.worst_active == SEVERITY_CRITICAL ? "CRITICAL"
                : tally.active > 0                      ? "warning"
                                                        : "none");
}

/* `titles` ends with NULL. */
static void add_heading(struct grid *grid, const char *const *titles)
{
    for (; titles[1] != NULL; titles++) {
        grid_add(grid, "%s", *titles);
    }
    grid_finish(grid, "%s", *titles);
}

static void flush_section(struct grid *grid, FILE *out)
{
    if (grid->count > 0) {
        fputc('\n', out);
        grid_flush(grid, out);
    }
}

static void print_ups(const struct snapshot *snapshot, uint16_t site, FILE *out)
{
    static const char *const titles[] = {"UPS", "NAME", "STATE", "V", "A", "SOC%", "ALARM", NULL};
    struct grid grid = {.align = "rllrrrl"};
    for (struct ups_view ups = {.site = site};
         survey_next_ups(snapshot, &ups) && ups.site == site;) {
        if (grid.count == 0) {
            add_heading(&grid, titles);
        }
        grid_add(&grid, "%u", ups.number);
        grid_add(&grid, "%s", ups.name);
        if (ups.is_fresh) {
            add_values(&grid, ups.state, ups.values);
            finish_alarms(&grid, tally_ups(&snapshot->model, &snapshot->alarms, &ups));
        } else {
            finish_stale(&grid, snapshot, ups.read_ms);
        }
    }
    flush_section(&grid, out);
}

/* Adds the lowest and the highest fresh cell, and returns how many cells are not fresh. */
static uint32_t add_extremes(struct grid *grid, const struct ups_member *member, int64_t now_ms)
{
    const struct string *string = member->string;
    const struct cell *extremes[2] = {NULL, NULL};
    uint32_t stale = 0;
    for (uint16_t i = 0; i < string->cell_count; i++) {
        const struct cell *cell = &string->cells[i];
        const int32_t voltage_mv = cell->values[CELL_VOLTAGE_MV];
        if (cell->presence == PRESENCE_ABSENT) {
            continue;
        }
        if (!cell_is_fresh(member->device, string, cell->read_ms, now_ms)) {
            stale++;
        } else if (voltage_mv != VALUE_MISSING && extremes[0] == NULL) {
            extremes[0] = extremes[1] = cell;
        } else if (voltage_mv != VALUE_MISSING) {
            extremes[0] = voltage_mv < extremes[0]->values[CELL_VOLTAGE_MV] ? cell : extremes[0];
            extremes[1] = voltage_mv > extremes[1]->values[CELL_VOLTAGE_MV] ? cell : extremes[1];
        }
    }
    for (size_t i = 0; i < COUNT_OF(extremes); i++) {
        char number[METRIC_TEXT_SIZE];
        if (extremes[i] == NULL) {
            grid_add(grid, "-");
            continue;
        }
        metric_number(&cell_metrics[CELL_VOLTAGE_MV], extremes[i]->values[CELL_VOLTAGE_MV], number);
        grid_add(grid, "%s #%td", number, extremes[i] - string->cells + 1);
    }
    return stale;
}

static void add_string(struct grid *grid, const struct snapshot *snapshot,
                       const struct ups_member *member)
{
    const struct string *string = member->string;
    const uint16_t ups = string_ups_number(member->device, string);
    char number[METRIC_TEXT_SIZE];
    grid_add(grid, "%u", string->number);
    grid_add(grid, "%s", ups != 0 ? text_format(number, sizeof number, "%u", ups) : "-");
    grid_add(grid, "%s", string->name);
    if (!reading_is_fresh(member->device, &string->reading, snapshot->now_ms)) {
        finish_stale(grid, snapshot, string->reading.read_ms);
        return;
    }
    add_values(grid, string->reading.state, string->reading.values);
    const uint32_t stale = add_extremes(grid, member, snapshot->now_ms);
    finish_alarms(grid, tally_string(&snapshot->model, &snapshot->alarms, member->device, string));
    if (stale > 0) {
        for (size_t i = 0; i < 3; i++) {
            grid_add(grid, "%s", "");
        }
        grid_finish(grid, "%u %s stale or unread", stale, stale == 1 ? "cell is" : "cells are");
    }
}

static void print_strings(const struct snapshot *snapshot, uint16_t site, FILE *out)
{
    static const char *const titles[] = {"STR",  "UPS",      "NAME",      "STATE", "V", "A",
                                         "SOC%", "LOW CELL", "HIGH CELL", "ALARM", NULL};
    struct grid grid = {.align = "rrllrrrlll"};
    for (struct ups_member each = {0}; survey_next_string(snapshot, &each);) {
        if (each.device->site != site) {
            continue;
        }
        if (grid.count == 0) {
            add_heading(&grid, titles);
        }
        add_string(&grid, snapshot, &each);
    }
    flush_section(&grid, out);
}

static void print_trouble(const struct snapshot *snapshot, const struct device *device, FILE *out)
{
    char buffer[SURVEY_TROUBLE_SIZE];
    const char *trouble = survey_trouble(device, snapshot->now_ms, buffer);
    if (trouble == NULL) {
        return;
    }
    struct grid grid = {.align = "ll"};
    grid_finish(&grid, "%s %s (%s)",
                device_is_online(device, snapshot->now_ms) ? "Trouble with" : "NO DATA from",
                device->name, device->address);
    grid_add(&grid, "  Why:");
    grid_finish(&grid, "%s", trouble);
    if (device->contact.problem.advice[0] != '\0') {
        grid_add(&grid, "  Try:");
        grid_finish(&grid, "%s", device->contact.problem.advice);
    }
    flush_section(&grid, out);
}

static void print_alarms(const struct snapshot *snapshot, FILE *out)
{
    static const char *const titles[] = {"SEVERITY", "STATE", "AGE", "ALARM", NULL};
    struct grid grid = {.align = "llrl"};
    if (snapshot->alarms.count == 0) {
        grid_finish(&grid, "No alarms.");
    } else {
        add_heading(&grid, titles);
    }
    struct folds folds = {0};
    folds_make(&folds, &snapshot->alarms);
    for (size_t i = 0; i < folds.count; i++) {
        const struct fold *fold = &folds.items[i];
        const struct alarm alarm = fold_summary(fold);
        char age[METRIC_TEXT_SIZE];
        char where[ALARM_WHERE_SIZE];
        char what[FOLD_TEXT_SIZE];
        grid_add(&grid, "%s", severity_name(alarm.condition.name.severity));
        grid_add(&grid, "%s", survey_alarm_state(&alarm));
        grid_add(&grid, "%s",
                 text_duration(age, sizeof age, snapshot->wall_ms - alarm.since_wall_ms));
        grid_finish(&grid, "%s: %s", fold_where(&snapshot->model, fold, where),
                    fold_what(fold, what));
    }
    folds_free(&folds);
    flush_section(&grid, out);
}

static void print_health(const struct health *health, FILE *out)
{
    struct grid grid = {.align = "ll"};
    for (size_t i = 0; i < HEALTH_PROBLEMS; i++) {
        const struct problem *problem = health_problem(health, i);
        char text[PROBLEM_TEXT_SIZE];
        if (problem_is_set(problem)) {
            grid_add(&grid, "%s:", health_topics[i].label);
            grid_finish(&grid, "%s", problem_text(problem, text));
        }
    }
    if (grid.count > 0) {
        flush_section(&grid, out);
    }
}

void export_table(const struct snapshot *snapshot, FILE *out)
{
    const struct model *model = &snapshot->model;
    for (uint16_t site = 0; site < model->site_count; site++) {
        char time[CLOCK_ISO_SIZE];
        struct grid title = {.align = "l"};
        fputs(site > 0 ? "\n" : "", out);
        grid_finish(&title, "%s%s at %s", snapshot->health.is_demo ? "DEMO: " : "",
                    model->sites[site].name, clock_iso(snapshot->wall_ms, time));
        grid_flush(&title, out);
        print_ups(snapshot, site, out);
        print_strings(snapshot, site, out);
        for (uint16_t i = 0; i < model->device_count; i++) {
            if (model->devices[i].site == site) {
                print_trouble(snapshot, &model->devices[i], out);
            }
        }
    }
    print_alarms(snapshot, out);
    print_health(&snapshot->health, out);
}
