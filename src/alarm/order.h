/* Something that a person asks of the engine. */
#ifndef ALARM_ORDER_H
#define ALARM_ORDER_H

#include "model/model.h"

enum {
    USER_SIZE = 40,
    NOTE_SIZE = 256,
    /* A shelf is for a repair, not for ever. */
    MAX_SHELF_MS = 7 * 24 * 3600 * 1000
};

enum order_type {
    ORDER_ACK,
    ORDER_SHELVE,
    ORDER_UNSHELVE,
    /* The strings, modules and cells that a device no longer has are gone for good. */
    ORDER_ACCEPT_LAYOUT,
    /* The cells' resistances, as they are now, become their baselines. */
    ORDER_BASELINE,
    ORDER_TYPES
};

struct order {
    enum order_type type;
    /* The alarms, by serial. */
    const uint64_t *serials;
    size_t count;
    /* For a layout or baselines: a device's id and own numbers. Empty or 0 is all. */
    char device[ID_SIZE];
    uint16_t string;
    uint16_t cell;
    /* For shelving. */
    int64_t duration_ms;
    /* Optional, except as the reason for a shelf. */
    char note[NOTE_SIZE];
    /* Filled in by the engine, from who holds the feed. */
    char user[USER_SIZE];
};

#endif
