// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * dtab_check() and the planner. Whatever is admitted must be what was asked
 * for, within the cap, proven by the floating-point bound, and able to run.
 */
#include <math.h>
#include <linux/string.h>
#include <dtab/dtab.h>

#include "../../tools/cmd/bound/float_bound.h"
#include "core/function.h"
#include "fuzz.h"

#define BUILD_UP_TO	SZ_512K
#define KEYS		19

/* A request that is nearly right, with perhaps one word anywhere in it overwritten. */
static void make_request(struct input *in, struct dtab_params *p)
{
	u8 choice = take(in, 1);
	u32 word;

	*p = (struct dtab_params){ .scheme = take(in, 1) % 13, .flags = choice >> 3 & 1 };
	p->key_bits = take(in, 1) % 3 * 32;
	p->hash_bits = take(in, 1) % 3 * 32;
	/* Small k is quick to plan. */
	p->k = take(in, choice & 0x10 ? 2 : 1) >> (choice & 0x10 ? 0 : 4);
	if (choice & 0x20) {
		word = take(in, 4);
		p->shape = (struct dtab_shape){
			(u8)word, (u8)(word >> 8), (u8)(word >> 16), word >> 24
		};
	}
	if (choice & 0x40) {
		p->max_bytes = take(in, 2);
		p->max_bytes <<= take(in, 1) % 49;
	}
	if (choice & 0x80) {
		word = take(in, 4);
		memcpy((u32 *)p + take(in, 1) % (sizeof(*p) / sizeof(word)), &word, sizeof(word));
	}
}

static bool is_width(u32 bits)
{
	return bits == 32 || bits == 64;
}

static void check_description(const struct dtab_params *p, const struct dtab_info *info)
{
	assert(!p->pad && !memchr_inv(p->reserved, 0, sizeof(p->reserved)));
	assert(p->flags == DTAB_SEEDED || (!p->flags && !memchr_inv(p->seed, 0, sizeof(p->seed))));
	assert(!info->pad && !memchr_inv(info->reserved, 0, sizeof(info->reserved)));

	assert(dtab_row(info->scheme)->family);
	assert(!dtab_row(p->scheme)->family || info->scheme == p->scheme);
	assert(info->flags == p->flags);
	assert(is_width(info->key_bits) && (!p->key_bits || info->key_bits == p->key_bits));
	assert(info->hash_bits == (p->hash_bits ?: info->key_bits) && is_width(info->hash_bits));
	assert(info->k && info->k >= p->k && info->k <= DTAB_MAX_K);
	assert(p->k || dtab_row(p->scheme)->family || info->k >= DTAB_DEFAULT_K);
	assert(!memchr_inv(&p->shape, 0, sizeof(p->shape)) ||
	       !memcmp(&p->shape, &info->shape, sizeof(p->shape)));
	assert(info->shared_bytes < info->table_bytes);
	assert(!p->max_bytes || info->table_bytes <= p->max_bytes);
}

static void check_bound(const struct dtab_info *info)
{
	const struct dtab_shape *s = &info->shape;
	struct float_bound b;

	if (!info->shared_bytes) {
		assert(info->scheme >= DTAB_POLY || (info->scheme == DTAB_SIMPLE && info->k == 3));
		assert(info->failure_bits == DTAB_NEVER_FAILS);
		return;
	}
	assert(s->chars * s->in_bits >= info->key_bits);
	assert(info->failure_bits >= DTAB_MIN_FAILURE_BITS);
	/* It has one shape and its own theorem, which test_cmd_bound.py holds it to. */
	if (info->scheme == DTAB_COMPACT32)
		return;
	b = float_bound(s, info->k, 1, 2);
	assert(fmax(b.conservative, b.recount) * M_LN10 / M_LN2 <= -(double)info->failure_bits);
}

/* Spelled out, under another seed and with a cap that just fits, it is the same function. */
static void check_again(const struct dtab_info *info)
{
	struct dtab_params p = {
		.scheme = info->scheme, .flags = info->flags, .key_bits = info->key_bits,
		.hash_bits = info->hash_bits, .k = info->k, .max_bytes = info->table_bytes,
		.seed = { info->flags ? 0x5a : 0 },
	};
	struct dtab_info again;

	if (info->scheme == DTAB_DOUBLE)
		p.shape = info->shape;
	assert(!dtab_check(&p, &again, NULL) && !memcmp(&again, info, sizeof(again)));
	p.max_bytes--;
	/* Under a lower cap, grid may cut the key into more characters. */
	assert(dtab_check(&p, &again, NULL) == -E2BIG ||
	       (info->scheme == DTAB_GRID && again.shape.chars > info->shape.chars));
}

static void check_function(const struct dtab_params *p, const struct dtab_info *info,
			   struct input *in)
{
	u64 keys[KEYS], hashes[KEYS], step = take(in, 8) | 1, key, hash;
	struct dtab *fn;
	size_t i;

	assert(!dtab_create(p, &fn, NULL) && !memcmp(dtab_describe(fn), info, sizeof(*info)));
	for (i = 0; i < KEYS; i++)
		dtab_put(keys, i, info->key_bits, ~(i * step));
	assert(!dtab_eval_array(fn, keys, info->key_bits / 8, hashes, info->hash_bits / 8, KEYS));
	for (i = 0; i < KEYS; i++) {
		key = dtab_get(keys, i, info->key_bits);
		assert(!dtab_eval(fn, key, &hash) && hash == dtab_core_reference(fn, key));
		assert(hash == dtab_get(hashes, i, info->hash_bits));
	}
	dtab_destroy(fn);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct input in = { data, size };
	const char *why = NULL;
	struct dtab_params p;
	struct dtab_info info;
	int err;

	make_request(&in, &p);
	err = dtab_check(&p, &info, &why);
	if (err) {
		assert(why && *why);
		assert(err == -EINVAL || err == -ERANGE || (err == -E2BIG && p.max_bytes));
		/* The polynomial reaches every k. */
		assert(err != -ERANGE || p.scheme == DTAB_COMPACT32 ||
		       (p.scheme != DTAB_AUTO && p.scheme < DTAB_POLY));
		return 0;
	}
	check_description(&p, &info);
	check_bound(&info);
	check_again(&info);
	if (info.table_bytes <= BUILD_UP_TO)
		check_function(&p, &info, &in);
	return 0;
}
