#include "drivers/robotina.h"

#include <stdlib.h>

#include "drivers/choices.h"

static const struct flag string_flags[] = {
    FLAG_CRITICAL("current_high", "charge current high", KIND_CHARGE_CURRENT),
    FLAG_CRITICAL("current_low", "discharge current high", KIND_DISCHARGE_CURRENT),
    FLAG_CRITICAL("voltage_high", "voltage high", KIND_VOLTAGE_HIGH),
    FLAG_CRITICAL("voltage_low", "voltage low", KIND_VOLTAGE_LOW),
    FLAG_WARNING("soc_low", "SOC low", KIND_SOC_LOW),
    FLAG_WARNING("soh_low", "SOH low", KIND_SOH_LOW),
    FLAG_WARNING("hall_disconnected", "Hall sensor disconnected", KIND_CURRENT_SENSOR),
};

static const struct flag cell_flags[] = {
    FLAG_CRITICAL("voltage_high", "voltage high", KIND_VOLTAGE_HIGH),
    FLAG_CRITICAL("voltage_low", "voltage low", KIND_VOLTAGE_LOW),
    FLAG_WARNING("resistance_high", "resistance high", KIND_RESISTANCE_HIGH),
    FLAG_WARNING("soc_low", "SOC low", KIND_SOC_LOW),
    FLAG_WARNING("soh_low", "SOH low", KIND_SOH_LOW),
    FLAG_CRITICAL("temperature_high", "temperature high", KIND_TEMPERATURE_HIGH),
};

const struct flag_table robotina_string_flags = {"String alarms", string_flags,
                                                 COUNT_OF(string_flags), 16, .is_native = true};
const struct flag_table robotina_cell_flags = {"Cell alarms", cell_flags, COUNT_OF(cell_flags), 16,
                                               .is_native = true};

enum {
    /* Strings stay under this, and a voltage with its words swapped does not. */
    MAX_STRING_MV = 800000,
    MAX_HIGH_STRING_MV = 5000000,
    MIN_STRING_MV = 1000
};

struct decoder robotina_decoder(const struct order_detector *detector, const struct block *block,
                                uint32_t base)
{
    return (struct decoder){.block = block,
                            .base = base,
                            .order = detector->order,
                            .is_order_unknown = !detector->is_known};
}

void robotina_settle_order(struct session *session, struct order_detector *detector,
                           enum word_order order)
{
    detector->is_known = true;
    detector->order = order;
    details_set_text(&session->detected, "word_order", "%s", word_order_choices[order]);
}

void robotina_detect_order(struct session *session, struct order_detector *detector,
                           int32_t setting, const struct block *block, uint16_t voltage_address,
                           uint16_t string_index)
{
    if (setting != WORD_ORDER_AUTO) {
        robotina_settle_order(session, detector, (enum word_order)setting);
    }
    if (detector->is_known) {
        return;
    }
    details_set_text(&session->detected, "word_order", "unknown");
    int32_t *candidates_mv = detector->candidates_mv[string_index];
    const int32_t most_mv = detector->has_high_strings ? MAX_HIGH_STRING_MV : MAX_STRING_MV;
    bool is_possible[2];
    for (size_t order = 0; order < 2; order++) {
        const struct decoder decoder = {.block = block, .order = (enum word_order)order};
        const int32_t raw = field_raw(&decoder, voltage_address, FIELD_S32);
        candidates_mv[order] = raw == VALUE_MISSING ? raw : value_narrow((int64_t)raw * 10);
        /* The marker for a missing value is possible too, although swapped it is 327.68 V. */
        is_possible[order] = raw == VALUE_MISSING || (raw >= 0 && raw < most_mv / 10);
    }
    for (size_t order = 0; order < 2; order++) {
        if (is_possible[order] && !is_possible[1 - order] &&
            candidates_mv[order] >= MIN_STRING_MV) {
            robotina_settle_order(session, detector, (enum word_order)order);
        }
    }
}

enum step robotina_end_cells(struct session *session, struct order_detector *detector,
                             uint16_t string_index)
{
    const struct string *string = &session->device->strings[string_index - 1];
    const int32_t *candidates_mv = detector->candidates_mv[string_index];
    if (detector->is_known || candidates_mv[0] == candidates_mv[1]) {
        return STEP_DONE;
    }
    int64_t sum_mv = 0;
    for (uint16_t i = 0; i < string->cell_count; i++) {
        sum_mv += MAX(string->cells[i].values[CELL_VOLTAGE_MV], 0);
    }
    for (size_t order = 0; order < 2; order++) {
        if (llabs(candidates_mv[order] - sum_mv) < sum_mv / 10) {
            robotina_settle_order(session, detector, (enum word_order)order);
            return STEP_REREAD;
        }
    }
    return STEP_DONE;
}

int32_t robotina_cell_count(struct session *session, uint16_t string_index, int32_t word,
                            int32_t most)
{
    if (word <= most) {
        return word;
    }
    session_complain(session, "check `driver` and `address_offset`", "string %u claims %d cells",
                     string_index, word);
    return VALUE_MISSING;
}
