/* The commands that change something. Each succeeds only once its change is on the disk. */
#include <stdlib.h>
#include <string.h>

#include "cli/instance.h"
#include "ini/value.h"
#include "ini/word.h"
#include "util/mem.h"
#include "util/text.h"

static const struct {
    enum order_type type;
    const char *done;
} orders[COMMANDS] = {
    [COMMAND_ACK] = {ORDER_ACK, "Acknowledged"},
    [COMMAND_SHELVE] = {ORDER_SHELVE, "Shelved"},
    [COMMAND_UNSHELVE] = {ORDER_UNSHELVE, "Unshelved"},
    [COMMAND_ACCEPT] = {ORDER_ACCEPT_LAYOUT, "Accepted the layout of"},
};

bool command_prepare_order(const struct arguments *arguments, struct order *order)
{
    const char *note = arguments->options[OPTION_NOTE];
    if (arguments_has(arguments, OPTION_READ_ONLY)) {
        return complain("--read-only changes nothing");
    }
    if (note != NULL && strlen(note) >= sizeof order->note) {
        return complain("the note is longer than %zu bytes", sizeof order->note - 1);
    }
    text_copy(order->note, sizeof order->note, note != NULL ? note : "");
    return true;
}

static bool read_order(const struct arguments *arguments, struct order *order)
{
    static const struct key duration_key = {"--for", KEY_DURATION, .min = 1000,
                                            .max = MAX_SHELF_MS};
    const char *note = arguments->options[OPTION_NOTE];
    const char *duration = arguments->options[OPTION_FOR];
    *order = (struct order){.type = orders[arguments->command].type};
    if (!command_prepare_order(arguments, order)) {
        return false;
    }
    if (arguments_has(arguments, OPTION_ALL) == (arguments->operand_count > 0)) {
        return complain("give either ids, as `batterytop alarms` lists them, or --all");
    }
    if (order->type == ORDER_ACCEPT_LAYOUT) {
        text_copy(order->device, sizeof order->device, arguments->operands[0]);
    }
    if (order->type != ORDER_SHELVE) {
        return true;
    }
    struct problem problem;
    int32_t duration_ms = 0;
    if (duration == NULL || note == NULL) {
        return complain("shelve needs --for DURATION and --note REASON");
    }
    if (!ini_parse_value(&duration_key, duration, &duration_ms, &problem)) {
        return complain_of(&problem);
    }
    order->duration_ms = duration_ms;
    return true;
}

/* False if an id names no alarm: then nothing is done, so that a slip cannot pass unseen. */
static bool pick_alarms(const struct arguments *arguments, const struct snapshot *snapshot,
                        uint64_t *serials, size_t *count)
{
    bool *is_found = mem_new(arguments->operand_count, sizeof *is_found);
    for (size_t at = 0; at < snapshot->alarms.count; at++) {
        char id[ALARM_ID_SIZE];
        bool is_picked = arguments->operand_count == 0;
        alarm_id(&snapshot->model, &snapshot->alarms.items[at], id);
        for (size_t i = 0; i < arguments->operand_count; i++) {
            const bool is_named = word_equal(id, arguments->operands[i]);
            is_found[i] |= is_named;
            is_picked |= is_named;
        }
        if (is_picked) {
            serials[(*count)++] = snapshot->alarms.items[at].serial;
        }
    }
    bool are_found = true;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        are_found &= is_found[i] || complain("there is no alarm %s; `batterytop alarms` lists them",
                                             arguments->operands[i]);
    }
    free(is_found);
    return are_found;
}

static bool give(const struct arguments *arguments, const struct instance *instance,
                 const struct snapshot *snapshot, struct order order)
{
    const char *done = orders[arguments->command].done;
    if (instance->engine != NULL && order.type == ORDER_ACCEPT_LAYOUT) {
        return complain("nothing is monitoring this site, so nobody can tell which parts are gone");
    }
    if (!instance_can_store(instance, snapshot)) {
        return false;
    }
    uint64_t *serials = mem_new(snapshot->alarms.count, sizeof *serials);
    struct problem problem;
    size_t changed = 0;
    order.serials = serials;
    const bool is_done =
        (order.type == ORDER_ACCEPT_LAYOUT ||
         pick_alarms(arguments, snapshot, serials, &order.count)) &&
        (instance->feed.order(instance->feed.context, &order, &changed, &problem) ||
         complain_of(&problem));
    if (is_done && order.type == ORDER_ACCEPT_LAYOUT) {
        printf("%s %s.\n", done, order.device);
    } else if (is_done) {
        printf("%s %zu alarm%s.\n", done, changed, text_plural(changed));
    }
    free(serials);
    return is_done;
}

int command_order(struct invocation *invocation)
{
    struct order order;
    struct instance instance;
    if (!read_order(invocation->arguments, &order) ||
        !instance_open(&instance, invocation, ENGINE_ORDERS)) {
        return EXIT_CANNOT_RUN;
    }
    struct snapshot snapshot = {0};
    const bool is_done = instance_refresh(&instance, &snapshot) &&
                         give(invocation->arguments, &instance, &snapshot, order);
    instance_close(&instance, invocation);
    snapshot_free(&snapshot);
    return is_done ? EXIT_WELL : EXIT_CANNOT_RUN;
}
