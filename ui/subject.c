#include "ui/subject.h"

#include "util/clock.h"
#include "util/text.h"

enum {
    /* How far the engine's store may be behind when it is asked. A point that began since then
     * would be empty, and pass for a gap for as long as the answer is kept. */
    STORE_LAG_MS = 6000
};

const struct span_length spans[SPANS] = {
    {"1h", HOUR_MS},      {"6h", 6 * HOUR_MS},  {"24h", DAY_MS},      {"7d", 7 * DAY_MS},
    {"30d", 30 * DAY_MS}, {"90d", 90 * DAY_MS}, {"1y", 365 * DAY_MS},
};

const enum channel channels_in_order[CHANNELS] = {
    CHANNEL_VOLTAGE, CHANNEL_CURRENT, CHANNEL_RESISTANCE, CHANNEL_TEMPERATURE,
    CHANNEL_AMBIENT, CHANNEL_SOC,     CHANNEL_SOH};

struct chart_subject subject_selected(const struct outline *outline)
{
    const struct ups_view *row = outline_row(outline);
    if (outline->level == OUTLINE_UPS || row == NULL) {
        return row != NULL && row->number != 0 ? (struct chart_subject){row->device, .ups = row}
                                               : (struct chart_subject){0};
    }
    const struct ups_member *member = outline_member(outline);
    return (struct chart_subject){member->device, .string = member->string,
                                  .cell = outline->level == OUTLINE_CELL ? outline->cell : 0};
}

struct chart_subject subject_at(const struct model *model, int32_t device, int32_t string,
                                int32_t cell)
{
    const struct string *found = past_string(model, device, string);
    return found != NULL ? (struct chart_subject){&model->devices[device], .string = found,
                                                  .cell = (uint16_t)cell}
                         : (struct chart_subject){0};
}

char *subject_name(const struct console *console, const struct chart_subject *subject,
                   char out[SENTENCE_SIZE])
{
    if (subject->string == NULL) {
        return text_copy(out, SENTENCE_SIZE, subject->ups != NULL ? subject->ups->name : "");
    }
    const struct ups_rows *rows = &console->outline.rows;
    const uint16_t number = string_ups_number(subject->device, subject->string);
    text_format(out, SENTENCE_SIZE, "%s / %s", subject->device->name, subject->string->name);
    for (int at = 0; at < rows->total && number != 0; at++) {
        if (rows->items[at].site == subject->device->site && rows->items[at].number == number) {
            words_string_path(&rows->items[at], subject->string, out);
        }
    }
    return subject->cell != 0 ? text_append(out, SENTENCE_SIZE, " / cell %u", subject->cell) : out;
}

static bool has_temperature(const struct string *string)
{
    bool has_any = string->reading.read_ms == NEVER;
    for (uint16_t i = 0; i < string->cell_count; i++) {
        has_any |= string->cells[i].values[CELL_TEMPERATURE_DC] != VALUE_MISSING;
    }
    for (uint16_t i = 0; i < string->sensor_count; i++) {
        has_any |= string->sensors[i].temperature_dc != VALUE_MISSING;
    }
    return has_any;
}

bool subject_has_channel(const struct chart_subject *subject, enum channel channel)
{
    if (subject->device == NULL || channel == CHANNELS) {
        return false;
    }
    if (channel == CHANNEL_VOLTAGE) {
        return true;
    }
    const struct channel_source source = channel_sources[channel];
    const struct string *string = subject->string;
    if (subject->cell != 0) {
        const struct cell cell =
            subject->cell <= string->cell_count ? string->cells[subject->cell - 1] : cell_blank();
        return source.cell != CELL_METRICS &&
               (cell.read_ms == NEVER || cell.values[source.cell] != VALUE_MISSING);
    }
    if (source.battery == BATTERY_METRICS) {
        return channel == CHANNEL_TEMPERATURE && string != NULL && has_temperature(string);
    }
    const int64_t read_ms = string != NULL ? string->reading.read_ms : subject->ups->read_ms;
    const int32_t *values = string != NULL ? string->reading.values : subject->ups->values;
    return read_ms == NEVER || values[source.battery] != VALUE_MISSING;
}

const char *subject_channel_name(const struct chart_subject *subject, enum channel channel)
{
    return channel == CHANNEL_TEMPERATURE && subject->cell == 0
               ? "hottest"
               : channel_metric(channel, subject->cell != 0)->label;
}

enum channel subject_channel_for(enum cell_metric metric)
{
    enum channel channel = 0;
    while (channel < CHANNELS &&
           channel_sources[channel].cell !=
               (metric == CELL_RISE_PERMILLE ? CELL_RESISTANCE_UOHM : metric)) {
        channel++;
    }
    return channel;
}

enum time_span subject_usual_span(enum channel channel)
{
    return channel == CHANNEL_RESISTANCE || channel == CHANNEL_SOH ? SPAN_YEAR : SPAN_DAY;
}

enum time_span subject_first_span(const struct chart_subject *subject, enum channel channel)
{
    const enum time_span usual = subject_usual_span(channel);
    const enum state state = subject->string != NULL ? subject->string->reading.state
                             : subject->ups != NULL  ? subject->ups->state
                                                     : STATE_UNKNOWN;
    return usual == SPAN_DAY && state == STATE_DISCHARGING ? SPAN_HOUR : usual;
}

struct inquiry subject_inquiry(const struct chart_subject *subject, enum channel channel,
                               enum time_span span, int count, int64_t end_ms, int64_t now_wall_ms)
{
    struct inquiry inquiry = {INQUIRY_TREND, .cell = subject->cell, .channel = channel,
                              .count = (uint32_t)CLAMP(count, 1, INQUIRY_MAX_COUNT)};
    /* Whole minutes, as history has them, and no more than a point, so that the last has data. */
    const int64_t minute_ms = tier_step_ms[TIER_MINUTE];
    const int64_t step_ms = MAX(spans[span].ms / inquiry.count / minute_ms, 1) * minute_ms;
    inquiry.to_ms = end_ms != 0 ? end_ms : ((now_wall_ms - STORE_LAG_MS) / step_ms + 1) * step_ms;
    inquiry.from_ms = inquiry.to_ms - spans[span].ms;
    text_copy(inquiry.device, sizeof inquiry.device, subject->device->id);
    if (subject->string != NULL) {
        inquiry.string = subject->string->index;
    } else {
        inquiry.ups = device_ups_by_number(subject->device, subject->ups->number)->index;
    }
    return inquiry;
}

struct plot subject_plot(const struct answer *answer)
{
    const struct inquiry *inquiry = &answer->inquiry;
    return (struct plot){answer->rows.items, answer->rows.count, inquiry->from_ms,
                         inquiry->to_ms,     inquiry->channel,   .is_cell = inquiry->cell != 0};
}
