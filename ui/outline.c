#include "ui/outline.h"

#include "util/text.h"

static uint16_t position_of(const struct outline *outline, const struct device *device)
{
    return (uint16_t)(device - outline->snapshot->model.devices);
}

/* The device's own number for the UPS on a row: 0 on its row as a gateway, -1 on another's. */
static int ups_index_on(const struct ups_view *row, const struct device *device)
{
    if (row->number == 0) {
        return row->device == device ? 0 : -1;
    }
    const struct ups *ups =
        row->site == device->site ? device_ups_by_number(device, row->number) : NULL;
    return ups != NULL ? ups->index : -1;
}

const struct ups_view *outline_row(const struct outline *outline)
{
    return outline->rows.count > 0 ? &outline->rows.items[outline->row_at] : NULL;
}

const struct ups_member *outline_member(const struct outline *outline)
{
    const struct ups_view *row = outline_row(outline);
    return row != NULL && row->member_count > 0 ? &row->members[outline->member_at] : NULL;
}

const struct device *outline_device(const struct outline *outline)
{
    return outline->rows.count > 0 ? &outline->snapshot->model.devices[outline->device] : NULL;
}

int outline_count(const struct outline *outline, enum outline_level level)
{
    const struct ups_member *member = outline_member(outline);
    if (level == OUTLINE_UPS || member == NULL) {
        return level == OUTLINE_UPS ? outline->rows.count : 0;
    }
    return level == OUTLINE_STRING ? outline->rows.string_counts[outline->row_at]
                                   : member->string->cell_count;
}

int outline_position(const struct outline *outline, enum outline_level level)
{
    const int positions[OUTLINE_LEVELS] = {outline->row_at, outline->member_at,
                                           MAX(outline->cell - 1, 0)};
    return positions[level];
}

/* The first fitted cell from `cell` on in the direction of `step`; 0 if there is none. */
static uint16_t fitted_from(const struct string *string, int cell, int step)
{
    for (; cell >= 1 && cell <= string->cell_count; cell += step) {
        if (string->cells[cell - 1].presence != PRESENCE_ABSENT) {
            return (uint16_t)cell;
        }
    }
    return 0;
}

static uint16_t fitted_near(const struct string *string, int cell, int step)
{
    const int start = MIN(MAX(cell, 1), string->cell_count);
    const uint16_t ahead = fitted_from(string, start, step);
    return ahead != 0 ? ahead : fitted_from(string, start, -step);
}

/* Selects what is nearest to these positions, and notes what that is. */
static void settle(struct outline *outline, int row_at, int member_at, int cell)
{
    outline->row_at = MAX(MIN(row_at, outline->rows.count - 1), 0);
    const struct ups_view *row = outline_row(outline);
    outline->member_at =
        row == NULL ? 0 : MAX(MIN(member_at, outline->rows.string_counts[outline->row_at] - 1), 0);
    const struct ups_member *member = outline_member(outline);
    outline->string = member == NULL ? 0 : member->string->index;
    outline->cell = member == NULL ? 0 : fitted_near(member->string, cell, 1);
    if (row != NULL) {
        const struct device *device = member == NULL ? row->device : member->device;
        text_copy(outline->device_id, sizeof outline->device_id, device->id);
        outline->device = position_of(outline, device);
        outline->ups = (uint16_t)ups_index_on(row, device);
    }
}

static bool select_string(struct outline *outline, uint16_t device, uint16_t index, int cell)
{
    for (int row_at = 0; row_at < outline->rows.count; row_at++) {
        const struct ups_view *row = &outline->rows.items[row_at];
        for (int at = 0; at < outline->rows.string_counts[row_at]; at++) {
            if (position_of(outline, row->members[at].device) == device &&
                row->members[at].string->index == index) {
                settle(outline, row_at, at, cell);
                return true;
            }
        }
    }
    return false;
}

/* The cell that an alarm is on, or the first of its module; 0 if there is none. */
static uint16_t cell_at(const struct string *string, struct place place)
{
    for (int cell = 1; cell <= string->cell_count; cell++) {
        const struct cell *candidate = &string->cells[cell - 1];
        if (candidate->presence != PRESENCE_ABSENT &&
            (cell == place.cell || (place.module != 0 && candidate->module == place.module - 1))) {
            return (uint16_t)cell;
        }
    }
    return 0;
}

/* Returns the level that it got down to, or OUTLINE_LEVELS if the place is not listed. */
static enum outline_level select_place(struct outline *outline, struct place place)
{
    if (place.string != 0) {
        const struct device *device = &outline->snapshot->model.devices[place.device];
        const uint16_t cell = cell_at(&device->strings[place.string - 1], place);
        if (!select_string(outline, place.device, place.string, cell)) {
            return OUTLINE_LEVELS;
        }
        return cell != 0 ? OUTLINE_CELL : OUTLINE_STRING;
    }
    const struct device *device = &outline->snapshot->model.devices[place.device];
    if (!device->is_gateway && device->string_count == 1 &&
        select_string(outline, place.device, 1, 1)) {
        /* Its UPS may have other devices in parallel, which this place does not concern. */
        return outline_row(outline)->member_count > 1 ? OUTLINE_STRING : OUTLINE_UPS;
    }
    const struct alarm there = {.place = place};
    for (int ahead = 0; ahead < outline->rows.count; ahead++) {
        const int at = (outline->row_at + ahead) % outline->rows.count;
        if (row_has_alarm(&outline->snapshot->model, &outline->rows.items[at], &there)) {
            settle(outline, at, ahead == 0 ? outline->member_at : 0, 1);
            return OUTLINE_UPS;
        }
    }
    return OUTLINE_LEVELS;
}

