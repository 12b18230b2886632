/* Any bytes as an engine's reply. A journal page that is accepted is printed. A snapshot is
 * printed, served, and drawn by a console, with the keys that the first bytes pick. */
#include <stdlib.h>

#include "attach/code_snapshot.h"
#include "attach/message.h"
#include "export/export.h"
#include "fuzz/draw.h"
#include "fuzz/fuzz.h"
#include "support/plant.h"

enum {
    KEYS = 4
};

static const char keys[] = "\n!LidtmjlG\t?xoSscwD";

static void sow(struct codec *codec, uint8_t type, struct snapshot *plant)
{
    uint8_t head[1 + KEYS] = {type, 1, 6, 5, 3};
    struct event event = {7,
                          EVENT_NOTICE,
                          .wall_ms = plant->wall_ms,
                          .text = "voltage low",
                          .value = "11.020 V",
                          .note = "block on order"};
    codec_start_writing(codec);
    CODE(codec, head);
    if (type == MESSAGE_JOURNAL) {
        code_journal_page(codec, &(struct journal_page){&event, 1});
    } else {
        code_snapshot(codec, &(struct tables){0}, plant);
    }
    fuzz_sow(codec->bytes, codec->length);
}

void fuzz_setup(void)
{
    struct codec codec = {0};
    void *small = NULL;
    plant_setup(&small);
    plant_furnish(small);
    sow(&codec, MESSAGE_SNAPSHOT, small);
    sow(&codec, MESSAGE_SNAPSHOT, fuzz_plant());
    sow(&codec, MESSAGE_JOURNAL, small);
    plant_teardown(&small);
    free(codec.bytes);
}

static void take_snapshot(struct codec *codec, const char *presses)
{
    struct snapshot snapshot = {0};
    struct tables tables = {0};
    code_snapshot(codec, &tables, &snapshot);
    if (codec_is_whole(codec)) {
        fuzz_consume(&snapshot);
        draw(&snapshot, presses);
    }
    snapshot_free(&snapshot);
    tables_free(&tables);
}

static void take_journal(struct codec *codec)
{
    struct journal_page page = {0};
    code_journal_page(codec, &page);
    for (size_t i = 0; i < page.count && codec_is_whole(codec); i++) {
        export_event_json(&page.events[i], i, fuzz_sink());
        export_event_line(&page.events[i], i, fuzz_sink());
    }
    free(page.events);
}

void fuzz_one(struct input input)
{
    const uint8_t type = input_byte(&input);
    char presses[KEYS + 1] = "";
    for (size_t i = 0; i < KEYS; i++) {
        presses[i] = keys[input_byte(&input) % sizeof keys];
    }
    struct codec codec = input_codec(input);
    if (type == MESSAGE_JOURNAL) {
        take_journal(&codec);
    } else {
        take_snapshot(&codec, presses);
    }
    free(codec.bytes);
}
