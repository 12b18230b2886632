#include "store/rehearsal.h"

#include <stdlib.h>

#include "live/publish.h"
#include "store/saved_baselines.h"
#include "util/text.h"

struct stage {
    const struct model *model;
    struct batch *news;
};

/* What an order only brings with it is journalled when it has happened. */
static void note_change(void *context, enum event_type type, const struct alarm *alarm,
                        const struct order *order)
{
    const struct stage *stage = context;
    struct news news = {.alarm = *alarm, .is_stored = order == NULL};
    event_of_alarm(stage->model, type, alarm, order, &news.event);
    batch_add(stage->news, &news);
}

static void note_notice(const struct model *model, const struct order *order, const char *text,
                        struct batch *batch)
{
    const struct device *device = model_find_device(model, order->device);
    struct news news = {.event = {.type = EVENT_NOTICE, .wall_ms = clock_wall_ms()}};
    if (device != NULL) {
        const struct place place = {(uint16_t)(device - model->devices), .string = order->string,
                                    .cell = order->cell};
        event_at_place(model, EVENT_NOTICE, place, &news.event);
    }
    text_copy(news.event.text, sizeof news.event.text, text);
    text_copy(news.event.user, sizeof news.event.user, order->user);
    text_copy(news.event.note, sizeof news.event.note, order->note);
    batch_add(batch, &news);
}

static void rehearse_accepting(const struct snapshot *state, const struct order *order,
                               struct saved_layout *layouts, struct batch *news)
{
    struct snapshot copy = {0};
    struct stage stage = {&copy.model, news};
    snapshot_copy(&copy, state);
    copy.alarms.listener = note_change;
    copy.alarms.listener_context = &stage;
    note_notice(&state->model, order, "new layout accepted", news);
    publish_forget_vanished(&copy, order->device);
    for (uint16_t i = 0; i < copy.model.device_count; i++) {
        saved_layout_list(&copy.model.devices[i], &layouts[i]);
    }
    snapshot_free(&copy);
}

void rehearse(const struct snapshot *state, const struct order *order, struct saved_layout *layouts,
              struct rehearsal *rehearsal)
{
    if (order->type == ORDER_ACCEPT_LAYOUT) {
        rehearse_accepting(state, order, layouts, &rehearsal->news);
    } else if (order->type == ORDER_BASELINE) {
        char text[FLAG_TEXT_SIZE];
        baselines_pick(state, order, &rehearsal->baselines);
        const size_t count = rehearsal->baselines.count;
        text_format(text, sizeof text, "baseline stored for %zu cell%s", count, text_plural(count));
        if (count > 0) {
            note_notice(&state->model, order, text, &rehearsal->news);
        }
    } else {
        struct stage stage = {&state->model, &rehearsal->news};
        struct alarms copy = {.listener = note_change, .listener_context = &stage};
        alarms_copy(&copy, &state->alarms);
        alarms_obey(&copy, order);
        alarms_free(&copy);
    }
}

void rehearsal_free(struct rehearsal *rehearsal)
{
    batch_free(&rehearsal->news);
    free(rehearsal->baselines.items);
}
