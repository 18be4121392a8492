// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The forms of Horner's rule as contestants. */
#include "core/schemes/poly/poly.h"
#include "horner.h"

static const char *setup(struct contestant *c)
{
	const char *why = bench_create(c);
	u64 *a;
	u32 i;

	if (why)
		return why;
	a = cmd_alloc(c->params.k, 2 * sizeof(*a));
	c->data = a;
	for (i = 0; i < c->params.k; i++) {
		struct dtab_fe coef = dtab_poly_coef(dtab_poly_of(c->fn), i);

		*a++ = coef.lo | coef.hi << 45;
		if (c->kind == BENCH_U64)
			*a++ = coef.hi >> 19;
	}
	return NULL;
}

static __always_inline u64 hash(const struct contestant *c, struct bench_key key)
{
	if (key.kind == BENCH_U32)
		return horner61(c->data, c->params.k, key.number);
	return horner89(c->data, c->params.k, key.number);
}

static void calls(const struct contestant *c, const void *keys, void *hashes, size_t n,
		  bool chained)
{
	call_each(c, keys, hashes, n, chained, c->kind, hash);
}

static void batch(const struct contestant *c, const void *keys, void *hashes, size_t n)
{
	if (c->kind == BENCH_U32)
		horner61_batch(c->data, c->params.k, keys, hashes, n);
	else
		horner89_batch(c->data, c->params.k, keys, hashes, n);
}

const struct family bench_horner = {
	.setup = setup,
	.calls = calls,
	.batch = batch,
	.expect = bench_reference,
};

#ifdef __x86_64__
#define cpu_has(feature)	__builtin_cpu_supports(feature)
#else
#define cpu_has(...)		false
#define horner61_avx2		horner61_batch
#define horner61_avx512		horner61_batch
#endif

static const char *setup_avx2(struct contestant *c)
{
	return cpu_has("avx2") ? setup(c) : "no AVX2";
}

static void batch_avx2(const struct contestant *c, const void *keys, void *hashes, size_t n)
{
	horner61_avx2(c->data, c->params.k, keys, hashes, n);
}

const struct family bench_horner_avx2 = {
	.setup = setup_avx2,
	.batch = batch_avx2,
	.expect = bench_reference,
};

static const char *setup_avx512(struct contestant *c)
{
	return cpu_has("avx512f") ? setup(c) : "no AVX-512";
}

static void batch_avx512(const struct contestant *c, const void *keys, void *hashes, size_t n)
{
	horner61_avx512(c->data, c->params.k, keys, hashes, n);
}

const struct family bench_horner_avx512 = {
	.setup = setup_avx512,
	.batch = batch_avx512,
	.expect = bench_reference,
};
