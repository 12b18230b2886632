/* Any bytes as a theme. It is refused with a reason, or has colours that a terminal has. */
#include "ui/theme.h"

#include <stdlib.h>

#include "fuzz/fuzz.h"

void fuzz_setup(void)
{
    fuzz_sow_files("themes/*.ini");
}

void fuzz_one(struct input input)
{
    char *text = NULL;
    size_t length = 0;
    FILE *messages = open_memstream(&text, &length);
    struct theme theme;
    const bool is_loaded = theme_load(&theme, input_file(input), messages);
    fclose(messages);
    REQUIRE(is_loaded || length > 0);
    free(text);
    /* Finding the nearest of 256 colours is slow, so each input does it for one role. */
    for (size_t role = 0; is_loaded && role < ROLES; role++) {
        const int colors = role == input.size % ROLES ? 256 : 8;
        const struct ink ink = style_ink(theme.styles[role], theme.styles[ROLE_TEXT], colors);
        REQUIRE(ink.foreground >= INK_DEFAULT && ink.foreground < colors);
        REQUIRE(ink.background >= INK_DEFAULT && ink.background < colors);
    }
}
