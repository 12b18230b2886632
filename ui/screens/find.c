#include "ui/screens/find.h"

#include <stdlib.h>
#include <string.h>

#include "ui/words.h"
#include "util/glyph.h"
#include "util/text.h"

static struct place place_of(const struct console *console, const struct ups_member *member,
                             long cell)
{
    return (struct place){.device = (uint16_t)(member->device - console->snapshot.model.devices),
                          .string = member->string->index,
                          .cell = (uint16_t)cell};
}

static bool has_cell(const struct ups_member *member, long cell)
{
    return member != NULL && cell >= 1 && cell <= member->string->cell_count &&
           member->string->cells[cell - 1].presence != PRESENCE_ABSENT;
}

/* Among UPS and strings; with a `cell`, among the strings that have that one. */
static int find_by_name(struct console *console, const char *query, long cell, int nth)
{
    struct outline *outline = &console->outline;
    int count = 0;
    for (int at = 0; at < outline->rows.count; at++) {
        const struct ups_view *row = &outline->rows.items[at];
        char path[SENTENCE_SIZE];
        text_format(path, sizeof path, "%s %s", console->snapshot.model.sites[row->site].name,
                    row->name);
        if (cell == 0 && glyph_text_matches(path, query)) {
            if (count++ == nth) {
                outline_go_to_row(outline, at);
            }
            continue;
        }
        for (uint16_t i = 0; i < outline->rows.string_counts[at]; i++) {
            const struct ups_member *member = &row->members[i];
            if (glyph_text_matches(words_string_path(row, member->string, path), query) &&
                (cell == 0 || has_cell(member, cell)) && count++ == nth) {
                outline_go_to(outline, place_of(console, member, cell));
            }
        }
    }
    return count;
}

/* Cuts "17" or "cell 17" off the end of `query` and returns the number, or else 0. */
static long cut_cell(char *query)
{
    char *gap = strrchr(query, ' ');
    char *word = gap == NULL ? query : gap + 1;
    char *end = NULL;
    const long cell = strtol(word[0] == '#' ? word + 1 : word, &end, 10);
    if (*end != '\0' || cell <= 0) {
        return 0;
    }
    *word = '\0';
    const size_t length = strlen("cell ");
    if (word >= query + length && strcasecmp(word - length, "cell ") == 0) {
        *(word - length) = '\0';
    }
    return cell;
}

int find_place(struct console *console, void *state, const char *query, int nth)
{
    (void)state;
    char name[QUERY_SIZE];
    const long cell = cut_cell(text_copy(name, sizeof name, query));
    const struct ups_member *member = outline_member(&console->outline);
    if (name[0] == '\0' && has_cell(member, cell)) {
        outline_go_to(&console->outline, place_of(console, member, cell));
        return 1;
    }
    /* The number may belong to a name, as in "Rack 2". */
    const int count = find_by_name(console, query, 0, nth);
    return count > 0 || cell == 0 ? count : find_by_name(console, name, cell, nth);
}
