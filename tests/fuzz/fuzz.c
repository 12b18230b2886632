#include "fuzz/fuzz.h"

#include <glob.h>
#include <jansson.h>
#include <locale.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "export/export.h"
#include "metrics/page.h"
#include "slave/map.h"
#include "support/plant.h"
#include "util/mem.h"
#include "util/text.h"

int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
    (void)argc;
    (void)argv;
    REQUIRE(setlocale(LC_CTYPE, "C.UTF-8") != NULL);
    fuzz_setup();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_one((struct input){bytes, size});
    return 0;
}

void fuzz_fail(const char *condition, const char *file, int line)
{
    fprintf(stderr, "%s:%d: does not hold: %s\n", file, line, condition);
    abort();
}

uint8_t input_byte(struct input *input)
{
    if (input->size == 0) {
        return 0;
    }
    input->size--;
    return *input->bytes++;
}

uint16_t input_word(struct input *input)
{
    const uint8_t high = input_byte(input);
    return (uint16_t)(high << 8 | input_byte(input));
}

struct codec input_codec(struct input input)
{
    struct codec codec = {mem_assign(NULL, input.bytes, input.size, 1), .length = input.size};
    codec_start_reading(&codec, 0);
    return codec;
}

const char *input_file(struct input input)
{
    static char path[32];
    static int memory = -1;
    if (memory < 0) {
        memory = memfd_create("input", MFD_CLOEXEC);
        text_format(path, sizeof path, "/proc/self/fd/%d", memory);
    }
    REQUIRE(ftruncate(memory, 0) == 0);
    REQUIRE(pwrite(memory, input.bytes, input.size, 0) == (ssize_t)input.size);
    return path;
}

/* Without a corpus folder, as when one input is replayed, there is nothing to sow. */
void fuzz_sow(const void *bytes, size_t size)
{
    static uint32_t count;
    char path[32];
    FILE *file = fopen(text_format(path, sizeof path, "corpus/seed-%u", count++), "we");
    if (file != NULL) {
        fwrite(bytes, 1, size, file);
        fclose(file);
    }
}

void fuzz_sow_files(const char *pattern)
{
    char path[PATH_MAX];
    glob_t found;
    REQUIRE(glob(text_format(path, sizeof path, SOURCE_DIR "/%s", pattern), 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        char bytes[8192];
        FILE *file = fopen(found.gl_pathv[i], "re");
        REQUIRE(file != NULL);
        fuzz_sow(bytes, fread(bytes, 1, sizeof bytes, file));
        fclose(file);
    }
    globfree(&found);
}

FILE *fuzz_sink(void)
{
    static FILE *sink;
    sink = sink != NULL ? sink : fopen("/dev/null", "we");
    return sink;
}

struct snapshot *fuzz_plant(void)
{
    static void *plant;
    if (plant == NULL) {
        plant_setup(&plant);
        plant_add_hall(plant);
        plant_read_string(plant, plant_add_battery(plant, "rack", 33, 33), 1, 2)->reading.read_ms -=
            INT64_C(2) * PLANT_STALE_AFTER_MS;
        plant_add_battery(plant, "yard", 34, 34);
    }
    return plant;
}

static void serve(const struct snapshot *snapshot, uint16_t site, uint32_t unit, uint16_t address)
{
    static const struct site_config config = {.when_stale = WHEN_STALE_FLAG};
    uint16_t registers[FRAME_MAX_REGISTERS];
    const struct register_read read = {(uint8_t)unit, address, FRAME_MAX_REGISTERS};
    REQUIRE(map_read(snapshot, site, &config, read, registers) == EXCEPTION_NONE);
}

static void serve_device(const struct snapshot *snapshot, const struct device *device)
{
    static const uint16_t blocks[] = {0, 51001, 52001, 52501, 53001, 54000};
    for (uint16_t i = 0; i < device->string_count; i++) {
        const struct string *string = &device->strings[i];
        for (size_t b = 0; b < COUNT_OF(blocks) && string->presence == PRESENCE_PRESENT; b++) {
            serve(snapshot, device->site, STRING_UNIT_BASE + string->number, blocks[b]);
        }
    }
    serve(snapshot, device->site, device->ups[0].number, 0);
}

static void scrape(const struct snapshot *snapshot)
{
    struct snapshot copy = {0};
    snapshot_copy(&copy, snapshot);
    struct page *page = page_new(&copy, true);
    char text[4096];
    while (page_read(page, text, sizeof text) > 0) {
    }
    page_free(page);
}

void fuzz_consume(const struct snapshot *snapshot)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    export_json(snapshot, out);
    fclose(out);
    json_t *document = json_loadb(text, length, JSON_REJECT_DUPLICATES, NULL);
    REQUIRE(document != NULL);
    REQUIRE(json_array_size(json_object_get(document, "alarms")) == snapshot->alarms.count);
    json_decref(document);
    free(text);

    export_csv(snapshot, fuzz_sink());
    export_table(snapshot, fuzz_sink());
    export_alarms_table(snapshot, fuzz_sink());
    export_exit_code(snapshot);
    scrape(snapshot);
    for (uint16_t i = 0; i < snapshot->model.device_count; i++) {
        serve_device(snapshot, &snapshot->model.devices[i]);
    }
}
