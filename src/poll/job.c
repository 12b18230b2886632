#include "poll/job.h"

#include "poll/agenda.h"
#include "poll/diagnosis.h"
#include "poll/pass.h"

enum {
    /* After this many failed steps in a row, a sweep gives up on that string and a search ends. */
    MAX_STRIKES = 5,
    /* Looking again for absent units takes at most one part in this many of the time. */
    SEARCH_SHARE = 10,
    /* The longest that a single reading pauses before it confirms a limit alarm. */
    CONFIRM_PAUSE_MS = 1000
};

void job_init(struct job *job, const struct driver *driver, const struct device_settings *settings,
              struct link *link, struct publisher publisher, bool is_once)
{
    *job = (struct job){.is_once = is_once, .whole_pass_ms = -1};
    session_init(&job->session, driver, settings, link, publisher);
    /* After a reload, the cells that were carried over are as old as a sweep is long. */
    job->sweep_time.last_pass_ms = job->session.device->contact.sweep_ms;
    job->started_ms = clock_now_ms();
    /* The model may hold readings already, but the driver knows nothing yet. */
    job->lanes[LANE_SWEEP].is_held = true;
    job->lanes[LANE_FOCUS].is_held = true;
    job->is_discovered = driver->discover == NULL;
}

void job_free(struct job *job)
{
    limiter_free(job->session.publisher.limiter);
    session_free(&job->session);
    details_free(&job->contact.details);
}

static void make_due(struct job *job, enum lane_kind kind, int64_t now_ms)
{
    job->lanes[kind].due_ms = MIN(job->lanes[kind].due_ms, now_ms);
}

static enum step step_search(struct job *job)
{
    struct session *session = &job->session;
    struct lane *lane = &job->lanes[LANE_DISCOVERY];
    const uint32_t cursor = lane->cursor;
    const enum step step = session->driver->discover(session, &lane->cursor);
    if (session->log.outcome != OUTCOME_NO_LINK) {
        lane->strikes = 0;
        return step;
    }
    if (cursor == 0 || job_is_down(job) || lane->strikes + 1 >= MAX_STRIKES) {
        return STEP_FAILED;
    }
    /* Each silent unit costs the connection, and a device may be slow to take the next. Starting
     * over would never get past that unit. */
    lane->cursor = cursor;
    session->log.resume_ms = clock_now_ms() + pass_backoff_ms(lane->strikes++);
    return STEP_MORE;
}

/* A string that has fallen silent as a whole must not hold up the cells of the others. */
static bool is_hopeless(const struct job *job, const struct lane *lane)
{
    return lane->strikes >= MAX_STRIKES ||
           job->session.device->strings[lane->string - 1].reading.read_ms < lane->struck_ms;
}

static enum step step_cells(struct job *job, enum lane_kind kind)
{
    struct session *session = &job->session;
    struct lane *lane = &job->lanes[kind];
    const uint32_t cursor = lane->cursor;
    /* The string may have gone stale, or off the screen. */
    const bool is_wanted = lane->string != 0 &&
                           job_next_string(job, kind, (uint16_t)(lane->string - 1)) == lane->string;
    enum step step =
        is_wanted ? session->driver->read_cells(session, lane->string, &lane->cursor) : STEP_DONE;
    if (session->log.outcome < OUTCOME_SILENT) {
        lane->strikes = 0;
    } else if (lane->strikes++ == 0) {
        /* If the device has gone, the pass waits here instead of failing its way to the end. */
        lane->cursor = cursor;
        lane->is_held = true;
        lane->struck_ms = clock_now_ms();
        make_due(job, LANE_SUMMARY, clock_now_ms());
        return STEP_MORE;
    } else if (session->log.answers == 0 && is_hopeless(job, lane)) {
        step = STEP_DONE;
    }
    if (step != STEP_DONE) {
        return step;
    }
    if (is_wanted) {
        number_set_add(&lane->strings_read, lane->string);
        publish_swept(&session->publisher, lane->string);
    }
    lane->string = job_next_string(job, kind, lane->string);
    lane->cursor = 0;
    lane->strikes = 0;
    return lane->string != 0 ? STEP_MORE : STEP_DONE;
}

