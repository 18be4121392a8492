// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The benchmark's baselines reduce lazily. Random values, on which it checks
 * them itself, never come near an overflow or the prime, so these do.
 */
#include "tools/bench/horner.h"
#include "tap.h"

/* Two groups of the widest vector path, and a tail. */
#define KEYS	135
#define MAX_K	100

static const u32 ks[] = { 1, 2, 3, MAX_K };
static u64 state;

/* Mostly the ends of the range. */
static u64 extreme(u64 most)
{
	u64 values[] = { 0, 1, most - 1, most, most, tap_random(&state) & most };

	return values[tap_random(&state) % ARRAY_SIZE(values)];
}

static bool agrees(enum dtab_field f, u32 k,
		   void (*batch61)(const u64 *, u32, const u32 *, u32 *, size_t))
{
	u64 a[2 * MAX_K], keys[KEYS], hashes[KEYS];
	struct dtab_fe coef[MAX_K];
	u32 bits = f == DTAB_P61 ? 32 : 64, i, j;

	for (i = 0; i < k; i++) {
		u64 lo = extreme(f == DTAB_P61 ? P61 : U64_MAX), hi = extreme(DTAB_MASK(25));
		u8 bytes[16];

		put_unaligned_le64(lo, bytes);
		put_unaligned_le64(hi, bytes + 8);
		coef[i] = dtab_fe_load(bytes, f);
		a[f == DTAB_P61 ? i : 2 * i] = lo;
		if (f == DTAB_P89)
			a[2 * i + 1] = hi;
	}
	for (i = 0; i < KEYS; i++)
		dtab_put(keys, i, bits, extreme(GENMASK_ULL(bits - 1, 0)));
	if (f == DTAB_P61)
		batch61(a, k, (u32 *)keys, (u32 *)hashes, KEYS);
	else
		horner89_batch(a, k, keys, hashes, KEYS);

	for (i = 0; i < KEYS; i++) {
		struct dtab_fe value = {}, x = dtab_fe_from(dtab_get(keys, i, bits), f);

		for (j = k; j--;)
			value = dtab_fe_mul_add(value, x, coef[j], f);
		if (dtab_get(hashes, i, bits) !=
		    (dtab_fe_low64(value, f) & GENMASK_ULL(bits - 1, 0)))
			return false;
	}
	return true;
}

static void test(const char *name, bool runs, enum dtab_field f,
		 void (*batch61)(const u64 *, u32, const u32 *, u32 *, size_t))
{
	bool good = true;
	int trial;

	if (!runs) {
		tap_skip(name, "the processor lacks it");
		return;
	}
	for (trial = 0; trial < 400; trial++)
		good &= agrees(f, ks[trial % ARRAY_SIZE(ks)], batch61);
	tap_ok(good, "%s equals the core's arithmetic on extreme values", name);
}

int main(void)
{
	test("Horner mod 2^61 - 1", true, DTAB_P61, horner61_batch);
	test("Horner mod 2^89 - 1", true, DTAB_P89, NULL);
#ifdef __x86_64__
	test("Horner in AVX2", __builtin_cpu_supports("avx2"), DTAB_P61, horner61_avx2);
	test("Horner in AVX-512", __builtin_cpu_supports("avx512f"), DTAB_P61, horner61_avx512);
#endif
	return tap_done();
}
