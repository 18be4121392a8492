/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* From a column to the bytes of its type; docs/keys.md lists them. */
#ifndef _DTAB_CMD_KEY_TYPES_H
#define _DTAB_CMD_KEY_TYPES_H

#include "../options.h"
#include "../text.h"

/* No type takes more than this, and the length of its text. */
#define KEY_TYPE_BYTES	16

/*
 * Puts the bytes of @cell at @out, and returns their end; NULL if it does not
 * fit @type. Text and hex have their length before them unless they are @alone.
 */
char *key_encode(enum key_type type, struct span cell, bool alone, char *out);

/* Why it did not, as "is ...; remedy". */
const char *key_misfit(enum key_type type, struct span cell);

#endif /* _DTAB_CMD_KEY_TYPES_H */
