#include "config/keys.h"

#include "config/address.h"
#include "config/draft.h"
#include "ini/value.h"
#include "ini/word.h"
#include "util/clock.h"
#include "util/text.h"
#include "util/wire.h"

enum {
    /* Leaves room for the " UPS 32" of a default name. */
    DEVICE_NAME_SIZE = NAME_SIZE - 8
};

static bool parse_driver(const char *text, void *target, struct problem *problem)
{
    const struct driver **driver = target;
    *driver = driver_find(text);
    if (*driver != NULL) {
        return true;
    }
    struct nearest nearest = {.typed = text};
    char advice[sizeof problem->advice] = "there are ";
    for (size_t i = 0; drivers[i] != NULL; i++) {
        nearest_offer(&nearest, drivers[i]->name);
        text_append(advice, sizeof advice, "%s%s", i > 0 ? ", " : "", drivers[i]->name);
    }
    if (nearest_is_close(&nearest)) {
        text_format(advice, sizeof advice, "did you mean \"%s\"?", nearest.word);
    }
    return problem_set(problem, advice, "\"%s\" is not a driver", text);
}

static bool parse_connect(const char *text, void *target, struct problem *problem)
{
    return link_spec_parse(text, target, problem);
}

static bool parse_serial(const char *text, void *target, struct problem *problem)
{
    return serial_parse(text, target, problem);
}

static bool parse_megabytes(const char *text, void *target, struct problem *problem)
{
    static const struct key size = {"megabytes", KEY_INTEGER, .min = 10, .max = 1000000,
                                    .help = "or off"};
    *(int32_t *)target = 0;
    return word_equal(text, "off") || ini_parse_value(&size, text, target, problem);
}

const struct key program_keys[] = {
    {.name = "state_dir",
     .type = KEY_TEXT,
     .offset = offsetof(struct config, state_dir),
     .max = PATH_MAX,
     .help = "the folder for what outlasts a restart"},
    {.name = "theme",
     .type = KEY_TEXT,
     .offset = offsetof(struct config, theme),
     .max = PATH_MAX,
     .fallback = "default",
     .help = "the console's colours, by name or path"},
    {.name = "bell",
     .type = KEY_SWITCH,
     .offset = offsetof(struct config, bell),
     .fallback = "no",
     .help = "whether the console rings for a new alarm"},
    {.name = "temperature_unit",
     .type = KEY_CHOICE,
     .offset = offsetof(struct config, temperature_unit),
     .choices = (const char *const[]){"C", "F", NULL},
     .fallback = "C",
     .help = "how the console and the report show temperatures"},
    {.name = "metrics",
     .type = KEY_CUSTOM,
     .offset = offsetof(struct config, metrics),
     .parse = endpoint_parse,
     .fallback = "off",
     .help = "the address for Prometheus metrics"},
    {.name = "metrics_cells",
     .type = KEY_SWITCH,
     .offset = offsetof(struct config, metrics_cells),
     .fallback = "yes",
     .help = "whether the metrics have series for every cell"},
    {.name = "on_alarm",
     .type = KEY_TEXT,
     .offset = offsetof(struct config, on_alarm),
     .max = PATH_MAX,
     .help = "a program to run for each alarm"},
    {.name = "on_alarm_timeout",
     .type = KEY_DURATION,
     .offset = offsetof(struct config, on_alarm_timeout_ms),
     .min = 100,
     .max = HOUR_MS,
     .fallback = "30s",
     .help = "how long that program may run before it is ended"},
    {.name = "history_mb",
     .type = KEY_CUSTOM,
     .offset = offsetof(struct config, history_mb),
     .parse = parse_megabytes,
     .fallback = "1000",
     .help = "the most megabytes that history may take, from 10; or off"},
    {.name = "journal_mb",
     .type = KEY_CUSTOM,
     .offset = offsetof(struct config, journal_mb),
     .parse = parse_megabytes,
     .fallback = "off",
     .help = "the megabytes past which the journal loses its oldest events, from 10; or off"},
    {0},
};

