#include "ui/style.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/text.h"

enum {
    BLACK = 0,
    RED = 1,
    YELLOW = 3,
    BLUE = 4,
    CYAN = 6,
    WHITE = 7,
    /* Where xterm's 6x6x6 cube and its 24 greys begin. */
    FIRST_CUBE = 16,
    FIRST_GREY = 232,
    /* A colour whose channels lie closer together than this passes for grey. */
    GREY_SPREAD = 44,
    LIGHT_FROM = 128
};

static const char *const color_names[] = {"black", "red",     "green", "yellow",
                                          "blue",  "magenta", "cyan",  "white"};
/* In the order of their bits. */
static const char *const attribute_names[] = {"bold", "dim", "underline", "reverse"};

static const char advice[] =
    "write a colour (#rrggbb, default, black, red, green, yellow, blue, magenta, cyan or white), "
    "`on` and a background, and any of bold, dim, underline and reverse";

static int position_of(const char *word, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(word, names[i]) == 0) {
            return (int)i;
        }
    }
    return -1;
}

static bool parse_color(const char *word, struct color *color)
{
    const int named = position_of(word, color_names, COUNT_OF(color_names));
    if (named >= 0) {
        *color = (struct color){COLOR_NAMED, (uint32_t)named};
    } else if (strcasecmp(word, "default") == 0) {
        *color = (struct color){COLOR_DEFAULT, 0};
    } else if (word[0] == '#' && strlen(word) == 7 &&
               strspn(word + 1, "0123456789abcdefABCDEF") == 6) {
        *color = (struct color){COLOR_RGB, (uint32_t)strtoul(word + 1, NULL, 16)};
    } else {
        return false;
    }
    return true;
}

bool style_parse(const char *text, void *target, struct problem *problem)
{
    char words[128];
    if (strlen(text) >= sizeof words) {
        return problem_set(problem, advice, "the style is too long");
    }
    text_copy(words, sizeof words, text);
    struct style style = {0};
    char *rest = NULL;
    for (const char *word = strtok_r(words, " \t", &rest); word != NULL;
         word = strtok_r(NULL, " \t", &rest)) {
        const int attribute = position_of(word, attribute_names, COUNT_OF(attribute_names));
        if (attribute >= 0) {
            style.attributes |= (uint8_t)(1U << attribute);
            continue;
        }
        struct color *color = &style.foreground;
        if (strcasecmp(word, "on") == 0) {
            color = &style.background;
            word = strtok_r(NULL, " \t", &rest);
        }
        if (word == NULL) {
            return problem_set(problem, advice, "no colour follows `on`");
        }
        const bool is_second = color->kind != COLOR_UNSET;
        if (!parse_color(word, color)) {
            return problem_set(problem, advice, "`%s` is not a colour or an attribute", word);
        }
        if (is_second) {
            return problem_set(problem, advice, "`%s` is one colour too many", word);
        }
    }
    *(struct style *)target = style;
    return true;
}

/* Red, green and blue are channels 0, 1 and 2, like their bits in the first eight colours. */
static int channel(uint32_t rgb, int which)
{
    return (int)(rgb >> (16 - 8 * which)) & 0xFF;
}

static uint32_t xterm_rgb(int number)
{
    static const uint32_t levels[] = {0, 95, 135, 175, 215, 255};

    if (number >= FIRST_GREY) {
        return (uint32_t)(8 + 10 * (number - FIRST_GREY)) * 0x010101U;
    }
    const int at = number - FIRST_CUBE;
    return levels[at / 36] << 16 | levels[at / 6 % 6] << 8 | levels[at % 6];
}

/* The first sixteen are passed over, because users redefine them. */
static int nearest_of_256(uint32_t rgb)
{
    int best = FIRST_CUBE;
    int best_distance = INT32_MAX;
    for (int number = FIRST_CUBE; number < 256; number++) {
        int distance = 0;
        for (int i = 0; i < 3; i++) {
            const int gap = channel(rgb, i) - channel(xterm_rgb(number), i);
            distance += gap * gap;
        }
        if (distance < best_distance) {
            best = number;
            best_distance = distance;
        }
    }
    return best;
}

/* By hue, since by distance every muted colour would turn grey. */
static int nearest_of_8(uint32_t rgb)
{
    const int high = MAX(MAX(channel(rgb, 0), channel(rgb, 1)), channel(rgb, 2));
    const int low = MIN(MIN(channel(rgb, 0), channel(rgb, 1)), channel(rgb, 2));
    if (high - low < GREY_SPREAD) {
        return high >= LIGHT_FROM ? WHITE : BLACK;
    }
    int number = 0;
    for (int i = 0; i < 3; i++) {
        number |= 2 * channel(rgb, i) > high + low ? 1 << i : 0;
    }
    return number;
}

static int16_t color_number(struct color color, int colors)
{
    if (color.kind == COLOR_RGB) {
        return (int16_t)(colors >= 256 ? nearest_of_256(color.value) : nearest_of_8(color.value));
    }
    return (int16_t)(color.kind == COLOR_NAMED ? (int)color.value : INK_DEFAULT);
}

/* Rounding to eight colours loses the contrast that the theme had, so it is put back. */
static int16_t readable_foreground(struct ink ink, int16_t plain_background)
{
    static const int16_t contrast[] = {WHITE, WHITE, BLACK, BLACK, WHITE, WHITE, BLACK, BLACK};

    const bool is_grey = ink.foreground == BLACK || ink.foreground == WHITE;
    if (ink.background == INK_DEFAULT) {
        return (int16_t)(is_grey ? INK_DEFAULT : ink.foreground);
    }
    if (ink.background != plain_background || ink.foreground == ink.background) {
        return contrast[ink.background];
    }
    if (ink.background == WHITE && (ink.foreground == YELLOW || ink.foreground == CYAN)) {
        return ink.foreground == YELLOW ? RED : BLUE;
    }
    return ink.foreground;
}

struct ink style_ink(struct style style, struct style plain, int colors)
{
    const struct color foreground =
        style.foreground.kind == COLOR_UNSET ? plain.foreground : style.foreground;
    const struct color background =
        style.background.kind == COLOR_UNSET ? plain.background : style.background;
    struct ink ink = {color_number(foreground, colors), color_number(background, colors),
                      style.attributes};
    if (colors < 256 && foreground.kind == COLOR_RGB) {
        /* A dark grey was meant to recede. */
        ink.attributes |= ink.foreground == BLACK && ink.background == INK_DEFAULT ? STYLE_DIM : 0;
        ink.foreground = readable_foreground(ink, color_number(plain.background, colors));
    }
    return ink;
}
