/* Any bytes as sites.ini. It is refused with a reason, or lays out a site that can be used. */
#include <stdlib.h>
#include <string.h>

#include "config/layout.h"
#include "fuzz/fuzz.h"
#include "util/text.h"

void fuzz_setup(void)
{
    static const char *const seeds[] = {
        "[batterytop]\nstate_dir = ~/s\nbell = yes\nhistory_mb = 10\nmetrics = [::1]:9502\n"
        "on_alarm_timeout = 1,5s\ntemperature_unit = F\n[site a]\nname = \"A ; b\"\n"
        "allow = 127.0.0.0/8, ::1\nwhen_stale = flag\n[device]\ndriver = bmgw\n"
        "connect = tcp://localhost\nstrings = 1-4, 7\nstring_name.2 = Rack #2\nfunction = 4\n",
        "[device a]\ndriver = libat\nconnect = ./tty\nserial = 9600 8E1\nmodules = 0-3\n"
        "limits = own\nserve_ups = 2\n[device b]\ndriver = sbau\nconnect = ./tty\nunit = 2\n"
        "serve_ups = 2\nserve_string = 9\naddress_offset = -1\n[limits own]\npreset = lfp\n"
        "voltage_high_warning = 3,55 V\ntemperature_low_critical = off\ndeviation_delay = 1h\n",
        "\xEF\xBB\xBF[Device K\xC3\xBChl]\r\nDriver=FACTSTAR\r\nconnect=rtu+tcp://[::1]:4001\r\n",
        "[batterytop]\ntheme = ./t.ini\non_alarm = ./hook\n[site a]\nlisten = 0.0.0.0:1502\n"
        "[site b]\nlisten = off\n[limits lfp]\n[limits spare]\n[device a]\nsite = b\n"
        "driver = bmgw\nconnect = rtu+tcp://localhost:1\nstrings = 1\necho = yes\npage_wait = 1s\n"
        "[device b]\nsite = a\ndriver = bmgw\nconnect = rtu+tcp://localhost:1\nstrings = 2\n"
        "remote = yes\n[device c]\nsite = a\ndriver = libat\nconnect = rtu+tcp://localhost:1\n"
        "unit = 50\necho = yes\n",
        /* Those that follow are wrong in ways that take more than one line. */
        "[batterytop]\nmetrics = 127.0.0.1:1502\non_alarm = /\n[site a]\n[site b]\n"
        "listen = [::]:1502\n[device]\nsite = c\ndriver = factstar\nconnect = ./tty\n"
        "address_offset = 1\ninterval = 1,000s\n[device libat]\nsite = a\ndriver = libat\n"
        "connect = ./tty\nstale_after = 1s\nlimits = lpf\nups_name.2 = x\n",
        "[device a]\ndriver = bmgw\nconnect = tcp://localhost:1\necho = no\nlimits = x\n"
        "[device b]\ndriver = bmgw\nconnect = tcp://localhost:1\nserve_ups = 2\nserve_string = 3\n"
        "[device c]\ndriver = sbau\nconnect = rtu+tcp://localhost:1\nserve_string = 140\n"
        "[limits x]\npreset = nmc\nvoltage_low_warning = 5\n",
        ("[device a]\ndriver = bmss\nconnect = ./tty\nserial = 9600 8N1\necho = no\n[device b]\n"
         "driver = bmss\nconnect = ./tty\nserial = 4800 8N1\necho = yes\nserve_string = 1\n"),
    };
    static const char utf16[] = "\xFF\xFE[\0s\0i\0t\0e\0]\0\n\0n\0a\0m\0e\0=\0\x3D\xD8\x0B\xDD";
    for (size_t i = 0; i < COUNT_OF(seeds); i++) {
        fuzz_sow(seeds[i], strlen(seeds[i]));
    }
    fuzz_sow(utf16, sizeof utf16 - 1);
    fuzz_sow_files("sites.ini");
}

static void use(const struct config *config)
{
    struct snapshot snapshot = {.now_ms = 1};
    const struct model *model = &snapshot.model;
    config_make_model(config, &snapshot.model);
    config_print_numbering(config, fuzz_sink());
    REQUIRE(model->device_count > 0);
    for (const struct device *device = model->devices;
         device < model->devices + model->device_count; device++) {
        REQUIRE(device->ups[device->ups_count - 1].number <= SITE_MAX_UPS);
        for (uint16_t i = 0; i < device->string_count; i++) {
            const uint16_t number = device->strings[i].number;
            REQUIRE(number >= 1 && number <= SITE_MAX_STRINGS);
            REQUIRE(model_string_owner(model, device->site, number) == device);
        }
    }
    fuzz_consume(&snapshot);
    snapshot_free(&snapshot);
}

void fuzz_one(struct input input)
{
    char *text = NULL;
    size_t length = 0;
    FILE *messages = open_memstream(&text, &length);
    struct config *config = config_load(input_file(input), messages);
    fclose(messages);
    REQUIRE(config != NULL || length > 0);
    /* Messages quote the file, and go to a terminal. */
    for (char *line = strtok(text, "\n"); line != NULL; line = strtok(NULL, "\n")) {
        REQUIRE(text_is_plain(line));
    }
    free(text);
    if (config != NULL) {
        use(config);
        config_free(config);
    }
}
