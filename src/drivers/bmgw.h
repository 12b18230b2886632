/* Between the parts of the BM-GW driver: reading units, searching for them, and remote sites. */
#ifndef DRIVERS_BMGW_H
#define DRIVERS_BMGW_H

#include "drivers/bmgw_remote.h"
#include "drivers/robotina.h"

enum {
    /* UPS u is unit u, and string s is unit BMGW_STRING_BASE + s. */
    BMGW_PARTS = 32,
    BMGW_STRING_BASE = 100,
    /* Another batterytop has more parts than a BM-GW. */
    BMGW_UNITS = BMGW_STRING_BASE + SITE_MAX_STRINGS + 1
};

enum bmgw_function {
    BMGW_FUNCTION_AUTO,
    BMGW_FUNCTION_HOLDING,
    BMGW_FUNCTION_INPUT
};

struct bmgw_options {
    int32_t function;
    int32_t word_order;
    bool remote;
    int32_t remote_ups;
};

/* One search, by string index. */
struct bmgw_search {
    struct number_set silent;
    struct number_set disabled;
    /* Silent in the search before, although others were denied. */
    struct number_set missed;
    /* The gateway has answered that it has no such string. */
    bool has_denied;
    /* On silent strings; and on any silent unit, counted in short waits. */
    uint32_t long_waits;
    uint32_t waits;
    /* Some unit has, in this search or before it. */
    bool has_answered;
};

struct bmgw {
    /* 0 until a unit has given data. */
    uint8_t function;
    struct order_detector detector;
    /* By string index, as last stated. */
    uint16_t cell_counts[SITE_MAX_STRINGS + 1];
    /* By unit: summaries to go before one that has fallen silent gets a whole time-out again. */
    uint8_t hurried_reads[BMGW_UNITS];
    /* This summary has sat out one whole time-out. */
    bool has_waited;

    /* Cells have been read, and they have shown it to be a batterytop. */
    bool has_read_cells;
    bool is_found_remote;
    struct remote_unit remote[BMGW_UNITS];

    struct bmgw_search search;
    /* A search has reached its end with the gateway answering. */
    bool is_searched;
    /* Searches that met only silence. */
    uint32_t fruitless;
};

enum presence bmgw_presence(const struct session *session, uint32_t unit);
/* Whether any string is present on that UPS, or with 0 at all. */
bool bmgw_has_strings(const struct device *device, uint16_t ups_index);
/* Reads a UPS or string unit, and publishes it if it is enabled. */
enum outcome bmgw_read_unit(struct session *session, uint32_t unit, uint8_t function,
                            bool *is_there);
/* Shortens this step's time-out to what the gateway has been seen to need, or `factor` minimums. */
void bmgw_hurry(struct session *session, int32_t factor);

enum step bmgw_search(struct session *session, uint32_t *cursor);

#endif
