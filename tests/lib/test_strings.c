// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A batch of strings gives what a call for each gives. */
#include "../core/agree.h"

#define STRINGS	2100

static struct dtab_string strings[STRINGS];
static u64 hashes[STRINGS + 1];

static bool batch_equals_calls(const struct dtab *fn, size_t n)
{
	const u32 bits = fn->info.hash_bits;
	bool same;
	u64 hash;

	memset(hashes, 0, sizeof(hashes));
	same = !dtab_eval_bytes_array(fn, strings, hashes, bits / 8, n);
	same &= !dtab_get(hashes, n, bits);
	for (size_t i = 0; i < n; i++)
		same &= !dtab_eval_bytes(fn, strings[i].data, strings[i].len, &hash) &&
			hash == dtab_get(hashes, i, bits);
	return same;
}

static void test_scheme(u32 scheme, u32 hash_bits)
{
	static const size_t counts[] = { 0, 1, 2, 63, 64, 65, 1024, 1025, STRINGS };
	struct dtab *fn = create((struct dtab_params){ scheme, 0, 64, hash_bits, 3 });
	bool same = agrees(fn);

	for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
		same &= batch_equals_calls(fn, counts[i]);
	tap_ok(same, "%s, with %u-bit hashes", dtab_scheme_name(scheme), hash_bits);
	dtab_destroy(fn);
}

static void test_refusals(void)
{
	struct dtab *narrow = create((struct dtab_params){ DTAB_POLY, 0, 32, 64 });
	struct dtab *wide = create((struct dtab_params){ DTAB_WORD });

	tap_ok(dtab_eval_bytes_batch(narrow, strings, hashes, 2) == -EINVAL,
	       "a function for 32-bit keys is refused");
	tap_ok(dtab_eval_bytes_batch(wide, strings, (u32 *)hashes, 2) == -EINVAL,
	       "so are hashes of the wrong width");
	tap_ok(dtab_eval_bytes_batch(wide, strings, (u64 *)(strings + 1), 2) == -EINVAL,
	       "and hashes that would overwrite the strings");
	dtab_destroy(narrow);
	dtab_destroy(wide);
}

int main(void)
{
	static const u32 schemes[] = { DTAB_CLMUL, DTAB_WORD, DTAB_POLY, DTAB_SIMPLE };
	bool same = true;
	size_t i, j;

	/* Each has its own allocation, so that ASan sees a step past it. Empty ones are NULL. */
	for (i = 0; i < STRINGS; i++) {
		const size_t len = i % 50 ? between(0, 70) : between(0, 3000);
		u8 *data = len ? malloc(len) : NULL;

		for (j = 0; j < len; j++)
			data[j] = tap_random(&rng);
		strings[i] = (struct dtab_string){ data, len };
	}
	for (i = 0; i < 2 * ARRAY_SIZE(schemes); i++)
		test_scheme(schemes[i / 2], i % 2 ? 32 : 64);
	test_refusals();
	dtab_hash_bytes_batch(strings, hashes, STRINGS);
	for (i = 0; i < STRINGS; i++)
		same &= hashes[i] == dtab_hash_bytes(strings[i].data, strings[i].len);
	tap_ok(same, "the ready-made function");
	return tap_done();
}
