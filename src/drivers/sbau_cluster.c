/* An SBAU's cluster: its page, its cells and its sensors. */
#include "drivers/sbau.h"
#include "drivers/vet.h"

enum {
    /* On the stack page. */
    BMU_COUNT = 1037,
    CELLS_PER_BMU = 1038,
    SENSORS_PER_BMU = 1039,
    IN_OPERATION = 1102,

    /* Cluster k's registers, cells and sensors count from 1 after base + stride x (k - 1). */
    CLUSTER_BASE = 1300,
    CLUSTER_STRIDE = 100,
    CLUSTER_SIZE = 32,
    CLUSTER_CURRENT = 2,
    CELL_BASE = 10000,
    CELL_STRIDE = 500,
    SENSOR_BASE = 30000,

    /* Fewer cells than this at 0 V, after live ones, may well be dead. */
    MIN_EMPTY_ROW = 8
};

/* Cells or sensors in a cluster; none if there would be more than its block can hold. */
static uint16_t count_in_cluster(const struct sbau *self, uint32_t per_bmu_address, int32_t most)
{
    const int64_t count =
        (int64_t)block_word(&self->stack, BMU_COUNT) * block_word(&self->stack, per_bmu_address);
    return count <= most ? (uint16_t)count : 0;
}

static void publish_cluster(struct session *session, uint16_t index, const struct decoder *decoder)
{
    const struct sbau *self = session->state;
    const struct sbau_options *options = session->settings->options;
    struct reading *reading = session_new_reading(session);
    sbau_decode_cluster(decoder, reading);
    sbau_decode_current(session, decoder, CLUSTER_CURRENT, reading);
    if (index <= 16 && block_word(&self->stack, SBAU_STATUS) > 0) {
        const bool is_operating =
            flag_is_set((uint64_t)block_word(&self->stack, IN_OPERATION), (uint8_t)(index - 1));
        details_set_number(&reading->details, "in_operation", is_operating, 0);
        reading->state =
            !is_operating && reading->state == STATE_IDLE ? STATE_OPEN : reading->state;
    }
    reading->own_alarm_word = sbau_served_alarm_word(&self->stack);
    const int32_t cells = options->cluster_cells != 0
                              ? options->cluster_cells
                              : count_in_cluster(self, CELLS_PER_BMU, STRING_MAX_CELLS);
    vet_string(session,
               (struct string_report){index, 1, cells,
                                      .sensor_count = count_in_cluster(
                                          self, SENSORS_PER_BMU, options->temperature_stride)});
}

enum outcome sbau_read_cluster(struct session *session, uint16_t index, bool *is_there)
{
    const uint16_t base = (uint16_t)(CLUSTER_BASE + CLUSTER_STRIDE * (index - 1));
    const struct run run = {(uint16_t)(base + 1), CLUSTER_SIZE, false};
    struct block block;
    const enum outcome outcome = session_read(session, &run, 1, &block);
    /* An empty page may still carry its own number, in the last register. */
    *is_there = outcome == OUTCOME_OK && !block_is_all(&block, run.address, CLUSTER_SIZE - 1, 0) &&
                !block_is_all(&block, run.address, CLUSTER_SIZE - 1, UINT16_MAX);
    if (*is_there) {
        const struct decoder decoder = sbau_decoder(session, &block, base);
        publish_cluster(session, index, &decoder);
    }
    return outcome;
}

static void read_voltages(struct session *session, uint16_t index, uint32_t row, uint16_t count)
{
    static const struct field voltage = {1, FIELD_U16_OR_NONE, CELL_VOLTAGE_MV, .times = 1};
    const struct sbau *self = session->state;
    const uint32_t base = CELL_BASE + CELL_STRIDE * (index - 1U);
    const struct run run = {(uint16_t)(base + 1 + row), count, true};
    struct block block;
    if (session_read(session, &run, 1, &block) != OUTCOME_OK || block.count == 0) {
        return;
    }
    /* A block that the unit lacks may read as zeros; a whole row of dead cells is not credible. */
    const struct cell *known = session->device->strings[index - 1].cells;
    const bool is_short_tail =
        row > 0 && count < MIN_EMPTY_ROW && known[row - 1].presence == PRESENCE_PRESENT;
    const bool is_empty =
        count > 1 && !is_short_tail && block_is_all(&block, run.address, count, 0);
    const uint32_t per_bmu = (uint32_t)MAX(block_word(&self->stack, CELLS_PER_BMU), 1);
    struct cell cells[SBAU_MAX_READ];
    for (uint32_t i = 0; i < count; i++) {
        cells[i] = cell_blank();
        fields_decode(&(struct decoder){.block = &block, .base = base, .row = row + i}, &voltage, 1,
                      cells[i].values, NULL);
        cells[i].module = (int16_t)((row + i) / per_bmu + 1);
        cells[i].presence = is_empty || cells[i].values[CELL_VOLTAGE_MV] == VALUE_MISSING
                                ? PRESENCE_ABSENT
                                : PRESENCE_PRESENT;
    }
    vet_cells(session, index, (uint16_t)(row + 1), cells, count);
}

static void read_sensors(struct session *session, uint16_t index, uint32_t row, uint16_t count)
{
    const struct sbau *self = session->state;
    const struct sbau_options *options = session->settings->options;
    const uint32_t first =
        SENSOR_BASE + (uint32_t)options->temperature_stride * (index - 1U) + 1 + row;
    const struct run run = {(uint16_t)first, count, true};
    struct block block;
    if (session_read(session, &run, 1, &block) != OUTCOME_OK || block.count == 0) {
        return;
    }
    const uint32_t per_bmu = (uint32_t)MAX(block_word(&self->stack, SENSORS_PER_BMU), 1);
    struct sensor sensors[SBAU_MAX_READ];
    for (uint32_t i = 0; i < count; i++) {
        sensors[i] = sbau_sensor(block_word(&block, first + i), (int32_t)((row + i) / per_bmu + 1),
                                 (int32_t)((row + i) % per_bmu + 1));
    }
    vet_sensors(session, index, (uint16_t)(row + 1), sensors, count);
}

/* The cursor runs through the cells, then on through the sensors. */
enum step sbau_read_cells(struct session *session, uint16_t index, uint32_t *cursor)
{
    const struct sbau *self = session->state;
    const struct string *string = &session->device->strings[index - 1];
    const bool is_cells = *cursor < string->cell_count;
    const uint32_t row = is_cells ? *cursor : *cursor - string->cell_count;
    const uint32_t rows = is_cells ? string->cell_count : string->sensor_count;
    if (row >= rows || self->is_stack_alone) {
        return STEP_DONE;
    }
    const uint16_t count = (uint16_t)MIN(SBAU_MAX_READ, rows - row);
    (is_cells ? read_voltages : read_sensors)(session, index, row, count);
    *cursor += count;
    return STEP_MORE;
}
