#include "poll/pass.h"

#include "poll/agenda.h"

enum {
    FIRST_BACKOFF_MS = 250,
    MAX_BACKOFF_MS = 5000
};

int64_t pass_backoff_ms(uint32_t failures)
{
    return MIN((int64_t)FIRST_BACKOFF_MS << MIN(failures, 8), MAX_BACKOFF_MS);
}

void pass_read_again(struct job *job, int64_t due_ms)
{
    job->lanes[LANE_SUMMARY] = (struct lane){.due_ms = due_ms};
    job->lanes[LANE_SWEEP] = (struct lane){.is_held = true};
}

void pass_begin(struct job *job, enum lane_kind kind, int64_t now_ms)
{
    struct lane *lane = &job->lanes[kind];
    *lane = (struct lane){
        .is_running = true,
        .string = job_next_string(job, kind, 0),
        .started_ms = now_ms,
        .passes = lane->passes,
        .answers_at_start = job->answers,
        .problem = lane->problem,
        .is_problem_on_link = lane->is_problem_on_link,
    };
    if (kind == LANE_SWEEP) {
        stopwatch_start(&job->sweep_time, now_ms);
    } else if (kind == LANE_SUMMARY) {
        stopwatch_start(&job->summary_time, now_ms);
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
    lane->due_ms = now_ms + MAX(pass_backoff_ms(job->failed_passes), session->min_interval_ms);
    job->failed_passes++;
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

static void end_first_search(struct job *job, enum step step, int64_t now_ms)
{
    struct lane *lane = &job->lanes[LANE_DISCOVERY];
    if (step == STEP_FAILED || job_is_down(job)) {
        lane->due_ms = now_ms + pass_backoff_ms(job->failed_searches);
        judge_contact(job, lane, now_ms);
        job->failed_searches += job_is_down(job) ? 0 : 1;
        return;
    }
    job->is_discovered = true;
    job->failed_searches = 0;
    if (has_unread_parts(job)) {
        job->lanes[LANE_SUMMARY] = (struct lane){.problem = job->lanes[LANE_SUMMARY].problem};
    }
}

static void end_summary(struct job *job, int64_t now_ms)
{
    struct lane *lane = &job->lanes[LANE_SUMMARY];
    stopwatch_stop(&job->summary_time);
    if (job->session.driver->read_cells == NULL && !lane->has_problem) {
        job->whole_pass_ms = now_ms - lane->started_ms;
    }
    judge_contact(job, lane, now_ms);
    publish_retired_limits(&job->session.publisher);
}

static void end_sweep(struct job *job)
{
    /* One that ends before all strings have been met says little of how long they take. */
    if (job_has_met_all(job)) {
        stopwatch_stop(&job->sweep_time);
    }
    job->whole_pass_ms = job->sweep_time.this_pass_ms;

    /* The first sweep counts only if no string was found behind its back. */
    struct lane *lane = &job->lanes[LANE_SWEEP];
    bool is_whole = job_has_met_all(job);
    for (uint16_t index = 0; (index = job_next_string(job, LANE_SWEEP, index)) != 0;) {
        is_whole &= number_set_has(&lane->strings_read, index);
    }
    lane->passes -= lane->passes == 1 && !is_whole ? 1 : 0;
}

void pass_end(struct job *job, enum lane_kind kind, enum step step, int64_t now_ms)
{
    struct lane *lane = &job->lanes[kind];
    lane->is_running = false;
    lane->passes++;
    lane->due_ms = MAX(lane->started_ms + job_period_ms(job), now_ms);
    if (!lane->has_problem) {
        lane->problem = (struct problem){0};
    }
    if (kind == LANE_SUMMARY) {
        end_summary(job, now_ms);
    } else if (kind == LANE_SWEEP) {
        end_sweep(job);
    } else if (kind == LANE_DISCOVERY && !job->is_discovered) {
        end_first_search(job, step, now_ms);
    }
    if (step == STEP_REREAD) {
        pass_read_again(job, NEVER);
    }
}
