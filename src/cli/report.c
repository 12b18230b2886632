/* Writes the inspection report. It is made in memory, so that a failure leaves no half of one. */
#include "report/report.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/instance.h"
#include "cli/scope.h"
#include "util/clock.h"
#include "util/file.h"

static bool deliver(const char *path, const char *bytes, size_t size)
{
    if (path == NULL) {
        /* cli_main checks the stream. */
        fwrite(bytes, 1, size, stdout);
        return true;
    }
    return file_replace(path, bytes, size) ||
           complain("cannot write %s: %s", path, strerror(errno));
}

static bool make(const struct instance *instance, const struct report_options *options,
                 const char *path)
{
    struct snapshot snapshot = {0};
    struct problem problem;
    char *bytes = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&bytes, &size);
    if (out == NULL) {
        return complain("cannot make the report: %s", strerror(errno));
    }
    bool is_made =
        instance_settle(instance, &snapshot) &&
        (report_write(&instance->feed, &snapshot, options, out, &problem) || complain_of(&problem));
    const bool is_whole = !ferror(out);
    is_made &= (fclose(out) == 0 && is_whole) || complain("the report does not fit in memory");
    is_made = is_made && deliver(path, bytes, size);
    free(bytes);
    snapshot_free(&snapshot);
    return is_made;
}

int command_report(struct invocation *invocation)
{
    const struct arguments *arguments = invocation->arguments;
    const char *path = arguments->options[OPTION_OUTPUT];
    const bool is_csv = arguments_has(arguments, OPTION_CSV);
    struct inquiry scope = {0};
    struct instance instance;
    if (!scope_read_period(arguments, 365 * DAY_MS, &scope)) {
        return EXIT_CANNOT_RUN;
    }
    if (path == NULL && !is_csv && isatty(STDOUT_FILENO)) {
        complain("the report is an HTML page; give --output report.html, or --csv");
        return EXIT_CANNOT_RUN;
    }
    if (!instance_open(&instance, invocation, ENGINE_READ_ONCE)) {
        return EXIT_CANNOT_RUN;
    }
    scope_mark_demo(arguments);
    const struct report_options options = {
        is_csv, invocation->config->temperature_unit == TEMPERATURE_FAHRENHEIT, scope.from_ms,
        "batterytop " BATTERYTOP_VERSION};
    const bool is_made = make(&instance, &options, path);
    instance_close(&instance, invocation);
    return is_made ? EXIT_WELL : EXIT_CANNOT_RUN;
}
