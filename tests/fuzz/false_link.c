#include "fuzz/false_link.h"

#include <string.h>

/* From the vendors' tables. Reading FACTSTAR's 30009 or 40009 takes a record off its log, and its
 * 40100 must be left alone too. */
enum {
    LIBAT_SELECT = 129,
    LIBAT_LAST_MODULE = 16,
    FACTSTAR_NEXT_RECORD = 8,
    FACTSTAR_UNTOUCHABLE = 99,
    FACTSTAR_MAX_READ = 64,
    SBAU_MAX_READ = 123
};

/* In docs/served-map.md, from a cell's voltage to the second word of its long. */
enum {
    LONG_AFTER_SHORT = 10
};

/* Any word can be had, but most choices are those that codes, counts and markers take. */
static uint16_t pick_word(struct input *input, uint8_t choice, uint16_t honest)
{
    const uint16_t usual[] = {0,
                              1,
                              2,
                              5,
                              INT16_MAX,
                              0x8000,
                              UINT16_MAX,
                              (uint16_t)(honest + 1),
                              (uint16_t)(honest - 1),
                              honest / 2};
    if (choice < COUNT_OF(usual)) {
        return usual[choice];
    }
    return choice % 2 == 0 ? input_word(input) : input_byte(input);
}

/* Changes that outlast a request, and that no patch could make. */
static void meddle_with_simulator(struct sim_device *sim, uint8_t detail)
{
    const uint8_t part = detail % 4;
    struct sim_string *string = &sim->strings[part % sim->string_count];
    if (detail < 4) {
        sim->lost_modules ^= (uint16_t)(1U << part);
    } else if (detail < 8) {
        string->current_ma = -string->current_ma;
        string->state = string->state == SIM_FLOAT ? SIM_DISCHARGING : SIM_FLOAT;
    } else if (detail < 12) {
        /* As alike as a healthy pack's, so that one module's page could pass for another's. */
        for (uint16_t c = 1; c < string->cell_count; c++) {
            string->cells[c] = string->cells[0];
            string->cells[c].voltage_mv += c / sim->cells_per_module * part * part;
        }
    } else {
        static const struct sim_block blocks[] = {{0, 0}, {1300, 3300}, {88, 15}, {3700, 40000}};
        sim->switches.lacks[0] = blocks[part];
    }
}

static void meddle_with_words(struct link *link, enum meddling how, uint8_t detail,
                              const struct sim_request *request, struct reply *reply)
{
    struct input *input = &link->input;
    const uint8_t at = (uint8_t)(input_byte(input) % request->count);
    const uint16_t value = pick_word(input, detail, reply->words[at]);
    reply->result = RESULT_OK;
    reply->words[at] = value;
    if (how == MEDDLE_PATCH && link->patch_count < MAX_PATCHES) {
        link->patches[link->patch_count++] =
            (struct patch){(uint16_t)(request->address + at), value};
    }
    for (uint16_t i = at + 1U; how >= MEDDLE_FILL && i < request->count; i++) {
        reply->words[i] = how == MEDDLE_FILL ? value : input_word(input);
    }
}

static void meddle(struct link *link, const struct sim_request *request, struct reply *reply)
{
    const uint8_t byte = input_byte(&link->input);
    const enum meddling how = byte >> 4;
    const uint8_t detail = byte & 0x0F;
    if (how == MEDDLE_WAIT) {
        false_now_ms += INT64_C(100) << detail;
    } else if (how == MEDDLE_KEEP_FAILING) {
        link->lasting_result = detail % RESULTS;
    } else if (how == MEDDLE_FAIL) {
        reply->result = RESULT_TIMEOUT + detail % (RESULTS - RESULT_TIMEOUT);
    } else if (how == MEDDLE_REFUSE) {
        reply->result = RESULT_EXCEPTION;
        reply->exception = link->exception = detail;
    } else if (how >= MEDDLE_ONE_WORD) {
        meddle_with_words(link, how, detail, request, reply);
    } else if (how == MEDDLE_SIMULATOR) {
        meddle_with_simulator(link->sim, detail);
    }
}

static void exchange(struct link *link, const struct target *target,
                     const struct sim_request *request, struct reply *reply)
{
    memset(reply->words, 0, sizeof reply->words);
    const uint8_t outcome = sim_device_serve(link->sim, request, reply->words);
    reply->result = outcome == SIM_DONE      ? RESULT_OK
                    : outcome == SIM_SILENCE ? RESULT_TIMEOUT
                                             : RESULT_EXCEPTION;
    reply->exception = outcome;
    for (uint32_t i = LONG_AFTER_SHORT; link->is_remote && i < request->count; i++) {
        const uint32_t address = request->address + i;
        if (address > 100 && address % 100 == 1 + LONG_AFTER_SHORT) {
            reply->words[i - link->sim->switches.swaps_longs] = reply->words[i - LONG_AFTER_SHORT];
        }
    }
    for (size_t i = 0; i < link->patch_count; i++) {
        const int32_t at = link->patches[i].address - request->address;
        if (at >= 0 && at < request->count) {
            reply->words[at] = link->patches[i].value;
        }
    }
    meddle(link, request, reply);
    if (link->lasting_result != RESULT_OK) {
        reply->result = link->lasting_result;
        reply->exception = link->exception;
    }
    reply->exception = reply->result == RESULT_EXCEPTION ? reply->exception : 0;
    reply->took_us = 1000 * (int64_t)(reply->result == RESULT_TIMEOUT ? target->timeout_ms : 10);
    false_now_ms += reply->took_us / 1000;
    if (reply->result != RESULT_OK) {
        problem_set(&reply->problem, "", "result %d", reply->result);
    }
}

static void check_read(const struct link *link, uint8_t function, uint16_t address, uint16_t count)
{
    REQUIRE(function == FUNCTION_READ_HOLDING || function == FUNCTION_READ_INPUT);
    REQUIRE(count >= 1 && count <= REQUEST_MAX_WORDS && address + count <= UINT16_MAX + 1);
    REQUIRE(link->make != MAKE_SBAU || count <= SBAU_MAX_READ);
    /* A probe cannot know what it is talking to. */
    if (link->make == MAKE_FACTSTAR || link->is_probing) {
        REQUIRE(link->is_probing || count <= FACTSTAR_MAX_READ);
        REQUIRE(address > FACTSTAR_NEXT_RECORD || address + count <= FACTSTAR_NEXT_RECORD);
        REQUIRE(function == FUNCTION_READ_INPUT || address > FACTSTAR_UNTOUCHABLE ||
                address + count <= FACTSTAR_UNTOUCHABLE);
    }
}

void link_read(struct link *link, const struct target *target, uint16_t address, uint16_t count,
               struct reply *reply)
{
    check_read(link, target->function, address, count);
    check_read(link, target->sync_function, target->sync_address, 2);
    exchange(link, target, &(struct sim_request){target->unit, target->function, address, count, 0},
             reply);
}

void link_write(struct link *link, const struct target *target, uint16_t address, uint16_t value,
                struct reply *reply)
{
    REQUIRE(!link->is_probing);
    REQUIRE(link->make == MAKE_LIBAT && target->unit == link->sim->unit);
    REQUIRE(address == LIBAT_SELECT + link->address_offset && value <= LIBAT_LAST_MODULE);
    exchange(link, target,
             &(struct sim_request){target->unit, FUNCTION_WRITE_ONE, address, 1, value}, reply);
}

uint16_t link_request_cost_words(const struct link *link, const struct target *target)
{
    (void)link;
    (void)target;
    /* As on TCP, where every gap is worth bridging. */
    return REQUEST_MAX_WORDS;
}
