#include "poll/job.h"

#include <string.h>

#include "model/fresh.h"
#include "poll/diagnosis.h"

enum {
    FIRST_BACKOFF_MS = 250,
    MAX_BACKOFF_MS = 5000,
    /* After this many steps of nothing but silence, a pass gives up on that string. */
    MAX_STRIKES = 5,
    /* Looking again for absent units takes at most one part in this many of the time. */
    SEARCH_SHARE = 10,
    /* The longest that a single reading pauses before it confirms a limit alarm. */
    CONFIRM_PAUSE_MS = 1000
};

static void restart(struct job *job)
{
    memset(job->lanes, 0, sizeof job->lanes);
    job->started_ms = clock_now_ms();
    /* The model may hold readings already, but the driver knows nothing yet. */
    job->lanes[LANE_SWEEP].is_held = true;
    job->lanes[LANE_FOCUS].is_held = true;
    job->is_discovered = job->session.driver->discover == NULL;
}

void job_init(struct job *job, const struct driver *driver, const struct device_settings *settings,
              struct link *link, struct publisher publisher, bool is_once)
{
    *job = (struct job){.is_once = is_once, .whole_pass_ms = -1};
    session_init(&job->session, driver, settings, link, publisher);
    /* After a reload, the cells that were carried over are as old as a sweep is long. */
    job->last_sweep_ms = job->session.device->contact.sweep_ms;
    restart(job);
}

void job_free(struct job *job)
{
    limiter_free(job->session.publisher.limiter);
    session_free(&job->session);
    details_free(&job->contact.details);
}

static bool is_down(const struct job *job)
{
    return job->failed_passes > 0;
}

static bool is_readable(const struct job *job, uint16_t index)
{
    const struct device *device = job->session.device;
    return index >= 1 && index <= device->string_count &&
           device->strings[index - 1].reading.read_ms >= job->started_ms &&
           reading_is_fresh(device, &device->strings[index - 1].reading, clock_now_ms());
}

/* The next one that the lane should read, or 0. */
static uint16_t next_string(const struct job *job, enum lane_kind kind, uint16_t after)
{
    for (uint16_t index = (uint16_t)(after + 1); index <= job->session.device->string_count;
         index++) {
        if (is_readable(job, index) &&
            (kind != LANE_FOCUS || (index < 64 && flag_is_set(job->focus, (uint8_t)index)))) {
            return index;
        }
    }
    return 0;
}

static int64_t period_ms(const struct job *job)
{
    const struct session *session = &job->session;
    const int64_t wanted_ms = MAX(session->settings->interval_ms, session->min_interval_ms);
    return job->is_once ? MAX(wanted_ms, session->settings->stale_after_ms / 3) : wanted_ms;
}

bool job_lane_is_open(const struct job *job, enum lane_kind kind)
{
    const struct driver *driver = job->session.driver;
    const struct lane *lane = &job->lanes[kind];
    if (kind == LANE_SUMMARY) {
        return true;
    }
    if (kind == LANE_DISCOVERY) {
        return driver->discover != NULL && !(job->is_once && job->is_discovered);
    }
    if (driver->read_cells == NULL || is_down(job) || lane->is_held) {
        return false;
    }
    if (kind == LANE_SWEEP) {
        return (lane->is_running || next_string(job, LANE_SWEEP, 0) != 0) &&
               (job->is_discovered || !job->is_once);
    }
    /* A quick sweep reads the string on screen often enough. With one string the sweep is all
     * there is, so a driver never has two passes over the same pages under way. */
    const bool is_sweep_slow = MAX(job->last_sweep_ms, job->this_sweep_ms) > period_ms(job);
    return is_sweep_slow && next_string(job, LANE_FOCUS, 0) != 0 &&
           next_string(job, LANE_SWEEP, next_string(job, LANE_SWEEP, 0)) != 0;
}

enum priority job_priority(const struct job *job, enum lane_kind kind)
{
    static const enum priority usual[LANES] = {PRIORITY_URGENT, PRIORITY_FOCUS, PRIORITY_SWEEP,
                                               PRIORITY_SPARE};
    if (is_down(job)) {
        return PRIORITY_SPARE;
    }
    return kind == LANE_DISCOVERY && !job->is_discovered ? PRIORITY_URGENT : usual[kind];
}

static void begin_pass(struct job *job, enum lane_kind kind, int64_t now_ms)
{
    struct lane *lane = &job->lanes[kind];
    *lane = (struct lane){
        .is_running = true,
        .string = next_string(job, kind, 0),
        .started_ms = now_ms,
        .passes = lane->passes,
        .answers_at_start = job->answers,
        .problem = lane->problem,
        .is_problem_on_link = lane->is_problem_on_link,
    };
    if (kind == LANE_SWEEP) {
        job->this_sweep_ms = 0;
        job->sweep_mark_ms = now_ms;
    }
}