const struct key site_keys[] = {
    {.name = "name",
     .type = KEY_TEXT,
     .offset = offsetof(struct site_config, name),
     .max = NAME_SIZE,
     .help = "what people call the site"},
    {.name = "listen",
     .type = KEY_CUSTOM,
     .offset = offsetof(struct site_config, listen),
     .parse = endpoint_parse,
     .fallback = "127.0.0.1:1502",
     .help = "where the site's Modbus slave listens"},
    {.name = "allow",
     .type = KEY_CUSTOM,
     .offset = offsetof(struct site_config, allow),
     .parse = networks_parse,
     .help = "the networks that may connect to the slave"},
    {.name = "when_stale",
     .type = KEY_CHOICE,
     .offset = offsetof(struct site_config, when_stale),
     .choices = (const char *const[]){"exception", "flag", NULL},
     .fallback = "exception",
     .help = "how the slave answers for stale data"},
    {.name = "word_order",
     .type = KEY_CHOICE,
     .offset = offsetof(struct site_config, word_order),
     .choices = (const char *const[]){"high_first", "low_first", NULL},
     .fallback = "high_first",
     .help = "how the slave serves 32-bit values"},
    {0},
};

#define IN_DRAFT(member) offsetof(struct device_draft, member)

const struct key device_keys[] = {
    {.name = "driver",
     .type = KEY_CUSTOM,
     .offset = IN_DRAFT(device.driver),
     .parse = parse_driver,
     .help = "the device's family, which `batterytop probe` finds"},
    {.name = "connect",
     .type = KEY_CUSTOM,
     .offset = IN_DRAFT(link),
     .parse = parse_connect,
     .help = "the device's network address or serial port"},
    {.name = "site",
     .type = KEY_TEXT,
     .offset = IN_DRAFT(site),
     .max = ID_SIZE,
     .help = "the id of the site that serves the device"},
    {.name = "name",
     .type = KEY_TEXT,
     .offset = IN_DRAFT(device.name),
     .max = DEVICE_NAME_SIZE,
     .help = "what people call the device"},
    {.name = "serial",
     .type = KEY_CUSTOM,
     .offset = IN_DRAFT(link.serial),
     .parse = parse_serial,
     .help = "the settings of the serial bus"},
    {.name = "echo",
     .type = KEY_SWITCH,
     .offset = IN_DRAFT(link.echo),
     .fallback = "no",
     .help = "whether the RS-485 adapter returns each request"},
    {.name = "unit",
     .type = KEY_INTEGER,
     .offset = IN_DRAFT(device.settings.unit),
     .min = 1,
     .max = WIRE_MAX_UNIT,
     .fallback = "1",
     .help = "the device's Modbus address"},
    {.name = "interval",
     .type = KEY_DURATION,
     .offset = IN_DRAFT(device.settings.interval_ms),
     .min = 10,
     .max = HOUR_MS,
     .fallback = "1s",
     .help = "how often string values and alarms are read"},
    {.name = "timeout",
     .type = KEY_DURATION,
     .offset = IN_DRAFT(device.settings.timeout_ms),
     .min = 20,
     .max = MINUTE_MS,
     .fallback = "1s",
     .help = "how long to wait for a reply"},
    {.name = "stale_after",
     .type = KEY_DURATION,
     .offset = IN_DRAFT(device.settings.stale_after_ms),
     .min = 20,
     .max = DAY_MS,
     .fallback = "15s",
     .help = "the age at which a reading stops counting as good"},
    {.name = "address_offset",
     .type = KEY_INTEGER,
     .offset = IN_DRAFT(device.settings.address_offset),
     .min = -1,
     .max = 1,
     .fallback = "0",
     .help = "added to every register address"},
    {.name = "serve_ups",
     .type = KEY_INTEGER,
     .offset = IN_DRAFT(serve_ups),
     .min = 1,
     .max = SITE_MAX_UPS,
     .help = "the number that SCADA sees for the device's UPS 1"},
    {.name = "serve_string",
     .type = KEY_INTEGER,
     .offset = IN_DRAFT(serve_string),
     .min = 1,
     .max = SITE_MAX_STRINGS,
     .help = "the number that SCADA sees for the device's string 1"},
    {.name = "limits",
     .type = KEY_TEXT,
     .offset = IN_DRAFT(limits),
     .max = ID_SIZE,
     .fallback = "none",
     .help = "a preset or a [limits] section, for alarms beyond the device's own"},
    {0},
};

