#include "export/past.h"

#include <inttypes.h>
#include <stdlib.h>

#include "export/quote.h"
#include "history/sample.h"
#include "model/ups.h"
#include "util/text.h"

/* The channels whose extremes every tier keeps for every part. */
static const struct {
    enum channel channel;
    const char *keys;
} extremes[] = {{CHANNEL_VOLTAGE, "voltage_min_v,voltage_max_v"},
                {CHANNEL_CURRENT, "current_min_a,current_max_a"}};

struct printer {
    const struct feed *feed;
    const struct model *model;
    FILE *out;
    size_t count;
    struct rows page;

    /* The UPS or string under way, with its served numbers. */
    const struct device *device;
    uint16_t ups;
    uint16_t string;
    const char *name;
    /* The step under way. The newest is still stored as finer ones, and is put together here. */
    struct sample sample;
    int64_t wall_ms;
    int64_t step_ms;
};

static void put_value(enum channel channel, uint16_t cell, int32_t value, FILE *out)
{
    char number[METRIC_TEXT_SIZE];
    fputc(',', out);
    fputs(metric_number(channel_metric(channel, cell != 0), value, number), out);
}

static void put_row(struct printer *printer, uint16_t cell, const struct range ranges[CHANNELS])
{
    FILE *out = printer->out;
    char time[CLOCK_ISO_SIZE];
    fprintf(out, "%s,%" PRId64 ",%s,", clock_iso(printer->wall_ms, time), printer->step_ms / 1000,
            cell != 0              ? "cell"
            : printer->string != 0 ? "string"
                                   : "ups");
    quote_csv(printer->model->sites[printer->device->site].id, out);
    fputc(',', out);
    quote_csv(printer->device->id, out);
    quote_next_number(printer->ups, out);
    quote_next_number(printer->string, out);
    quote_next_number(cell, out);
    fputc(',', out);
    quote_csv(cell == 0 ? printer->name : "", out);
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        put_value(channel, cell, ranges[channel].mean, out);
    }
    for (size_t i = 0; i < COUNT_OF(extremes); i++) {
        put_value(extremes[i].channel, cell, ranges[extremes[i].channel].low, out);
        put_value(extremes[i].channel, cell, ranges[extremes[i].channel].high, out);
    }
    fputc('\n', out);
    printer->count++;
}

static void put_step(struct printer *printer)
{
    const struct sample *sample = &printer->sample;
    uint16_t end = 0;
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        end = MAX(end, sample->counts[channel]);
    }
    for (uint16_t cell = 0; cell < end; cell++) {
        struct range ranges[CHANNELS];
        bool has_any = false;
        for (enum channel channel = 0; channel < CHANNELS; channel++) {
            ranges[channel] = accumulator_read(cell < sample->counts[channel]
                                                   ? &sample->accumulators[channel][cell]
                                                   : &(struct accumulator){0});
            has_any |= ranges[channel].mean != VALUE_MISSING;
        }
        if (has_any) {
            put_row(printer, cell, ranges);
        }
    }
    sample_clear(&printer->sample);
}

static void take_row(struct printer *printer, const struct sample_row *row, int64_t asked_step_ms)
{
    const int64_t own_step_ms = INT64_C(1000) * row->step_s;
    const int64_t step_ms = MAX(own_step_ms, asked_step_ms);
    const int64_t wall_ms = row->wall_ms - row->wall_ms % step_ms;
    if (wall_ms != printer->wall_ms) {
        put_step(printer);
    }
    printer->wall_ms = wall_ms;
    printer->step_ms = step_ms;
    /* In a mean of hours and minutes, an hour counts sixty times. */
    const int64_t weight = own_step_ms < step_ms ? own_step_ms / tier_step_ms[TIER_MINUTE] : 1;
    for (int64_t i = 0; i < weight; i++) {
        for (enum channel channel = 0; channel < CHANNELS; channel++) {
            sample_add(&printer->sample, channel, (uint16_t)row->cell, row->ranges[channel]);
        }
    }
}

