#include "ui/rows.h"

#include <stdlib.h>
#include <string.h>

#include "model/fresh.h"
#include "ui/sort.h"
#include "ui/widget.h"
#include "ui/words.h"
#include "util/glyph.h"
#include "util/mem.h"

static const struct {
    const char *name;
    enum battery_metric metric;
} sort_keys[SORT_KEYS] = {
    [SORT_NUMBER] = {"number", BATTERY_METRICS},
    [SORT_NAME] = {"name", BATTERY_METRICS},
    [SORT_ALARMS] = {"alarms", BATTERY_METRICS},
    [SORT_VOLTAGE] = {"voltage", BATTERY_VOLTAGE_MV},
    [SORT_CURRENT] = {"current", BATTERY_CURRENT_MA},
    [SORT_SOC] = {"SOC", BATTERY_SOC_PERMILLE},
};

/* Room for one more row, which counts only once the caller says so. */
static struct ups_view *next_row(struct ups_rows *rows)
{
    rows->items =
        mem_reserve(rows->items, &rows->capacity, (size_t)rows->total + 1, sizeof *rows->items);
    return &rows->items[rows->total];
}

static void list_gateway(struct ups_rows *rows, const struct device *device)
{
    struct ups_view *row = next_row(rows);
    *row = (struct ups_view){.site = device->site, .name = device->name, .device = device};
    values_clear(row->values, BATTERY_METRICS);
    bool has_anything = false;
    for (uint16_t i = 0; i < device->ups_count; i++) {
        has_anything |= device->ups[i].presence == PRESENCE_PRESENT;
    }
    for (uint16_t i = 0; i < device->string_count; i++) {
        const struct string *string = &device->strings[i];
        has_anything |= string->presence == PRESENCE_PRESENT;
        if (string->presence == PRESENCE_PRESENT && string->ups_index == 0) {
            row->members[row->member_count++] = (struct ups_member){device, string};
        }
    }
    rows->total += row->member_count > 0 || !has_anything ? 1 : 0;
}

static void list_site(struct ups_rows *rows, const struct snapshot *snapshot, uint16_t site)
{
    const struct model *model = &snapshot->model;
    for (int number = 1; number <= SITE_MAX_UPS; number++) {
        struct ups_view *row = next_row(rows);
        if (ups_view_make(model, site, (uint16_t)number, snapshot->now_ms, row) &&
            row->presence == PRESENCE_PRESENT) {
            rows->total++;
        }
    }
    for (uint16_t i = 0; i < model->device_count; i++) {
        if (model->devices[i].site == site && model->devices[i].is_gateway) {
            list_gateway(rows, &model->devices[i]);
        }
    }
}

bool row_has_alarm(const struct model *model, const struct ups_view *row, const struct alarm *alarm)
{
    const struct place place = alarm->place;
    if (row->number != 0) {
        return alarm_concerns_ups(model, alarm, row);
    }
    return &model->devices[place.device] == row->device && place.ups == 0 &&
           (place.string == 0 || row->device->strings[place.string - 1].ups_index == 0);
}

struct tally row_tally(const struct snapshot *snapshot, const struct ups_view *row)
{
    const struct alarms *alarms = &snapshot->alarms;
    struct tally tally = {0};
    for (size_t at = 0; at < alarms->count;) {
        const struct place place = alarms->items[at].place;
        if (row_has_alarm(&snapshot->model, row, &alarms->items[at])) {
            tally_add(&tally, &alarms->items[at++]);
        } else if (place.string == 0) {
            at++;
        } else {
            /* None of that string's other alarms is on this row either. */
            at = alarms_seek(alarms, (struct place){.device = place.device,
                                                    .string = (uint16_t)(place.string + 1)});
        }
    }
    return tally;
}

static bool needs_tally(const struct arrangement *arrangement)
{
    return arrangement->only_alarms || arrangement->sort == SORT_ALARMS;
}

/* `values` is NULL where they are not fresh. */
static struct sort_entry make_entry(const struct arrangement *arrangement, int position,
                                    const char *name, const int32_t *values, struct tally tally)
{
    const enum battery_metric metric = sort_keys[arrangement->sort].metric;
    struct sort_entry entry = {position, arrangement->only_alarms && widget_tally_is_empty(tally),
                               .value = 0};
    if (metric != BATTERY_METRICS) {
        entry.value = values != NULL ? values[metric] : VALUE_MISSING;
    } else if (arrangement->sort == SORT_NAME) {
        entry.name = name;
    } else {
        entry.value = arrangement->sort == SORT_ALARMS ? sort_value_of_tally(tally) : position;
    }
    return entry;
}

