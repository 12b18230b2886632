#include "poll/agenda.h"

#include "model/fresh.h"

enum {
    MAX_FAILED_SEARCHES = 3
};

bool job_is_down(const struct job *job)
{
    return job->failed_passes > 0;
}

bool job_has_met_all(const struct job *job)
{
    return job->is_discovered && job->lanes[LANE_SUMMARY].passes > 0;
}

static bool is_readable(const struct job *job, uint16_t index)
{
    const struct device *device = job->session.device;
    return index >= 1 && index <= device->string_count &&
           device->strings[index - 1].reading.read_ms >= job->started_ms &&
           reading_is_fresh(device, &device->strings[index - 1].reading, clock_now_ms());
}

uint16_t job_next_string(const struct job *job, enum lane_kind kind, uint16_t after)
{
    for (uint16_t index = (uint16_t)(after + 1); index <= job->session.device->string_count;
         index++) {
        if (is_readable(job, index) && (kind != LANE_FOCUS || number_set_has(&job->focus, index))) {
            return index;
        }
    }
    return 0;
}

int64_t job_period_ms(const struct job *job)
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
    if (driver->read_cells == NULL || job_is_down(job) || lane->is_held) {
        return false;
    }
    if (kind == LANE_SWEEP) {
        /* A single reading has one sweep, which must not run ahead of the summary. */
        return (lane->is_running || job_next_string(job, LANE_SWEEP, 0) != 0) &&
               (job_has_met_all(job) || !job->is_once);
    }
    /* A quick sweep reads the string on screen often enough. With one string the sweep is all
     * there is, so a driver never has two passes over the same pages under way. */
    const bool is_sweep_slow = stopwatch_pass_ms(&job->sweep_time) > job_period_ms(job);
    return is_sweep_slow && job_next_string(job, LANE_FOCUS, 0) != 0 &&
           job_next_string(job, LANE_SWEEP, job_next_string(job, LANE_SWEEP, 0)) != 0;
}

enum priority job_priority(const struct job *job, enum lane_kind kind)
{
    static const enum priority usual[LANES] = {PRIORITY_URGENT, PRIORITY_FOCUS, PRIORITY_SWEEP,
                                               PRIORITY_SPARE};
    if (job_is_down(job)) {
        return PRIORITY_SPARE;
    }
    return kind == LANE_DISCOVERY && !job->is_discovered ? PRIORITY_URGENT : usual[kind];
}

bool job_is_complete(const struct job *job)
{
    const struct lane *sweep = &job->lanes[LANE_SWEEP];
    const bool has_cells =
        job->session.driver->read_cells != NULL && job_next_string(job, LANE_SWEEP, 0) != 0;
    if (job_is_down(job) || job->failed_searches >= MAX_FAILED_SEARCHES) {
        return true;
    }
    return job_has_met_all(job) && (sweep->passes > 0 || !has_cells);
}
