/* Expected output follows docs/status.md and docs/served-map.md. */
#include "support/test.h"

#include <jansson.h>
#include <locale.h>
#include <stdlib.h>

#include "export/export.h"
#include "support/plant.h"
#include "util/text.h"

enum {
    OUTPUT_SIZE = 32768
};

struct output {
    char text[OUTPUT_SIZE];
};

static const char *print(void (*export)(const struct snapshot *, FILE *), void **state,
                         struct output *output)
{
    FILE *out = fmemopen(output->text, OUTPUT_SIZE, "w");
    export(*state, out);
    assert_int_equal(fclose(out), 0);
    return output->text;
}

/* Follows a path such as "strings/0/cells/16", and compares with JSON written with ' for ". */
static void check_json(void **state, const char *path, const char *expected)
{
    struct output output;
    json_t *root = json_loads(print(export_json, state, &output), JSON_REJECT_DUPLICATES, NULL);
    json_t *json = root;
    char steps[64];
    char *rest = text_copy(steps, sizeof steps, path);
    for (const char *step = strsep(&rest, "/"); step != NULL; step = strsep(&rest, "/")) {
        json = json_is_array(json) ? json_array_get(json, strtoul(step, NULL, 10))
                                   : json_object_get(json, step);
    }
    char *found = json_dumps(json, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    text_copy(output.text, OUTPUT_SIZE, found != NULL ? found : "nothing");
    free(found);
    json_decref(root);
    for (char *quote = strchr(output.text, '"'); quote != NULL; quote = strchr(quote, '"')) {
        *quote = '\'';
    }
    assert_string_equal(output.text, expected);
}

static struct device *add_dead_yard(void **state)
{
    struct device *device = plant_add_battery(*state, "yard", 33, 33);
    problem_set(&device->contact.problem, "check that it is switched on", "connection refused");
    return device;
}

static void json_has_the_documented_keys(void **state)
{
    plant_add_hall(*state);
    plant_wait(*state, 400);
    check_json(state, "version", "1");
    check_json(state, "time", "'2026-12-20T03:14:07Z'");
    check_json(state, "devices",
               "[{'id': 'hall-a', 'name': 'Hall A', 'site': 'plant-a', 'driver': 'bmgw', "
               "'address': 'tcp://127.0.0.1:5020', 'online': true, 'error': null, 'details': "
               "{'last_error': null, 'last_error_advice': null, 'last_error_time': null}}]");
    check_json(state, "ups",
               "[{'site': 'plant-a', 'number': 1, 'name': 'Hall A', 'fresh': true, 'age_s': 0.4, "
               "'state': 'discharging', 'state_since': '2026-12-20T03:09:55Z', 'flags': [], "
               "'voltage_v': 531.2, 'current_a': -84.1, 'soc_pct': 81, 'details': {}}]");
    check_json(state, "strings/0/cells/16",
               "{'number': 17, 'fresh': true, 'voltage_v': 11.02, 'resistance_mohm': 9.81, "
               "'temperature_c': 31.5, 'soc_pct': 41, 'soh_pct': 58, 'remaining_h': 0.2}");
    check_json(state, "alarms",
               "[{'id': 'hall-a/s2/c17/voltage_low', 'site': 'plant-a', 'device': 'hall-a', "
               "'ups': 1, 'string': 2, 'module': null, 'cell': 17, 'code': 'voltage_low', "
               "'text': 'voltage low', 'value': '11.020 V', 'severity': 'critical', "
               "'active': true, 'acked': false, 'since': '2026-12-20T03:12:40Z', "
               "'acked_by': null, 'raises': 1, 'shelved': false, 'shelf': null}]");
    struct output output;
    assert_contains(print(export_json, state, &output), "\"voltage_v\": 531.2,");

    ((struct snapshot *)*state)->model.devices[0].strings[1].cell_count = 0;
    check_json(state, "strings",
               "[{'site': 'plant-a', 'number': 2, 'ups': 1, 'device': 'hall-a', 'index': 2, "
               "'name': 'S2', 'fresh': true, 'age_s': 0.4, 'state': 'discharging', "
               "'state_since': '2026-12-20T03:09:55Z', 'flags': [], 'voltage_v': 528.9, "
               "'current_a': -19.9, 'soc_pct': 80, 'soh_pct': null, 'ambient_c': 22.5, "
               "'humidity_pct': 41.0, 'temperatures_c': [], 'details': {'balance_pct': 98.75, "
               "'relay_closed': 1, 'aux_input_on': 0}, 'cells': []}]");
}

static void json_lists_what_other_makes_add(void **state)
{
    static const struct flag flags[] = {
        {"relay_on", "relay on", .severity = SEVERITY_NONE},
        {"fan_on", "fan on", .severity = SEVERITY_NONE},
        {"fire", "fire", .severity = SEVERITY_CRITICAL},
    };
    static const struct flag_table table = {.flags = flags, .count = 3, .width = 16};
    struct device *device = plant_add_battery(*state, "rack", 7, 9);
    struct string *string = plant_read_string(*state, device, 1, 2);
    string->reading.words[1] = (struct flag_word){&table, 0x0E};
    string->reading.values[BATTERY_SOC_PERMILLE] = 805;
    details_set_number(&string->reading.details, "charged_kwh", -5, 1);
    details_set_number(&string->reading.details, "cycles", 12, 0);
    details_set_text(&string->reading.details, "serial", "A\xFF\n");
    details_set_missing(&string->reading.details, "firmware");
    string->cells[0].presence = PRESENCE_ABSENT;
    string->cells[1].module = 0;
    string->cells[1].values[CELL_PARAMETRIC_MV] = 1350;
    plant_raise(*state, (struct place){.string = 1, .module = 1}, "lost", SEVERITY_WARNING, 0);

    check_json(state, "strings/0/flags", "['fan_on']");
    check_json(state, "strings/0/soc_pct", "80.5");
    check_json(state, "strings/0/details",
               "{'charged_kwh': -0.5, 'cycles': 12, 'serial': 'A?\\n', 'firmware': null}");
    check_json(state, "strings/0/cells/0/number", "2");
    check_json(state, "strings/0/cells/0/details", "{'parametric_v': 1.35, 'module': 0}");
    check_json(state, "alarms/0/ups", "7");
    check_json(state, "alarms/0/string", "1");
    check_json(state, "alarms/0/module", "0");
    string->ups_index = 0;
    check_json(state, "strings/0/ups", "null");
}

static void json_marks_what_is_stale(void **state)
{
    struct string *string = plant_add_hall(*state);
    const int64_t now_ms = string->reading.read_ms;
    string_resize(string, 18, 3);
    string->sensors[0] = (struct sensor){now_ms, -5, .presence = PRESENCE_PRESENT};
    string->sensors[1].presence = PRESENCE_ABSENT;
    string->sensors[2] = (struct sensor){now_ms - 60000, 210, .presence = PRESENCE_PRESENT};
    string->cells[0].read_ms -= 60000;
    check_json(state, "strings/0/temperatures_c", "[-0.5, null]");
    check_json(state, "strings/0/cells/0/fresh", "false");
    check_json(state, "strings/0/cells/0/age_s", "60.0");

    plant_wait(*state, 180000);
    check_json(state, "devices/0/online", "false");
    check_json(state, "devices/0/error", "'no answer for 3 min'");
    check_json(state, "ups/0/fresh", "false");
    check_json(state, "strings/0/fresh", "false");
    check_json(state, "strings/0/age_s", "180.0");
    check_json(state, "strings/0/voltage_v", "528.9");
    check_json(state, "strings/0/temperatures_c", "[-0.5, 21.0]");
    check_json(state, "strings/0/cells/16/fresh", "false");
}

static void json_explains_a_device_that_never_answered(void **state)
{
    struct contact *contact = &add_dead_yard(state)->contact;
    contact->last_problem = contact->problem;
    contact->last_problem_ms = ((struct snapshot *)*state)->now_ms - 7000;
    check_json(state, "devices/0/error", "'connection refused'");
    check_json(state, "devices/0/details",
               "{'last_error': 'connection refused', 'last_error_advice': 'check that it is "
               "switched on', 'last_error_time': '2026-12-20T03:14:00Z'}");
    check_json(state, "ups/0/voltage_v", "null");
    check_json(state, "ups/0/age_s", "null");
    contact->problem = (struct problem){0};
    check_json(state, "devices/0/error", "'no answer yet'");
}

static void lists_go_by_site_and_then_number(void **state)
{
    struct snapshot *plant = *state;
    *model_add_site(&plant->model) = (struct site){.id = "plant-b"};
    plant_read_string(plant, plant_add_battery(plant, "third", 1, 1), 1, 0);
    plant_read_string(plant, plant_add_battery(plant, "second", 100, 147), 1, 0);
    plant_read_string(plant, plant_add_battery(plant, "first", 2, 2), 1, 0);
    plant->model.devices[0].site = 1;
    check_json(state, "strings/0/device", "'first'");
    check_json(state, "strings/1/device", "'second'");
    check_json(state, "strings/2/site", "'plant-b'");
    check_json(state, "strings/3", "nothing");
    check_json(state, "ups/1/name", "'second'");
    check_json(state, "ups/2/name", "'third'");
    check_json(state, "ups/3", "nothing");
}

static void csv_is_one_table(void **state)
{
    plant_add_hall(*state)->cells[1].presence = PRESENCE_ABSENT;
    add_dead_yard(state);
    plant_raise(*state, (struct place){.string = 2}, "soc_low", SEVERITY_WARNING, 0);
    plant_raise(*state, (struct place){.string = 2, .module = 3}, "lost", SEVERITY_WARNING, 0);
    plant_raise(*state, (struct place){.string = 2}, "gone", SEVERITY_WARNING, 0)->is_active =
        false;
    plant_raise(*state, (struct place){.device = 1}, "no_contact", SEVERITY_CRITICAL, 0);
    struct output output;
    const char *csv = print(export_csv, state, &output);
    assert_contains(csv, "time,kind,site,device,ups,string,cell,name,fresh,age_s,state,voltage_v,"
                         "current_a,soc_pct,soh_pct,ambient_c,humidity_pct,resistance_mohm,"
                         "temperature_c,remaining_h,severity,active_alarms,unacked_alarms,alarms,"
                         "error\n2026-12-20T03:14:07Z,device,");
    assert_contains(csv, ",device,plant-a,yard,,,,yard,false,,,,,,,,,,,,critical,1,1,no_contact,"
                         "connection refused\n");
    assert_contains(csv, ",ups,plant-a,hall-a,1,,,Hall A,true,0.0,discharging,531.20,-84.10,81,,,,,"
                         ",,critical,3,4,,\n");
    assert_contains(csv, ",string,plant-a,hall-a,1,2,,S2,true,0.0,discharging,528.90,-19.90,80,,"
                         "22.5,41.0,,,,critical,3,4,soc_low m2/lost,\n");
    assert_contains(csv, ",cell,plant-a,hall-a,1,2,17,,true,0.0,,11.020,,41,58,,,9.810,31.5,0.2,"
                         "critical,1,1,voltage_low,\n");
    assert_null(strstr(csv, ",cell,plant-a,hall-a,1,2,2,"));
    plant_wait(*state, 60000);
    assert_contains(print(export_csv, state, &output), ",1,2,17,,false,60.0,,11.020,");
}

static void csv_keeps_names_as_text(void **state)
{
    static const char *const rows[][2] = {
        {"Rack \"2\", top", ",\"Rack \"\"2\"\", top\","},
        {"two\nlines", ",\"two\nlines\","},
        {"=1+1", ",'=1+1,"},
        {" @x", ",' @x,"},
        {"-48 V", ",'-48 V,"},
        {"+1,2", ",\"'+1,2\","},
        {"a;=1", ",\"a;=1\","},
        {"Süd-2", ",Süd-2,"},
    };
    struct string *string = plant_add_hall(*state);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct output output;
        text_copy(string->name, NAME_SIZE, rows[i][0]);
        assert_contains(print(export_csv, state, &output), rows[i][1]);
    }
}

