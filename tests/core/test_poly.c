// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Every tuned path of poly equals its reference. */
#include "agree.h"
#include "core/schemes/poly/poly.h"

static void test_poly(u32 key_bits, u32 hash_bits)
{
	static const u32 large[] = { 99, 100, 101, 256, 1000, 1025, 20000 };
	struct dtab_params params = { DTAB_POLY, .key_bits = key_bits, .hash_bits = hash_bits };
	unsigned int bad = 0;
	u32 i;

	for (i = 0; i < 45 + ARRAY_SIZE(large); i++) {
		struct dtab *fn;

		params.k = i < 45 ? i + 1 : large[i - 45];
		fn = create(params);
		bad += !agrees(fn);
		dtab_destroy(fn);
	}
	tap_ok(!bad, "poly, %u to %u bits, equals Horner's rule at every k", key_bits, hash_bits);
}

static struct dtab_fe element(u64 lo, u64 hi, enum dtab_field f)
{
	u8 bytes[16];

	put_unaligned_le64(lo, bytes);
	put_unaligned_le64(hi, bytes + 8);
	return dtab_fe_load(bytes, f);
}

/* Coefficients that take the unreduced sums, scalar and vector, to their limits. */
static void test_extreme_coefficients(u32 key_bits, u32 k)
{
	static const u64 patterns[][2] = {
		{ U64_MAX, U64_MAX },
		{ 0xf7ffffffe0000000, 0x0ffffff },	/* the lowest centred limbs */
		{ 0xf7ffffffdfffffff, 0x0ffffff },	/* and the highest */
	};
	struct dtab *fn = create((struct dtab_params){ DTAB_POLY, .key_bits = key_bits, .k = k });
	struct dtab_poly *p = dtab_poly_of(fn);
	unsigned int bad = 0;
	size_t n, i;

	for (n = 0; n < ARRAY_SIZE(patterns); n++) {
		for (i = 0; i < p->k; i++)
			p->coef[i] = element(patterns[n][0], patterns[n][1], p->field);
		dtab_poly_prepare(p);
		bad += !batch_agrees(fn, 2000);
	}
	tap_ok(!bad, "poly mod 2^%d - 1 at k=%u survives extreme coefficients", p->field, k);

	/* A constant polynomial of p - n, which is -n: the last step must reduce it fully. */
	for (n = 0, bad = 0; n < 3; n++) {
		memset(p->coef, 0, p->k * sizeof(*p->coef));
		p->coef[0] = element(U64_MAX - n, U64_MAX, p->field);
		dtab_poly_prepare(p);
		bad += !agrees(fn) ||
		       dtab_core_one(fn, 5) != (n ? GENMASK_ULL(key_bits - 1, 0) - n : 0);
	}
	tap_ok(!bad, "poly mod 2^%d - 1 reduces values next to the prime", p->field);
	dtab_destroy(fn);
}

static void test_vectors_ran(void)
{
	struct dtab *fn = create((struct dtab_params){ DTAB_POLY });
	u32 keys[32] = {};

	if (has_or_skip(DTAB_AVX2, "poly with AVX2"))
		tap_ok(dtab_poly_avx2_batch(fn, keys, keys, ARRAY_SIZE(keys), false) &&
		       keys[31] == dtab_core_reference(fn, 0), "poly batches take the AVX2 path");
	dtab_destroy(fn);
}

int main(void)
{
	static const u32 ks[] = { 2, 9, 20, 31, 100 };

	test_poly(32, 32);
	test_poly(32, 64);
	test_poly(64, 32);
	test_poly(64, 64);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(ks); i++)
		test_extreme_coefficients(32 << i % 2, ks[i / 2]);
	test_vectors_ran();
	return tap_done();
}
