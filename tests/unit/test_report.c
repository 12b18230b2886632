/* The report and the history export, over a feed that answers from the test's own rows. */
#include "support/test.h"

#include <stdlib.h>

#include "export/past.h"
#include "report/report.h"
#include "support/plant.h"
#include "util/mem.h"
#include "util/text.h"

/* 2026-12-20T00:00:00Z */
#define MIDNIGHT_MS INT64_C(1797724800000)

/* Zeroed is a store with nothing in it. */
struct past {
    struct discharge_row discharge;
    /* One a minute up to now. */
    int64_t event_count;
    /* Those, if not NULL. */
    const struct event *events;
    const struct sample_row *samples;
    size_t sample_count;
    bool is_unreadable;
};

static bool inquire(void *context, const struct inquiry *inquiry, struct rows *rows,
                    struct problem *problem)
{
    const struct past *past = context;
    rows->count = 0;
    if (inquiry->kind == INQUIRY_DISCHARGES && past->discharge.id != 0) {
        *(struct discharge_row *)rows_add(rows, inquiry->kind) = past->discharge;
    }
    /* A page of one row, so that paging is tried too. */
    for (size_t i = 0; inquiry->kind == INQUIRY_SAMPLES && i < past->sample_count; i++) {
        if (rows->count == 0 && past->samples[i].wall_ms >= inquiry->from_ms) {
            *(struct sample_row *)rows_add(rows, inquiry->kind) = past->samples[i];
        }
    }
    return !past->is_unreadable || problem_set(problem, "", "disk I/O error");
}

static bool journal(void *context, const struct journal_query *query, struct journal_page *page,
                    struct problem *problem)
{
    const struct past *past = context;
    (void)problem;
    page->events = mem_resize(page->events, 0, query->limit, sizeof *page->events);
    page->count = 0;
    for (int64_t id = query->from_id != 0 ? query->from_id - 1 : past->event_count;
         id > 0 && page->count < query->limit; id--) {
        struct event *event = &page->events[page->count++];
        *event = (struct event){id, EVENT_NOTICE,
                                .wall_ms = MIDNIGHT_MS - (past->event_count - id) * MINUTE_MS};
        text_format(event->text, sizeof event->text, "event %d.", (int)id);
        *event = past->events != NULL ? past->events[id - 1] : *event;
    }
    return true;
}

/* The caller frees it. */
static char *write_report(const struct snapshot *plant, struct past past,
                          struct report_options options)
{
    const struct feed feed = {&past, .journal = journal, .inquire = inquire};
    struct problem problem;
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    options.maker = "batterytop";
    assert_int_equal(report_write(&feed, plant, &options, out, &problem), !past.is_unreadable);
    fclose(out);
    return text;
}

static const struct report_options as_html = {.is_csv = false};
static const struct report_options as_csv = {.is_csv = true};

static void names_stay_text(void **state)
{
    text_copy(plant_add_hall(*state)->name, NAME_SIZE, "<b a='1'>&\"\x1b[2J%s");
    struct snapshot *plant = *state;
    text_copy(plant->model.devices[0].ups[0].name, NAME_SIZE, "=1+1");
    char *html = write_report(plant, (struct past){0}, as_html);
    assert_contains(html, "=1+1 / &#60;b a=&#39;1&#39;&#62;&#38;&#34; [2J%s / cell 17");
    assert_null(strstr(html, "<b a"));
    free(html);
    text_copy(plant->model.devices[0].strings[1].name, NAME_SIZE, "a,\"b\"");
    char *csv = write_report(plant, (struct past){0}, as_csv);
    assert_contains(csv, "\n\"'=1+1 / a,\"\"b\"\"\",18,discharging,528.90,-19.90,80,");
    free(csv);
}

static void stale_values_are_marked_and_not_called_good(void **state)
{
    plant_add_hall(*state);
    plant_wait(*state, 3 * MINUTE_MS);
    char *csv = write_report(*state, (struct past){0}, as_csv);
    assert_contains(csv, ",18,\"stale, read 3 min ago\",528.90,");
    assert_contains(csv, "\n1,13.271,24.0,82,97,5.990,,,,stale\n");
    assert_contains(csv, "18 cells could not be judged.");
    char *html = write_report(*state, (struct past){0}, as_html);
    assert_contains(html, "<td class=\"stale\">13.271</td>");
    assert_null(strstr(html, "good\">"));
    free(csv);
    free(html);
}

static void temperatures_can_be_in_fahrenheit(void **state)
{
    plant_add_hall(*state);
    char *csv = write_report(*state, (struct past){0},
                             (struct report_options){.is_csv = true, .is_fahrenheit = true});
    assert_contains(csv, "\n17,11.020,88.7,");
    assert_contains(csv, "16.2 °F over ambient");
    assert_null(strstr(csv, "°C"));
    free(csv);
}