static bool has_alarm_at(const struct outline *outline, enum outline_level level,
                         const struct alarm *alarm)
{
    const struct model *model = &outline->snapshot->model;
    const struct ups_member *member = outline_member(outline);
    if (level == OUTLINE_UPS) {
        return outline->rows.count > 0 && row_has_alarm(model, outline_row(outline), alarm);
    }
    if (member == NULL || (level == OUTLINE_CELL && outline->cell == 0)) {
        return false;
    }
    return level == OUTLINE_STRING
               ? alarm_concerns_string(model, alarm, member->device, member->string)
               : alarm_concerns_cell(model, alarm, member->device, member->string, outline->cell);
}

bool outline_selection_has_alarm(const struct outline *outline, const struct alarm *alarm)
{
    return has_alarm_at(outline, outline->level, alarm);
}

/* Takes the levels that nobody has chosen to the most urgent alarm under those that are. */
static void follow_alarms(struct outline *outline)
{
    const struct alarms *alarms = &outline->snapshot->alarms;
    const struct alarm *first = NULL;
    for (size_t i = 0; outline->chosen < OUTLINE_LEVELS && i < alarms->count; i++) {
        const struct alarm *alarm = &alarms->items[i];
        const bool is_below =
            outline->chosen == 0 ||
            (alarm->place.string != 0 &&
             has_alarm_at(outline, (enum outline_level)(outline->chosen - 1), alarm));
        if (is_below && (first == NULL || alarm_compare_urgency(alarm, first) < 0)) {
            first = alarm;
        }
    }
    if (first != NULL) {
        select_place(outline, first->place);
    }
}

static void find_selection(struct outline *outline)
{
    const struct device *device = model_find_device(&outline->snapshot->model, outline->device_id);
    outline->device = device != NULL ? position_of(outline, device) : UINT16_MAX;
    if ((outline->level != OUTLINE_UPS || outline->ups == 0) &&
        select_string(outline, outline->device, outline->string, outline->cell)) {
        return;
    }
    int found = -1;
    for (int at = 0; device != NULL && at < outline->rows.count; at++) {
        const int index = ups_index_on(&outline->rows.items[at], device);
        found = index == outline->ups || (index >= 0 && found < 0) ? at : found;
    }
    const struct outline old = *outline;
    found = found >= 0 ? found : outline->row_at;
    if (!select_string(outline, old.device, old.string, old.cell) || outline->row_at != found) {
        /* The string is gone, and another must not pass for it. */
        settle(outline, found, 0, 1);
        outline->level = OUTLINE_UPS;
        outline->chosen = MIN(outline->chosen, 1);
    }
}

void outline_update(struct outline *outline, const struct snapshot *snapshot)
{
    outline->snapshot = snapshot;
    rows_make(&outline->rows, snapshot, &outline->arrangement);
    if (outline->chosen == 0) {
        settle(outline, 0, 0, 1);
    } else {
        find_selection(outline);
    }
    if (outline->level == OUTLINE_CELL && outline->cell == 0) {
        outline->level = OUTLINE_STRING;
    }
    follow_alarms(outline);
}

void outline_free(struct outline *outline)
{
    rows_free(&outline->rows);
    *outline = (struct outline){0};
}

static void choose(struct outline *outline, enum outline_level level)
{
    outline->level = level;
    outline->chosen = (int)level + 1;
    follow_alarms(outline);
}

void outline_move(struct outline *outline, int position)
{
    const int old = outline_position(outline, outline->level);
    if (position == old || position < 0 || position >= outline_count(outline, outline->level)) {
        return;
    }
    if (outline->level == OUTLINE_UPS) {
        settle(outline, position, 0, 1);
    } else if (outline->level == OUTLINE_STRING) {
        settle(outline, outline->row_at, position, 1);
    } else {
        const struct string *string = outline_member(outline)->string;
        outline->cell = fitted_near(string, position + 1, position > old ? 1 : -1);
    }
    choose(outline, outline->level);
}

bool outline_focus(struct outline *outline, enum outline_level level)
{
    if ((level == OUTLINE_STRING && outline->string == 0) ||
        (level == OUTLINE_CELL && outline->cell == 0)) {
        return false;
    }
    outline->level = level;
    outline->chosen = MAX(outline->chosen, (int)level + 1);
    return true;
}

void outline_cycle(struct outline *outline, bool is_backwards)
{
    enum outline_level level = outline->level;
    do {
        level = (level + (is_backwards ? OUTLINE_LEVELS - 1 : 1)) % OUTLINE_LEVELS;
    } while (!outline_focus(outline, level));
}

void outline_go_to_row(struct outline *outline, int row_at)
{
    settle(outline, row_at, 0, 1);
    choose(outline, OUTLINE_UPS);
}

bool outline_go_to(struct outline *outline, struct place place)
{
    const enum outline_level level = select_place(outline, place);
    if (level != OUTLINE_LEVELS) {
        choose(outline, level);
    }
    return level != OUTLINE_LEVELS;
}
