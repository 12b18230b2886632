/* Runs ./batterytop for a long time on faulty lines, in the current folder. See docs/testing.md. */
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "soak/process.h"
#include "soak/scada.h"
#include "soak/seat.h"
#include "soak/status.h"
#include "support/test.h"

enum {
    STEP_MS = 100,
    STEPS_PER_STATUS = 10,
    SCENE_MS = 25000,
    UNPLUGGED_MS = 2 * STALE_AFTER_MS,
    VISITORS = 3,
    /* SQLite's page caches and the allocator's arenas fill slowly. */
    MEMORY_SLACK_KIB = 1024
};

/* A process that stays for the whole run. */
struct watched {
    const char *name;
    pid_t pid;
    /* The most of each at rest during the warm-up, and the latest. */
    struct usage warm;
    struct usage last;
};

struct soak {
    uint64_t key;
    int64_t started_ms;
    struct world world;
    struct scada scada;
    struct seat resident;
    struct seat visitors[VISITORS];
    struct watched service;
    struct watched console;
    uint64_t status_checked;
    uint32_t visits;
    uint32_t reloads;
};

static void step_visitor(struct soak *soak, struct seat *seat)
{
    const uint32_t roll = draw_below(&soak->key, 100);
    if (seat->pid == 0 && roll < 2) {
        seat_open(seat);
        soak->visits++;
    } else if (roll < 2) {
        seat_close(seat, roll == 0 ? SIGKILL : SIGTERM);
    } else if (seat->pid != 0) {
        seat_step(seat, &soak->key);
    }
}

static void step(struct soak *soak)
{
    process_check(soak->service.pid, "the service");
    /* Until discovery is over, a cell that is not known yet reads as zeros. */
    if (soak->world.scene > 0) {
        scada_step(&soak->scada, &soak->world, &soak->key);
    }
    seat_step(&soak->resident, &soak->key);
    for (size_t i = 0; i < VISITORS; i++) {
        step_visitor(soak, &soak->visitors[i]);
    }
    clock_sleep_ms(STEP_MS);
}

static const struct member *find_unsettled(const struct world *world)
{
    for (size_t i = 0; i < MEMBERS; i++) {
        if (!world->members[i].is_settled) {
            return &world->members[i];
        }
    }
    return NULL;
}

static void acknowledge(struct soak *soak)
{
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    process_wait(process_start(nowhere, "ack", "--all"), "ack", 0);
    close(nowhere);
    for (size_t i = 0; i < MEMBERS; i++) {
        struct member *member = &soak->world.members[i];
        const struct spot spot = {CELL_ALARM, .index = 1, .at = ALARM_CELL - 1};
        member->is_acked = member_value(member, 0, spot) != 0;
    }
}

/* One device is unplugged for a while. Once all have settled, the alarms are acknowledged, and
 * every third time sites.ini is reloaded. */
static void play_scene(struct soak *soak)
{
    struct world *world = &soak->world;
    struct member *unplugged = &world->members[draw_below(&soak->key, MEMBERS)];
    const int64_t start_ms = clock_now_ms();
    member_plug(unplugged, world->scene == 0);
    for (const struct member *late;
         (late = find_unsettled(world)) != NULL || clock_now_ms() - start_ms < SCENE_MS;) {
        if (late != NULL && clock_now_ms() - start_ms > PATIENCE_MS) {
            soak_fail("%s never showed all of scene %u", late->id, world->scene);
        }
        if (clock_now_ms() - start_ms > UNPLUGGED_MS) {
            member_plug(unplugged, true);
        }
        for (size_t i = 0; i < STEPS_PER_STATUS; i++) {
            step(soak);
        }
        soak->status_checked += status_check(world);
    }
    member_plug(unplugged, true);
    acknowledge(soak);
    if (world->scene % 3 == 1) {
        kill(soak->service.pid, SIGHUP);
        soak->reloads++;
    }
    for (size_t i = 0; i < STEPS_PER_STATUS; i++) {
        step(soak);
        soak->status_checked += i % 3 == 0 ? status_check(world) : 0;
    }
}

/* Faults and on_alarm open and close descriptors all the time, so the warm-up takes the most that
 * it sees, and later it is enough to come down to that. */
