#include "support/messages.h"

#include "support/test.h"

FILE *messages_open(struct messages *messages)
{
    memset(messages->text, 0, sizeof messages->text);
    FILE *stream = fmemopen(messages->text, sizeof messages->text - 1, "w");
    assert_non_null(stream);
    return stream;
}
