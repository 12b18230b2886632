/* Collects what code under test writes to a FILE. */
#ifndef SUPPORT_MESSAGES_H
#define SUPPORT_MESSAGES_H

#include <stdio.h>

struct messages {
    /* Complete once the stream is closed. */
    char text[32768];
};

FILE *messages_open(struct messages *messages);

#endif
