/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_STRING_H
#define _DTAB_SHIM_STRING_H

#include <errno.h>
#include <string.h>

#define memzero_explicit(p, len)	explicit_bzero(p, len)

static inline void *memchr_inv(const void *start, int c, size_t len)
{
	const unsigned char *p = start;

	for (; len; p++, len--) {
		if (*p != c)
			return (void *)p;
	}
	return NULL;
}

static inline int match_string(const char *const *array, size_t n, const char *string)
{
	size_t i;

	for (i = 0; i < n; i++) {
		if (!strcmp(array[i], string))
			return i;
	}
	return -EINVAL;
}

#endif
