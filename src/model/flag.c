#include "model/flag.h"

#include <string.h>

#include "util/text.h"

bool flag_describe(const struct flag_table *table, uint8_t bit, struct flag_name *name)
{
    *name = (struct flag_name){.severity = SEVERITY_CRITICAL};
    if (table->prefix != NULL) {
        text_format(name->text, sizeof name->text, "%s ", table->prefix);
        text_copy(name->code, sizeof name->code, name->text);
        for (char *gap = strchr(name->code, ' '); gap != NULL; gap = strchr(gap, ' ')) {
            *gap = '_';
        }
    }
    const bool is_named = bit < table->count && table->flags[bit].code != NULL;
    if (is_named) {
        const struct flag *flag = &table->flags[bit];
        text_append(name->code, sizeof name->code, "%s", flag->code);
        text_append(name->text, sizeof name->text, "%s", flag->text);
        name->severity = flag->severity;
        name->kind = flag->kind;
    } else {
        text_append(name->code, sizeof name->code, "bit_%u", bit);
        text_append(name->text, sizeof name->text, "bit %u (meaning unknown)", bit);
    }
    if (table->only_warns) {
        name->severity = SEVERITY_WARNING;
    }
    return is_named;
}

bool flag_is_set(uint64_t bits, uint8_t bit)
{
    return ((bits >> bit) & 1) != 0;
}

const char *severity_name(enum severity severity)
{
    static const char *const names[] = {"none", "warning", "critical"};
    return names[severity];
}
