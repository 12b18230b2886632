/* Runs ./batterytop for a long time on faulty lines, in the current folder. See docs/testing.md. */
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "soak/growth.h"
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
    /* Long enough for freed memory to go back to the system. */
    REST_MS = 7000
};

struct soak {
    uint64_t key;
    int64_t started_ms;
    struct world world;
    struct scada scada;
    struct seat resident;
    struct seat visitors[VISITORS];
    struct growth service;
    struct growth console;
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
        const struct origin origin = {CELL_ALARM, .index = 1, .at = ALARM_CELL - 1};
        member->is_acked = member_value(member, 0, origin) != 0;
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

/* The other clients leave, and the console that stays goes back to where it began. */
static void rest(struct soak *soak, enum third third)
{
    scada_leave(&soak->scada);
    for (size_t i = 0; i < VISITORS; i++) {
        seat_close(&soak->visitors[i], SIGTERM);
    }
    soak->status_checked += status_check(&soak->world);
    seat_go_home(&soak->resident);
    for (const int64_t end_ms = clock_now_ms() + REST_MS; clock_now_ms() < end_ms;) {
        seat_watch(&soak->resident);
        growth_look(&soak->service);
        growth_look(&soak->console);
        clock_sleep_ms(STEP_MS);
    }
    printf("%5" PRId64 " s, scene %u", (clock_now_ms() - soak->started_ms) / 1000,
           soak->world.scene);
    growth_end_rest(&soak->service, third);
    growth_end_rest(&soak->console, third);
    putchar('\n');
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
    soak->service = (struct growth){"service", .pid = process_start(STDOUT_FILENO, "serve", NULL)};
    while (access("state/batterytop.sock", F_OK) != 0) {
        process_check(soak->service.pid, "the service");
        clock_sleep_ms(STEP_MS);
    }
    seat_open(&soak->resident);
    soak->console = (struct growth){"console", .pid = soak->resident.pid};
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
        play_scene(&soak);
        const int64_t passed_ms = clock_now_ms() - soak.started_ms;
        rest(&soak, (enum third)MIN(THIRDS * passed_ms / duration_ms, THIRD_LAST));
        if (passed_ms >= duration_ms) {
            break;
        }
    }
    report(&soak);
    if (soak.scada.checked == 0 || soak.resident.drawn_bytes == 0) {
        soak_fail("the slave served no value, or the console drew nothing");
    }
    growth_judge(&soak.service);
    growth_judge(&soak.console);
    seat_close(&soak.resident, SIGTERM);
    kill(soak.service.pid, SIGTERM);
    process_wait(soak.service.pid, "the service", 0);
    world_stop(&soak.world);
    puts("Passed.");
    return EXIT_SUCCESS;
}