static void a_discharge_that_is_not_whole_says_at_least(void **state)
{
    plant_add_hall(*state);
    struct past past = {.discharge = {1, MIDNIGHT_MS, 3725000, .removed_mah = 20700, .string = 2,
                                      .lowest_mv = 480000, .peak_ma = -20000, .is_whole = 1}};
    char *whole = write_report(*state, past, as_csv);
    assert_contains(whole, "\n2026-12-20 00:00:00,Hall A / S2,1:02:05,20.70,-20.00,480.00,,,\n");
    past.discharge.is_whole = 0;
    char *part = write_report(*state, past, as_csv);
    assert_contains(part, ",at least 1:02:05,at least 20.70,");
    past.discharge.peak_ma = VALUE_MISSING;
    char *blind = write_report(*state, past, as_csv);
    assert_contains(blind, ",at least 1:02:05,,,480.00");
    free(whole);
    free(part);
    free(blind);
}

static void the_journal_keeps_to_its_period_and_says_where_it_is_cut(void **state)
{
    const struct past past = {.event_count = 6000};
    char *recent = write_report(
        *state, past,
        (struct report_options){.is_csv = true, .from_wall_ms = MIDNIGHT_MS - 600 * MINUTE_MS});
    assert_contains(recent, "event 5400.");
    assert_null(strstr(recent, "event 5399."));
    assert_null(strstr(recent, "Only the newest"));
    char *all = write_report(*state, past, as_csv);
    assert_contains(all, "Only the newest 5000 events");
    assert_contains(all, "event 1001.");
    assert_null(strstr(all, "event 1000."));
    free(recent);
    free(all);
}

static void the_same_event_on_neighbouring_cells_shares_a_row(void **state)
{
    static const int32_t cells[] = {1, 2, 3, 5, 6};
    struct event events[COUNT_OF(cells)];
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        events[i] = (struct event){(int64_t)i + 1, EVENT_RAISED, MIDNIGHT_MS, .text = "no contact"};
        text_format(events[i].where, sizeof events[i].where, "Hall A / cell %d", cells[i]);
    }
    text_copy(events[4].value, sizeof events[4].value, "1 V");
    char *csv = write_report(
        *state, (struct past){.event_count = COUNT_OF(events), .events = events}, as_csv);
    assert_contains(csv,
                    "By,Note\n2026-12-20 00:00:00,raised,,Hall A / cell 6,\"no contact, 1 V\",,\n"
                    "2026-12-20 00:00:00,raised,,Hall A / cell 5,no contact,,\n"
                    "2026-12-20 00:00:00,raised,,Hall A / cells 1-3,no contact,,\n\n");
    free(csv);
}

static void a_past_that_cannot_be_read_is_a_failure(void **state)
{
    free(write_report(*state, (struct past){.is_unreadable = true}, as_html));
}

static struct sample_row sample_of(int64_t wall_ms, int32_t step_s, int32_t voltage_mv)
{
    struct sample_row row = {wall_ms, step_s, .cell = 17};
    for (enum channel channel = 0; channel < CHANNELS; channel++) {
        const int32_t value = channel == CHANNEL_VOLTAGE ? voltage_mv : VALUE_MISSING;
        row.ranges[channel] = (struct range){value, value, value};
    }
    return row;
}

static void history_gives_whole_steps_with_each_minute_counting_alike(void **state)
{
    const struct snapshot *plant = *state;
    plant_add_hall(*state);
    const struct sample_row samples[] = {sample_of(MIDNIGHT_MS - 72 * HOUR_MS, 86400, 13500),
                                         sample_of(MIDNIGHT_MS, 3600, 13000),
                                         sample_of(MIDNIGHT_MS + HOUR_MS, 60, 12390)};
    struct past past = {.samples = samples, .sample_count = COUNT_OF(samples)};
    const struct inquiry scope = {INQUIRY_SAMPLES, "hall-a", .string = 2, .tier = TIER_DAY,
                                  .to_ms = plant->wall_ms};
    struct problem problem;
    char text[1024] = "";
    size_t count = 0;
    FILE *out = fmemopen(text, sizeof text, "w");
    assert_true(export_history(&(struct feed){&past, .inquire = inquire}, &plant->model, &scope,
                               out, &count, &problem));
    fclose(out);
    assert_string_equal(
        strchr(text, '\n') + 1,
        "2026-12-17T00:00:00Z,86400,cell,plant-a,hall-a,1,2,17,,13.500,,,,,,,13.500,13.500,,\n"
        "2026-12-20T00:00:00Z,86400,cell,plant-a,hall-a,1,2,17,,12.990,,,,,,,12.390,13.000,,\n");
    assert_int_equal(count, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLANT_TEST(names_stay_text),
        PLANT_TEST(stale_values_are_marked_and_not_called_good),
        PLANT_TEST(temperatures_can_be_in_fahrenheit),
        PLANT_TEST(a_discharge_that_is_not_whole_says_at_least),
        PLANT_TEST(the_journal_keeps_to_its_period_and_says_where_it_is_cut),
        PLANT_TEST(the_same_event_on_neighbouring_cells_shares_a_row),
        PLANT_TEST(a_past_that_cannot_be_read_is_a_failure),
        PLANT_TEST(history_gives_whole_steps_with_each_minute_counting_alike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
