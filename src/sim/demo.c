#include "sim/demo.h"

#include <errno.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/bus.h"
#include "sim/past.h"
#include "sim/story.h"
#include "util/clock.h"
#include "util/mem.h"
#include "util/text.h"
#include "util/tree.h"

enum line {
    LINE_HALL,
    LINE_TELECOM,
    LINE_BESS,
    LINE_RS485,
    LINES
};

static const enum transport transports[LINES] = {
    [LINE_HALL] = TRANSPORT_TCP,
    [LINE_TELECOM] = TRANSPORT_RTU_OVER_TCP,
    [LINE_BESS] = TRANSPORT_TCP,
    [LINE_RS485] = TRANSPORT_SERIAL,
};

static const struct section {
    const char *id;
    enum line line;
    const char *settings;
} sections[STORY_ROLES] = {
    [STORY_HALL] = {"hall", LINE_HALL,
                    "driver = bmgw\nname = Data hall\n"
                    "ups_name.1 = Hall UPS A\nups_name.2 = Hall UPS B\n"},
    [STORY_TELECOM] = {"telecom", LINE_TELECOM,
                       "driver = libat\nname = Telecom\nmodules = 0-1\ntimeout = 500ms\n"
                       "limits = lfp\n"},
    [STORY_BESS] = {"bess", LINE_BESS, "driver = sbau\nname = BESS\nstrings = 1-3\nlimits = lfp\n"},
    [STORY_SWITCHGEAR] = {"switchgear", LINE_RS485,
                          "driver = factstar\nname = Switchgear\nunit = 31\n"},
    [STORY_LIGHTING] = {"lighting", LINE_RS485,
                        "driver = bmss\nname = Lighting\nlimits = vrla-2v\n"},
};

/* One line's share of the story. */
struct stage {
    struct demo *demo;
    struct sim_bus *bus;
    /* NULL for the roles on other lines. */
    struct sim_device *devices[STORY_ROLES];
    uint32_t second;
};

struct demo {
    char folder[PATH_MAX];
    char config_path[PATH_MAX];
    int64_t started_ms;
    /* Negative while the story follows the clock. */
    _Atomic int64_t held_ms;
    struct stage stages[LINES];
};

/* The story moves only when a device is asked, so it needs no thread and costs nothing unread. */
static void catch_up(void *context, const struct sim_request *request)
{
    (void)request;
    struct stage *stage = context;
    const int64_t held_ms = stage->demo->held_ms;
    const int64_t story_ms = held_ms >= 0 ? held_ms : clock_now_ms() - stage->demo->started_ms;
    const uint32_t second = (uint32_t)(story_ms / 1000);
    for (enum story_role role = 0; role < STORY_ROLES && second != stage->second; role++) {
        if (stage->devices[role] != NULL) {
            story_play(role, stage->devices[role], second);
        }
    }
    stage->second = second;
}

static bool start_line(struct demo *demo, enum line line, struct problem *problem)
{
    struct stage *stage = &demo->stages[line];
    stage->demo = demo;
    char pty_path[PATH_MAX];
    text_format(pty_path, sizeof pty_path, "%s/rs485", demo->folder);
    const struct sim_bus_options options = {.transport = transports[line],
                                            .pty_path = pty_path,
                                            .on_request = catch_up,
                                            .context = stage};
    stage->bus = sim_bus_start(&options, problem);
    if (stage->bus == NULL) {
        return false;
    }
    for (enum story_role role = 0; role < STORY_ROLES; role++) {
        if (sections[role].line == line) {
            struct sim_device *device = story_cast(role);
            sim_bus_add(stage->bus, device);
            sim_bus_lock(stage->bus);
            stage->devices[role] = device;
            sim_bus_unlock(stage->bus);
        }
    }
    return true;
}

static bool write_config(const struct demo *demo, const char *listen, struct problem *problem)
{
    FILE *file = fopen(demo->config_path, "we");
    if (file != NULL) {
        fprintf(file, "[batterytop]\nstate_dir = \"%s/state\"\n\n", demo->folder);
        fprintf(file, "[site demo]\nname = Riverside\nlisten = %s\n", listen);
        for (enum story_role role = 0; role < STORY_ROLES; role++) {
            const struct section *section = &sections[role];
            fprintf(file, "\n[device %s]\n%sconnect = \"%s\"\nstale_after = 5s\n", section->id,
                    section->settings, sim_bus_connect(demo->stages[section->line].bus));
        }
    }
    if (file == NULL || fclose(file) != 0) {
        return problem_set(problem, "free some space, or set TMPDIR", "cannot write %s: %s",
                           demo->config_path, strerror(errno));
    }
    return true;
}

static bool write_past(const struct demo *demo, struct problem *problem)
{
    const char *ids[STORY_ROLES];
    char folder[PATH_MAX];
    for (enum story_role role = 0; role < STORY_ROLES; role++) {
        ids[role] = sections[role].id;
    }
    return past_invent(text_format(folder, sizeof folder, "%s/state", demo->folder), ids, problem);
}

struct demo *demo_start(const char *listen, struct problem *problem)
{
    const char *wanted = getenv("TMPDIR");
    const char *parent = wanted != NULL && wanted[0] == '/' ? wanted : "/tmp";
    struct demo *demo = mem_new(1, sizeof *demo);
    if (mkdtemp(text_format(demo->folder, PATH_MAX, "%s/batterytop-demo-XXXXXX", parent)) == NULL) {
        problem_set(problem, "set TMPDIR to a folder that you can write to",
                    "cannot make the demo's folder in %s: %s", parent, strerror(errno));
        free(demo);
        return NULL;
    }
    text_format(demo->config_path, PATH_MAX, "%s/sites.ini", demo->folder);
    demo->started_ms = clock_now_ms();
    demo->held_ms = -1;
    bool is_up = true;
    for (enum line line = 0; line < LINES && is_up; line++) {
        is_up = start_line(demo, line, problem);
    }
    if (!is_up || !write_config(demo, listen != NULL ? listen : "127.0.0.1:1502", problem) ||
        !write_past(demo, problem)) {
        demo_stop(demo);
        return NULL;
    }
    return demo;
}

const char *demo_config_path(const struct demo *demo)
{
    return demo->config_path;
}

void demo_set_clock(struct demo *demo, int64_t story_ms)
{
    demo->held_ms = story_ms;
}

void demo_stop(struct demo *demo)
{
    for (enum line line = 0; line < LINES; line++) {
        if (demo->stages[line].bus != NULL) {
            sim_bus_stop(demo->stages[line].bus);
        }
    }
    tree_remove(demo->folder);
    free(demo);
}