static void the_table_says_what_is_wrong(void **state)
{
    struct snapshot *plant = *state;
    plant_add_hall(plant)->cells[17].read_ms -= 60000;
    plant_read_string(plant, &plant->model.devices[0], 3, 0)->reading.read_ms -= 180000;
    add_dead_yard(state);
    plant_raise(plant, (struct place){.string = 2}, "soc_low", SEVERITY_WARNING, 0)->is_acked =
        true;
    plant_raise(plant, (struct place){.device = 1}, "no_contact", SEVERITY_CRITICAL, 0);
    struct output output;
    assert_string_equal(
        print(export_table, state, &output),
        "Plant A at 2026-12-20T03:14:07Z\n"
        "\n"
        "UPS  NAME    STATE             V       A  SOC%  ALARM\n"
        "  1  Hall A  discharging  531.20  -84.10    81  CRITICAL\n"
        " 33  yard    NO DATA: never read\n"
        "\n"
        "STR UPS NAME STATE            V      A SOC% LOW CELL   HIGH CELL  ALARM\n"
        "  2   1 S2   discharging 528.90 -19.90   80 11.020 #17 13.286 #16 CRITICAL\n"
        "             1 cell is stale or unread\n"
        "  3   1 S3   STALE: last read 3 min ago\n"
        "\n"
        "NO DATA from yard (tcp://127.0.0.1:5020)\n"
        "  Why:  connection refused\n"
        "  Try:  check that it is switched on\n"
        "\n"
        "SEVERITY  STATE     AGE  ALARM\n"
        "critical  UNACKED  87 s  Hall A / S2 / cell 17: voltage low, 11.020 V\n"
        "critical  UNACKED  87 s  yard: no contact\n"
        "warning   acked    87 s  Hall A / S2: soc low\n");
}

