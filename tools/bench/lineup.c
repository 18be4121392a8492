// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Who takes part, and in which rows. */
#include <stdlib.h>

#include "bench.h"

#define U32	BIT(BENCH_U32)
#define U64	BIT(BENCH_U64)
#define BYTES	BIT(BENCH_BYTES)

const char *const bench_mode_names[BENCH_MODES] = {
	"call", "latency", "batch", "cold", "crowded",
};

static const u32 sweep[] = { DTAB_DEFAULT_K, 4, 8, 16, 32, 64, 256, 512, 1000, 0 };
/* For clmul, 31 is one tree. 6, 14, 30 and 94 take the most products of all below the next. */
static const u32 fine[] = {
	DTAB_DEFAULT_K, 4, 6, 8, 14, 16, 30, 31, 32, 64, 94, 256, 512, 1000, 0
};

static const u32 few[] = { DTAB_DEFAULT_K, 8, 16, 31, 0 };

/* One that has @ks is entered for each of them, and named NAME:K. */
static const struct entry {
	const char *name;
	const struct family *family;
	unsigned int kinds;
	enum dtab_scheme scheme;
	const u32 *ks;
	bool headline_only;
	u32 k, vector_bits;
	struct dtab_shape shape;
} entries[] = {
	{ "dtab_hash", &bench_ready, U32 },
	{ "dtab_hash64", &bench_ready, U64 },
	{ "dtab_hash_bytes", &bench_ready, BYTES },
	{ "compact32", &bench_scheme, U32, DTAB_COMPACT32 },
	{ "double32", &bench_scheme, U32, DTAB_DOUBLE32 },
	{ "loads", &bench_loads, U32, DTAB_DOUBLE32, .headline_only = true },
	{ "loads-by-table", &bench_loads_by_table, U32, DTAB_DOUBLE32, .headline_only = true },
	/* double32's shape, with as many derived characters as k = 256 needs. */
	{ "double-d35", &bench_scheme, U32, DTAB_DOUBLE, .headline_only = true, .k = 256,
	  .shape = { 2, 16, 16, 35 } },
	{ "double64", &bench_scheme, U64, DTAB_DOUBLE64 },
	{ "triple64", &bench_scheme, U64, DTAB_TRIPLE64 },
	{ "recursive", &bench_scheme, U32 | U64, DTAB_RECURSIVE },
	{ "simple", &bench_scheme, U32 | U64, DTAB_SIMPLE },
	{ "siphash-fixed", &bench_siphash, U32 | U64 },
	{ "siphash-sodium", &bench_sodium, U32 | U64 | BYTES },
	{ "xxh3", &bench_xxh3, U32 | U64 | BYTES },
	{ "grid", &bench_scheme, U32, DTAB_GRID, sweep },
	{ "word", &bench_scheme, U64 | BYTES, DTAB_WORD, fine },
	{ "clmul", &bench_scheme, U64 | BYTES, DTAB_CLMUL, fine },
	{ "clmul-256", &bench_narrow_clmul, U64, DTAB_CLMUL, few, true, .vector_bits = 256 },
	{ "clmul-128", &bench_narrow_clmul, U64, DTAB_CLMUL, few, true, .vector_bits = 128 },
	{ "clmul-plain", &bench_narrow_clmul, U64, DTAB_CLMUL, few, true },
	{ "multiplier-512", &bench_multiplier, U64, DTAB_CLMUL, few, true, .vector_bits = 512 },
	{ "multiplier-256", &bench_multiplier, U64, DTAB_CLMUL, few, true, .vector_bits = 256 },
	{ "clmul:65536", &bench_scheme, U64, DTAB_CLMUL, .headline_only = true, .k = 65536 },
	{ "grid:65535", &bench_scheme, U32, DTAB_GRID, .headline_only = true, .k = 65535 },
	{ "poly:65535", &bench_scheme, U32, DTAB_POLY, .headline_only = true, .k = 65535 },
	{ "double", &bench_scheme, U32 | U64, DTAB_DOUBLE, sweep },
	{ "poly", &bench_scheme, U32 | U64, DTAB_POLY, sweep },
	{ "horner", &bench_horner, U32 | U64, DTAB_POLY, sweep },
	{ "horner-avx2", &bench_horner_avx2, U32, DTAB_POLY, sweep },
	{ "horner-avx512", &bench_horner_avx512, U32, DTAB_POLY, sweep },
};

static bool is_among(const u32 *ks, u32 k)
{
	while (*ks && *ks != k)
		ks++;
	return *ks;
}

/* Strings add the same time at every k, so three values show it. */
static bool takes_part(const struct entry *e, enum bench_kind kind, u32 k)
{
	if (!(e->kinds & BIT(kind)))
		return false;
	if (k == DTAB_DEFAULT_K)
		return true;
	return e->ks && is_among(e->ks, k) && (kind != BENCH_BYTES || k == 8 || k == 16);
}

static void enter(struct contestant *c, const struct entry *e, enum bench_kind kind, u32 k,
		  u64 max_bytes)
{
	snprintf(c->name, sizeof(c->name), e->ks ? "%s:%u" : "%s", e->name, k);
	c->family = e->family;
	c->kind = kind;
	c->vector_bits = e->vector_bits;
	c->headline_only = e->headline_only || k != DTAB_DEFAULT_K;
	c->params = (struct dtab_params){
		.scheme = e->scheme,
		.flags = DTAB_SEEDED,
		.key_bits = bench_hash_bits(kind),
		.k = e->ks ? k : e->k,
		.shape = e->shape,
		.max_bytes = max_bytes,
	};
	/* A cap above its size would give grid another shape than it has by default. */
	if (e->scheme == DTAB_GRID)
		c->params.max_bytes = min_t(u64, max_bytes, 64 * SZ_1M);
}

/* Nothing is built yet. */
struct contestant *bench_lineup(u64 max_bytes, size_t *count)
{
	size_t room = ARRAY_SIZE(fine) * ARRAY_SIZE(entries) * (BENCH_BYTES + 1), i;
	struct contestant *all = cmd_alloc(room, sizeof(*all));
	const struct entry *e;
	enum bench_kind kind;

	*count = 0;
	for (i = 0; fine[i]; i++) {
		for (e = entries; e < entries + ARRAY_SIZE(entries); e++) {
			for (kind = BENCH_U32; kind <= BENCH_BYTES; kind++) {
				if (takes_part(e, kind, fine[i]))
					enter(&all[(*count)++], e, kind, fine[i], max_bytes);
			}
		}
	}
	return all;
}

void bench_dismiss(struct contestant *all, size_t count)
{
	while (count--) {
		dtab_destroy(all[count].fn);
		free(all[count].data);
	}
	free(all);
}

bool bench_enters(const struct contestant *c, const struct keyset *keys, enum bench_mode mode)
{
	bool random = keys->source == KEYS_RANDOM;

	if (c->kind != keys->kind || (c->headline_only && !random))
		return false;
	if (mode == BENCH_BATCH)
		return c->family->batch;
	return c->family->calls && (mode == BENCH_CALL || (random && !c->headline_only));
}