static bool put_series(struct printer *printer, struct inquiry inquiry, struct problem *problem)
{
    const struct feed *feed = printer->feed;
    const int64_t step_ms = tier_step_ms[inquiry.tier];
    text_copy(inquiry.device, sizeof inquiry.device, printer->device->id);
    /* Whole steps, as the stored ones are. */
    inquiry.from_ms -= inquiry.from_ms % step_ms;
    inquiry.to_ms = (inquiry.to_ms + step_ms - 1) / step_ms * step_ms;
    while (inquiry.from_ms < inquiry.to_ms && !ferror(printer->out)) {
        if (!feed->inquire(feed->context, &inquiry, &printer->page, problem)) {
            return false;
        }
        inquiry.from_ms = inquiry.to_ms;
        for (size_t i = 0; i < printer->page.count; i++) {
            const struct sample_row *row = (const struct sample_row *)printer->page.items + i;
            take_row(printer, row, step_ms);
            inquiry.from_ms = row->wall_ms + INT64_C(1000) * row->step_s;
        }
    }
    put_step(printer);
    return true;
}

static bool put_ups(struct printer *printer, const struct device *device, const struct ups *ups,
                    struct inquiry inquiry, struct problem *problem)
{
    /* Parallel devices share one UPS, which is stored under the first of them. */
    struct ups_view view;
    ups_view_make(printer->model, device->site, ups->number, NEVER, &view);
    if (view.device != device && inquiry.device[0] == '\0') {
        return true;
    }
    printer->device = view.device;
    printer->ups = ups->number;
    printer->string = 0;
    printer->name = view.name;
    inquiry.ups = device_ups_by_number(view.device, ups->number)->index;
    return put_series(printer, inquiry, problem);
}

static bool put_string(struct printer *printer, const struct device *device,
                       const struct string *string, struct inquiry inquiry, struct problem *problem)
{
    printer->device = device;
    printer->ups = string_ups_number(device, string);
    printer->string = string->number;
    printer->name = string->name;
    inquiry.string = string->index;
    return put_series(printer, inquiry, problem);
}

/* Absent parts too: what is gone today has a past. */
static bool put_device(struct printer *printer, const struct device *device,
                       const struct inquiry *scope, struct problem *problem)
{
    const bool is_whole = scope->ups == 0 && scope->string == 0;
    bool is_read = true;
    for (uint16_t i = 0; is_read && i < device->ups_count; i++) {
        if (is_whole || scope->ups == i + 1) {
            is_read = put_ups(printer, device, &device->ups[i], *scope, problem);
        }
    }
    for (uint16_t i = 0; is_read && i < device->string_count; i++) {
        if (is_whole || scope->string == i + 1) {
            is_read = put_string(printer, device, &device->strings[i], *scope, problem);
        }
    }
    return is_read;
}

bool export_history(const struct feed *feed, const struct model *model, const struct inquiry *scope,
                    FILE *out, size_t *count, struct problem *problem)
{
    fputs("time,step_s,kind,site,device,ups,string,cell,name", out);
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        fprintf(out, ",%s", channel_metric(channel, false)->key);
    }
    for (size_t i = 0; i < COUNT_OF(extremes); i++) {
        fprintf(out, ",%s", extremes[i].keys);
    }
    fputc('\n', out);

    const struct device *only = model_find_device(model, scope->device);
    struct printer printer = {feed, model, .out = out};
    bool is_read = true;
    for (uint16_t i = 0; is_read && i < model->device_count; i++) {
        if (scope->device[0] == '\0' || only == &model->devices[i]) {
            is_read = put_device(&printer, &model->devices[i], scope, problem);
        }
    }
    *count = printer.count;
    sample_free(&printer.sample);
    free(printer.page.items);
    return is_read;
}
