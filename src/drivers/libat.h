/* Between the parts of the LiBat driver: the pack, its modules, and their numbering. */
#ifndef DRIVERS_LIBAT_H
#define DRIVERS_LIBAT_H

#include "drivers/doubt.h"
#include "drivers/libat_scan.h"
#include "drivers/session.h"

struct libat_options {
    struct number_set modules;
    int32_t page_wait_ms;
    bool write_guard;
    int32_t current_sign;
};

/* A sensor's past, which decides whether 0xFFFF is -0.1 °C or no sensor. */
struct thermometer {
    /* When it last gave some other reading, if that was near zero; otherwise NEVER. */
    int64_t near_zero_ms;
};

struct libat_module {
    /* The cell numbers that it takes up; none if there is no such module. */
    uint8_t cell_count;
    bool is_size_a_guess;
    uint16_t first_cell;
    uint16_t first_sensor;
    struct page_history history;
    /* While it has no history. */
    struct page_candidate candidate;
    struct thermometer thermometers[PAGE_SENSORS];
    /* In this sweep; 0 until it is read. */
    int32_t sum_mv;
};

struct libat {
    /* The address register has shown that this is the unit that we think it is. */
    bool is_vouched_for;
    bool has_identity;
    struct block identity;
    int32_t pack_mv;
    struct thermometer extremes[2];

    struct scan scan;
    int32_t scan_failures;
    bool is_scanned;
    struct libat_module modules[PAGE_SELECTS];
    /* What we selected last, and how often in a row another master has undone that. */
    uint16_t select;
    uint8_t contested;
    /* The page last seen in place, and the last module whose page was believed. */
    struct page in_place;
    int32_t owner;

    /* While cells seem to be missing, each sweep tries one more selection. */
    bool is_short;
    uint32_t extra_looks;
    struct doubt sum_doubt;
    bool is_sum_checked;
    bool is_sum_wrong;
};

enum {
    LIBAT_ADDRESS_REGISTER = 154
};

/* libat.c */
/* Reads the address register. False, with the reason logged, unless writing is safe. */
bool libat_vouch(struct session *session);
/* The same for a block that holds that register. */
bool libat_vouch_by(struct session *session, const struct block *block);
int32_t libat_temperature_dc(struct thermometer *thermometer, uint16_t word, int64_t now_ms);

/* libat_layout.c */
/* Turns a finished scan into modules, and publishes their layout. */
void libat_number_modules(struct session *session);
/* A module that is new or has grown moves the numbers after it. */
void libat_publish_page(struct session *session, uint16_t select, const struct page *page);

/* libat_modules.c */
enum step libat_read_cells(struct session *session, uint16_t index, uint32_t *cursor);

#endif
