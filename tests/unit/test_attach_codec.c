/* The attach protocol's bodies: their round trip, their layout, and damaged ones. */
#include "support/test.h"

#include <endian.h>
#include <inttypes.h>
#include <stdlib.h>

#include "attach/answer.h"
#include "attach/code_snapshot.h"
#include "export/export.h"
#include "support/bench.h"
#include "support/plant.h"
#include "util/mem.h"

enum {
    MUTATIONS = 2000
};

static void write_order(struct codec *codec)
{
    uint64_t *serials = NULL;
    struct order order = {ORDER_SHELVE, (uint64_t[]){7, 8},   2,
                          "d0",         .duration_ms = 60000, .note = "known"};
    code_order(codec, &order, &serials);
    free(serials);
}

static void write_query(struct codec *codec)
{
    code_journal_query(codec, &(struct journal_query){"low", 9, true, 50});
}

static void write_inquiry(struct codec *codec)
{
    code_inquiry(codec, &(struct inquiry){INQUIRY_TREND, "d0", .string = 1, .cell = 2, .from_ms = 3,
                                          .to_ms = 4000000, .count = 50});
}

/* The caller frees it. */
static char *printed(const struct snapshot *snapshot)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    export_json(snapshot, out);
    export_csv(snapshot, out);
    export_table(snapshot, out);
    fclose(out);
    return text;
}

/* What the bytes print as, or NULL if they are refused. */
static char *read_and_print(struct codec *codec)
{
    struct snapshot snapshot = {0};
    struct tables tables = {0};
    codec_start_reading(codec, 0);
    code_snapshot(codec, &tables, &snapshot);
    char *text = codec_is_whole(codec) ? printed(&snapshot) : NULL;
    snapshot_free(&snapshot);
    tables_free(&tables);
    return text;
}

static void a_snapshot_prints_the_same_after_its_round_trip(void **state)
{
    struct snapshot *plant = *state;
    struct codec codec = {0};
    plant_furnish(plant);
    plant_add_gateway(plant, "hall-b", 2, 2);
    char *before = printed(plant);
    code_snapshot(&codec, &(struct tables){0}, plant);
    char *after = read_and_print(&codec);
    assert_non_null(after);
    assert_string_equal(after, before);
    free(before);
    free(after);
    free(codec.bytes);
}

static void a_changed_body_needs_a_new_protocol_version(void **state)
{
    /* FNV-1a, by version. A released version's entry never changes. */
    static const uint64_t digests[PROTOCOL_VERSION + 1] = {[1] = UINT64_C(0x7b467e825236c5a2)};
    if (BYTE_ORDER != LITTLE_ENDIAN) {
        skip();
    }
    struct codec codec = {0};
    struct event event = {3, EVENT_ACKED, 5, "a", "b", "c", "d", SEVERITY_WARNING, "e", "f", "g"};
    plant_furnish(*state);
    code_snapshot(&codec, &(struct tables){0}, *state);
    write_order(&codec);
    write_query(&codec);
    write_inquiry(&codec);
    for (size_t kind = 0; kind < INQUIRY_KINDS; kind++) {
        code_below(&codec, inquiry_row_size[kind], UINT32_MAX);
    }
    code_journal_page(&codec, &(struct journal_page){&event, 1});
    uint64_t digest = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < codec.length; i++) {
        digest = (digest ^ codec.bytes[i]) * UINT64_C(0x100000001b3);
    }
    free(codec.bytes);
    if (digest != digests[PROTOCOL_VERSION]) {
        fail_msg("a body has changed: raise PROTOCOL_VERSION, and add its digest %#" PRIx64,
                 digest);
    }
}

/* A copy with a few bytes changed, and sometimes cut short. It fits its memory exactly. */
static struct codec mutate(const struct codec *whole, uint64_t *key)
{
    static const uint8_t edges[] = {0, 1, 0x7F, 0x80, 0xFF};
    const size_t length =
        draw_below(key, 8) == 0 ? 1 + draw_below(key, (uint32_t)whole->length) : whole->length;
    struct codec codec = {mem_assign(NULL, whole->bytes, length, 1), length, .capacity = length};
    for (uint32_t left = 1 + draw_below(key, 4); left > 0; left--) {
        const uint32_t choice = draw_below(key, 2 * COUNT_OF(edges));
        const uint32_t at = draw_below(key, (uint32_t)length);
        codec.bytes[at] = choice < COUNT_OF(edges) ? edges[choice] : (uint8_t)draw_below(key, 256);
    }
    return codec;
}

static void a_damaged_snapshot_is_refused_or_safe_to_print(void **state)
{
    struct codec whole = {0};
    uint64_t key = 1;
    size_t refused = 0;
    plant_furnish(*state);
    code_snapshot(&whole, &(struct tables){0}, *state);
    for (size_t i = 0; i < MUTATIONS; i++) {
        struct codec codec = mutate(&whole, &key);
        char *text = read_and_print(&codec);
        refused += text == NULL ? 1 : 0;
        free(text);
        free(codec.bytes);
    }
    assert_in_range(refused, MUTATIONS / 10, MUTATIONS - MUTATIONS / 10);
    free(whole.bytes);
}

static void a_damaged_request_is_refused_or_answered(void **state)
{
    struct bench *bench = *state;
    bench_add(bench, bench_add_line(bench, TRANSPORT_TCP, false), MAKE_BMGW,
              pattern_device(MAKE_BMGW, 1), "");
    bench_start(bench, bench->config_path);
    const struct feed_source source = engine_source(bench->engine);
    const struct feed feed = source.open(source.context, "root");
    struct codec wholes[MESSAGE_INQUIRY + 1] = {0};
    write_order(&wholes[MESSAGE_ORDER]);
    code_bytes(&wholes[MESSAGE_FOCUS], (uint16_t[]){0, 1}, 2 * sizeof(uint16_t));
    write_query(&wholes[MESSAGE_JOURNAL]);
    write_inquiry(&wholes[MESSAGE_INQUIRY]);

    struct codec reply = {0};
    uint64_t key = 2;
    size_t answered = 0;
    for (size_t i = 0; i < MUTATIONS; i++) {
        const uint16_t type = (uint16_t)(MESSAGE_ORDER + i % MESSAGE_INQUIRY);
        struct codec request = mutate(&wholes[type], &key);
        codec_start_reading(&request, 0);
        answered += answer(&feed, type, &request, &bench->snapshot, &reply) ? 1 : 0;
        free(request.bytes);
    }
    assert_in_range(answered, MUTATIONS / 10, MUTATIONS - MUTATIONS / 10);
    WAIT_UNTIL(bench_missing(bench, 0) == 0);
    feed.close(feed.context);
    free(reply.bytes);
    for (size_t i = 0; i < COUNT_OF(wholes); i++) {
        free(wholes[i].bytes);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLANT_TEST(a_snapshot_prints_the_same_after_its_round_trip),
        PLANT_TEST(a_changed_body_needs_a_new_protocol_version),
        PLANT_TEST(a_damaged_snapshot_is_refused_or_safe_to_print),
        BENCH_TEST(a_damaged_request_is_refused_or_answered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
