/* Every metric that is served: its name, its help, and where its samples come from. */
#ifndef METRICS_FAMILY_H
#define METRICS_FAMILY_H

#include "live/snapshot.h"
#include "metrics/lines.h"
#include "model/ups.h"

/* What a family is asked about, one at a time. */
enum scope {
    SCOPE_PROGRAM,
    SCOPE_SITE,
    SCOPE_DEVICE,
    SCOPE_UPS,
    SCOPE_STRING,
    /* A string, where cells are wanted. */
    SCOPE_CELLS
};

/* Only what the scope implies is set. */
struct subject {
    const struct snapshot *snapshot;
    const struct site *site;
    const struct device *device;
    const struct ups_view *ups;
    const struct string *string;
    /* Of a UPS or a string. */
    bool is_fresh;
    int64_t read_ms;
    const int32_t *values;
    enum state state;
};

struct family {
    /* Without "batterytop_". One that ends in "_total" is a counter, and any other a gauge. */
    const char *name;
    const char *help;
    enum scope scope;
    void (*write)(struct lines *lines, const struct subject *subject, const struct family *family);
    /* For `write`: which metric or count, or which of the link's details. */
    uint8_t which;
    /* The model's integer, times `times` unless that is 0, is in base units times 10^scale. */
    uint8_t scale;
    uint16_t times;
    const char *key;
};

/* Each ends with a zeroed row. */
extern const struct family health_families[];
extern const struct family battery_families[];

#endif
