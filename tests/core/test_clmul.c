// SPDX-License-Identifier: GPL-2.0 OR MIT
/* clmul's field, and each of its paths that this processor has. */
#include "clmul_paths.h"

#define Z	2

/* Rabin's test: z^(2^64) = z, and z^(2^32) - z is a unit, as 2 is the only prime factor of 64. */
static void test_the_modulus_is_irreducible(void)
{
	u64 power = Z, half = 0, order = 1;

	for (int i = 1; i <= 64; i++) {
		power = dtab_clmul_times(power, power);
		half = i == 32 ? power ^ Z : half;
	}
	for (int i = 0; i < 64; i++, half = dtab_clmul_times(half, half))
		order = dtab_clmul_times(order, half);
	tap_ok(power == Z && order == 1, "the modulus is irreducible, so this is a field");
}

static void test_long_batches(u32 k, size_t n)
{
	for (u32 bits = 32; bits <= 64; bits += 32) {
		struct dtab *fn = create((struct dtab_params){ DTAB_CLMUL, 0, 64, bits, k });

		tap_ok(batch_agrees(fn, n), "%zu keys at k=%u, with %u-bit hashes", n, k, bits);
		dtab_destroy(fn);
	}
}

static void test_choice(void)
{
	const struct dtab_params fastest = { DTAB_FASTEST, .key_bits = 64 };
	const bool fast = dtab_clmul_path_of(2) || (DTAB_HAVE_NEON && dtab_clmul_path_of(1));
	struct dtab_plan here;
	const char *why;
	u64 sum = 0;

	if (dtab_plan(&fastest, &here, &why))
		abort();
	tap_ok(here.info.scheme == (fast ? DTAB_CLMUL : DTAB_WORD), "fastest takes %s here",
	       dtab_scheme_name(here.info.scheme));

	/* No exponent up to 100 has 7 bits set, so clmul sums to zero over a 7-dimensional cube. */
	for (u64 key = 0; key < 128; key++)
		sum ^= dtab_hash64(key);
	tap_ok(!sum == fast, "dtab_hash64() takes the same as fastest");
}

int main(void)
{
	static const enum dtab_feature multipliers[] = {
		DTAB_CLMUL128, DTAB_CLMUL256, DTAB_CLMUL512,
	};
	char name[32];

	test_the_modulus_is_irreducible();
	test_path("in plain C", NULL, 70);
	for (u32 i = 0; i < ARRAY_SIZE(multipliers); i++) {
		const struct dtab_clmul_path *path = dtab_clmul_path_of(1 << i);

		snprintf(name, sizeof(name), "on %u bits", 128 << i);
		if (has_or_skip(multipliers[i], name) && tap_ok(path, "clmul has a path %s", name))
			test_path(name, path, 140);
	}
	test_long_batches(3, 5000);
	test_long_batches(100, 700);
	test_long_batches(DTAB_MAX_K, 13);
	test_choice();
	return tap_done();
}
