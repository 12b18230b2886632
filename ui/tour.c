#include "ui/tour.h"

static enum cell_metric metric_for(enum alarm_kind kind, enum cell_metric otherwise)
{
    switch (kind) {
    case KIND_VOLTAGE_HIGH:
    case KIND_VOLTAGE_LOW:
        return CELL_VOLTAGE_MV;
    case KIND_RESISTANCE_HIGH:
        return CELL_RESISTANCE_UOHM;
    case KIND_TEMPERATURE_HIGH:
        return CELL_TEMPERATURE_DC;
    case KIND_SOC_LOW:
        return CELL_SOC_PERMILLE;
    case KIND_SOH_LOW:
        return CELL_SOH_PERMILLE;
    default:
        return otherwise;
    }
}

static bool reach(struct console *console, struct place place, const char *what)
{
    struct outline *outline = &console->outline;
    if (outline_go_to(outline, place)) {
        return true;
    }
    if (arrangement_show_all(&outline->arrangement)) {
        console_update(console);
        console_say(console, "Showing everything again, since a filter hid %s", what);
    }
    return outline_go_to(outline, place);
}

bool tour_select(struct console *console, struct place place)
{
    const bool is_there =
        reach(console, place, "it") && (place.cell == 0 || console->outline.level == OUTLINE_CELL);
    if (!is_there) {
        console_say(console, "It is no longer listed");
    }
    return is_there;
}

void tour_visit(struct console *console, const struct fold *fold)
{
    struct outline *outline = &console->outline;
    const struct place place = fold_summary(fold).place;
    console->pointed_serial = fold->lead->serial;
    console->is_touring = true;
    if (!reach(console, place, "this alarm")) {
        console_show(console, &alarms_screen);
        console_say(console, "The place of this alarm is no longer listed");
        return;
    }
    if (outline->level == OUTLINE_CELL || fold->count > 1) {
        console->metric = metric_for(fold->lead->condition.name.kind, console->metric);
    }
    console_show(console, &overview_screen);
}

void tour_next(struct console *console)
{
    const struct folds *folds = &console->folds;
    const int last = console->is_touring ? console_rank_of(console, console->pointed_serial) : -1;
    /* The waiting ones come first. */
    size_t next = last < 0 ? 0 : (size_t)last + 1;
    next = next < folds->count && alarm_is_waiting(folds->items[next].lead) ? next : 0;
    if (folds->count > 0 && alarm_is_waiting(folds->items[next].lead)) {
        tour_visit(console, &folds->items[next]);
    } else {
        console_say(console, "No unacknowledged alarms");
    }
}

void tour_check(struct console *console)
{
    const int rank = console->is_touring ? console_rank_of(console, console->pointed_serial) : -1;
    console->is_touring = rank >= 0 && console_selects_fold(console, &console->folds.items[rank]);
}