static void the_table_wraps_long_advice_at_80(void **state)
{
    struct problem *problem = &add_dead_yard(state)->contact.problem;
    problem->advice[0] = '\0';
    for (size_t i = 0; i < 10; i++) {
        text_append(problem->advice, sizeof problem->advice, "%sadvice%zu", i > 0 ? " " : "", i);
    }
    struct output output;
    assert_contains(print(export_table, state, &output), "advice8\n        advice9\n");
}

static void the_table_lines_up_any_name_in_any_locale(void **state)
{
    plant_add_battery(*state, "Süd", 1, 1);
    plant_add_battery(*state, "電池室", 2, 2);
    plant_add_battery(*state, "\x1B[2J\xFF", 3, 3);
    struct alarm *alarm = plant_raise(*state, (struct place){0}, "odd", SEVERITY_WARNING, 0);
    text_copy(alarm->condition.value, METRIC_TEXT_SIZE, "31.5 °C 9 mΩ");
    struct output output;
    assert_non_null(setlocale(LC_CTYPE, "C.UTF-8"));
    assert_contains(print(export_table, state, &output), "  1  Süd     NO DATA: never read\n"
                                                         "  2  電池室  NO DATA: never read\n"
                                                         "  3  ?[2J?   NO DATA: never read\n");
    setlocale(LC_CTYPE, "C");
    assert_contains(print(export_table, state, &output), "  1  Sud    NO DATA: never read\n"
                                                         "  2  ?a650  NO DATA: never read\n");
    assert_contains(output.text, "odd, 31.5 C 9 mOhm\n");
}

