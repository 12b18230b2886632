#include "metrics/page.h"

#include <stdlib.h>
#include <string.h>

#include "export/survey.h"
#include "metrics/family.h"
#include "model/fresh.h"
#include "util/mem.h"

static const struct family *const tables[] = {health_families, battery_families};

struct page {
    struct snapshot snapshot;
    bool has_cells;
    /* The format wants a family's samples together, so each family walks the model anew. */
    size_t table;
    const struct family *family;
    uint16_t subjects_done;
    struct ups_view ups;
    struct ups_member member;
    struct lines lines;
    size_t bytes_given;
};

static bool next_ups(struct page *page, struct subject *subject)
{
    const struct ups_view *ups = &page->ups;
    if (!survey_next_ups(&page->snapshot, &page->ups)) {
        return false;
    }
    subject->site = &page->snapshot.model.sites[ups->site];
    subject->ups = ups;
    subject->is_fresh = ups->is_fresh;
    subject->read_ms = ups->read_ms;
    subject->values = ups->values;
    subject->state = ups->state;
    return true;
}

static bool next_string(struct page *page, struct subject *subject)
{
    struct ups_member member = page->member;
    if (!survey_next_string(&page->snapshot, &member)) {
        return false;
    }
    page->member = member;
    const struct reading *reading = &member.string->reading;
    subject->device = member.device;
    subject->site = &page->snapshot.model.sites[subject->device->site];
    subject->string = member.string;
    subject->is_fresh = reading_is_fresh(subject->device, reading, page->snapshot.now_ms);
    subject->read_ms = reading->read_ms;
    subject->values = reading->values;
    subject->state = reading->state;
    return true;
}

static bool next_subject(struct page *page, struct subject *subject)
{
    const struct model *model = &page->snapshot.model;
    const uint16_t at = page->subjects_done++;
    switch (page->family->scope) {
    case SCOPE_PROGRAM:
        return at == 0;
    case SCOPE_SITE:
        subject->site = at < model->site_count ? &model->sites[at] : NULL;
        return subject->site != NULL;
    case SCOPE_DEVICE:
        if (at < model->device_count) {
            subject->device = &model->devices[at];
            subject->site = &model->sites[subject->device->site];
        }
        return subject->device != NULL;
    case SCOPE_UPS:
        return next_ups(page, subject);
    case SCOPE_CELLS:
        return page->has_cells && next_string(page, subject);
    case SCOPE_STRING:
        return next_string(page, subject);
    }
    return false;
}

static void write_subject(struct lines *lines, const struct family *family,
                          const struct subject *subject)
{
    lines_name(lines, family->name);
    if (subject->site != NULL) {
        lines_label(lines, "site", subject->site->id);
    }
    /* Cells are most of the page, and their string says which device they are on. */
    if (subject->device != NULL && family->scope != SCOPE_CELLS) {
        lines_label(lines, "device", subject->device->id);
    }
    if (subject->ups != NULL) {
        lines_number_label(lines, "ups", subject->ups->number);
    }
    if (subject->string != NULL) {
        lines_number_label(lines, "string", subject->string->number);
    }
    lines_keep(lines);
    family->write(lines, subject, family);
    lines_end(lines);
}

static void next_family(struct page *page)
{
    page->subjects_done = 0;
    page->ups = (struct ups_view){0};
    page->member = (struct ups_member){0};
    if ((++page->family)->name == NULL) {
        page->family = ++page->table < COUNT_OF(tables) ? tables[page->table] : NULL;
    }
}

/* Replaces the lines with the next subject's, which may be none. */
static void write_more(struct page *page)
{
    page->lines.length = 0;
    page->bytes_given = 0;
    struct subject subject = {.snapshot = &page->snapshot};
    if (!next_subject(page, &subject)) {
        next_family(page);
        return;
    }
    if (page->subjects_done == 1) {
        lines_head(&page->lines, page->family->name, page->family->help);
    }
    write_subject(&page->lines, page->family, &subject);
}

struct page *page_new(struct snapshot *snapshot, bool has_cells)
{
    struct page *page = mem_new(1, sizeof *page);
    page->snapshot = *snapshot;
    *snapshot = (struct snapshot){0};
    page->has_cells = has_cells;
    page->family = tables[0];
    return page;
}

size_t page_read(struct page *page, char *out, size_t size)
{
    size_t given = 0;
    while (given < size && page->family != NULL) {
        const size_t count = MIN(size - given, page->lines.length - page->bytes_given);
        if (count == 0) {
            write_more(page);
            continue;
        }
        memcpy(out + given, page->lines.text + page->bytes_given, count);
        page->bytes_given += count;
        given += count;
    }
    return given;
}

void page_free(struct page *page)
{
    snapshot_free(&page->snapshot);
    free(page->lines.text);
    free(page);
}
