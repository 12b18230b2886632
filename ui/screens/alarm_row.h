/* An alarm, or a fold of them, on one row and in words. */
#ifndef UI_ALARM_ROW_H
#define UI_ALARM_ROW_H

#include "alarm/fold.h"
#include "ui/widget.h"
#include "ui/words.h"

/* Its time, place, text, value and state. */
void alarm_row_draw(struct pen *pen, const struct snapshot *snapshot, const struct fold *fold);
/* A fold of member `at` alone. */
struct fold alarm_row_member(const struct fold *fold, size_t at);

const char *alarm_row_mark(const struct alarm *alarm);
/* By its severity; calm if it is shelved. */
enum role alarm_row_role(const struct alarm *alarm);
/* "UNACKED", "acknowledged", "cleared, UNACKED" or "shelved". */
const char *alarm_row_state(const struct alarm *alarm);
/* "Hall A / S2 / cell 17: voltage low, 11.020 V". Returns `out`. */
char *alarm_row_describe(const struct canvas *canvas, const struct model *model,
                         const struct fold *fold, char out[SENTENCE_SIZE]);

#endif
