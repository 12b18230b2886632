/* The site model: sites, devices, strings and cells as plain data that knows no vendor.
 *
 * An "index" is the device's own number for a UPS or string, and a "number" the one it is served
 * under. Both count from 1, as cells do. Sites and devices are array positions, from 0. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "model/reading.h"
#include "util/clock.h"
#include "util/problem.h"

enum {
    ID_SIZE = 64,
    NAME_SIZE = 128,
    ADDRESS_SIZE = 320,
    SITE_MAX_UPS = 100,
    SITE_MAX_STRINGS = 147,
    STRING_MAX_CELLS = 500,
    /* String s is served as this unit plus s. */
    STRING_UNIT_BASE = 100,
    NO_MODULE = -1
};

enum presence {
    /* Nobody has looked yet. */
    PRESENCE_UNKNOWN,
    /* Disabled, not fitted or not polled: left out everywhere. */
    PRESENCE_ABSENT,
    /* Found once, or stated in sites.ini. It stays present when it stops answering. */
    PRESENCE_PRESENT
};

struct cell {
    int64_t read_ms;
    int32_t values[CELL_METRICS];
    /* For the limits: the figure of a temperature that is missing for being impossible, or 0. */
    int32_t impossible_dc;
    /* As in struct reading. */
    int32_t native_status;
    enum presence presence;
    /* Named by the string's `cell_flags`. */
    uint16_t alarm_bits;
    /* The device's number for the module that holds the cell, or NO_MODULE. */
    int16_t module;
};

/* A temperature sensor that belongs to no one cell. */
struct sensor {
    int64_t read_ms;
    int32_t temperature_dc;
    /* As in struct cell. */
    int32_t impossible_dc;
    enum presence presence;
    int16_t module;
    /* Within its module, from 1. */
    uint16_t number;
};

/* A cell's resistance when it was known to be good. Zeroed is none. */
struct baseline {
    int64_t wall_ms;
    int32_t resistance_uohm;
};

/* A discharge as the journal has it, which outlasts a restart or a state that flickers. */
struct discharge {
    /* 0 if there is none. */
    int64_t since_wall_ms;
    /* Monotonic: when it was last seen discharging, and when the last discharge ended. The first
     * is negative if that was before the machine started. */
    int64_t seen_ms;
    int64_t ended_ms;
    /* Discharges in a row that began soon after the last one ended. */
    uint32_t flickers;
};

struct string {
    char name[NAME_SIZE];
    uint16_t index;
    uint16_t number;
    /* The index of its UPS on the same device; 0 if the device puts it on none. */
    uint16_t ups_index;
    enum presence presence;
    struct reading reading;
    /* Since when its readings have come without a stale spell. */
    int64_t fresh_since_ms;
    /* When a pass over its cells last came to its end, whatever it got. */
    int64_t swept_ms;
    struct discharge discharge;
    /* NULL where cells have no alarm word. */
    const struct flag_table *cell_flags;
    /* Cell c is cells[c - 1]. */
    struct cell *cells;
    uint16_t cell_count;
    struct sensor *sensors;
    uint16_t sensor_count;
    /* By cell, as `cells` is, but of its own length: a baseline outlasts its cell's absence. */
    struct baseline *baselines;
    uint16_t baseline_count;
};

/* A UPS as one device has it. Present only if the device itself reports it; see model/ups.h. */
struct ups {
    char name[NAME_SIZE];
    uint16_t index;
    uint16_t number;
    enum presence presence;
    struct reading reading;
};

/* How talking to a device goes. */
struct contact {
    /* When it last gave live data, and since when it has done so without a stale spell. */
    int64_t answered_ms;
    int64_t online_since_ms;
    /* How long a pass over all cells really takes. */
    int64_t sweep_ms;
    /* Set while polling fails, or finds nothing to monitor. */
    struct problem problem;
    /* Kept after recovery. */
    struct problem last_problem;
    int64_t last_problem_ms;
    /* Counters, times, and what the driver detected. */
    struct details details;
};

struct device {
    char id[ID_SIZE];
    char name[NAME_SIZE];
    char driver[ID_SIZE];
    /* For people: "tcp://127.0.0.1:5020" or "/dev/ttyUSB0 9600 8N1, unit 3". */
    char address[ADDRESS_SIZE];
    uint16_t site;
    /* It has UPS numbers of its own. Any other device is part of exactly one UPS. */
    bool is_gateway;
    int64_t stale_after_ms;
    int64_t started_ms;
    /* What the store remembers of it has been taken in. */
    bool is_restored;
    struct contact contact;
    /* Every number that it takes up, present or not; index k is at [k - 1]. */
    struct ups *ups;
    uint16_t ups_count;
    struct string *strings;
    uint16_t string_count;
};

/* The state of a site's Modbus slave. */
struct serving {
    bool is_listening;
    /* Where it listens or tried to; empty for `listen = off`. */
    char address[ID_SIZE];
    uint32_t clients;
    /* Why it does not listen although it should. */
    struct problem problem;
};

struct site {
    char id[ID_SIZE];
    char name[NAME_SIZE];
    struct serving serving;
};

/* Zeroed is empty. */
struct model {
    struct site *sites;
    uint16_t site_count;
    struct device *devices;
    uint16_t device_count;
};

/* The new item is zeroed, and the pointer holds until the next one is added. */
struct site *model_add_site(struct model *model);
/* Adds a device with its UPS and strings numbered, unnamed and never read. */
struct device *model_add_device(struct model *model, uint16_t first_ups, uint16_t ups_count,
                                uint16_t first_string, uint16_t string_count);
/* A deep copy that reuses the memory that `copy` already has. */
void model_copy(struct model *copy, const struct model *source);
void model_free(struct model *model);

/* In any letter case; NULL if there is none. */
const struct device *model_find_device(const struct model *model, const char *id);
/* The device that takes up a served string number, or NULL. */
const struct device *model_string_owner(const struct model *model, uint16_t site, uint16_t number);
/* The served number of a string's UPS; 0 if it is on none. */
uint16_t string_ups_number(const struct device *device, const struct string *string);

/* Never read, everything missing, in no module. */
struct cell cell_blank(void);
/* Added cells and sensors are blank. */
void string_resize(struct string *string, uint16_t cell_count, uint16_t sensor_count);
/* Those not known to be absent. */
uint16_t string_fitted_cells(const struct string *string);
/* Whether a median of that many cells speaks for the string. It takes three to tell which one is
 * odd, and more than half of those fitted. */
bool string_has_quorum(const struct string *string, size_t count);

/* NULL if that cell has none. */
const struct baseline *string_baseline(const struct string *string, uint16_t number);
void string_set_baseline(struct string *string, uint16_t number, struct baseline baseline);
/* Works out a cell's CELL_RISE_PERMILLE from its resistance and its baseline. */
void string_update_rise(struct string *string, uint16_t number);

#endif