/* Judges the device by a pass that should have been answered. */
static void judge_contact(struct job *job, struct lane *lane, int64_t now_ms)
{
    struct session *session = &job->session;
    if (!lane->has_asked || job->answers > lane->answers_at_start) {
        return;
    }
    if (job->failed_passes == 0 && session->driver->distrust != NULL) {
        session->driver->distrust(session);
    }
    const int64_t backoff_ms = (int64_t)FIRST_BACKOFF_MS << MIN(job->failed_passes, 8);
    job->failed_passes++;
    lane->due_ms = now_ms + MAX(MIN(backoff_ms, MAX_BACKOFF_MS), session->min_interval_ms);
}

static void make_due(struct job *job, enum lane_kind kind, int64_t now_ms)
{
    job->lanes[kind].due_ms = MIN(job->lanes[kind].due_ms, now_ms);
}

/* Parts that are only stated or remembered have yet to be asked with the full time-out. */
static bool has_unread_parts(const struct job *job)
{
    const struct device *device = job->session.device;
    bool has_any = false;
    for (const struct ups *ups = device->ups; ups < device->ups + device->ups_count; ups++) {
        has_any |= ups->presence == PRESENCE_PRESENT && ups->reading.read_ms < job->started_ms;
    }
    for (uint16_t i = 0; i < device->string_count; i++) {
        const struct string *string = &device->strings[i];
        has_any |=
            string->presence == PRESENCE_PRESENT && string->reading.read_ms < job->started_ms;
    }
    return has_any;
}

static void read_again(struct job *job, int64_t due_ms)
{
    job->lanes[LANE_SUMMARY] = (struct lane){.due_ms = due_ms};
    job->lanes[LANE_SWEEP] = (struct lane){.is_held = true};
}

static void end_pass(struct job *job, enum lane_kind kind, enum step step, int64_t now_ms)
{
    struct lane *lane = &job->lanes[kind];
    lane->is_running = false;
    lane->passes++;
    lane->due_ms = MAX(lane->started_ms + period_ms(job), now_ms);
    if (!lane->has_problem) {
        lane->problem = (struct problem){0};
    }
    if (kind == LANE_SWEEP) {
        /* One that ends before all strings have been met says little of how long they take. */
        const bool is_whole = job->is_discovered && job->lanes[LANE_SUMMARY].passes > 0;
        job->last_sweep_ms = MAX(job->this_sweep_ms, is_whole ? 0 : job->last_sweep_ms);
        job->whole_pass_ms = job->this_sweep_ms;
    } else if (job->session.driver->read_cells == NULL && !lane->has_problem) {
        job->whole_pass_ms = now_ms - lane->started_ms;
    }
    const bool is_first_search = kind == LANE_DISCOVERY && !job->is_discovered;
    /* A search may rightly meet nothing but refusals, on a device that answers its summary. */
    if (kind == LANE_SUMMARY || (is_first_search && (is_down(job) || job->answers == 0))) {
        judge_contact(job, lane, now_ms);
    }
    if (is_first_search && !lane->has_lost_link && !is_down(job)) {
        job->is_discovered = true;
        if (has_unread_parts(job)) {
            job->lanes[LANE_SUMMARY] = (struct lane){.problem = job->lanes[LANE_SUMMARY].problem};
        }
    }
    if (kind == LANE_SUMMARY) {
        publish_retired_limits(&job->session.publisher);
    }
    if (step == STEP_REREAD) {
        read_again(job, NEVER);
    }
}

static enum step step_cells(struct job *job, enum lane_kind kind)
{
    struct session *session = &job->session;
    struct lane *lane = &job->lanes[kind];
    const uint32_t cursor = lane->cursor;
    /* The string may have gone stale, or off the screen. */
    const bool is_wanted =
        lane->string != 0 && next_string(job, kind, (uint16_t)(lane->string - 1)) == lane->string;
    enum step step =
        is_wanted ? session->driver->read_cells(session, lane->string, &lane->cursor) : STEP_DONE;
    if (session->log.outcome < OUTCOME_SILENT) {
        lane->strikes = 0;
    } else if (lane->strikes++ == 0) {
        /* If the device has gone, the pass waits here instead of failing its way to the end. */
        lane->cursor = cursor;
        lane->is_held = true;
        make_due(job, LANE_SUMMARY, clock_now_ms());
        return STEP_MORE;
    } else if (lane->strikes >= MAX_STRIKES && session->log.answers == 0) {
        step = STEP_DONE;
    }
    if (step != STEP_DONE) {
        return step;
    }
    lane->string = next_string(job, kind, lane->string);
    lane->cursor = 0;
    lane->strikes = 0;
    return lane->string != 0 ? STEP_MORE : STEP_DONE;
}

