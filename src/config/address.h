/* Addresses to listen on, and the networks that may connect. No name is ever looked up. */
#ifndef CONFIG_ADDRESS_H
#define CONFIG_ADDRESS_H

#include "config/config.h"

/* Reads "ADDRESS:PORT" or "off" into a struct endpoint. */
bool endpoint_parse(const char *text, void *target, struct problem *problem);
/* True if binding one would keep the other from being bound. */
bool endpoints_collide(const struct endpoint *a, const struct endpoint *b);

/* Reads "10.0.0.0/8, ::1" into a struct networks. */
bool networks_parse(const char *text, void *target, struct problem *problem);

/* Writes the one spelling of a host: in lower case, and with localhost as 127.0.0.1. */
void host_canonical(const char *host, char out[LINK_TARGET_SIZE]);

#endif
