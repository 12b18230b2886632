/* Any bytes as a theme. It is accepted, or refused with a reason. */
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
}
