/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A key as text: decimal, 0x hex or dotted IPv4. All text here has its padding. */
#ifndef _DTAB_LIB_KEYS_NUMBER_H
#define _DTAB_LIB_KEYS_NUMBER_H

#include "span.h"

extern const u8 key_hex_digits[256];

/* The value of a hex digit, or -1. */
static inline int hex_digit(char c)
{
	return key_hex_digits[(u8)c] - 1;
}

/* Reads the key that starts at @p, and returns its end; NULL if there is none. */
const char *key_scan(const char *p, u64 *key);
const char *key_scan_ipv4(const char *p, u64 *key);

/* @text without the blanks around it, and without a pair of quotes. */
struct span key_unwrap(struct span text);

/* Whether all of @text is a key. */
bool key_parse(struct span text, u64 *key);

#endif /* _DTAB_LIB_KEYS_NUMBER_H */
