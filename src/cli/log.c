#include "cli/log.h"

#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    MAX_WAITING = 1000,
    /* For a reader that has fallen behind. */
    PATIENCE_MS = 200,
    /* A slow reader must not draw out a stop. */
    UNSTORED_LIMIT_MS = 1000,
    /* A link that fails in turns in different ways must not fill the log. */
    DEVICE_REST_MS = 600000,
    LINE_SIZE = 2 * sizeof(struct problem)
};

struct said {
    char line[LINE_SIZE];
    int64_t said_ms;
    bool is_due;
};

void log_init(struct log *log)
{
    *log = (struct log){0};
    inbox_init(&log->inbox, MAX_WAITING);
}

void log_free(struct log *log)
{
    inbox_free(&log->inbox);
    free(log->said);
}

void log_line(struct log *log, const char *format, ...)
{
    /* A pipe that has any room takes this much at once. */
    char line[PIPE_BUF] = "";
    if (log->skipped > 0) {
        text_format(line, sizeof line, "batterytop: %zu lines of this log were left out\n",
                    log->skipped);
    }
    const size_t lead = strlen(text_append(line, sizeof line, "batterytop: "));
    va_list arguments;
    va_start(arguments, format);
    text_vformat(line + lead, sizeof line - lead - 1, format, arguments);
    va_end(arguments);
    const size_t length = strlen(text_append(line, sizeof line, "\n"));

    struct pollfd reader = {.fd = STDERR_FILENO, .events = POLLOUT};
    const bool is_written = poll(&reader, 1, log->skipped > 0 ? 0 : PATIENCE_MS) > 0 &&
                            write(STDERR_FILENO, line, length) == (ssize_t)length;
    log->skipped = is_written ? 0 : log->skipped + 1;
}

static void log_event(struct log *log, const char *lead, const struct event *event)
{
    char text[EVENT_TEXT_SIZE];
    event_describe(event, text);
    if (event->alarm_id[0] != '\0') {
        log_line(log, "%s%s %s: %s", lead, event_name(event->type), event->alarm_id, text);
    } else {
        log_line(log, "%s%s", lead, text);
    }
}

void log_news(struct log *log)
{
    struct batch batch = {0};
    inbox_take(&log->inbox, &batch);
    for (size_t i = 0; i < batch.count; i++) {
        log_event(log, "", &batch.items[i].event);
    }
    if (batch.dropped > 0) {
        log_line(log, "%zu more events came too fast for this log", batch.dropped);
    }
    batch_free(&batch);
}

void log_unstored(const struct batch *batch)
{
    struct log log = {0};
    const int64_t deadline_ms = clock_now_ms() + UNSTORED_LIMIT_MS;
    size_t listed = 0;
    for (; listed < batch->count && clock_now_ms() < deadline_ms; listed++) {
        const struct event *event = &batch->items[listed].event;
        char time[CLOCK_ISO_SIZE];
        char lead[2 * CLOCK_ISO_SIZE];
        text_format(lead, sizeof lead, "never stored: %s ", clock_iso(event->wall_ms, time));
        log_event(&log, lead, event);
    }
    if (batch->count + batch->dropped > 0) {
        log_line(&log, "events that were never stored: %zu, of which %zu are listed above",
                 batch->count + batch->dropped, listed);
    }
}

static void offer(struct said *said, const char *line, int64_t now_ms, int64_t rest_ms)
{
    if (strcmp(said->line, line) != 0 &&
        (said->said_ms == NEVER || now_ms - said->said_ms >= rest_ms)) {
        text_copy(said->line, sizeof said->line, line);
        said->is_due = line[0] != '\0';
        said->said_ms = said->is_due ? now_ms : said->said_ms;
    }
}

static char *describe(const char *subject, const struct problem *problem, char line[LINE_SIZE])
{
    char text[PROBLEM_TEXT_SIZE];
    return problem_is_set(problem)
               ? text_format(line, LINE_SIZE, "%s: %s", subject, problem_text(problem, text))
               : text_copy(line, LINE_SIZE, "");
}

static char *describe_site(const struct site *site, char line[LINE_SIZE])
{
    if (problem_is_set(&site->serving.problem)) {
        return describe(site->id, &site->serving.problem, line);
    }
    return site->serving.is_listening
               ? text_format(line, LINE_SIZE, "site %s is served on %s", site->id,
                             site->serving.address)
               : text_format(line, LINE_SIZE, "site %s is not served: listen is off", site->id);
}

void log_changes(struct log *log, struct live *live)
{
    const struct snapshot *state = live_lock(live);
    const struct model *model = &state->model;
    const size_t count = 3U + model->site_count + model->device_count;
    if (count != log->said_count) {
        log->said = mem_resize(log->said, 0, count, sizeof *log->said);
        log->said_count = count;
    }
    char line[LINE_SIZE];
    struct said *said = log->said;
    offer(said++, describe("not storing", &state->health.storing, line), state->now_ms, 0);
    offer(said++, describe("no console can attach", &state->health.attach, line), state->now_ms, 0);
    offer(said++, describe("no metrics", &state->health.metrics, line), state->now_ms, 0);
    for (uint16_t i = 0; i < model->site_count; i++) {
        offer(said++, describe_site(&model->sites[i], line), state->now_ms, 0);
    }
    for (uint16_t i = 0; i < model->device_count; i++) {
        const struct device *device = &model->devices[i];
        offer(said++, describe(device->id, &device->contact.problem, line), state->now_ms,
              DEVICE_REST_MS);
    }
    live_unlock(live);

    for (said = log->said; said < log->said + count; said++) {
        if (said->is_due) {
            said->is_due = false;
            log_line(log, "%s", said->line);
        }
    }
}
