#include "export/export.h"

#include <string.h>

#include "export/quote.h"
#include "export/survey.h"
#include "model/fresh.h"

/* Keys of battery and cell metrics. A row leaves empty those that its kind lacks. */
static const char *const value_columns[] = {
    "voltage_v",    "current_a",       "soc_pct",       "soh_pct",     "ambient_c",
    "humidity_pct", "resistance_mohm", "temperature_c", "remaining_h",
};

struct row {
    const char *kind;
    const struct device *device;
    /* Served numbers; 0 is empty, as NULL is for text. */
    uint16_t ups;
    uint16_t string;
    uint16_t cell;
    const char *name;
    bool is_fresh;
    int64_t read_ms;
    const char *state;
    const struct metric *metrics;
    const int32_t *values;
    size_t value_count;
    struct tally tally;
    /* Whose alarms it names. */
    struct place place;
    const char *error;
};

static void put_text(const char *text, FILE *out)
{
    fputc(',', out);
    quote_csv(text != NULL ? text : "", out);
}

static void put_value(const struct row *row, const char *key, FILE *out)
{
    char number[METRIC_TEXT_SIZE] = "";
    for (size_t i = 0; i < row->value_count; i++) {
        if (strcmp(row->metrics[i].key, key) == 0) {
            metric_number(&row->metrics[i], row->values[i], number);
        }
    }
    fprintf(out, ",%s", number);
}

/* Codes are the program's own words, and need no quoting. A module's go on its string's row. */
static void put_codes(const struct alarms *alarms, struct place place, FILE *out)
{
    struct place last = place;
    last.module = UINT16_MAX;
    const size_t end = alarms_seek(alarms, last);
    const char *gap = "";
    fputc(',', out);
    for (size_t at = alarms_seek(alarms, place); at < end; at++) {
        const struct alarm *alarm = &alarms->items[at];
        if (!alarm->is_active) {
            continue;
        }
        fputs(gap, out);
        if (alarm->place.module != 0) {
            fprintf(out, "m%d/", alarm->place.module - 1);
        }
        fputs(alarm->condition.name.code, out);
        gap = " ";
    }
}

static void put_row(const struct snapshot *snapshot, struct row row, FILE *out)
{
    char time[CLOCK_ISO_SIZE];
    char age[METRIC_TEXT_SIZE];
    fprintf(out, "%s,%s", clock_iso(snapshot->wall_ms, time), row.kind);
    put_text(snapshot->model.sites[row.device->site].id, out);
    put_text(row.device->id, out);
    quote_next_number(row.ups, out);
    quote_next_number(row.string, out);
    quote_next_number(row.cell, out);
    put_text(row.name, out);
    fprintf(out, ",%s,%s", row.is_fresh ? "true" : "false",
            metric_number(&survey_age, survey_age_ds(snapshot, row.read_ms), age));
    put_text(row.state, out);
    for (size_t i = 0; i < COUNT_OF(value_columns); i++) {
        put_value(&row, value_columns[i], out);
    }
    fprintf(out, ",%s,%u,%u", severity_name(row.tally.worst_active), row.tally.active,
            row.tally.unacked);
    row.place.device = (uint16_t)(row.device - snapshot->model.devices);
    put_codes(&snapshot->alarms, row.place, out);
    put_text(row.error, out);
    fputc('\n', out);
}

static void put_device(const struct snapshot *snapshot, const struct device *device, FILE *out)
{
    char trouble[SURVEY_TROUBLE_SIZE];
    const struct row row = {
        .kind = "device",
        .device = device,
        .name = device->name,
        .is_fresh = device_is_online(device, snapshot->now_ms),
        .read_ms = device->contact.answered_ms,
        .tally = tally_device(&snapshot->model, &snapshot->alarms, device),
        .error = survey_trouble(device, snapshot->now_ms, trouble),
    };
    put_row(snapshot, row, out);
}

static void put_ups(const struct snapshot *snapshot, const struct ups_view *ups, FILE *out)
{
    const struct row row = {
        .kind = "ups",
        .device = ups->device,
        .ups = ups->number,
        .name = ups->name,
        .is_fresh = ups->is_fresh,
        .read_ms = ups->read_ms,
        .state = state_name(ups->state),
        .metrics = battery_metrics,
        .values = ups->values,
        .value_count = BATTERY_METRICS,
        .tally = tally_ups(&snapshot->model, &snapshot->alarms, ups),
        .place.ups = device_ups_by_number(ups->device, ups->number)->index,
    };
    put_row(snapshot, row, out);
}

static void put_string(const struct snapshot *snapshot, const struct device *device,
                       const struct string *string, FILE *out)
{
    struct row row = {
        .kind = "string",
        .device = device,
        .ups = string_ups_number(device, string),
        .string = string->number,
        .name = string->name,
        .is_fresh = reading_is_fresh(device, &string->reading, snapshot->now_ms),
        .read_ms = string->reading.read_ms,
        .state = state_name(string->reading.state),
        .metrics = battery_metrics,
        .values = string->reading.values,
        .value_count = BATTERY_METRICS,
        .tally = tally_string(&snapshot->model, &snapshot->alarms, device, string),
        .place.string = string->index,
    };
    put_row(snapshot, row, out);

    row.kind = "cell";
    row.name = row.state = NULL;
    row.metrics = cell_metrics;
    row.value_count = CELL_METRICS;
    for (row.cell = 1; row.cell <= string->cell_count; row.cell++) {
        const struct cell *cell = &string->cells[row.cell - 1];
        if (cell->presence != PRESENCE_ABSENT) {
            row.is_fresh = cell_is_fresh(device, string, cell->read_ms, snapshot->now_ms);
            row.read_ms = cell->read_ms;
            row.values = cell->values;
            row.tally = tally_cell(&snapshot->model, &snapshot->alarms, device, string, row.cell);
            row.place.cell = row.cell;
            put_row(snapshot, row, out);
        }
    }
}

void export_csv(const struct snapshot *snapshot, FILE *out)
{
    fputs("time,kind,site,device,ups,string,cell,name,fresh,age_s,state", out);
    for (size_t i = 0; i < COUNT_OF(value_columns); i++) {
        put_text(value_columns[i], out);
    }
    fputs(",severity,active_alarms,unacked_alarms,alarms,error\n", out);
    for (uint16_t i = 0; i < snapshot->model.device_count; i++) {
        put_device(snapshot, &snapshot->model.devices[i], out);
    }
    for (struct ups_view ups = {0}; survey_next_ups(snapshot, &ups);) {
        put_ups(snapshot, &ups, out);
    }
    for (struct ups_member each = {0}; survey_next_string(snapshot, &each);) {
        put_string(snapshot, each.device, each.string, out);
    }
}
