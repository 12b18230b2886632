#include "drivers/vet.h"

#include <string.h>

#include "util/text.h"

enum {
    /* Past this many, only the count and the last one are kept. */
    MAX_LISTED = 32
};

struct range {
    int32_t low;
    int32_t high;
};

/* Wide enough for any fault: a cell driven into reverse, a short circuit, a fire, a gauge that
 * overshoots. Zeroed is no bound, as for a state, which is shown by its number. */
#define ANY_TEMPERATURE -1000, 15000
#define ANY_SOC -100, 1200
#define ANY_SOH 0, 1500

static const struct range battery_ranges[BATTERY_METRICS] = {
    [BATTERY_VOLTAGE_MV] = {-5000000, 5000000},
    [BATTERY_CURRENT_MA] = {-100000000, 100000000},
    [BATTERY_SOC_PERMILLE] = {ANY_SOC},
    [BATTERY_SOH_PERMILLE] = {ANY_SOH},
    [BATTERY_AMBIENT_DC] = {ANY_TEMPERATURE},
    [BATTERY_HUMIDITY_PERMILLE] = {0, 1100},
    [BATTERY_BALANCE_PERMYRIAD] = {-20000, 20000},
};

static const struct range cell_ranges[CELL_METRICS] = {
    [CELL_VOLTAGE_MV] = {-1000000, 1000000},   [CELL_RESISTANCE_UOHM] = {0, INT32_MAX},
    [CELL_TEMPERATURE_DC] = {ANY_TEMPERATURE}, [CELL_SOC_PERMILLE] = {ANY_SOC},
    [CELL_SOH_PERMILLE] = {ANY_SOH},           [CELL_REMAINING_DH] = {0, INT32_MAX},
};

/* Named as in an alarm's id, such as "s2" and "c17". */
struct source {
    char kind;
    uint16_t index;
    /* Within a string; NULL for none. */
    const char *part;
    size_t number;
};

static bool is_possible(struct range range, int64_t value)
{
    return value == VALUE_MISSING || range.low == range.high ||
           (value >= range.low && value <= range.high);
}

/* A wrong word order or address would otherwise look like a device that lacks the value. */
static void tell(const struct session *session, const char *what)
{
    char text[FLAG_TEXT_SIZE];
    char advice[NOTE_SIZE];
    live_notice(session->publisher.live,
                text_format(text, sizeof text, "impossible value from %s", session->device->id),
                text_format(advice, sizeof advice, "%s; " VET_ADVICE, what));
}

static void note(struct session *session, const struct source *source, const char *key,
                 int64_t value, uint8_t decimals)
{
    struct details *noted = &session->impossible;
    char name[DETAIL_KEY_SIZE];
    text_format(name, sizeof name, "impossible_%c%u_", source->kind, source->index);
    if (source->part != NULL) {
        text_append(name, sizeof name, "%s%zu_", source->part, source->number);
    }
    text_append(name, sizeof name, "%s", key);

    char figure[METRIC_TEXT_SIZE];
    char last[DETAIL_TEXT_SIZE];
    text_format(last, sizeof last, "%s %s", name + strlen("impossible_"),
                text_decimal(figure, sizeof figure, value, decimals, decimals));
    const struct detail *count = details_find(noted, "impossible_values");
    if (count == NULL) {
        tell(session, last);
    }
    details_set_number(noted, "impossible_values", count != NULL ? count->number + 1 : 1, 0);
    details_set_text(noted, VET_LAST_KEY, "%s", last);
    if (noted->count < 2 + MAX_LISTED || details_find(noted, name) != NULL) {
        details_set_number(noted, name, value, decimals);
    }
}

/* Returns the figure that it has taken out, or 0. */
static int32_t vet_value(struct session *session, const struct source *source,
                         const struct metric *metric, struct range range, int32_t *value)
{
    const int32_t figure = *value;
    if (is_possible(range, figure)) {
        return 0;
    }
    note(session, source, metric->key, figure, metric->scale);
    *value = VALUE_MISSING;
    return figure;
}

/* A detail's key ends in its unit. Both these ranges count in tenths. */
static void vet_detail(struct session *session, const struct source *source, struct detail *detail)
{
    static const struct {
        const char *unit;
        struct range range;
    } bounded[] = {{"_c", {ANY_TEMPERATURE}}, {"_pct", {ANY_SOC}}};
    const char *unit = detail->type == DETAIL_NUMBER ? strrchr(detail->key, '_') : NULL;
    for (size_t i = 0; unit != NULL && i < COUNT_OF(bounded); i++) {
        if (strcmp(unit, bounded[i].unit) == 0 &&
            !is_possible(bounded[i].range,
                         detail->number * 10 / number_power10(detail->decimals))) {
            note(session, source, detail->key, detail->number, detail->decimals);
            details_set_missing(&session->reading.details, detail->key);
        }
    }
}

static void vet_reading(struct session *session, const struct source *source)
{
    struct reading *reading = &session->reading;
    for (size_t m = 0; m < BATTERY_METRICS; m++) {
        vet_value(session, source, &battery_metrics[m], battery_ranges[m], &reading->values[m]);
    }
    for (size_t i = 0; i < reading->details.count; i++) {
        vet_detail(session, source, &reading->details.items[i]);
    }
}

void vet_ups(struct session *session, uint16_t index)
{
    vet_reading(session, &(struct source){.kind = 'u', .index = index});
    publish_ups(&session->publisher, index, &session->reading);
}

void vet_string(struct session *session, struct string_report report)
{
    vet_reading(session, &(struct source){.kind = 's', .index = report.index});
    report.reading = &session->reading;
    publish_string(&session->publisher, &report);
}

void vet_cells(struct session *session, uint16_t string_index, uint16_t first, struct cell *cells,
               size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct source source = {'s', string_index, "c", first + i};
        int32_t figures[CELL_METRICS] = {0};
        for (size_t m = 0; m < CELL_METRICS && cells[i].presence == PRESENCE_PRESENT; m++) {
            figures[m] =
                vet_value(session, &source, &cell_metrics[m], cell_ranges[m], &cells[i].values[m]);
        }
        cells[i].impossible_dc = figures[CELL_TEMPERATURE_DC];
    }
    publish_cells(&session->publisher, string_index, first, cells, count);
}

void vet_sensors(struct session *session, uint16_t string_index, uint16_t first,
                 struct sensor *sensors, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sensors[i].impossible_dc =
            vet_value(session, &(struct source){'s', string_index, "sensor", first + i},
                      &cell_metrics[CELL_TEMPERATURE_DC], cell_ranges[CELL_TEMPERATURE_DC],
                      &sensors[i].temperature_dc);
    }
    publish_sensors(&session->publisher, string_index, first, sensors, count);
}
