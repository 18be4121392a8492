// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab's own contestants, called through the public interface. */
#include <linux/errno.h>
#include <linux/string.h>

#include "core/schemes/clmul/clmul.h"
#include "bench.h"

const char *bench_create(struct contestant *c)
{
	u64 start = bench_now(CLOCK_MONOTONIC);
	const char *why;
	int err = dtab_create(&c->params, &c->fn, &why);

	c->build_ns = bench_now(CLOCK_MONOTONIC) - start;
	if (err == -E2BIG)
		return "larger than --max-bytes";
	return err ? why : NULL;
}

u64 bench_reference(const struct contestant *c, const void *keys, size_t i)
{
	struct bench_key key = key_at(c->kind, keys, i);

	if (key.kind == BENCH_BYTES)
		key.number = dtab_reduce(&c->fn->reducer, key.data, key.len);
	return dtab_core_reference(c->fn, key.number);
}

static __always_inline u64 scheme_hash(const struct contestant *c, struct bench_key key)
{
	u64 hash;

	if (key.kind == BENCH_U32)
		return dtab_eval32(c->fn, key.number);
	if (key.kind == BENCH_U64)
		dtab_eval(c->fn, key.number, &hash);
	else
		dtab_eval_bytes(c->fn, key.data, key.len, &hash);
	return hash;
}

static void scheme_calls(const struct contestant *c, const void *keys, void *hashes, size_t n,
			 bool chained)
{
	call_each(c, keys, hashes, n, chained, c->kind, scheme_hash);
}

static void scheme_batch(const struct contestant *c, const void *keys, void *hashes, size_t n)
{
	size_t size = bench_hash_bits(c->kind) / 8;

	if (c->kind == BENCH_BYTES)
		dtab_eval_bytes_array(c->fn, keys, hashes, size, n);
	else
		dtab_eval_array(c->fn, keys, size, hashes, size, n);
}

const struct family bench_scheme = {
	.setup = bench_create,
	.calls = scheme_calls,
	.batch = scheme_batch,
	.expect = bench_reference,
	.ours = true,
};

/* clmul on narrower vectors than the processor has, or on none. */
static const char *narrow_setup(struct contestant *c)
{
	const struct dtab_clmul_path *path = dtab_clmul_path_of(c->vector_bits / 128);

	if (c->vector_bits && !path)
		return BENCH_NO_MULTIPLIER;
	return bench_create(c) ?: dtab_clmul_tune(c->fn, path) ? "it cannot be tuned" : NULL;
}

const struct family bench_narrow_clmul = {
	.setup = narrow_setup,
	.calls = scheme_calls,
	.batch = scheme_batch,
	.expect = bench_reference,
	.ours = true,
};

static const char *ready_setup(struct contestant *c)
{
	return dtab_init() ? "the ready-made functions cannot be built" : NULL;
}

static __always_inline u64 ready_hash(const struct contestant *c, struct bench_key key)
{
	if (key.kind == BENCH_U32)
		return dtab_hash(key.number);
	if (key.kind == BENCH_U64)
		return dtab_hash64(key.number);
	return dtab_hash_bytes(key.data, key.len);
}

static void ready_calls(const struct contestant *c, const void *keys, void *hashes, size_t n,
			bool chained)
{
	call_each(c, keys, hashes, n, chained, c->kind, ready_hash);
}

static void ready_batch(const struct contestant *c, const void *keys, void *hashes, size_t n)
{
	if (c->kind == BENCH_U32)
		dtab_hash_batch(keys, hashes, n);
	else if (c->kind == BENCH_U64)
		dtab_hash64_batch(keys, hashes, n);
	else
		dtab_hash_bytes_batch(keys, hashes, n);
}

/*
 * The tables of the ready-made functions are out of reach. Numbers are held
 * against the batch form, and strings against a copy at another alignment.
 */
static u64 ready_expect(const struct contestant *c, const void *keys, size_t i)
{
	struct bench_key key = key_at(c->kind, keys, i);
	u32 number32 = key.number;
	u8 copy[SZ_4K];

	if (key.kind == BENCH_U32) {
		dtab_hash_batch(&number32, &number32, 1);
		return number32;
	}
	if (key.kind == BENCH_U64) {
		dtab_hash64_batch(&key.number, &key.number, 1);
		return key.number;
	}
	if (key.len < sizeof(copy))
		key.data = memcpy(copy + 1, key.data, key.len);
	return dtab_hash_bytes(key.data, key.len);
}

const struct family bench_ready = {
	.setup = ready_setup,
	.calls = ready_calls,
	.batch = ready_batch,
	.expect = ready_expect,
	.ours = true,
};
