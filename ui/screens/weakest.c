/* The weak cells of every site, each with its reasons, over the selected one's history. */
#include <stdlib.h>

#include "ui/screens/graph.h"
#include "ui/tour.h"
#include "util/glyph.h"
#include "util/text.h"
#include "weak/weak.h"

enum {
    RANK_WIDTH = 5,
    LEVEL_WIDTH = 8,
    MOST_REASON_LINES = 4,
    /* Further down, reasons are fewer, so the first cells tell how many lines one needs. */
    CELLS_MEASURED = 50
};

struct weakest {
    struct weak_list list;
    /* Ranking waits for a new snapshot or answer, not for each key. */
    bool is_ranked;
    int64_t sags_asked_ms;
    /* The selection stays on its cell as the ranks change, once a person has moved it. */
    int at;
    struct place chosen;
    struct scroll scroll;
};

static void update(struct console *console, void *state)
{
    (void)console;
    ((struct weakest *)state)->is_ranked = false;
}

static const struct answer *rank(struct console *console, struct weakest *weakest)
{
    const struct answer *sags =
        recall_get(&console->recall, &(struct inquiry){.kind = INQUIRY_SAGS}, false);
    if (!weakest->is_ranked || sags->asked_ms != weakest->sags_asked_ms) {
        weak_rank(&console->snapshot, &sags->rows, &weakest->list);
        weakest->is_ranked = true;
        weakest->sags_asked_ms = sags->asked_ms;
    }
    weakest->at = MAX(MIN(weakest->at, (int)weakest->list.count - 1), 0);
    for (size_t i = 0; i < weakest->list.count; i++) {
        if (place_compare(weakest->list.cells[i].place, weakest->chosen) == 0) {
            weakest->at = (int)i;
        }
    }
    return sags;
}

static struct chart_subject subject_of(const struct console *console, const struct weak_cell *cell)
{
    return subject_at(&console->snapshot.model, cell->place.device, cell->place.string,
                      cell->place.cell);
}

static char *reasons_of(const struct console *console, const struct weak_cell *cell,
                        char out[WEAK_TEXT_SIZE])
{
    return weak_describe(&console->snapshot, cell, console->canvas.is_fahrenheit, out);
}

static int reason_lines(const struct console *console, const struct weak_list *list, int width)
{
    int lines = 1;
    for (size_t i = 0; i < MIN(list->count, CELLS_MEASURED); i++) {
        char text[WEAK_TEXT_SIZE];
        const int needed =
            widget_lines(&console->canvas, width, reasons_of(console, &list->cells[i], text));
        lines = MAX(lines, needed);
    }
    return MIN(lines, MOST_REASON_LINES);
}

static void draw_cell(struct console *console, const struct weakest *weakest, int at,
                      struct rect area)
{
    const struct weak_cell *cell = &weakest->list.cells[at];
    const struct chart_subject subject = subject_of(console, cell);
    const struct model *model = &console->snapshot.model;
    const struct pen row = pen_at(&console->canvas, area, 0);
    struct pen pen = row;
    char text[SENTENCE_SIZE];
    pen_right(&pen, ROLE_LABEL, RANK_WIDTH, text_format(text, sizeof text, "%d ", at + 1));
    struct pen level = pen_take(&pen, LEVEL_WIDTH);
    pen_put(&level, cell->level == WEAK_BAD ? ROLE_CRITICAL : ROLE_WARNING,
            weak_level_name(cell->level));
    pen_put_tail(&pen, ROLE_TITLE, subject_name(console, &subject, text));
    if (model->site_count > 1) {
        widget_offer(&pen, " at ", ROLE_LABEL, model->sites[subject.device->site].name);
    }
    const struct rect reasons = {area.x + RANK_WIDTH, area.y + 1, area.width - RANK_WIDTH - 1,
                                 area.height - 1};
    widget_paragraph(&console->canvas, reasons, 0, ROLE_TEXT, reasons_of(console, cell, text));
    targets_add_item(&console->targets, area, 0, at);
    if (at == weakest->at) {
        widget_select(row, true);
    }
}

/* The channel of its gravest reason. An old sag would not show, so the next one goes before it. */
static enum channel channel_for(const struct weak_cell *cell)
{
    const bool passes_first = cell->reasons[0].sign == SIGN_SAG && cell->reason_count > 1;
    switch (cell->reasons[passes_first ? 1 : 0].sign) {
    case SIGN_RISE:
    case SIGN_RESISTANCE:
        return CHANNEL_RESISTANCE;
    case SIGN_OVER_AMBIENT:
    case SIGN_OVER_NEIGHBOURS:
        return CHANNEL_TEMPERATURE;
    case SIGN_SOH:
        return CHANNEL_SOH;
    default:
        return CHANNEL_VOLTAGE;
    }
}

static void draw_chart(struct console *console, const struct weak_cell *cell, struct rect area)
{
    const struct chart_subject subject = subject_of(console, cell);
    const enum channel channel = channel_for(cell);
    const enum time_span span = channel == CHANNEL_VOLTAGE && cell->reasons[0].sign == SIGN_SAG
                                    ? SPAN_YEAR
                                    : subject_usual_span(channel);
    graph_draw_glance(console, area, &subject, channel, span, false);
}

