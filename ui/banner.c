#include "ui/banner.h"

#include "ui/words.h"
#include "util/text.h"

enum {
    MOST_ROWS_EACH = 3,
    /* Kept for bare labels. They take more where they must, since none may be left out. */
    LABEL_ROWS = 2
};

struct trouble {
    const char *label;
    char text[SENTENCE_SIZE];
};

const struct site *banner_unserved_site(const struct model *model)
{
    for (uint16_t i = 0; i < model->site_count; i++) {
        if (problem_is_set(&model->sites[i].serving.problem)) {
            return &model->sites[i];
        }
    }
    return NULL;
}

/* The gravest first. Returns how many there are. */
static int list_troubles(const struct snapshot *snapshot, struct trouble *troubles)
{
    int count = 0;
    for (size_t topic = 0; topic < HEALTH_PROBLEMS; topic++) {
        const struct problem *problem = health_problem(&snapshot->health, topic);
        if (problem_is_set(problem)) {
            troubles[count].label = health_topics[topic].label;
            problem_text(problem, troubles[count++].text);
        }
    }
    const struct site *site = banner_unserved_site(&snapshot->model);
    if (site != NULL) {
        char problem[PROBLEM_TEXT_SIZE];
        const bool is_named = snapshot->model.site_count > 1;
        troubles[count].label = "NO SCADA";
        text_format(troubles[count++].text, SENTENCE_SIZE, "%s%s%s", is_named ? site->name : "",
                    is_named ? ": " : "", problem_text(&site->serving.problem, problem));
    }
    return count;
}

static void draw_label(struct pen *pen, const struct trouble *trouble, bool is_lost)
{
    pen_format(pen, is_lost ? ROLE_CRITICAL_UNACKED : ROLE_WARNING_UNACKED, " %s ", trouble->label);
    pen_take(pen, 1);
}

/* Returns the rows that it took. */
static int draw_whole(struct canvas *canvas, struct rect area, const struct trouble *trouble,
                      bool is_lost)
{
    struct pen pen = pen_at(canvas, area, 0);
    draw_label(&pen, trouble, is_lost);
    const struct rect rest = {pen.x, area.y, pen_room(&pen), area.height};
    const int rows =
        widget_paragraph(canvas, rest, 0, is_lost ? ROLE_CRITICAL : ROLE_WARNING, trouble->text);
    return MIN(rows, area.height);
}

static int draw_labels(struct canvas *canvas, struct rect area, const struct trouble *troubles,
                       int count)
{
    int row = 0;
    struct pen pen = pen_at(canvas, area, row);
    for (int i = 0; i < count; i++) {
        if (pen_measure(&pen, troubles[i].label) + 2 > pen_room(&pen)) {
            pen = pen_at(canvas, area, ++row);
        }
        draw_label(&pen, &troubles[i], false);
    }
    pen_put(&pen, ROLE_LABEL, "d says why");
    return row + 1;
}

int banner_draw(struct console *console, struct rect area)
{
    struct trouble troubles[HEALTH_PROBLEMS + 1];
    const int count = list_troubles(&console->snapshot, troubles);
    /* Where they cannot have a row each, the lesser ones are only named. */
    const int explained = count <= area.height ? count : area.height - LABEL_ROWS;
    struct rect rest = widget_inset(area, 1);
    for (int i = 0; i < explained; i++) {
        const int kept = explained - i - 1 + (explained < count ? LABEL_ROWS : 0);
        rest.height = MIN(area.y + area.height - rest.y - kept, MOST_ROWS_EACH);
        rest.y +=
            draw_whole(&console->canvas, rest, &troubles[i], i == 0 && console_is_lost(console));
    }
    if (explained < count) {
        rest.height = count;
        rest.y += draw_labels(&console->canvas, rest, &troubles[explained], count - explained);
    }
    area.height = rest.y - area.y;
    targets_add_key(&console->targets, area, bindings[ACTION_DIAGNOSTICS].keys[0]);
    return area.height;
}
