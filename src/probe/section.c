#include "probe/section.h"

#include <ctype.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "config/layout.h"
#include "ini/word.h"
#include "poll/agenda.h"
#include "util/text.h"

/* The address as an id can hold it. Of one that is too long it keeps the end, where adapters and
 * hosts differ most, after a digest of the whole. */
static char *name_link(const struct link_spec *spec, char out[LINK_TEXT_SIZE])
{
    enum {
        MAX_LENGTH = 40
    };
    const char *target = word_after(spec->target, "/dev/");
    target = target != NULL ? target : spec->target;
    uint32_t digest = 0;
    for (const char *at = target; *at != '\0'; at++) {
        digest = 31 * digest + (uint8_t)*at;
    }
    const size_t length = strlen(target);
    if (length > MAX_LENGTH) {
        text_format(out, LINK_TEXT_SIZE, "%08x-%s", digest, target + length - MAX_LENGTH + 9);
    } else {
        text_copy(out, LINK_TEXT_SIZE, target + strspn(target, "./"));
    }
    for (char *at = out; *at != '\0'; at++) {
        *at = (char)(isascii(*at) && (isalnum(*at) || *at == '.') ? *at : '-');
    }
    return spec->port != 0 ? text_append(out, LINK_TEXT_SIZE, "-%u", spec->port) : out;
}

void section_print(const struct find *find, FILE *out)
{
    const struct driver *driver = find->driver;
    char connect[LINK_TEXT_SIZE];
    char serial[SERIAL_TEXT_SIZE];
    /* The id is the device's alone, so that sections can be appended to one file. */
    fprintf(out, "; %s\n[device %s-%s", driver->title, driver->name,
            name_link(find->spec, connect));
    if (!driver->is_gateway) {
        fprintf(out, "-%u", find->unit);
    }
    fprintf(out, "]\ndriver = %s\nconnect = %s\n", driver->name,
            link_spec_format(find->spec, connect));
    if (find->spec->transport == TRANSPORT_SERIAL) {
        fprintf(out, "serial = %s\n", serial_format(&find->spec->serial, serial));
    }
    if (find->spec->echo) {
        fputs("echo = yes\n", out);
    }
    if (!driver->is_gateway) {
        fprintf(out, "unit = %u\n", find->unit);
    }
    fprintf(out, "%s\n", find->extra_lines);
    fflush(out);
}

static struct config *load(const struct find *find, FILE *messages)
{
    const int fd = memfd_create("section", MFD_CLOEXEC);
    FILE *file = fd >= 0 ? fdopen(fd, "w") : NULL;
    if (file == NULL) {
        return NULL;
    }
    section_print(find, file);
    char path[32];
    struct config *config =
        config_load(text_format(path, sizeof path, "/proc/self/fd/%d", fd), messages);
    fclose(file);
    return config;
}

static void print_values(const struct device *device, FILE *progress)
{
    static const enum battery_metric shown[] = {BATTERY_VOLTAGE_MV, BATTERY_CURRENT_MA,
                                                BATTERY_SOC_PERMILLE};
    for (const struct string *string = device->strings;
         string < device->strings + device->string_count; string++) {
        if (string->reading.read_ms == NEVER) {
            continue;
        }
        fprintf(progress, "  string %u:", string->index);
        for (size_t i = 0; i < COUNT_OF(shown); i++) {
            const struct metric *metric = &battery_metrics[shown[i]];
            char text[METRIC_TEXT_SIZE];
            fprintf(progress, "  %s %s", metric->label,
                    metric_text(metric, string->reading.values[shown[i]], text));
        }
        if (string->cell_count > 0) {
            fprintf(progress, "  %u cells", string->cell_count);
        }
        fputc('\n', progress);
    }
    if (problem_is_set(&device->contact.problem)) {
        fprintf(progress, "  %s; %s\n", device->contact.problem.what,
                device->contact.problem.advice);
    }
}

static void run_pass(struct job *job, enum lane_kind kind)
{
    while (job_lane_is_open(job, kind) && job->lanes[kind].passes == 0) {
        job_step(job, kind);
    }
}

void section_try(const struct find *find, struct link *link, FILE *progress)
{
    struct config *config = load(find, progress);
    if (config == NULL) {
        return;
    }
    struct device_config *device = &config->devices[0];
    if (find->driver->is_gateway) {
        /* One string shows enough, and searching for all can take a while. */
        number_set_add(&device->settings.strings, find->unit + 1U - find->driver->usual_units[0]);
    }
    struct model model = {0};
    config_make_model(config, &model);
    struct live *live = live_new(&model);
    struct job job;
    job_init(&job, find->driver, &device->settings, link, (struct publisher){.live = live}, true);
    job.session.is_probing = true;
    run_pass(&job, LANE_DISCOVERY);
    run_pass(&job, LANE_SUMMARY);
    print_values(job.session.device, progress);
    job_free(&job);
    live_free(live);
    config_free(config);
}
