#include "sim/story.h"

#include <math.h>

#include "sim/random.h"
#include "util/clock.h"
#include "util/macros.h"

/* Seconds into each round. */
enum {
    MAINS_FAILS_S = 8,
    MAINS_RETURNS_S = 32,
    DROPS_OUT_S = 38,
    COMES_BACK_S = 49,
    RECHARGED_S = 58,
    ROUND_S = 180
};

enum {
    /* The devices were started some days before the story. */
    EARLIER_S = 9 * 86400 + 4 * 3600,
    HALL_STRINGS_ON_UPS_1 = 4,
    WEAK_STRING = 2,
    WEAK_CELL = 17,
    /* The gateway's limit for a 12 V block, and its bit for that alarm. */
    BLOCK_LOW_MV = 11000,
    CELL_VOLTAGE_LOW = 0x02
};

struct part {
    const struct sim_family *family;
    uint8_t unit;
    uint16_t strings;
    uint16_t cells;
    uint16_t cells_per_module;
    int32_t capacity_ah;
    /* A cell at rest, as the load comes on, and as the outage ends. */
    int32_t rest_mv;
    int32_t loaded_mv;
    int32_t drained_mv;
    /* How far a healthy cell lies from the others. */
    int32_t spread_mv;
    int32_t resistance_uohm;
    /* With no float current, it rests idle. */
    int32_t float_ma;
    int32_t load_ma;
    int32_t rest_permille;
    /* The charge that one outage takes, as if it lasted ten minutes. */
    int32_t drain_permille;
    int32_t ambient_dc;
};

static const struct part parts[STORY_ROLES] = {
    [STORY_HALL] = {.family = &sim_bmgw,
                    .strings = 6,
                    .cells = 40,
                    .capacity_ah = 100,
                    .rest_mv = 13580,
                    .loaded_mv = 12480,
                    .drained_mv = 12130,
                    .spread_mv = 36,
                    .resistance_uohm = 4300,
                    .float_ma = 120,
                    .load_ma = 84000,
                    .rest_permille = 1000,
                    .drain_permille = 190,
                    .ambient_dc = 221},
    [STORY_TELECOM] = {.family = &sim_libat,
                       .unit = 1,
                       .strings = 1,
                       .cells = 16,
                       .cells_per_module = 8,
                       .rest_mv = 3362,
                       .loaded_mv = 3306,
                       .drained_mv = 3284,
                       .spread_mv = 4,
                       .float_ma = 200,
                       .load_ma = 38000,
                       .rest_permille = 1000,
                       .drain_permille = 60,
                       .ambient_dc = 243},
    [STORY_BESS] = {.family = &sim_sbau,
                    .unit = 1,
                    .strings = 3,
                    .cells = 240,
                    .cells_per_module = 16,
                    .capacity_ah = 280,
                    .rest_mv = 3334,
                    .loaded_mv = 3291,
                    .drained_mv = 3272,
                    .spread_mv = 5,
                    .load_ma = 112000,
                    .rest_permille = 900,
                    .drain_permille = 67,
                    .ambient_dc = 252},
    [STORY_SWITCHGEAR] = {.family = &sim_factstar,
                          .unit = 31,
                          .strings = 1,
                          .cells = 4,
                          .capacity_ah = 200,
                          .rest_mv = 31500,
                          .loaded_mv = 28900,
                          .drained_mv = 28600,
                          .spread_mv = 60,
                          .float_ma = 180,
                          .load_ma = 14000,
                          .rest_permille = 1000,
                          .drain_permille = 12,
                          .ambient_dc = 198},
    [STORY_LIGHTING] = {.family = &sim_bmss,
                        .unit = 1,
                        .strings = 1,
                        .cells = 24,
                        .capacity_ah = 300,
                        .rest_mv = 2265,
                        .loaded_mv = 2052,
                        .drained_mv = 2021,
                        .spread_mv = 8,
                        .resistance_uohm = 620,
                        .float_ma = 250,
                        .load_ma = 54000,
                        .rest_permille = 1000,
                        .drain_permille = 30,
                        .ambient_dc = 207},
};

/* How the whole site stands in one second. */
struct moment {
    uint32_t second;
    enum sim_state state;
    uint32_t state_s;
    /* From 0 when charged to 1000 at the end of the outage. */
    int32_t depth;
    /* From 0 when the weak cell was like the others, to 1000 today. */
    int32_t wear;
    /* Over the usual temperature. */
    int32_t warmth_dc;
};

static struct moment moment_at(uint32_t second)
{
    const int32_t s = (int32_t)(second % ROUND_S);
    if (s < MAINS_FAILS_S) {
        const uint32_t before_s = second < ROUND_S ? EARLIER_S : ROUND_S - RECHARGED_S;
        return (struct moment){second, SIM_FLOAT, before_s + (uint32_t)s, .wear = 1000};
    }
    if (s < MAINS_RETURNS_S) {
        return (struct moment){second, SIM_DISCHARGING, (uint32_t)(s - MAINS_FAILS_S),
                               1000 * (s - MAINS_FAILS_S) / (MAINS_RETURNS_S - MAINS_FAILS_S),
                               .wear = 1000};
    }
    if (s < RECHARGED_S) {
        return (struct moment){second, SIM_CHARGING, (uint32_t)(s - MAINS_RETURNS_S),
                               1000 * (RECHARGED_S - s) / (RECHARGED_S - MAINS_RETURNS_S),
                               .wear = 1000};
    }
    return (struct moment){second, SIM_FLOAT, (uint32_t)(s - RECHARGED_S), .wear = 1000};
}

/* `charged` at depth 0, `drained` at 1000. */
static int32_t by_depth(const struct moment *now, int32_t charged, int32_t drained)
{
    return charged + (drained - charged) * now->depth / 1000;
}

