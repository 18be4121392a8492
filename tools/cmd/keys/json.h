/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* JSON has commas but no columns. It is not read, so it must not be mistaken for a table. */
#ifndef _DTAB_CMD_KEYS_JSON_H
#define _DTAB_CMD_KEYS_JSON_H

#include "notes.h"
#include "options.h"

/* What a file's first row begins: objects, an array of them, or arrays of values. */
enum json { JSON_UNKNOWN, JSON_NONE, JSON_OBJECTS, JSON_ARRAY, JSON_LISTS };

enum json json_of(struct span line);

/* Writes "cause; remedy" for reading @json with @o, and returns @text. */
char *json_fault(char text[KEY_FAULT_BYTES], enum json json, const struct key_options *o);

#endif /* _DTAB_CMD_KEYS_JSON_H */
