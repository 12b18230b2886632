/* Addresses, types and scales are those of Robotina's table and docs/served-map.md. */
#include "support/test.h"

#include <stdlib.h>

#include "export/export.h"

static const struct driver gateway = {.max_cells = 120};
static const struct driver battery = {.max_cells = 4};

/* A gateway that polls strings 1 and 3, and on another site two batteries in parallel. */
static int list_points(void **state)
{
    struct site_config sites[] = {{.id = "a"}, {.id = "b", .word_order = WORD_ORDER_LOW_FIRST}};
    struct device_config devices[] = {
        {.driver = &gateway, .first_ups = 1, .ups_count = 32, .first_string = 1, .string_count = 3},
        {.driver = &battery, .site = 1, .first_ups = 100, 1, .first_string = 147, 1},
        {.driver = &battery, .site = 1, .first_ups = 100, 1, .first_string = 5, 1},
    };
    number_set_add(&devices[0].settings.strings, 1);
    number_set_add(&devices[0].settings.strings, 3);
    const struct config config = {
        .sites = sites, .site_count = 2, .devices = devices, .device_count = 3};
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    export_points(&config, out);
    fclose(out);
    *state = text;
    return 0;
}

static int free_points(void **state)
{
    free(*state);
    return 0;
}

static void rows_follow_the_vendors_table(void **state)
{
    assert_contains(*state, "site,unit,address,type,scale,unit_of_measure,name\n"
                            "a,1,0,int16,1,,ups1_status\n"
                            "a,1,1,int32,0.01,V,ups1_voltage\n"
                            "a,1,3,int32,0.01,A,ups1_current\n"
                            "a,1,5,int16,1,%,ups1_soc\n"
                            "a,1,20,int16,1,s,ups1_age\n");
    assert_contains(*state, "a,103,7,int16,0.01,%,string3_balance\n");
    assert_contains(*state, "a,103,9,uint16,1,,string3_alarm\n");
    assert_contains(*state, "a,103,12002,int32,0.001,mΩ,string3_cell120_resistance\n"
                            "a,103,12004,int16,0.1,°C,string3_cell120_temperature\n");
    assert_contains(*state, "a,103,51120,int16,0.001,V,string3_cell120_voltage_packed\n");
    assert_contains(*state,
                    "b,247,54006,int32_low_first,0.001,mΩ,string147_cell4_resistance_packed");
}

static void every_point_that_could_exist_is_listed_once(void **state)
{
    size_t lines = 0;
    for (const char *at = *state; *at != '\0'; at++) {
        lines += *at == '\n';
    }
    /* A UPS has 9 points, a string 22 and a cell 13. */
    assert_int_equal(lines, 1 + 33 * 9 + 4 * 22 + (2 * 120 + 2 * 4) * 13);
    assert_null(strstr(*state, "\na,102,"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_follow_the_vendors_table),
        cmocka_unit_test(every_point_that_could_exist_is_listed_once),
    };
    return cmocka_run_group_tests(tests, list_points, free_points);
}
