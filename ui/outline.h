/* The site as the console lists it, and the selection, which stays on its item as lists change. */
#ifndef UI_OUTLINE_H
#define UI_OUTLINE_H

#include "ui/rows.h"

enum outline_level {
    OUTLINE_UPS,
    OUTLINE_STRING,
    OUTLINE_CELL,
    OUTLINE_LEVELS
};

/* Zeroed is empty. It points into the snapshot that it was last updated from. */
struct outline {
    const struct snapshot *snapshot;
    struct arrangement arrangement;
    struct ups_rows rows;

    /* The pane in focus. The selected item is the one at this level. */
    enum outline_level level;
    /* How many levels a person has chosen. Those below follow the most urgent alarm. */
    int chosen;
    int row_at;
    int member_at;
    /* What to find again after an update, in the device's own numbers, which are 0 where there is
     * none. A reload may move the device, so its position counts only until then. */
    char device_id[ID_SIZE];
    uint16_t device;
    uint16_t ups;
    uint16_t string;
    uint16_t cell;
};

void outline_update(struct outline *outline, const struct snapshot *snapshot);
void outline_free(struct outline *outline);

/* Each is NULL where there is none. */
const struct ups_view *outline_row(const struct outline *outline);
const struct ups_member *outline_member(const struct outline *outline);
/* The device behind the selected item. */
const struct device *outline_device(const struct outline *outline);

/* The items of a level under the selection, and the position of the selected one. */
int outline_count(const struct outline *outline, enum outline_level level);
int outline_position(const struct outline *outline, enum outline_level level);
/* Moves the selection within the level in focus, passing over cells that are not fitted. */
void outline_move(struct outline *outline, int position);
/* False, changing nothing, if that level is empty. */
bool outline_focus(struct outline *outline, enum outline_level level);
/* To the next level that is not empty, or the one before, round and round. */
void outline_cycle(struct outline *outline, bool is_backwards);
void outline_go_to_row(struct outline *outline, int row_at);
/* False, changing nothing, if the place is no longer listed. */
bool outline_go_to(struct outline *outline, struct place place);

bool outline_selection_has_alarm(const struct outline *outline, const struct alarm *alarm);

#endif