static void take_log(struct job *job, enum lane_kind kind, int64_t now_ms)
{
    const struct step_log *log = &job->session.log;
    struct lane *lane = &job->lanes[kind];
    lane->has_asked |= log->requests > 0;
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
    if (log->answers > 0 && job_is_down(job)) {
        /* What was wrong while it was down is no longer news. */
        for (size_t other = 0; other < LANES; other++) {
            job->lanes[other].problem = other == kind ? log->problem : (struct problem){0};
        }
        job->failed_passes = 0;
        stopwatch_skip(&job->sweep_time, now_ms);
        make_due(job, LANE_SUMMARY, now_ms + job_period_ms(job));
    }
    if (log->answers > 0 && (kind == LANE_SUMMARY || !job->is_discovered)) {
        job->lanes[LANE_FOCUS].is_held = false;
        job->lanes[LANE_SWEEP].is_held = false;
    }
}

/* Readings may get older where a pass is long, so time lost to failures must not count. */
static void time_step(struct job *job, enum lane_kind kind, int64_t start_ms, int64_t now_ms)
{
    const struct session *session = &job->session;
    const bool is_silent = session->log.outcome >= OUTCOME_SILENT;
    if (kind == LANE_SWEEP) {
        stopwatch_count(&job->sweep_time, is_silent ? start_ms : now_ms);
        stopwatch_skip(&job->sweep_time, now_ms);
    } else if (kind == LANE_SUMMARY) {
        const bool has_stalled =
            now_ms - job->summary_time.mark_ms > session->device->stale_after_ms;
        if (!is_silent && !has_stalled) {
            stopwatch_count(&job->summary_time, now_ms);
        }
        stopwatch_skip(&job->summary_time, now_ms);
    }
}

/* A single reading cannot wait out a limit's delay, so it reads everything once more instead. */
static void confirm_limits(struct job *job, int64_t now_ms)
{
    const struct session *session = &job->session;
    if (!job->is_once || job->conclusions >= 2 || job_is_down(job) || !job_is_complete(job)) {
        return;
    }
    const bool has_doubts = publish_conclusion(&session->publisher);
    job->conclusions += has_doubts ? 1 : 2;
    if (job->conclusions == 1) {
        const int64_t pause_ms = MIN(session->settings->interval_ms, CONFIRM_PAUSE_MS);
        pass_read_again(job, now_ms + MAX(pause_ms, session->min_interval_ms));
    }
}

void job_step(struct job *job, enum lane_kind kind)
{
    struct session *session = &job->session;
    struct lane *lane = &job->lanes[kind];
    const int64_t start_ms = clock_now_ms();
    if (!lane->is_running) {
        pass_begin(job, kind, start_ms);
    }
    session_begin_step(session);
    session->is_down = job_is_down(job);
    enum step step = STEP_DONE;
    if (kind == LANE_SUMMARY) {
        step = session->driver->read_summary(session, &lane->cursor);
    } else if (kind == LANE_DISCOVERY) {
        step = step_search(job);
    } else {
        step = step_cells(job, kind);
    }

    const int64_t now_ms = clock_now_ms();
    take_log(job, kind, now_ms);
    time_step(job, kind, start_ms, now_ms);
    if (step == STEP_MORE) {
        lane->due_ms = MAX(now_ms, session->log.resume_ms);
    } else {
        pass_end(job, kind, step, now_ms);
    }
    if (kind == LANE_DISCOVERY && job->is_discovered) {
        lane->due_ms = now_ms + MAX(job_period_ms(job), SEARCH_SHARE * (now_ms - start_ms));
    }
    diagnosis_publish(job);
    confirm_limits(job, now_ms);
}
