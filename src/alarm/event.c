#include "alarm/event.h"

#include <string.h>

#include "alarm/watch.h"
#include "util/text.h"

static const char *const names[EVENT_TYPES] = {
    [EVENT_RAISED] = "raised",
    [EVENT_CLEARED] = "cleared",
    [EVENT_ACKED] = "acked",
    [EVENT_SHELVED] = "shelved",
    [EVENT_UNSHELVED] = "unshelved",
    [EVENT_CHATTERING] = "chattering",
    [EVENT_SETTLED] = "settled",
    [EVENT_DISCHARGE_START] = "discharge_start",
    [EVENT_DISCHARGE_END] = "discharge_end",
    [EVENT_NOTICE] = "notice",
};

const char *event_name(enum event_type type)
{
    return names[type];
}

enum event_type event_type_of(const char *name)
{
    enum event_type type = EVENT_RAISED;
    while (type < EVENT_NOTICE && strcmp(names[type], name) != 0) {
        type++;
    }
    return type;
}

void event_at_place(const struct model *model, enum event_type type, struct place place,
                    struct event *event)
{
    *event = (struct event){.type = type, .wall_ms = clock_wall_ms()};
    text_copy(event->device, sizeof event->device, model->devices[place.device].id);
    alarm_where(model, &(struct alarm){.place = place}, event->where);
}

void event_of_alarm(const struct model *model, enum event_type type, const struct alarm *alarm,
                    const struct order *order, struct event *event)
{
    const struct condition *condition = &alarm->condition;
    char length[32];
    event_at_place(model, type, alarm->place, event);
    alarm_id(model, alarm, event->alarm_id);
    text_copy(event->text, sizeof event->text, condition->name.text);
    event->severity = condition->name.severity;
    if (type == EVENT_RAISED && alarm->raises == 1) {
        text_copy(event->value, sizeof event->value, condition->value);
    } else if (condition->value[0] != '\0') {
        watch_value_now(&model->devices[alarm->place.device], alarm, event->value);
    }
    if (order != NULL) {
        text_copy(event->user, sizeof event->user, order->user);
        text_copy(event->note, sizeof event->note, order->note);
    }
    if (order != NULL && type == EVENT_SHELVED) {
        text_append(event->text, sizeof event->text, " (for %s)",
                    text_duration(length, sizeof length, order->duration_ms));
    } else if (type == EVENT_SETTLED) {
        text_format(event->note, sizeof event->note, "raised %u times in all, and now %s",
                    alarm->raises, alarm->is_active ? "active" : "clear");
    }
}

char *event_describe(const struct event *event, char out[EVENT_TEXT_SIZE])
{
    const struct {
        const char *lead;
        const char *text;
    } parts[] = {{"", event->where},
                 {": ", event->text},
                 {" ", event->value},
                 {", by ", event->user},
                 {": ", event->note}};
    out[0] = '\0';
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].text[0] != '\0') {
            text_append(out, EVENT_TEXT_SIZE, "%s%s", out[0] != '\0' ? parts[i].lead : "",
                        parts[i].text);
        }
    }
    return out;
}