/* Sorts a row's members, and returns how many pass the filters. */
static uint16_t arrange_strings(struct ups_view *row, const struct snapshot *snapshot,
                                const struct arrangement *arrangement)
{
    struct sort_entry entries[SITE_MAX_STRINGS];
    struct ups_member members[SITE_MAX_STRINGS];
    for (int at = 0; at < row->member_count; at++) {
        const struct device *device = row->members[at].device;
        const struct string *string = row->members[at].string;
        const bool is_fresh = reading_is_fresh(device, &string->reading, snapshot->now_ms);
        char path[SENTENCE_SIZE];
        members[at] = row->members[at];
        entries[at] =
            make_entry(arrangement, at, string->name, is_fresh ? string->reading.values : NULL,
                       needs_tally(arrangement)
                           ? tally_string(&snapshot->model, &snapshot->alarms, device, string)
                           : (struct tally){0});
        entries[at].is_hidden |=
            arrangement->filter[0] != '\0' &&
            !glyph_text_matches(words_string_path(row, string, path), arrangement->filter);
    }
    const int shown = sort_entries(entries, row->member_count, arrangement->is_reversed);
    for (int at = 0; at < row->member_count; at++) {
        row->members[at] = members[entries[at].position];
    }
    return (uint16_t)shown;
}

static void arrange(struct ups_rows *rows, const struct snapshot *snapshot,
                    const struct arrangement *arrangement)
{
    const size_t total = (size_t)rows->total;
    const int site = arrangement_site(arrangement, &snapshot->model);
    struct sort_entry *entries = mem_new(total, sizeof *entries);
    uint16_t *counts = mem_new(total, sizeof *counts);
    struct ups_view *listed = mem_assign(NULL, rows->items, total, sizeof *listed);
    for (int at = 0; at < rows->total; at++) {
        struct ups_view *row = &listed[at];
        const uint16_t passing = arrange_strings(row, snapshot, arrangement);
        /* A UPS that is listed for its own sake keeps its strings. */
        counts[at] = passing > 0 ? passing : row->member_count;
        entries[at] =
            make_entry(arrangement, at, row->name, row->is_fresh ? row->values : NULL,
                       needs_tally(arrangement) ? row_tally(snapshot, row) : (struct tally){0});
        entries[at].is_hidden |=
            (site >= 0 && row->site != site) ||
            (passing == 0 && !glyph_text_matches(row->name, arrangement->filter));
    }
    rows->count = sort_entries(entries, rows->total, arrangement->is_reversed);
    rows->string_counts = mem_resize(rows->string_counts, 0, total, sizeof *counts);
    for (int at = 0; at < rows->total; at++) {
        rows->items[at] = listed[entries[at].position];
        rows->string_counts[at] = counts[entries[at].position];
    }
    free(listed);
    free(counts);
    free(entries);
}

void rows_make(struct ups_rows *rows, const struct snapshot *snapshot,
               const struct arrangement *arrangement)
{
    rows->total = 0;
    for (uint16_t site = 0; site < snapshot->model.site_count; site++) {
        list_site(rows, snapshot, site);
    }
    arrange(rows, snapshot, arrangement);
}

void rows_free(struct ups_rows *rows)
{
    free(rows->items);
    free(rows->string_counts);
    *rows = (struct ups_rows){0};
}

int arrangement_site(const struct arrangement *arrangement, const struct model *model)
{
    for (int site = 0; arrangement->site[0] != '\0' && site < model->site_count; site++) {
        if (strcmp(model->sites[site].id, arrangement->site) == 0) {
            return site;
        }
    }
    return -1;
}

bool arrangement_show_all(struct arrangement *arrangement)
{
    const struct arrangement old = *arrangement;
    *arrangement = (struct arrangement){.sort = old.sort, .is_reversed = old.is_reversed};
    return old.site[0] != '\0' || old.filter[0] != '\0' || old.only_alarms;
}

const char *sort_key_name(enum sort_key key)
{
    return sort_keys[key].name;
}
