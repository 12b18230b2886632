/* Under the header's bar: what is wrong with the engine itself, or with serving SCADA. */
#ifndef UI_BANNER_H
#define UI_BANNER_H

#include "ui/console.h"

/* Returns the rows that it took. `area` has three or more, and many troubles may overrun it. */
int banner_draw(struct console *console, struct rect area);
/* The first site whose slave should listen and does not, or NULL. */
const struct site *banner_unserved_site(const struct model *model);

#endif
