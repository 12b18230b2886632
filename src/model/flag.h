/* A device's alarm and status words, with the tables that name their bits. */
#ifndef MODEL_FLAG_H
#define MODEL_FLAG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The numbers are served to SCADA. */
enum severity {
    /* A state, not an alarm. */
    SEVERITY_NONE,
    SEVERITY_WARNING,
    SEVERITY_CRITICAL
};

/* What an alarm is about, in no vendor's terms. The served map picks its bit by this.
 * These numbers are stored: add new ones at the end. */
enum alarm_kind {
    KIND_OTHER,
    KIND_CHARGE_CURRENT,
    KIND_DISCHARGE_CURRENT,
    KIND_VOLTAGE_HIGH,
    KIND_VOLTAGE_LOW,
    KIND_SOC_LOW,
    KIND_SOH_LOW,
    KIND_CURRENT_SENSOR,
    KIND_RESISTANCE_HIGH,
    KIND_TEMPERATURE_HIGH,
    ALARM_KINDS
};

struct flag {
    /* The last part of an alarm's id; NULL for a bit that the vendor does not name. */
    const char *code;
    const char *text;
    enum severity severity;
    enum alarm_kind kind;
    /* In a string's word, but about one of its cells: the string's own value does not explain it.
     */
    bool is_about_a_cell;
};

/* Rows for a table of flags. */
#define FLAG_STATE(code, text)                       \
    {                                                \
        code, text, SEVERITY_NONE, KIND_OTHER, false \
    }
#define FLAG_WARNING(code, text, kind)            \
    {                                             \
        code, text, SEVERITY_WARNING, kind, false \
    }
#define FLAG_CRITICAL(code, text, kind)            \
    {                                              \
        code, text, SEVERITY_CRITICAL, kind, false \
    }
#define FLAG_CELL_WARNING(code, text, kind)      \
    {                                            \
        code, text, SEVERITY_WARNING, kind, true \
    }
#define FLAG_CELL_CRITICAL(code, text, kind)      \
    {                                             \
        code, text, SEVERITY_CRITICAL, kind, true \
    }

struct flag_table {
    /* Heads the word in a detail view. */
    const char *title;
    /* Indexed by bit; may be NULL. */
    const struct flag *flags;
    size_t count;
    /* Bits in the word. */
    uint8_t width;
    /* Put before every code and text, to tell words with the same bits apart; may be NULL. */
    const char *prefix;
    /* The word as a whole is a warning, whatever its bits are. */
    bool only_warns;
    /* The bits are laid out as on the served map, so they are served unchanged. */
    bool is_native;
};

struct flag_word {
    /* NULL where the device has no such word, or did not give it. */
    const struct flag_table *table;
    uint64_t bits;
};

enum {
    FLAG_CODE_SIZE = 56,
    FLAG_TEXT_SIZE = 72
};

/* One bit's meaning, spelled out. */
struct flag_name {
    char code[FLAG_CODE_SIZE];
    char text[FLAG_TEXT_SIZE];
    enum severity severity;
    enum alarm_kind kind;
};

/* Names any bit. One that the table lacks goes by its number, is critical, and returns false. */
bool flag_describe(const struct flag_table *table, uint8_t bit, struct flag_name *name);
bool flag_is_set(uint64_t bits, uint8_t bit);
/* "warning", "critical" or "none". */
const char *severity_name(enum severity severity);

#endif
