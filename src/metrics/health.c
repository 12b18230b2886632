/* The metrics of the program, its slaves, its links and its alarms. */
#include "alarm/query.h"
#include "metrics/family.h"
#include "model/fresh.h"

enum count {
    COUNT_ACTIVE,
    COUNT_UNACKED,
    COUNT_SHELVED
};

static void write_build(struct lines *lines, const struct subject *subject,
                        const struct family *row)
{
    (void)row;
    lines_label(lines, "version", BATTERYTOP_VERSION);
    lines_label(lines, "demo", subject->snapshot->health.is_demo ? "true" : "false");
    lines_value(lines, 1, 0);
}

static void write_problems(struct lines *lines, const struct subject *subject,
                           const struct family *row)
{
    (void)row;
    const struct health *health = &subject->snapshot->health;
    for (size_t topic = 0; topic < HEALTH_PROBLEMS; topic++) {
        const struct problem *problem = health_problem(health, topic);
        /* No scrape could ever see these two. */
        if (problem != &health->lost && problem != &health->metrics) {
            lines_label(lines, "problem", health_topics[topic].key);
            lines_value(lines, problem_is_set(problem), 0);
        }
    }
}

static void write_hook_failures(struct lines *lines, const struct subject *subject,
                                const struct family *row)
{
    lines_value(lines, subject->snapshot->health.hook_failures, row->scale);
}

static void write_site(struct lines *lines, const struct subject *subject, const struct family *row)
{
    lines_label(lines, "name", subject->site->name);
    lines_value(lines, 1, row->scale);
}

static void write_slave_up(struct lines *lines, const struct subject *subject,
                           const struct family *row)
{
    if (subject->site->serving.address[0] != '\0') {
        lines_value(lines, subject->site->serving.is_listening, row->scale);
    }
}

static void write_slave_clients(struct lines *lines, const struct subject *subject,
                                const struct family *row)
{
    lines_value(lines, subject->site->serving.clients, row->scale);
}

static void write_device(struct lines *lines, const struct subject *subject,
                         const struct family *row)
{
    lines_label(lines, "name", subject->device->name);
    lines_label(lines, "driver", subject->device->driver);
    lines_value(lines, 1, row->scale);
}

static void write_device_up(struct lines *lines, const struct subject *subject,
                            const struct family *row)
{
    lines_value(lines, device_is_online(subject->device, subject->snapshot->now_ms), row->scale);
}

static void write_counter(struct lines *lines, const struct subject *subject,
                          const struct family *row)
{
    const struct detail *detail = details_find(&subject->device->contact.details, row->key);
    lines_value(lines, detail != NULL ? detail->number : 0, 0);
}

static void write_time(struct lines *lines, const struct subject *subject, const struct family *row)
{
    const struct detail *detail = details_find(&subject->device->contact.details, row->key);
    if (detail != NULL && detail->type == DETAIL_NUMBER &&
        device_is_online(subject->device, subject->snapshot->now_ms)) {
        lines_value(lines, detail->number, (uint8_t)(detail->decimals + row->scale));
    }
}

static void write_alarms(struct lines *lines, const struct subject *subject,
                         const struct family *row)
{
    const struct alarms *alarms = &subject->snapshot->alarms;
    const struct place place = {.device =
                                    (uint16_t)(subject->device - subject->snapshot->model.devices)};
    struct tally tallies[SEVERITY_CRITICAL + 1] = {0};
    for (size_t at = alarms_seek(alarms, place);
         at < alarms->count && alarms->items[at].place.device == place.device; at++) {
        tally_add(&tallies[alarms->items[at].condition.name.severity], &alarms->items[at]);
    }
    for (enum severity severity = SEVERITY_WARNING; severity <= SEVERITY_CRITICAL; severity++) {
        const struct tally *tally = &tallies[severity];
        const uint32_t counts[] = {[COUNT_ACTIVE] = tally->active,
                                   [COUNT_UNACKED] = tally->unacked,
                                   [COUNT_SHELVED] = tally->shelved};
        lines_label(lines, "severity", severity_name(severity));
        lines_value(lines, counts[row->which], 0);
    }
}

const struct family health_families[] = {
    {"build_info", "The program's version, and whether its devices are simulated.", SCOPE_PROGRAM,
     .write = write_build},
    {"problem", "1 while the program itself has this problem.", SCOPE_PROGRAM,
     .write = write_problems},
    {"on_alarm_failures_total", "Failures of the on_alarm program.", SCOPE_PROGRAM,
     .write = write_hook_failures},

    {"site_info", "The site's name.", SCOPE_SITE, .write = write_site},
    {"slave_up", "1 if the site's Modbus slave listens. Absent where it is off.", SCOPE_SITE,
     .write = write_slave_up},
    {"slave_clients", "Connections to the site's Modbus slave.", SCOPE_SITE,
     .write = write_slave_clients},

    {"device_info", "The device's name and driver.", SCOPE_DEVICE, .write = write_device},
    {"device_up", "1 if the device has given data within stale_after.", SCOPE_DEVICE,
     .write = write_device_up},
    {"device_requests_total", "Modbus requests sent.", SCOPE_DEVICE, write_counter,
     .key = "requests"},
    {"device_timeouts_total", "Requests that got no reply in time.", SCOPE_DEVICE, write_counter,
     .key = "timeouts"},
    {"device_crc_errors_total", "Replies with a wrong checksum.", SCOPE_DEVICE, write_counter,
     .key = "crc_errors"},
    {"device_bad_frames_total", "Replies that were malformed or did not match their request.",
     SCOPE_DEVICE, write_counter, .key = "bad_frames"},
    {"device_exceptions_total", "Requests that the device refused.", SCOPE_DEVICE, write_counter,
     .key = "exceptions"},
    {"device_disconnects_total", "Requests during which the link was lost.", SCOPE_DEVICE,
     write_counter, .key = "disconnects"},
    {"device_reply_seconds", "Smoothed time from request to reply.", SCOPE_DEVICE, write_time,
     .key = "reply_time_ms", .scale = 3},
    {"device_sweep_seconds", "Time that the last pass over all cells took.", SCOPE_DEVICE,
     write_time, .key = "sweep_time_s"},

    {"alarms_active", "Alarms whose condition holds, acknowledged and shelved ones included.",
     SCOPE_DEVICE, write_alarms, .which = COUNT_ACTIVE},
    {"alarms_unacknowledged", "Alarms that wait for a person, active or cleared, and not shelved.",
     SCOPE_DEVICE, write_alarms, .which = COUNT_UNACKED},
    {"alarms_shelved", "Shelved alarms.", SCOPE_DEVICE, write_alarms, .which = COUNT_SHELVED},
    {0},
};