static void the_exit_code_is_the_worst_finding(void **state)
{
    struct snapshot *plant = *state;
    struct device *device = plant_add_gateway(plant, "hall", 1, 1);
    assert_int_equal(export_exit_code(plant), 2);
    device->contact.answered_ms = plant->now_ms;
    assert_int_equal(export_exit_code(plant), 1);
    plant_read_string(plant, device, 1, 0);
    struct string *string = plant_read_string(plant, device, 2, 0);
    assert_int_equal(export_exit_code(plant), 0);
    string->reading.read_ms -= 60000;
    assert_int_equal(export_exit_code(plant), 2);
    string->reading.read_ms += 60000;

    struct alarm *alarm = plant_raise(plant, (struct place){.string = 1}, "a", SEVERITY_WARNING, 0);
    assert_int_equal(export_exit_code(plant), 1);
    alarm->condition.name.severity = SEVERITY_CRITICAL;
    alarm->is_acked = true;
    assert_int_equal(export_exit_code(plant), 2);
    alarm->is_acked = alarm->is_active = false;
    assert_int_equal(export_exit_code(plant), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLANT_TEST(json_has_the_documented_keys),
        PLANT_TEST(json_lists_what_other_makes_add),
        PLANT_TEST(json_marks_what_is_stale),
        PLANT_TEST(json_explains_a_device_that_never_answered),
        PLANT_TEST(lists_go_by_site_and_then_number),
        PLANT_TEST(csv_is_one_table),
        PLANT_TEST(csv_keeps_names_as_text),
        PLANT_TEST(the_table_says_what_is_wrong),
        PLANT_TEST(the_table_wraps_long_advice_at_80),
        PLANT_TEST(the_table_lines_up_any_name_in_any_locale),
        PLANT_TEST(the_exit_code_is_the_worst_finding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
