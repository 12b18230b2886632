/* Between the parts of the SBAU driver: the stack, its clusters, and the search for them. */
#ifndef DRIVERS_SBAU_H
#define DRIVERS_SBAU_H

#include "drivers/doubt.h"
#include "drivers/sbau_tables.h"
#include "drivers/session.h"

enum {
    SBAU_STACK = 1001,
    SBAU_CLUSTER_COUNT = 1036,
    SBAU_STATUS = 1101,

    SBAU_MAX_CLUSTERS = 32,
    SBAU_MAX_READ = 123
};

struct sbau_options {
    int32_t current_offset;
    int32_t current_sign;
    int32_t word_order;
    int32_t alarm_layout;
    int32_t cluster_cells;
    int32_t temperature_stride;
};

struct sbau {
    /* The stack page, as last read. */
    struct block stack;
    bool has_stack;
    struct doubt sign_doubt;
    struct doubt offset_doubt;

    bool is_searched;
    /* The search has found no cluster's page, so the stack stands in as one string. */
    bool is_stack_alone;
    /* Clusters in a row whose pages have met silence in this search. */
    uint8_t silent_pages;
};

/* sbau.c */
struct decoder sbau_decoder(const struct session *session, const struct block *block,
                            uint32_t base);
/* Sets the current, and the state that goes with it. */
void sbau_decode_current(const struct session *session, const struct decoder *decoder,
                         uint16_t address, struct reading *reading);
struct sensor sbau_sensor(int32_t word, int32_t module, int32_t number);

/* sbau_stack.c */
bool sbau_read_stack(struct session *session);
/* Registers 1105-1114 in 64 bits: the first three as they are, and the rest ORed together. */
uint64_t sbau_served_alarm_word(const struct block *stack);
const char *sbau_recognise(struct session *session);

/* sbau_cluster.c */
/* Publishes the cluster if its page is filled in. */
enum outcome sbau_read_cluster(struct session *session, uint16_t index, bool *is_there);
enum step sbau_read_cells(struct session *session, uint16_t index, uint32_t *cursor);

/* sbau_search.c */
bool sbau_has_cluster(const struct session *session, uint32_t index);
/* The string that a stack without cluster pages is shown as. */
uint16_t sbau_stand_in_index(const struct session *session);
enum step sbau_search(struct session *session, uint32_t *cursor);

#endif
