/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the tests of the sketches share. */
#ifndef _DTAB_TESTS_SKETCH_COMMON_H
#define _DTAB_TESTS_SKETCH_COMMON_H

#include <err.h>

#include "core/sketch/sketch.h"
#include "tap.h"

#define must(condition)	((condition) ? (void)0 : errx(1, "%d: %s", __LINE__, #condition))

static inline struct dtab *function(u32 scheme, u32 k, u64 seed)
{
	struct dtab_params params = { scheme, DTAB_SEEDED, 64, 64, k };
	struct dtab *fn;

	put_unaligned_le64(seed, params.seed);
	must(!dtab_create(&params, &fn, NULL));
	return fn;
}

static inline struct dtab_distinct *distinct(const struct dtab *fn, u32 size)
{
	struct dtab_distinct *sketch;

	must(!dtab_distinct_create(fn, size, &sketch, NULL));
	return sketch;
}

static inline struct dtab_counts *counts(const struct dtab *fn, u32 rows, u32 width_bits)
{
	struct dtab_counts *sketch;

	must(!dtab_counts_create(fn, rows, width_bits, &sketch, NULL));
	return sketch;
}

static inline const u64 *counters_of(const struct dtab_counts *sketch)
{
	return dtab_sketch_of(dtab_counts_describe(sketch))->memory;
}

/* The bytes are of the exact size, so that ASan sees a step past them. */
struct saved {
	void *bytes;
	size_t len;
};

static inline struct saved save_distinct(const struct dtab_distinct *sketch)
{
	const size_t len = dtab_sketch_saved_bytes(dtab_distinct_describe(sketch));
	const struct saved s = { malloc(len), len };

	must(!dtab_distinct_save(sketch, s.bytes, len));
	return s;
}

static inline struct saved save_counts(const struct dtab_counts *sketch)
{
	const size_t len = dtab_sketch_saved_bytes(dtab_counts_describe(sketch));
	const struct saved s = { malloc(len), len };

	must(!dtab_counts_save(sketch, s.bytes, len));
	return s;
}

/* This frees both. */
static inline bool same_bytes(struct saved a, struct saved b)
{
	const bool same = a.len == b.len && !memcmp(a.bytes, b.bytes, a.len);

	free(a.bytes);
	free(b.bytes);
	return same;
}

#endif /* _DTAB_TESTS_SKETCH_COMMON_H */
