#include "soak/scada.h"

#include <errno.h>
#include <sys/socket.h>

#include "soak/process.h"
#include "support/test.h"
#include "util/number.h"

/* A row of the served map. `step` is one count in the model's units. */
struct point {
    uint16_t address;
    uint16_t width;
    int32_t step;
    struct origin origin;
};

static const struct point ups_points[] = {
    {1, 2, 10, {UPS_METRIC, .metric = BATTERY_VOLTAGE_MV}},
    {3, 2, 10, {UPS_METRIC, .metric = BATTERY_CURRENT_MA}},
    {5, 1, 10, {UPS_METRIC, .metric = BATTERY_SOC_PERMILLE}},
};
static const struct point string_points[] = {
    {0, 1, 1, {.kind = STRING_UPS}},
    {2, 2, 10, {STRING_METRIC, .metric = BATTERY_VOLTAGE_MV}},
    {4, 2, 10, {STRING_METRIC, .metric = BATTERY_CURRENT_MA}},
    {6, 1, 10, {STRING_METRIC, .metric = BATTERY_SOC_PERMILLE}},
    {8, 1, 1, {.kind = STRING_STATE}},
    {10, 1, 1, {.kind = STRING_CELLS}},
    {11, 1, 1, {STRING_METRIC, .metric = BATTERY_AMBIENT_DC}},
    {12, 1, 1, {STRING_METRIC, .metric = BATTERY_HUMIDITY_PERMILLE}},
};
static const struct point cell_points[] = {
    {1, 1, 1, {CELL_METRIC, .metric = CELL_VOLTAGE_MV}},
    {2, 2, 1, {CELL_METRIC, .metric = CELL_RESISTANCE_UOHM}},
    {4, 1, 1, {CELL_METRIC, .metric = CELL_TEMPERATURE_DC}},
    {5, 1, 10, {CELL_METRIC, .metric = CELL_SOC_PERMILLE}},
    {6, 1, 10, {CELL_METRIC, .metric = CELL_SOH_PERMILLE}},
    {8, 1, 1, {CELL_METRIC, .metric = CELL_REMAINING_DH}},
    {10, 2, 1, {CELL_METRIC, .metric = CELL_VOLTAGE_MV}},
};
static const struct point packed_points[] = {
    {51001, 1, 1, {CELL_METRIC, .metric = CELL_VOLTAGE_MV}},
    {52001, 1, 1, {CELL_METRIC, .metric = CELL_TEMPERATURE_DC}},
    {54000, 2, 1, {CELL_METRIC, .metric = CELL_RESISTANCE_UOHM}},
};

struct visit {
    struct scada *scada;
    modbus_t *client;
    const struct member *member;
    /* Of the UPS or string being read. */
    uint16_t index;
    uint16_t words[MODBUS_MAX_READ_REGISTERS];
};

/* False for "stale", which is the only refusal that is right here. */
static bool fetch(struct visit *visit, int32_t address, int32_t count)
{
    if (modbus_read_registers(visit->client, address, count, visit->words) == count) {
        return true;
    }
    if (errno != EMBXGTAR) {
        soak_fail("SCADA cannot read %d of %s: %s", address, visit->member->id,
                  modbus_strerror(errno));
    }
    visit->scada->stale_answers++;
    return false;
}

static int32_t served(const struct member *member, size_t truth, const struct point *point,
                      struct origin origin)
{
    static const int32_t states[STATES] = {[STATE_DISCHARGING] = 2, [STATE_IDLE] = 3};
    const int32_t value = member_value(member, truth, origin);
    if (value == VALUE_MISSING) {
        return value;
    }
    return origin.kind == STRING_STATE ? states[value] : (int32_t)number_divide(value, point->step);
}

