/* A message type and any body, answered by a real engine on the demo's alarms and history. */
#include <stdlib.h>

#include "attach/answer.h"
#include "engine/engine.h"
#include "fuzz/fuzz.h"
#include "sim/demo.h"
#include "util/text.h"

static struct demo *demo;
static struct config *config;
static struct engine *engine;
static struct feed feed;
static struct snapshot scratch;

static void start_engine(enum engine_mode mode)
{
    engine = engine_start(config, &(struct engine_options){.mode = mode});
    const struct feed_source source = engine_source(engine);
    feed = source.open(source.context, "fuzzer");
    for (; scratch.alarms.count == 0; clock_sleep_ms(10)) {
        feed.refresh(feed.context, &scratch);
    }
}

static void stop_engine(void)
{
    feed.close(feed.context);
    snapshot_free(&scratch);
    scratch = (struct snapshot){0};
    REQUIRE(engine_stop(engine, false));
}

static void stop(void)
{
    stop_engine();
    config_free(config);
    demo_stop(demo);
}

/* The demo is read once to store its alarms. The engine that answers polls nothing. */
static void start(void)
{
    struct problem problem;
    demo = demo_start("off", &problem);
    REQUIRE(demo != NULL);
    /* By then a cell has sagged. */
    demo_set_clock(demo, 28000);
    config = config_load(demo_config_path(demo), stderr);
    REQUIRE(config != NULL);
    start_engine(ENGINE_ORDERS_ONCE);
    stop_engine();
    start_engine(ENGINE_ORDERS);
    atexit(stop);
}

static struct codec *begin(struct codec *codec, uint8_t type)
{
    codec_start_writing(codec);
    CODE(codec, type);
    return codec;
}

void fuzz_setup(void)
{
    start();
    struct codec codec = {0};
    struct order order = {.serials = &scratch.alarms.items[0].serial,
                          .count = 1,
                          .duration_ms = 60000,
                          .note = "known"};
    struct inquiry inquiry = {.string = 1,
                              .cell = 2,
                              .from_ms = scratch.wall_ms - 3600000,
                              .to_ms = scratch.wall_ms,
                              .count = 50,
                              .discharge = 1};
    text_copy(order.device, ID_SIZE, scratch.model.devices[0].id);
    text_copy(inquiry.device, ID_SIZE, order.device);
    for (; order.type < ORDER_TYPES; order.type++) {
        struct order copy = order;
        uint64_t *serials = NULL;
        code_order(begin(&codec, MESSAGE_ORDER), &copy, &serials);
        fuzz_sow(codec.bytes, codec.length);
        free(serials);
    }
    for (; inquiry.kind < INQUIRY_KINDS; inquiry.kind++) {
        code_inquiry(begin(&codec, MESSAGE_INQUIRY), &inquiry);
        fuzz_sow(codec.bytes, codec.length);
    }
    code_journal_query(begin(&codec, MESSAGE_JOURNAL), &(struct journal_query){"low", 0, true, 50});
    fuzz_sow(codec.bytes, codec.length);
    fuzz_sow((uint8_t[]){MESSAGE_FOCUS, 0, 0, 1, 0}, 5);
    free(codec.bytes);
}

void fuzz_one(struct input input)
{
    const uint8_t type = input_byte(&input);
    struct codec request = input_codec(input);
    struct codec reply = {0};
    if (answer(&feed, type, &request, &scratch, &reply) && type != MESSAGE_FOCUS) {
        REQUIRE(!reply.has_failed && reply.length > sizeof(struct header));
        REQUIRE(reply.length <= MAX_REPLY_BYTES);
    }
    free(request.bytes);
    free(reply.bytes);
}