static void take_log(struct job *job, enum lane_kind kind, int64_t now_ms)
{
    const struct step_log *log = &job->session.log;
    struct lane *lane = &job->lanes[kind];
    lane->has_asked |= log->requests > 0;
    lane->has_lost_link |= log->outcome == OUTCOME_NO_LINK;
    if (problem_is_set(&log->problem)) {
        lane->has_problem = true;
        lane->problem = log->problem;
        lane->is_problem_on_link = log->outcome != OUTCOME_OK;
    }
    /* A later search takes minutes, and one bad frame in it is soon old news. */
    struct lane *search = &job->lanes[LANE_DISCOVERY];
    if (log->answers > 0 && search->is_problem_on_link) {
        search->problem = (struct problem){0};
    }
    job->answers += log->answers;
    if (log->answers > 0 && is_down(job)) {
        /* What was wrong while it was down is no longer news. */
        for (size_t other = 0; other < LANES; other++) {
            job->lanes[other].problem = other == kind ? log->problem : (struct problem){0};
        }
        job->failed_passes = 0;
        job->sweep_mark_ms = now_ms;
        make_due(job, LANE_SUMMARY, now_ms + period_ms(job));
    }
    if (log->answers > 0 && (kind == LANE_SUMMARY || !job->is_discovered)) {
        job->lanes[LANE_FOCUS].is_held = false;
        job->lanes[LANE_SWEEP].is_held = false;
    }
}

static void publish(struct job *job)
{
    const struct session *session = &job->session;
    struct contact *contact = &job->contact;
    contact->sweep_ms = MAX(job->last_sweep_ms, job->this_sweep_ms);
    contact->problem = (struct problem){0};
    for (size_t kind = 0; kind < LANES && !problem_is_set(&contact->problem); kind++) {
        contact->problem = kind != LANE_FOCUS ? job->lanes[kind].problem : contact->problem;
    }
    diagnose(session, job->whole_pass_ms, contact);
    publish_contact(&session->publisher, contact, session->log.answers > 0);

    /* A device that may only be polled slowly is not stale between two polls. */
    const int64_t stale_after_ms =
        MAX(session->settings->stale_after_ms, 3 * session->min_interval_ms);
    if (stale_after_ms != session->device->stale_after_ms) {
        publish_stale_after(&session->publisher, stale_after_ms);
    }
}

/* A single reading cannot wait out a limit's delay, so it reads everything once more instead. */
static void conclude(struct job *job, int64_t now_ms)
{
    const struct session *session = &job->session;
    if (!job->is_once || job->conclusions >= 2 || is_down(job) || !job_is_complete(job)) {
        return;
    }
    const bool has_doubts = publish_conclusion(&session->publisher);
    job->conclusions += has_doubts ? 1 : 2;
    if (job->conclusions == 1) {
        const int64_t pause_ms = MIN(session->settings->interval_ms, CONFIRM_PAUSE_MS);
        read_again(job, now_ms + MAX(pause_ms, session->min_interval_ms));
    }
}

void job_step(struct job *job, enum lane_kind kind)
{
    struct session *session = &job->session;
    struct lane *lane = &job->lanes[kind];
    const int64_t start_ms = clock_now_ms();
    if (!lane->is_running) {
        begin_pass(job, kind, start_ms);
    }
    session_begin_step(session);
    session->is_down = is_down(job);
    enum step step = STEP_DONE;
    if (kind == LANE_SUMMARY) {
        step = session->driver->read_summary(session, &lane->cursor);
    } else if (kind == LANE_DISCOVERY) {
        step = session->driver->discover(session, &lane->cursor);
    } else {
        step = step_cells(job, kind);
    }

    const int64_t now_ms = clock_now_ms();
    take_log(job, kind, now_ms);
    if (kind == LANE_SWEEP) {
        /* Time lost to silence would make old cells look fresh. */
        const int64_t until_ms = session->log.outcome < OUTCOME_SILENT ? now_ms : start_ms;
        job->this_sweep_ms += MAX(until_ms - job->sweep_mark_ms, 0);
        job->sweep_mark_ms = now_ms;
    }
    if (step == STEP_MORE) {
        lane->due_ms = MAX(now_ms, session->log.resume_ms);
    } else {
        end_pass(job, kind, step, now_ms);
    }
    if (kind == LANE_DISCOVERY && job->is_discovered) {
        lane->due_ms = now_ms + MAX(period_ms(job), SEARCH_SHARE * (now_ms - start_ms));
    }
    publish(job);
    conclude(job, now_ms);
}

void job_accept_layout(struct job *job)
{
    struct session *session = &job->session;
    publish_forget_vanished(&session->publisher);
    memset(session->state, 0, session->driver->state_size);
    restart(job);
}

bool job_is_complete(const struct job *job)
{
    const struct lane *sweep = &job->lanes[LANE_SWEEP];
    const bool has_cells =
        job->session.driver->read_cells != NULL && next_string(job, LANE_SWEEP, 0) != 0;
    return is_down(job) || (job->is_discovered && job->lanes[LANE_SUMMARY].passes > 0 &&
                            (sweep->passes > 0 || !has_cells));
}
