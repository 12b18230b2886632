/* Ranks the weak cells of a snapshot, by the rules in docs/weakest-cells.md. */
#ifndef WEAK_WEAK_H
#define WEAK_WEAK_H

#include "alarm/alarm.h"
#include "live/past.h"
#include "live/snapshot.h"

enum weak_level {
    WEAK_NONE,
    WEAK_WATCH,
    WEAK_BAD
};

enum weak_sign {
    SIGN_NO_VOLTAGE,
    SIGN_VOLTAGE_UNDER,
    SIGN_VOLTAGE_OVER,
    SIGN_RISE,
    SIGN_RESISTANCE,
    SIGN_OVER_AMBIENT,
    SIGN_OVER_NEIGHBOURS,
    SIGN_SOH,
    SIGN_SAG,
    SIGN_ALARM,
    WEAK_SIGNS
};

struct weak_rule {
    const char *title;
    /* The reading that it speaks against; CELL_METRICS if none. */
    enum cell_metric metric;
    /* The figures from which a cell is to be watched, and bad. */
    int32_t watch;
    int32_t bad;
};

extern const struct weak_rule weak_rules[WEAK_SIGNS];

struct weak_reason {
    enum weak_sign sign;
    enum weak_level level;
    /* The reading, and how far that lies from where it should: in permille, or 0.1 °C. */
    int32_t value;
    int32_t figure;
    /* The figure in thousandths of the one that is bad. Cells and reasons are sorted by it. */
    int32_t share;
    /* Of the baseline or the discharge. */
    int64_t wall_ms;
};

struct weak_cell {
    /* Its device, string and cell. */
    struct place place;
    enum weak_level level;
    /* The gravest first. */
    struct weak_reason reasons[WEAK_SIGNS];
    size_t reason_count;
};

/* Zeroed is empty; free `cells`. */
struct weak_list {
    /* The weakest first. */
    struct weak_cell *cells;
    size_t count;
    size_t capacity;
    size_t bad_count;
    /* Every fitted cell is one or the other: its voltage or resistance could be compared, or not.
     */
    size_t judged_count;
    size_t unjudged_count;
    /* Devices and strings of which no cell is known, so that none is counted above. */
    size_t unseen_count;
};

enum {
    WEAK_TEXT_SIZE = 512
};

/* Replaces what `list` holds. `sags` answers INQUIRY_SAGS for discharge 0, and may be empty. */
void weak_rank(const struct snapshot *snapshot, const struct rows *sags, struct weak_list *list);
/* The same for the string at `place` alone, which is present. */
void weak_rank_string(const struct snapshot *snapshot, const struct rows *sags, struct place place,
                      struct weak_list *list);
enum weak_level weak_level_of_sag(const struct sag_row *sag);
/* Nothing is weak, and everything could be judged. An empty list alone does not say so. */
bool weak_is_healthy(const struct weak_list *list);

/* Whether an alarm on a cell speaks against it. Lost contact does not. */
bool weak_counts_alarm(const struct alarm *alarm);

/* "watch" or "bad"; empty for none. */
const char *weak_level_name(enum weak_level level);
/* These return `out`. "resistance +41 % since 2026-03-02; 6.2 °C over ambient". The snapshot is
 * the one that was ranked. */
char *weak_describe(const struct snapshot *snapshot, const struct weak_cell *cell,
                    bool is_fahrenheit, char out[WEAK_TEXT_SIZE]);
/* "Of 240 cells, 1 is bad and 2 should be watched. 40 cells could not be judged." */
char *weak_verdict(const struct weak_list *list, char out[WEAK_TEXT_SIZE]);
/* Where a level begins: "3 %", "9 °F". */
char *weak_threshold_text(enum weak_sign sign, enum weak_level level, bool is_fahrenheit,
                          char out[METRIC_TEXT_SIZE]);

#endif
