/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Holds one path of clmul equal to the reference, at every shape of polynomial. */
#ifndef _DTAB_CLMUL_PATHS_H
#define _DTAB_CLMUL_PATHS_H

#include "core/schemes/clmul/clmul.h"
#include "agree.h"

/* Coefficients of all ones set every bit that could carry, and zeros leave only x^k. */
static bool survives_extremes(struct dtab *fn, const struct dtab_clmul_path *path)
{
	bool same = true;

	for (int byte = 0; byte <= 0xff; byte += 0xff) {
		memset(dtab_clmul_coefficients(fn), byte, fn->info.k * sizeof(u64));
		same &= !dtab_clmul_tune(fn, path) && batch_agrees(fn, 17);
	}
	return same;
}

/* Every k up to @every, then those around the rounds of a call and the parts of a batch. */
static void test_path(const char *name, const struct dtab_clmul_path *path, u32 every)
{
	static const u32 large[] = { 255, 256, 257, 512, 2016, 2017, 4063, 4096 };
	unsigned int bad = 0;

	for (u32 i = 0; i < every + ARRAY_SIZE(large); i++) {
		const u32 k = i < every ? i + 1 : large[i - every];

		for (u32 bits = 32; bits <= 64; bits += 32) {
			struct dtab *fn = create((struct dtab_params){
				DTAB_CLMUL, .hash_bits = bits, .k = k });

			bad += dtab_clmul_tune(fn, path) || !batch_agrees(fn, between(17, 47)) ||
			       (k < 40 && (!agrees(fn) || !survives_extremes(fn, path)));
			dtab_destroy(fn);
		}
	}
	tap_ok(!bad, "clmul %s equals Horner's rule", name);
}

#endif /* _DTAB_CLMUL_PATHS_H */
