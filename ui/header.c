#include "ui/header.h"

#include "model/fresh.h"
#include "ui/banner.h"
#include "ui/words.h"
#include "util/text.h"

enum {
    GAP = 2,
    /* Less of a name than this says nothing. */
    LEAST_NAME_WIDTH = 6,
    /* This much of it matters more than how the console runs. */
    KEPT_NAME_WIDTH = 12,
    /* The banner may take one row in this many. */
    BANNER_SHARE = 6
};

static bool all_are_online(const struct snapshot *snapshot)
{
    for (uint16_t i = 0; i < snapshot->model.device_count; i++) {
        if (!device_is_online(&snapshot->model.devices[i], snapshot->now_ms)) {
            return false;
        }
    }
    return true;
}

void header_draw_alarms(struct pen *pen, const struct console *console)
{
    const struct tally tally = tally_all(&console->snapshot.alarms);
    if (tally.unacked > 0) {
        pen_format(pen, widget_severity_role(tally.worst_unacked, true),
                   " " MARK_UNACKED " %u unacked ", tally.unacked);
    }
    pen_take(pen, 1);
    if (!widget_tally_is_empty(tally)) {
        pen_format(pen,
                   tally.worst_unshelved != SEVERITY_NONE
                       ? widget_severity_role(tally.worst_unshelved, false)
                       : ROLE_LABEL,
                   "%u active", tally.active);
    } else if (console_is_lost(console)) {
        pen_put(pen, ROLE_STALE, "alarms unknown");
    } else if (all_are_online(&console->snapshot)) {
        pen_put(pen, ROLE_GOOD, "no alarms");
    } else {
        pen_put(pen, ROLE_WARNING, "waiting for data");
    }
    if (tally.shelved > 0) {
        pen_format(pen, ROLE_TEXT, "  %u shelved", tally.shelved);
    }
}

/* The longest discharge. A stale one counts only where none is fresh. */
struct outage {
    bool is_found;
    bool is_fresh;
    int64_t since_ms;
};

static void consider(struct outage *longest, enum state state, int64_t since_ms, bool is_fresh)
{
    const bool is_longer = is_fresh == longest->is_fresh ? since_ms < longest->since_ms : is_fresh;
    if (state == STATE_DISCHARGING && (!longest->is_found || is_longer)) {
        *longest = (struct outage){true, is_fresh, since_ms};
    }
}

void header_draw_discharge(struct pen *pen, const struct console *console)
{
    const int64_t now_ms = console->snapshot.now_ms;
    struct outage longest = {0};
    for (int i = 0; i < console->outline.rows.total; i++) {
        const struct ups_view *row = &console->outline.rows.items[i];
        consider(&longest, row->state, row->state_since_ms, row->is_fresh);
        /* A gateway's row has no state of its own. */
        for (uint16_t j = 0; row->number == 0 && j < row->member_count; j++) {
            const struct reading *reading = &row->members[j].string->reading;
            consider(&longest, reading->state, reading->state_since_ms,
                     reading_is_fresh(row->device, reading, now_ms));
        }
    }
    char elapsed[WORDS_SIZE];
    if (longest.is_fresh) {
        pen_format(pen, ROLE_ON_BATTERY, " ON BATTERY %s ",
                   words_elapsed(now_ms - longest.since_ms, elapsed));
    } else if (longest.is_found) {
        pen_put(pen, ROLE_ON_BATTERY, " WAS ON BATTERY ");
    }
}

static enum role describe_scada(const struct console *console, char out[WORDS_SIZE])
{
    const struct model *model = &console->snapshot.model;
    const uint32_t clients = console_scada_clients(console);
    bool is_listening = false;
    for (uint16_t i = 0; i < model->site_count; i++) {
        is_listening |= model->sites[i].serving.is_listening;
    }
    if (console_is_lost(console)) {
        text_copy(out, WORDS_SIZE, "SCADA " MARK_STALE);
        return ROLE_STALE;
    }
    if (banner_unserved_site(model) != NULL) {
        text_copy(out, WORDS_SIZE, "SCADA down");
        return ROLE_CRITICAL;
    }
    if (is_listening) {
        text_format(out, WORDS_SIZE, "SCADA %u", clients);
    } else {
        text_copy(out, WORDS_SIZE, "SCADA off");
    }
    return clients > 0 ? ROLE_TEXT : ROLE_LABEL;
}

static void draw_status(struct pen *pen, const struct console *console)
{
    header_draw_alarms(pen, console);
    pen_take(pen, GAP);
    header_draw_discharge(pen, console);
}

/* Writes `text` at the far end, if that leaves `kept` columns. */
static void offer_last(struct pen *pen, int kept, enum role role, const char *text)
{
    if (pen_measure(pen, text) + GAP + kept <= pen_room(pen)) {
        pen_take_last(pen, 1);
        pen_put_last(pen, role, text);
        pen_take_last(pen, 1);
    }
}

/* Whatever else there is gives way to the alarms and the discharge. */
static void draw_bar(struct pen pen, const struct console *console)
{
    const struct snapshot *snapshot = &console->snapshot;
    struct pen trial = pen;
    draw_status(&trial, console);
    const int status_width = trial.x - pen.x;
    trial = pen;
    pen_repeat(&trial, ROLE_TEXT, status_width, " ");

    const char *demo = snapshot->health.is_demo ? " DEMO " : "";
    const int kept = status_width + pen_measure(&pen, demo) + GAP;
    char text[WORDS_SIZE];
    offer_last(&pen, kept, ROLE_TEXT, words_time(snapshot->wall_ms, snapshot->wall_ms, text));
    if (console->is_read_only) {
        offer_last(&pen, kept, ROLE_LABEL, "read-only");
    }
    /* The counts beside it are of all sites, so the name is too. */
    char sites[WORDS_SIZE];
    const char *name = snapshot->model.site_count == 1
                           ? snapshot->model.sites[0].name
                           : words_count(snapshot->model.site_count, "site", sites);
    const int named = kept + 1 + MIN(pen_measure(&pen, name), KEPT_NAME_WIDTH);
    const enum role scada_role = describe_scada(console, text);
    offer_last(&pen, named, scada_role, text);
    offer_last(&pen, named, ROLE_LABEL,
               console_is_lost(console)       ? "detached"
               : snapshot->health.is_attached ? "attached"
                                              : "standalone");

    if (pen_room(&pen) - kept > pen_measure(&pen, " batterytop ") + pen_measure(&pen, name)) {
        pen_put(&pen, ROLE_KEY, " batterytop");
    }
    pen_take(&pen, 1);
    pen_put(&pen, ROLE_NOTICE, demo);
    const int name_room = pen_room(&pen) - status_width - GAP;
    if (name_room >= MIN(pen_measure(&pen, name), LEAST_NAME_WIDTH)) {
        pen_take(&pen, 1);
        pen_left(&pen, ROLE_TITLE, MIN(pen_measure(&pen, name), name_room), name);
    }
    pen_take(&pen, 1);
    draw_status(&pen, console);
}

int header_draw(struct console *console, struct rect area)
{
    const struct pen bar = pen_at(&console->canvas, area, 0);
    draw_bar(bar, console);
    if (console_is_lost(console)) {
        canvas_fade(&console->canvas, pen_area(&bar));
    }
    return 1 + banner_draw(console, (struct rect){area.x, area.y + 1, area.width,
                                                  area.height / BANNER_SHARE});
}
