#include "engine/desk.h"

#include <stdlib.h>
#include <string.h>

#include "history/inquire.h"
#include "model/fresh.h"
#include "store/journal.h"
#include "util/mem.h"
#include "util/text.h"

/* One open feed. */
struct visitor {
    const struct desk *desk;
    char user[USER_SIZE];
};

static void refresh(void *context, struct snapshot *snapshot)
{
    const struct visitor *visitor = context;
    live_snapshot(visitor->desk->live, snapshot);
}

static bool has_sound_place(struct live *live, const struct order *order, struct problem *problem)
{
    const struct snapshot *state = live_lock(live);
    const struct device *device = model_find_device(&state->model, order->device);
    const struct place place = {.string = order->string, .cell = order->cell};
    const bool is_known = device != NULL && device_has_place(device, place);
    const bool is_online = is_known && device_is_online(device, state->now_ms);
    const bool is_settled = state->health.is_settled;
    live_unlock(live);
    if (!is_known) {
        return problem_set(problem, "see `batterytop check`", "there is no such %s",
                           device == NULL ? "device" : "string or cell");
    }
    if (is_online && !is_settled) {
        return problem_set(problem, "try again in a moment", "the first reading is not complete");
    }
    return is_online ||
           problem_set(problem, "try again once it does", "%s does not answer", order->device);
}

static bool is_sound(const struct desk *desk, const struct order *order, struct problem *problem)
{
    if (desk->recorder == NULL) {
        return problem_set(problem, "", "this instance only reads");
    }
    if (!text_is_plain(order->note)) {
        return problem_set(problem, "", "a note must be one line of UTF-8 text");
    }
    if (order->type == ORDER_SHELVE && order->note[strspn(order->note, " ")] == '\0') {
        return problem_set(problem, "", "shelving needs a reason");
    }
    if (order->type == ORDER_SHELVE &&
        (order->duration_ms <= 0 || order->duration_ms > MAX_SHELF_MS)) {
        return problem_set(problem, "", "a shelf lasts seven days at most");
    }
    const bool needs_place = order->type == ORDER_ACCEPT_LAYOUT ||
                             (order->type == ORDER_BASELINE && order->device[0] != '\0');
    return !needs_place || has_sound_place(desk->live, order, problem);
}

static bool take_order(void *context, const struct order *given, size_t *changed,
                       struct problem *problem)
{
    const struct visitor *visitor = context;
    const struct desk *desk = visitor->desk;
    struct order order = *given;
    text_copy(order.user, sizeof order.user, visitor->user);
    *changed = 0;
    if (!is_sound(desk, &order, problem)) {
        return false;
    }
    /* A poller reads its devices' layouts with no lock, and must find the new one afresh. */
    const bool is_accepting = order.type == ORDER_ACCEPT_LAYOUT;
    uint16_t link = 0;
    if (is_accepting && !crew_suspend(desk->crew, order.device, &link)) {
        return problem_set(problem, "try again in a moment", "sites.ini is being reloaded");
    }
    struct problem cause;
    const bool is_stored = recorder_order(desk->recorder, &order, changed, &cause);
    if (is_accepting) {
        crew_resume(desk->crew, link);
    }
    if (!is_stored) {
        return problem_set(problem, cause.advice, "not done, since it cannot be stored: %s",
                           cause.what);
    }
    if (order.type == ORDER_BASELINE && *changed == 0) {
        return problem_set(problem, "", "no cell there has a fresh resistance reading");
    }
    return true;
}

static void focus(void *context, uint16_t device, uint16_t string_index)
{
    const struct visitor *visitor = context;
    crew_focus(visitor->desk->crew, visitor, device, string_index);
}

static bool journal(void *context, const struct journal_query *query, struct journal_page *page,
                    struct problem *problem)
{
    const struct visitor *visitor = context;
    return journal_read(visitor->desk->folder, query, page, problem);
}

static bool answer_inquiry(void *context, const struct inquiry *inquiry, struct rows *rows,
                           struct problem *problem)
{
    const struct desk *desk = ((const struct visitor *)context)->desk;
    if (desk->historian != NULL && inquiry->kind != INQUIRY_BASELINES) {
        historian_catch_up(desk->historian);
    }
    return inquire(desk->folder, desk->live, inquiry, rows, problem);
}

static void close_feed(void *context)
{
    focus(context, 0, 0);
    free(context);
}

static struct feed open_feed(void *context, const char *user)
{
    struct visitor *visitor = mem_new(1, sizeof *visitor);
    visitor->desk = context;
    text_copy(visitor->user, sizeof visitor->user, user);
    return (struct feed){visitor, refresh, take_order, focus, journal, answer_inquiry, close_feed};
}

struct feed_source desk_source(struct desk *desk)
{
    return (struct feed_source){desk, open_feed};
}