/* A difference of up to `size` that a place keeps for ever; `which` tells its traits apart. */
static int32_t trait(uint32_t place, uint32_t which, int32_t size)
{
    return sim_random(place << 4 | which, -size, size);
}

static int32_t noise(const struct moment *now, uint32_t place, int32_t size)
{
    return sim_random(((uint64_t)now->second + 1) << 32 | place, -size, size);
}

static int32_t cell_mv(const struct part *part, const struct moment *now)
{
    if (now->state == SIM_DISCHARGING) {
        return by_depth(now, part->loaded_mv, part->drained_mv);
    }
    return by_depth(now, part->rest_mv, (part->rest_mv + part->loaded_mv) / 2);
}

static int32_t string_ma(const struct part *part, const struct moment *now)
{
    if (now->state == SIM_DISCHARGING) {
        return -part->load_ma;
    }
    return by_depth(now, part->float_ma, part->load_ma / 4);
}

static void play_string(const struct part *part, const struct moment *now, uint32_t place,
                        struct sim_string *string)
{
    const int32_t current_ma = string_ma(part, now);
    const int32_t hundredth_ma = current_ma / 100;
    string->state = now->state == SIM_FLOAT && part->float_ma == 0 ? SIM_IDLE : now->state;
    string->state_s = now->state_s;
    string->current_ma = current_ma + hundredth_ma * (trait(place, 0, 2) + noise(now, place, 1));
    string->soc_permille =
        by_depth(now, part->rest_permille, part->rest_permille - part->drain_permille);
    string->soh_permille = 975 + trait(place, 1, 8);
    string->capacity_ah = part->capacity_ah;
    string->ambient_dc = part->ambient_dc + trait(place, 2, 4) + now->warmth_dc;
    string->humidity_permille = 430 + trait(place, 3, 15);
    for (uint16_t c = 0; c < string->cell_count; c++) {
        const uint32_t at = place + c + 1;
        const int32_t offset_mv =
            trait(at, 0, part->spread_mv) + noise(now, at, 1 + part->spread_mv / 20);
        string->cells[c] = (struct sim_cell){
            .voltage_mv = cell_mv(part, now) + offset_mv,
            .resistance_uohm = part->resistance_uohm + trait(at, 1, part->resistance_uohm / 25),
            .temperature_dc = string->ambient_dc + trait(at, 2, 4) + by_depth(now, 8, 20),
            .soc_pct = string->soc_permille / 10,
            .soh_pct = 97 + trait(at, 3, 2),
            .remaining_dh = part->capacity_ah * string->soc_permille * 10 / part->load_ma};
    }
}

/* On float its voltage looks like any other's; only resistance and health give it away. */
static void weaken(const struct moment *now, struct sim_cell *cell)
{
    if (now->state == SIM_DISCHARGING) {
        cell->voltage_mv -= by_depth(now, 400, 2000) * now->wear / 1000;
    }
    cell->resistance_uohm += cell->resistance_uohm * 3 / 5 * now->wear / 1000;
    cell->temperature_dc += by_depth(now, 12, 70) * now->wear / 1000;
    cell->soc_pct = by_depth(now, 100, 31);
    cell->soh_pct = 97 - 33 * now->wear / 1000;
    cell->remaining_dh = by_depth(now, 6, 1);
    cell->alarm_bits = cell->voltage_mv < BLOCK_LOW_MV ? CELL_VOLTAGE_LOW : 0;
}

static void play(enum story_role role, struct sim_device *device, const struct moment *now)
{
    for (uint32_t s = 0; s < device->string_count; s++) {
        play_string(&parts[role], now, (uint32_t)role << 16 | s << 10, &device->strings[s]);
    }
    if (role == STORY_HALL) {
        weaken(now, &device->strings[WEAK_STRING - 1].cells[WEAK_CELL - 1]);
    }
}

void story_play(enum story_role role, struct sim_device *device, uint32_t second)
{
    const struct moment now = moment_at(second);
    play(role, device, &now);
    device->uptime_s = EARLIER_S + second;
    device->is_unplugged =
        role == STORY_TELECOM && second % ROUND_S >= DROPS_OUT_S && second % ROUND_S < COMES_BACK_S;
}

/* It began to wear 280 days ago, slowly at first. */
static struct moment moment_ago(int64_t ago_ms, enum sim_state state, int32_t depth)
{
    const double share = MAX(1 - (double)ago_ms / (280 * DAY_MS), 0);
    return (struct moment){(uint32_t)(ago_ms / 1000), state, .depth = depth,
                           .wear = (int32_t)(1000 * share * share)};
}

void story_recall(enum story_role role, struct sim_device *device, int64_t ago_ms)
{
    struct moment now = moment_ago(ago_ms, SIM_FLOAT, 0);
    const double days = (double)ago_ms / DAY_MS;
    now.warmth_dc = (int32_t)(8 * sin(2 * M_PI * days) + 14 * (1 - cos(2 * M_PI * days / 365)));
    play(role, device, &now);
}

void story_recall_outage(enum story_role role, struct sim_device *device, int64_t ago_ms,
                         int32_t depth)
{
    const struct moment now = moment_ago(ago_ms, SIM_DISCHARGING, depth);
    play(role, device, &now);
}

struct sim_device *story_cast(enum story_role role)
{
    const struct part *part = &parts[role];
    struct sim_device *device =
        sim_device_new(part->family, part->unit, part->strings, part->cells);
    device->cells_per_module = part->cells_per_module;
    device->sensors_per_module = part->cells_per_module / 4;
    for (uint16_t s = HALL_STRINGS_ON_UPS_1; role == STORY_HALL && s < part->strings; s++) {
        device->strings[s].ups = 2;
    }
    story_play(role, device, 0);
    return device;
}
