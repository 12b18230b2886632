/* The state folder, and the lock that makes one instance its owner. */
#ifndef STORE_FOLDER_H
#define STORE_FOLDER_H

#include "util/problem.h"

enum claim {
    CLAIM_TAKEN,
    /* Another instance holds it. */
    CLAIM_BUSY,
    /* It cannot be created or opened. */
    CLAIM_FAILED
};

/* Creates it if it is missing. The lock lasts until `*fd` is closed or the process dies, and needs
 * no space on the disk. */
enum claim folder_claim(const char *path, int *fd, struct problem *problem);
/* Whether an instance holds it. Creates nothing. */
bool folder_is_claimed(const char *path);
/* Whether the folder that was claimed has been removed, moved or replaced. */
bool folder_is_gone(const char *path, int fd);
/* Gives a new file the folder's group, and if root has made it, the folder's owner too. */
void folder_adopt(const char *folder, const char *file);

#endif
