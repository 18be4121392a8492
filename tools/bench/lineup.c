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

/* One that @has_k is entered for each of sweep[], and named NAME:K. */
static const struct entry {
	const char *name;
	const struct family *family;
	unsigned int kinds;
	enum dtab_scheme scheme;
	bool has_k, headline_only;
	u32 k;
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
	{ "grid", &bench_scheme, U32, DTAB_GRID, .has_k = true },
	{ "word", &bench_scheme, U64 | BYTES, DTAB_WORD, .has_k = true },
	{ "grid:65535", &bench_scheme, U32, DTAB_GRID, .headline_only = true, .k = 65535 },
	{ "poly:65535", &bench_scheme, U32, DTAB_POLY, .headline_only = true, .k = 65535 },
	{ "double", &bench_scheme, U32 | U64, DTAB_DOUBLE, .has_k = true },
	{ "poly", &bench_scheme, U32 | U64, DTAB_POLY, .has_k = true },
	{ "horner", &bench_horner, U32 | U64, DTAB_POLY, .has_k = true },
	{ "horner-avx2", &bench_horner_avx2, U32, DTAB_POLY, .has_k = true },
	{ "horner-avx512", &bench_horner_avx512, U32, DTAB_POLY, .has_k = true },
};

static const u32 sweep[] = { DTAB_DEFAULT_K, 4, 8, 16, 32, 64, 256, 512, 1000 };

/* Strings add the same time at every k, so two values show it. */
static bool takes_part(const struct entry *e, enum bench_kind kind, u32 k)
{
	return e->kinds & BIT(kind) &&
	       (k == DTAB_DEFAULT_K || (e->has_k && (kind != BENCH_BYTES || k == 8)));
}

static void enter(struct contestant *c, const struct entry *e, enum bench_kind kind, u32 k,
		  u64 max_bytes)
{
	snprintf(c->name, sizeof(c->name), e->has_k ? "%s:%u" : "%s", e->name, k);
	c->family = e->family;
	c->kind = kind;
	c->headline_only = e->headline_only || k != DTAB_DEFAULT_K;
	c->params = (struct dtab_params){
		.scheme = e->scheme,
		.flags = DTAB_SEEDED,
		.key_bits = bench_hash_bits(kind),
		.k = e->has_k ? k : e->k,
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
	size_t room = ARRAY_SIZE(sweep) * ARRAY_SIZE(entries) * (BENCH_BYTES + 1), i;
	struct contestant *all = cmd_alloc(room, sizeof(*all));
	const struct entry *e;
	enum bench_kind kind;

	*count = 0;
	for (i = 0; i < ARRAY_SIZE(sweep); i++) {
		for (e = entries; e < entries + ARRAY_SIZE(entries); e++) {
			for (kind = BENCH_U32; kind <= BENCH_BYTES; kind++) {
				if (takes_part(e, kind, sweep[i]))
					enter(&all[(*count)++], e, kind, sweep[i], max_bytes);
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
		return c->family->batch && c->kind != BENCH_BYTES;
	return c->family->calls && (mode == BENCH_CALL || (random && !c->headline_only));
}
