/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Requests with one fault each. The kernel API and DTAB_IOC_CREATE refuse them alike. */
#ifndef _DTAB_KUNIT_REFUSALS_H
#define _DTAB_KUNIT_REFUSALS_H

#include <linux/errno.h>
#include <dtab/types.h>

#define SHAPED(...)	{ .scheme = DTAB_DOUBLE, .key_bits = 32, .shape = { __VA_ARGS__ } }

static const struct dtab_refusal {
	const char *name;
	int error;
	struct dtab_params params;
} dtab_refusals[] = {
	{ "unknown scheme", EINVAL, { .scheme = DTAB_COMPACT32 + 1 } },
	{ "a scheme number that is not in use", EINVAL, { .scheme = ~0U } },
	{ "scheme -1", EINVAL, { .scheme = ~0U } },
	{ "unknown flag", EINVAL, { .scheme = DTAB_POLY, .flags = 2 } },
	{ "padding", EINVAL, { .scheme = DTAB_POLY, .pad = 1 } },
	{ "first reserved word", EINVAL, { .scheme = DTAB_POLY, .reserved = { 1, 0 } } },
	{ "last reserved bit", EINVAL, { .scheme = DTAB_POLY, .reserved = { 0, 1ULL << 63 } } },
	{ "seed without its flag", EINVAL, { .scheme = DTAB_POLY, .seed = { [31] = 1 } } },
	{ "48-bit keys", EINVAL, { .scheme = DTAB_POLY, .key_bits = 48, .hash_bits = 64 } },
	{ "16-bit hashes", EINVAL, { .scheme = DTAB_POLY, .hash_bits = 16 } },
	{ "compact32 on 64-bit keys", EINVAL, { .scheme = DTAB_COMPACT32, .key_bits = 64 } },
	{ "double32 on 64-bit keys", EINVAL, { .scheme = DTAB_DOUBLE32, .key_bits = 64 } },
	{ "double64 on 32-bit keys", EINVAL, { .scheme = DTAB_DOUBLE64, .key_bits = 32 } },
	{ "grid on 64-bit keys", EINVAL, { .scheme = DTAB_GRID, .key_bits = 64 } },
	{ "word on 32-bit keys", EINVAL, { .scheme = DTAB_WORD, .key_bits = 32 } },
	{ "fastest with a seed", EINVAL, { .scheme = DTAB_FASTEST, .flags = DTAB_SEEDED } },
	{ "grid in 64 KiB", E2BIG, { .scheme = DTAB_GRID, .max_bytes = 65536 } },
	{ "k above the limit", EINVAL, { .scheme = DTAB_POLY, .k = DTAB_MAX_K + 1 } },
	{ "k of -1", EINVAL, { .scheme = DTAB_POLY, .k = ~0U } },
	{ "shape for poly", EINVAL, { .scheme = DTAB_POLY, .shape = { 2, 16, 16, 20 } } },
	{ "no characters", EINVAL, SHAPED(0, 16, 16, 20) },
	{ "one character", EINVAL, SHAPED(1, 32, 16, 20) },
	{ "11 characters", EINVAL, SHAPED(11, 3, 16, 20) },
	{ "characters whose bits wrap around", EINVAL, SHAPED(0x10000002, 16, 16, 20) },
	{ "input characters too wide", EINVAL, SHAPED(2, 23, 16, 20) },
	{ "key not covered", EINVAL, SHAPED(2, 15, 16, 20) },
	{ "a character to spare", EINVAL, SHAPED(3, 16, 16, 20) },
	{ "derived characters too narrow", EINVAL, SHAPED(2, 16, 7, 20) },
	{ "derived characters too wide", EINVAL, SHAPED(2, 16, 25, 20) },
	{ "no derived characters", EINVAL, SHAPED(2, 16, 16, 0) },
	{ "257 derived characters", EINVAL, SHAPED(2, 16, 16, 257) },
	{ "unproven: too few derived characters", ERANGE, SHAPED(2, 16, 16, 12) },
	{ "unproven: narrow derived characters", ERANGE, SHAPED(2, 16, 8, 20) },
	{ "unproven: Theorem 4.1's shape at k=256", ERANGE,
	  { .scheme = DTAB_DOUBLE, .k = 256, .shape = { 2, 16, 16, 20 } } },
	{ "simple at k=4", ERANGE, { .scheme = DTAB_SIMPLE, .k = 4 } },
	{ "compact32 at k=101", ERANGE, { .scheme = DTAB_COMPACT32, .k = 101 } },
	{ "double32 at k=101", ERANGE, { .scheme = DTAB_DOUBLE32, .k = 101 } },
	{ "recursive at k=65536", ERANGE, { .scheme = DTAB_RECURSIVE, .k = DTAB_MAX_K } },
	{ "a byte over max_bytes", E2BIG,
	  { .scheme = DTAB_DOUBLE32, .max_bytes = (10 << 20) - 1 } },
	{ "no shape within max_bytes", E2BIG, { .scheme = DTAB_DOUBLE, .max_bytes = 4096 } },
	{ "no scheme within max_bytes", E2BIG, { .max_bytes = 16 } },
};

#undef SHAPED

#endif /* _DTAB_KUNIT_REFUSALS_H */
