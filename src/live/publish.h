/* How one device's poller changes the shared state. Each call is atomic, alarms included. */
#ifndef LIVE_PUBLISH_H
#define LIVE_PUBLISH_H

#include "limit/limiter.h"
#include "live/live.h"

struct publisher {
    struct live *live;
    /* The device's position in the model. */
    uint16_t position;
    /* NULL for a device without limits. The poll job owns it. */
    struct limiter *limiter;
};

/* The poller is its device's only writer, so it alone may read this without the lock. */
const struct device *publisher_device(const struct publisher *publisher);

struct string_report {
    uint16_t index;
    uint16_t ups_index;
    /* As the device states them, or VALUE_MISSING to keep them. Cells that were present are kept
     * past a smaller count. */
    int32_t cell_count;
    int32_t sensor_count;
    const struct flag_table *cell_flags;
    /* Its time is set here, and so is `state_since_ms` unless the device gave it. */
    const struct reading *reading;
};

void publish_ups(const struct publisher *publisher, uint16_t index, const struct reading *reading);
void publish_string(const struct publisher *publisher, const struct string_report *report);
/* From number `first` on. A cell that is now absent but was present keeps its last reading. */
void publish_cells(const struct publisher *publisher, uint16_t string_index, uint16_t first,
                   const struct cell *cells, size_t count);
void publish_sensors(const struct publisher *publisher, uint16_t string_index, uint16_t first,
                     const struct sensor *sensors, size_t count);
/* Every cell of the string has been asked for. */
void publish_swept(const struct publisher *publisher, uint16_t string_index);
/* Replaces a string's cells and sensors with unread ones, where their numbering has changed. */
void publish_layout(const struct publisher *publisher, uint16_t string_index,
                    const struct cell *cells, uint16_t cell_count, uint16_t sensor_count);

/* Records what a search found. A part that is present stays so. */
void publish_ups_presence(const struct publisher *publisher, uint16_t index,
                          enum presence presence);
void publish_string_presence(const struct publisher *publisher, uint16_t index,
                             enum presence presence);
/* Drops the parts that have gone stale on a device that answers, and clears their alarms. For a
 * copy of the state, or for the locked one while that device's poller is not running. */
void publish_forget_vanished(struct snapshot *state, const char *device_id);

/* The two times in `contact` are ignored: `has_answered` sets them. */
void publish_contact(const struct publisher *publisher, const struct contact *contact,
                     bool has_answered);
void publish_stale_after(const struct publisher *publisher, int64_t stale_after_ms);
/* See limiter_retire and limiter_conclude. */
void publish_retired_limits(const struct publisher *publisher);
bool publish_conclusion(const struct publisher *publisher);
/* For any thread: brings no-contact alarms and shelves up to now. See watch_contact. */
void publish_silence(struct live *live, bool is_final);

#endif