const struct key part_keys[] = {
    {.name = "strings",
     .type = KEY_NUMBERS,
     .offset = offsetof(struct device_settings, strings),
     .min = 1,
     .help = "the strings to poll; leave it out to discover them"},
    {.name = "ups_name.N",
     .type = KEY_TEXT,
     .max = NAME_SIZE,
     .help = "what people call the device's UPS N"},
    {.name = "string_name.N",
     .type = KEY_TEXT,
     .max = NAME_SIZE,
     .help = "what people call the device's string N"},
    {0},
};

#define IN_LIMITS(member) offsetof(struct limits_draft, member)

const struct key limits_keys[] = {
    {.name = "preset",
     .type = KEY_CHOICE,
     .offset = IN_LIMITS(limits.preset),
     .choices = preset_names,
     .fallback = "none",
     .help = "the values to start from"},
    {.name = "delay",
     .type = KEY_DURATION,
     .offset = IN_LIMITS(delay_ms),
     .max = DAY_MS,
     .help = "how long a value must stay past any level before it alarms"},
    {.name = "settle_time",
     .type = KEY_DURATION,
     .offset = IN_LIMITS(limits.settle_ms),
     .max = 7 * DAY_MS,
     .fallback = "30min",
     .help = "how long a string is back on float before float limits apply"},
    {.name = "recharge_time",
     .type = KEY_DURATION,
     .offset = IN_LIMITS(limits.recharge_ms),
     .max = 7 * DAY_MS,
     .fallback = "24h",
     .help = "the longest that a low voltage after a discharge counts as recharging"},
    {.name = "runaway_trend_window",
     .type = KEY_DURATION,
     .offset = IN_LIMITS(limits.trend_window_ms),
     .min = 1000,
     .max = 7 * DAY_MS,
     .fallback = "6h",
     .help = "how far back to look for a rise in float current and temperature"},
    {.name = "runaway_trend_current",
     .type = KEY_DECIMAL,
     .offset = IN_LIMITS(limits.trend_current_rise),
     .min = 1000,
     .max = 999000,
     .unit = "%",
     .fallback = "50",
     .help = "how far the float current must rise with the temperature"},
    {0},
};

static struct key key_of(enum check check, enum check_key which)
{
    const struct measure *measure = check_types[check].measure;
    const size_t start = offsetof(struct limits, of) + check * sizeof(struct limit);
    struct key key = {.type = KEY_DECIMAL, .max = measure->max, .unit = measure->metric.unit};
    if (which == CHECK_KEY_DELAY) {
        return (struct key){.type = KEY_DURATION,
                            .offset = start + offsetof(struct limit, delay_ms),
                            .max = DAY_MS,
                            .help = "how long a value must stay past a level before it alarms"};
    }
    if (which == CHECK_KEY_DEADBAND) {
        key.offset = start + offsetof(struct limit, deadband);
        key.help = "how far back a value must come to clear its alarm";
        return key;
    }
    key.offset = start + offsetof(struct limit, levels) + which * sizeof(int32_t);
    key.min = measure->min;
    key.can_be_off = true;
    key.help = check_types[check].text;
    return key;
}

void check_keys_make(struct check_keys *table)
{
    static const char *const endings[CHECK_KEYS] = {"warning", "critical", "deadband", "delay"};
    struct key *key = table->keys;
    for (enum check check = 0; check < CHECKS; check++) {
        for (enum check_key which = 0; which < CHECK_KEYS; which++, key++) {
            *key = key_of(check, which);
            key->name = text_format(table->names[check][which], ID_SIZE, "%s_%s",
                                    check_types[check].name, endings[which]);
        }
    }
    *key = (struct key){0};
}
