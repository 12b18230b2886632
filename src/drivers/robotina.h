/* What Robotina's gateway and string sensor share: alarm bits, and an undocumented word order. */
#ifndef DRIVERS_ROBOTINA_H
#define DRIVERS_ROBOTINA_H

#include "drivers/field.h"
#include "drivers/session.h"

extern const struct flag_table robotina_string_flags;
extern const struct flag_table robotina_cell_flags;

/* Zeroed is unknown. */
struct order_detector {
    bool is_known;
    enum word_order order;
    /* The strings may be any maker's, and far over 800 V. */
    bool has_high_strings;
    /* By string index: the voltage in both orders, while either could be true. */
    int32_t candidates_mv[SITE_MAX_STRINGS + 1][2];
};

struct decoder robotina_decoder(const struct order_detector *detector, const struct block *block,
                                uint32_t base);
void robotina_settle_order(struct session *session, struct order_detector *detector,
                           enum word_order order);
/* Takes the order from `setting`, or from a string's voltage if only one order makes sense. */
void robotina_detect_order(struct session *session, struct order_detector *detector,
                           int32_t setting, const struct block *block, uint16_t voltage_address,
                           uint16_t string_index);
/* Ends a pass over a string's cells, whose sum may settle a doubt about the order. */
enum step robotina_end_cells(struct session *session, struct order_detector *detector,
                             uint16_t string_index);
/* Complains of a count over `most`, and gives VALUE_MISSING for it. */
int32_t robotina_cell_count(struct session *session, uint16_t string_index, int32_t word,
                            int32_t most);

#endif
