/* What a device family tells the rest of the program. See docs/adding-a-device.md. */
#ifndef DRIVERS_DRIVER_H
#define DRIVERS_DRIVER_H

#include "ini/key.h"
#include "link/spec.h"
#include "util/number.h"

/* A [device] section, as far as a driver needs it. */
struct device_settings {
    int32_t unit;
    int32_t interval_ms;
    int32_t timeout_ms;
    int32_t stale_after_ms;
    /* -1, 0 or 1, added to every wire address. */
    int32_t address_offset;
    /* Which strings to poll; empty to discover them. */
    struct number_set strings;
    /* `options_size` bytes, filled from the driver's own `keys`. */
    void *options;
};

struct session;

/* A pass over a device is made of small steps, so that urgent reads can come between them. */
enum step {
    /* Call again with the same cursor. */
    STEP_MORE,
    STEP_DONE,
    /* The pass is over, and what it learned outdates earlier readings: read everything again. */
    STEP_REREAD,
    /* A search is over without a verdict, and must be made again. */
    STEP_FAILED
};

/* A register that must never be read, because reading it changes the device. */
struct forbidden {
    uint8_t function;
    uint16_t address;
};

/* The most that one device can have. */
struct extent {
    uint16_t strings;
    uint16_t ups;
    uint16_t cells;
};

struct driver {
    /* The value of `driver`. */
    const char *name;
    /* Make and model, for people. */
    const char *title;

    uint16_t default_port;
    struct serial_settings default_serial;
    /* The numbers that one device can take up. With more than one string it takes `strings`. */
    uint16_t max_strings;
    uint16_t max_ups;
    /* In one string. */
    uint16_t max_cells;
    uint16_t max_sensors;
    /* Optional, where its own settings change these limits. Ask driver_extent for the result. */
    void (*extend)(const struct device_settings *settings, struct extent *extent);
    /* It answers on many units, so `unit` does not apply, and its UPS numbers are its alone. */
    bool is_gateway;

    /* Its own settings; may be NULL. */
    const struct key *keys;
    size_t options_size;
    /* Optional. Refuses settings that are unsafe together, and names the key to blame. */
    bool (*check)(const struct device_settings *settings, const char **key,
                  struct problem *problem);

    /* Registers in one request. */
    uint16_t max_read;
    /* Silence that it needs before a request. */
    uint16_t gap_ms;
    const struct forbidden *forbidden;
    size_t forbidden_count;
    /* The read function, and two 16-bit registers that it always answers. Reading them brings an
     * RTU bus back into step. */
    uint8_t function;
    uint16_t sync_address;

    /* Zeroed bytes at `session->state`. */
    size_t state_size;
    /* Each pass starts with a cursor of 0. A step that fails moves on, or ends its pass. */
    /* Optional: looks for strings, once at the start and then slowly for ever. A step that
     * finds the link down is repeated. */
    enum step (*discover)(struct session *session, uint32_t *cursor);
    /* String values and alarm words, every interval. */
    enum step (*read_summary)(struct session *session, uint32_t *cursor);
    /* Optional, where the summary leaves cells unread. A step that meets silence is repeated. */
    enum step (*read_cells)(struct session *session, uint16_t string_index, uint32_t *cursor);
    /* Optional: contact was lost, so whatever answers next may be another device. */
    void (*distrust)(struct session *session);

    /* For probing: the units that it is likeliest to answer on, from and to. */
    uint8_t usual_units[2];
    /* NULL unless the registers look like this family's; then any lines to add to its section. */
    const char *(*recognise)(struct session *session);
};

/* Every family; ends with NULL. */
extern const struct driver *const drivers[];
/* Ignores letter case; NULL if there is none. */
const struct driver *driver_find(const char *name);
struct extent driver_extent(const struct driver *driver, const struct device_settings *settings);

#endif