static void measure(struct watched *watched, bool is_warming)
{
    const int64_t deadline_ms = clock_now_ms() + PATIENCE_MS;
    struct usage *warm = &watched->warm;
    struct usage *last = &watched->last;
    *last = process_usage(watched->pid);
    if (is_warming) {
        *warm = (struct usage){MAX(warm->resident_kib, last->resident_kib),
                               MAX(warm->descriptors, last->descriptors),
                               MAX(warm->threads, last->threads)};
    }
    while (last->descriptors > warm->descriptors || last->threads > warm->threads) {
        if (clock_now_ms() > deadline_ms) {
            soak_fail("%s grew from %d descriptors and %d threads to %d and %d", watched->name,
                      warm->descriptors, warm->threads, last->descriptors, last->threads);
        }
        clock_sleep_ms(STEP_MS);
        *last = process_usage(watched->pid);
    }
    printf("  %s %d KiB, %d descriptors, %d threads", watched->name, last->resident_kib,
           last->descriptors, last->threads);
}

static void rest(struct soak *soak, bool is_warming)
{
    scada_leave(&soak->scada);
    for (size_t i = 0; i < VISITORS; i++) {
        seat_close(&soak->visitors[i], SIGTERM);
    }
    soak->status_checked += status_check(&soak->world);
    printf("%5" PRId64 " s, scene %u%s:", (clock_now_ms() - soak->started_ms) / 1000,
           soak->world.scene, is_warming ? " (warm-up)" : "");
    measure(&soak->service, is_warming);
    measure(&soak->console, is_warming);
    putchar('\n');
}

static void judge_memory(const struct watched *watched)
{
    if (watched->last.resident_kib > watched->warm.resident_kib + MEMORY_SLACK_KIB) {
        soak_fail("%s grew from %d KiB to %d KiB", watched->name, watched->warm.resident_kib,
                  watched->last.resident_kib);
    }
}

static void report(const struct soak *soak)
{
    const struct world *world = &soak->world;
    printf("Replies: %u dropped, %u late, %u split, %u cut off, %u corrupt\n",
           world_injected(world, SIM_FAULT_DROP), world_injected(world, SIM_FAULT_LATE),
           world_injected(world, SIM_FAULT_SPLIT), world_injected(world, SIM_FAULT_DISCONNECT),
           world_injected(world, SIM_FAULT_CORRUPT));
    printf("Values checked: %" PRIu64 " from status, %" PRIu64 " from the slave, which also said "
           "\"stale\" %u times\n",
           soak->status_checked, soak->scada.checked, soak->scada.stale_answers);
    printf("%u scenes, %u reloads, %u SCADA connections, %u visiting consoles\n", world->scene + 1,
           soak->reloads, soak->scada.connections, soak->visits);
}

static void start(struct soak *soak, uint32_t seed)
{
    *soak = (struct soak){.key = (uint64_t)seed << 32, .started_ms = clock_now_ms()};
    world_start(&soak->world, seed);
    soak->service = (struct watched){"service", .pid = process_start(STDOUT_FILENO, "serve", NULL)};
    while (access("state/batterytop.sock", F_OK) != 0) {
        process_check(soak->service.pid, "the service");
        clock_sleep_ms(STEP_MS);
    }
    seat_open(&soak->resident);
    soak->console = (struct watched){"console", .pid = soak->resident.pid};
}

int main(int argc, char **argv)
{
    const int64_t duration_ms = argc == 3 ? 60000 * strtol(argv[1], NULL, 10) : 0;
    if (duration_ms <= 0) {
        fputs("usage: soak MINUTES SEED\n", stderr);
        return 2;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    struct soak soak;
    start(&soak, (uint32_t)strtoul(argv[2], NULL, 10));
    for (;; world_next_scene(&soak.world)) {
        const bool is_warming = clock_now_ms() - soak.started_ms < duration_ms / 3;
        play_scene(&soak);
        rest(&soak, is_warming);
        if (!is_warming && clock_now_ms() - soak.started_ms >= duration_ms) {
            break;
        }
    }
    report(&soak);
    if (soak.scada.checked == 0 || soak.resident.drawn_bytes == 0) {
        soak_fail("the slave served no value, or the console drew nothing");
    }
    judge_memory(&soak.service);
    judge_memory(&soak.console);
    seat_close(&soak.resident, SIGTERM);
    kill(soak.service.pid, SIGTERM);
    process_wait(soak.service.pid, "the service", 0);
    world_stop(&soak.world);
    puts("Passed.");
    return EXIT_SUCCESS;
}