/* Nothing is called healthy while its discharges are unknown. */
static enum role write_verdict(const struct weak_list *list, const struct answer *sags,
                               char out[SENTENCE_SIZE])
{
    char verdict[WEAK_TEXT_SIZE];
    char text[PROBLEM_TEXT_SIZE];
    const char *excuse = answer_excuse(sags, text);
    weak_verdict(list, verdict);
    if (problem_is_set(&sags->problem)) {
        text_format(out, SENTENCE_SIZE, "%s Discharges were not judged. %s",
                    weak_is_healthy(list) ? "Nothing weak in the present readings." : verdict,
                    excuse);
        return ROLE_WARNING;
    }
    if (excuse != NULL && list->count == 0) {
        text_copy(out, SENTENCE_SIZE, excuse);
        return ROLE_LABEL;
    }
    text_copy(out, SENTENCE_SIZE, verdict);
    return weak_is_healthy(list) ? ROLE_GOOD : list->count > 0 ? ROLE_TEXT : ROLE_WARNING;
}

static void draw(struct console *console, void *state, struct rect area)
{
    struct weakest *weakest = state;
    struct canvas *canvas = &console->canvas;
    struct scroll *scroll = &weakest->scroll;
    const struct weak_list *list = &weakest->list;
    char verdict[SENTENCE_SIZE];
    const enum role role = write_verdict(list, rank(console, weakest), verdict);
    const int top = widget_lines(canvas, area.width - 4, verdict) + 1;
    const int pitch = 1 + reason_lines(console, list, area.width - RANK_WIDTH - 3);
    /* The list comes first: only a tall terminal has the chart under one that scrolls. */
    const int needed = 2 + top + pitch * (int)list->count;
    const int height =
        area.height >= 4 * GLANCE_LEAST_HEIGHT ? MIN(needed, area.height * 3 / 5) : needed;
    if (list->count > 0 && area.height - height >= GLANCE_LEAST_HEIGHT) {
        draw_chart(console, &list->cells[weakest->at],
                   (struct rect){area.x, area.y + height, area.width, area.height - height});
        area.height = height;
    }
    struct box box = widget_box(canvas, area, true, "Weakest cells");
    widget_simulated(&box, &console->snapshot);
    scroll_fit(scroll, (int)list->count, 1, (box.inside.height - top) / pitch);
    if (list->count == 0) {
        widget_centre(canvas, box.inside, role, verdict);
        return;
    }
    widget_paragraph(canvas, widget_inset(box.inside, 1), 0, role, verdict);
    scroll_reveal(scroll, weakest->at);
    for (int at = scroll_first(scroll); at < scroll_end(scroll); at++) {
        const int y = top + (at - scroll->top) * pitch;
        draw_cell(console, weakest, at,
                  (struct rect){box.inside.x, box.inside.y + y, box.inside.width,
                                MIN(pitch, box.inside.height - y)});
    }
    widget_position(&box, scroll);
}

static bool point(struct console *console, void *state, int pane, int item)
{
    struct weakest *weakest = state;
    const bool was_selected = item == weakest->at;
    (void)console;
    (void)pane;
    if (item < (int)weakest->list.count) {
        weakest->at = item;
        weakest->chosen = weakest->list.cells[item].place;
    }
    return was_selected;
}

static bool aim(struct console *console, void *state)
{
    const struct weakest *weakest = state;
    if (weakest->list.count == 0) {
        console_say(console, "No cell is selected");
        return false;
    }
    return tour_select(console, weakest->list.cells[weakest->at].place);
}

static bool act(struct console *console, void *state, enum action action)
{
    struct weakest *weakest = state;
    if (scroll_is_move(action)) {
        point(console, weakest, 0, scroll_step(&weakest->scroll, weakest->at, action));
    } else if (action == ACTION_OPEN && aim(console, weakest)) {
        console_show(console, &details_screen);
    }
    return scroll_is_move(action);
}

static int find(struct console *console, void *state, const char *query, int nth)
{
    struct weakest *weakest = state;
    int count = 0;
    for (size_t i = 0; i < weakest->list.count; i++) {
        const struct chart_subject subject = subject_of(console, &weakest->list.cells[i]);
        char text[SENTENCE_SIZE];
        if ((glyph_text_matches(subject_name(console, &subject, text), query) ||
             glyph_text_matches(reasons_of(console, &weakest->list.cells[i], text), query)) &&
            count++ == nth) {
            point(console, weakest, 0, (int)i);
        }
    }
    return count;
}

static bool selection_has_alarm(const struct console *console, const void *state,
                                const struct alarm *alarm)
{
    const struct weakest *weakest = state;
    (void)console;
    return weakest->list.count > 0 &&
           place_compare(alarm->place, weakest->list.cells[weakest->at].place) == 0;
}

static void close_weakest(void *state)
{
    free(((struct weakest *)state)->list.cells);
}

const struct screen weakest_screen = {
    .state_size = sizeof(struct weakest),
    .actions = (const enum action[]){ACTION_BACK, ACTION_OPEN, ACTION_CHART, ACTION_DISCHARGES,
                                     ACTION_BASELINE, ACTION_FIND, ACTION_ACK, ACTION_NEXT_ALARM,
                                     ACTION_NONE},
    .draw = draw,
    .act = act,
    .update = update,
    .close = close_weakest,
    .point = point,
    .aim = aim,
    .find = find,
    .selection_has_alarm = selection_has_alarm,
};
