/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The one loop in which every contestant is called, in the kernel and out of
 * it. It is compiled anew around each.
 */
#ifndef _DTAB_BENCH_CALLS_H
#define _DTAB_BENCH_CALLS_H

#include "../../core/function.h"

/* What is hashed. 32-bit keys get 32-bit hashes, and the others 64. */
enum bench_kind { BENCH_U32, BENCH_U64, BENCH_BYTES };

static inline u32 bench_hash_bits(enum bench_kind kind)
{
	return kind == BENCH_U32 ? 32 : 64;
}

struct contestant;

/* A key of any kind: @number, or @len bytes at @data. */
struct bench_key {
	enum bench_kind kind;
	u64 number;
	const u8 *data;
	size_t len;
};

typedef u64 hash_fn(const struct contestant *c, struct bench_key key);

static __always_inline struct bench_key key_at(enum bench_kind kind, const void *keys, size_t i)
{
	const struct dtab_string *s = keys;

	if (kind == BENCH_BYTES)
		return (struct bench_key){ kind, 0, s[i].data, s[i].len };
	return (struct bench_key){ kind, dtab_get(keys, i, bench_hash_bits(kind)) };
}

static __always_inline void call_kind(const struct contestant *c, const void *keys, void *hashes,
				      size_t n, bool chained, enum bench_kind kind, hash_fn *hash)
{
	size_t zero = 0, i;
	u64 last = 0;

	/* Adding a zero made from the last hash keeps the key, but makes it wait. */
	asm("" : "+r"(zero));
	for (i = 0; i < n; i++) {
		struct bench_key key = key_at(kind, keys, i);

		if (chained && kind == BENCH_BYTES)
			key.data += last & zero;
		else if (chained)
			key.number += last & zero;
		last = hash(c, key);
		dtab_put(hashes, i, bench_hash_bits(kind), last);
	}
}

static __always_inline void call_any(const struct contestant *c, const void *keys, void *hashes,
				     size_t n, bool chained, enum bench_kind kind, hash_fn *hash)
{
	if (kind == BENCH_U32)
		call_kind(c, keys, hashes, n, chained, BENCH_U32, hash);
	else if (kind == BENCH_U64)
		call_kind(c, keys, hashes, n, chained, BENCH_U64, hash);
	else
		call_kind(c, keys, hashes, n, chained, BENCH_BYTES, hash);
}

/* Hashes keys one by one, each waiting for the last if @chained. @hash is inlined. */
static __always_inline void call_each(const struct contestant *c, const void *keys, void *hashes,
				      size_t n, bool chained, enum bench_kind kind, hash_fn *hash)
{
	if (chained)
		call_any(c, keys, hashes, n, true, kind, hash);
	else
		call_any(c, keys, hashes, n, false, kind, hash);
}

#endif /* _DTAB_BENCH_CALLS_H */
