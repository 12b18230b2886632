#include "report/format.h"

#include <string.h>

#include "report/markup.h"
#include "util/text.h"

void markup_text(FILE *out, const char *text)
{
    while (*text != '\0') {
        const size_t control = text_control_length(text);
        if (control > 0) {
            fputc(' ', out);
        } else if (strchr("&<>\"'", *text) != NULL) {
            fprintf(out, "&#%d;", *text);
        } else {
            fputc(*text, out);
        }
        text += MAX(control, 1);
    }
}

const char *markup_tone(enum tone tone)
{
    static const char *const classes[TONES] = {[TONE_PLAIN] = "",
                                               [TONE_GOOD] = "good",
                                               [TONE_WATCH] = "watch",
                                               [TONE_BAD] = "bad",
                                               [TONE_STALE] = "stale"};
    return classes[tone];
}

static void begin(FILE *out, const char *title, const char *subject, bool is_simulated)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=820\">\n<title>",
          out);
    markup_text(out, title);
    fputs(": ", out);
    markup_text(out, subject);
    fputs("</title>\n<style>\n", out);
    markup_style(out);
    if (is_simulated) {
        fputs("@page{@bottom-center{content:'SIMULATED';font:bold 7.5pt sans-serif}}\n", out);
    }
    fputs("</style>\n</head>\n<body>\n<header>", out);
    fputs(is_simulated ? "<b class=\"stamp\">SIMULATED</b><p>" : "<p>", out);
    markup_text(out, title);
    fputs("</p><h1>", out);
    markup_text(out, subject);
    fputs("</h1></header>\n<section>\n", out);
}

static void put_heading(FILE *out, enum rank rank, const char *title, const char *aside)
{
    const int level = rank == RANK_CHAPTER ? 2 : 3;
    fprintf(out, "</section>\n<section>\n<h%d><span>", level);
    markup_text(out, title);
    fputs("</span> <small>", out);
    markup_text(out, aside);
    fprintf(out, "</small></h%d>\n", level);
}

static void put_note(FILE *out, enum tone tone, const char *text)
{
    fprintf(out, "<p class=\"%s%s\">", tone != TONE_PLAIN ? "callout " : "note", markup_tone(tone));
    markup_text(out, text);
    fputs("</p>\n", out);
}

static void end(FILE *out)
{
    fputs("</section>\n</body>\n</html>\n", out);
}

const struct format format_html = {begin, put_heading, put_note, markup_table, chart_draw, end};
