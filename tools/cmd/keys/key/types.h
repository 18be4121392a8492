/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* From a column to the bytes of its type; docs/keys.md lists them. */
#ifndef _DTAB_CMD_KEY_TYPES_H
#define _DTAB_CMD_KEY_TYPES_H

#include "../options.h"
#include "number.h"

/* No type takes more than this, and the length of its text. */
#define KEY_TYPE_BYTES	16

/* What counts of a @cell that is not text. */
static inline struct span key_value(const struct key_options *o, struct span cell)
{
	if (likely(cell.start < cell.end && is_digit(*cell.start) && is_plain(cell.end[-1])))
		return cell;
	return has_quotes(o->quotes) ? key_unwrap(cell) : text_trim(cell);
}

/*
 * Puts the bytes of @cell at @out, and returns their end; NULL if it does not
 * fit @type. Escaping backslashes are gone already. In a list of fields, text
 * and hex have their length before them.
 */
char *key_encode(const struct key_options *o, enum key_type type, struct span cell, char *out);
/* The same for a @value of %TYPE_IP. */
char *key_encode_ip(struct span value, char *out);

/* Why a value did not, as "is ...; remedy". */
const char *key_misfit(enum key_type type);

#endif /* _DTAB_CMD_KEY_TYPES_H */
