/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* From a value to the bytes of its type; docs/keys.md lists them. */
#ifndef _DTAB_LIB_KEYS_TYPES_H
#define _DTAB_LIB_KEYS_TYPES_H

#include <endian.h>

#include "number.h"

/* The most columns that a key has. */
#define KEY_MAX_FIELDS	64

/* No type takes more than this, and the length of its text. */
#define KEY_TYPE_BYTES	16

#define KEY_TYPE_NAMES	"text, hex, ip, mac, uuid, u8, u16, u32, u64 or i64"

enum key_type {
	TYPE_TEXT, TYPE_HEX, TYPE_IP, TYPE_MAC, TYPE_UUID,
	TYPE_U8, TYPE_U16, TYPE_U32, TYPE_U64, TYPE_I64,
};

const char *key_type_name(enum key_type type);
/* The type called @name, or -1. */
int key_type_named(const char *name, size_t len);

static inline bool key_type_is_integer(enum key_type type)
{
	return type >= TYPE_U8;
}

/*
 * Puts the bytes of @value at @out, and returns their end; NULL if it does not fit
 * @type. The blanks and quotes around it are gone already. Text is the caller's to copy.
 */
char *key_encode_value(enum key_type type, struct span value, char *out);
/* The same for %TYPE_IP alone. */
char *key_encode_ip(struct span value, char *out);
/* The same for an integer type, and the number of size @magnitude. */
char *key_encode_integer(enum key_type type, u64 magnitude, bool negative, char *out);

/* Why a value did not fit, as "is ...; remedy". */
const char *key_misfit(enum key_type type);

/*
 * In a list of fields, text and hex have their length before them. This is where the
 * bytes of such a field start, if the key goes on at @out.
 */
static inline char *key_string_start(char *out, u32 nr_fields)
{
	return nr_fields == 1 ? out : out + sizeof(u32);
}

/* Fills in that length, once the bytes are there. Returns @end, which may be NULL. */
static inline char *key_string_finish(char *out, u32 nr_fields, char *end)
{
	if (end && nr_fields != 1)
		memcpy(out, &(u32){ htobe32(end - out - sizeof(u32)) }, sizeof(u32));
	return end;
}

#endif /* _DTAB_LIB_KEYS_TYPES_H */