static void compare(struct visit *visit, const struct point *point, size_t offset, uint16_t cell)
{
    const struct member *member = visit->member;
    const uint16_t *words = &visit->words[offset];
    const bool is_low_first = site_is_low_first(member->site);
    const int32_t got = point->width == 2
                            ? (int32_t)((uint32_t)words[is_low_first] << 16 | words[!is_low_first])
                        : words[0] == 0x8000 ? VALUE_MISSING
                                             : (int16_t)words[0];
    struct origin origin = point->origin;
    origin.index = visit->index;
    origin.at = cell;
    const int32_t expected = served(member, 0, point, origin);
    if (got != VALUE_MISSING && got != expected && got != served(member, 1, point, origin)) {
        soak_fail("SCADA reads %d, not %d, at %u of %s, index %u, cell %u", got, expected,
                  point->address, member->id, origin.index, cell + 1);
    }
    visit->scada->checked += got != VALUE_MISSING;
}

static void read_block(struct visit *visit, int32_t base, const struct point *points, size_t count,
                       uint16_t cell)
{
    const struct point *last = &points[count - 1];
    if (fetch(visit, base, last->address + last->width)) {
        for (size_t i = 0; i < count; i++) {
            compare(visit, &points[i], points[i].address, cell);
        }
    }
}

static void read_packed(struct visit *visit, const struct point *point, uint16_t cell_count)
{
    const int32_t most = MODBUS_MAX_READ_REGISTERS / point->width;
    for (int32_t first = 0; first < cell_count; first += most) {
        const int32_t count = MIN(most, cell_count - first);
        const bool is_read =
            fetch(visit, point->address + point->width * first, point->width * count);
        for (int32_t c = 0; is_read && c < count; c++) {
            compare(visit, point, (size_t)c * point->width, (uint16_t)(first + c));
        }
    }
}

static void read_string(struct visit *visit)
{
    const struct member *member = visit->member;
    const struct sim_string *string = &member->truths[0]->strings[visit->index - 1];
    modbus_set_slave(visit->client, STRING_UNIT_BASE + member->first_string + visit->index - 1);
    read_block(visit, 0, string_points, COUNT_OF(string_points), 0);
    for (uint16_t c = 0; c < string->cell_count; c++) {
        read_block(visit, 100 * (c + 1), cell_points, COUNT_OF(cell_points), c);
    }
    for (size_t i = 0; i < COUNT_OF(packed_points); i++) {
        read_packed(visit, &packed_points[i], string->cell_count);
    }
    visit->index = string->ups;
    modbus_set_slave(visit->client, member->first_ups + string->ups - 1);
    read_block(visit, 0, ups_points, COUNT_OF(ups_points), 0);
}

static void leave(modbus_t **client)
{
    modbus_close(*client);
    modbus_free(*client);
    *client = NULL;
}

void scada_step(struct scada *scada, const struct world *world, uint64_t *key)
{
    const struct member *member = &world->members[draw_below(key, MEMBERS)];
    modbus_t **client = &scada->clients[member->site][draw_below(key, CLIENTS_PER_SITE)];
    if (*client == NULL) {
        *client = modbus_new_tcp("127.0.0.1", world->ports[member->site]);
        modbus_set_response_timeout(*client, PATIENCE_MS / 1000, 0);
        if (modbus_connect(*client) != 0) {
            soak_fail("SCADA cannot connect: %s", modbus_strerror(errno));
        }
        scada->connections++;
    }
    const uint16_t index = (uint16_t)(1 + draw_below(key, member->truths[0]->string_count));
    read_string(&(struct visit){scada, *client, member, index, {0}});

    /* Some leave in good order, some halfway through a request, and some before its reply. */
    static const uint8_t request[] = {0, 1, 0, 0, 0, 6, 101, 3, 0, 0, 0, 125};
    if (draw_below(key, 4) == 0) {
        send(modbus_get_socket(*client), request, draw_below(key, 3) * sizeof request / 2,
             MSG_NOSIGNAL);
        leave(client);
    }
}

void scada_leave(struct scada *scada)
{
    for (size_t site = 0; site < SITES; site++) {
        for (size_t i = 0; i < CLIENTS_PER_SITE; i++) {
            leave(&scada->clients[site][i]);
        }
    }
}
