#include <stdlib.h>
#include <string.h>

#include "metrics/page.h"
#include "support/plant.h"
#include "support/test.h"
#include "util/mem.h"
#include "util/text.h"

enum {
    PAGE_SIZE_MOST = 1 << 17
};

/* Reads it in pieces of `step` bytes. The caller frees the text. */
static char *read_page(const struct snapshot *plant, size_t step)
{
    struct snapshot copy = {0};
    snapshot_copy(&copy, plant);
    struct page *page = page_new(&copy, true);
    char *text = mem_new(PAGE_SIZE_MOST, 1);
    size_t length = 0;
    for (size_t count = 1; count > 0; length += count) {
        assert_true(length + step < PAGE_SIZE_MOST);
        count = page_read(page, text + length, step);
    }
    page_free(page);
    return text;
}

static void the_page_is_the_same_in_pieces_of_any_size(void **state)
{
    plant_add_hall(*state);
    char *whole = read_page(*state, PAGE_SIZE_MOST / 2);
    assert_contains(whole, "\nbatterytop_cell_resistance_ohms{site=\"plant-a\",string=\"2\","
                           "cell=\"17\"} 0.009810\n");
    for (size_t step = 1; step < 5000; step = step * 3 + 1) {
        char *pieced = read_page(*state, step);
        assert_string_equal(pieced, whole);
        free(pieced);
    }
    free(whole);
}

static void a_name_stays_inside_its_label(void **state)
{
    text_copy(plant_add_hall(*state)->name, NAME_SIZE, "ü\"} 1\nup{a=\"\\");
    char *text = read_page(*state, 4096);
    assert_contains(text, ",name=\"ü\\\"} 1\\nup{a=\\\"\\\\\"} 1\n");
    free(text);
}

static void a_device_that_never_answered_has_zeros_and_no_values(void **state)
{
    plant_add_gateway(*state, "hall", 1, 1);
    char *text = read_page(*state, 4096);
    assert_contains(text, "\nbatterytop_device_up{site=\"plant-a\",device=\"hall\"} 0\n");
    assert_contains(text, "_timeouts_total{site=\"plant-a\",device=\"hall\"} 0\n");
    assert_contains(text, "_active{site=\"plant-a\",device=\"hall\",severity=\"critical\"} 0\n");
    assert_null(strstr(text, "_volts{"));
    assert_null(strstr(text, "_seconds{"));
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLANT_TEST(the_page_is_the_same_in_pieces_of_any_size),
        PLANT_TEST(a_name_stays_inside_its_label),
        PLANT_TEST(a_device_that_never_answered_has_zeros_and_no_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
