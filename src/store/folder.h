/* The state folder, and the lock that makes one instance its owner. */
#ifndef STORE_FOLDER_H
#define STORE_FOLDER_H

#include <sys/types.h>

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

/* What a process can tell others through the folder, even if it may only read it. */
enum sign {
    /* It holds the folder only for want of a service. */
    SIGN_STAND_IN,
    /* It is a service, and is starting. */
    SIGN_WANTED
};

/* For a sign of someone who has no claim. -1 on failure. */
int folder_open(const char *path);
/* It stands until `fd` is closed or the process dies. */
void folder_sign(int fd, enum sign sign);
/* A process whose sign of that kind stands; 0 if there is none. */
pid_t folder_signer(const char *path, enum sign sign);

/* Whether the folder that was claimed has been removed, moved or replaced. */
bool folder_is_gone(const char *path, int fd);
/* Gives a new file the folder's group, and if root has made it, the folder's owner too. */
void folder_adopt(const char *folder, const char *file);

#endif
