// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From the coefficients of a polynomial to the constants that tree.h evaluates it by. */
#include <linux/bitops.h>

#include "clmul.h"

/* An array whose elements are @step words apart. */
struct row {
	u64 *first;
	u32 step;
};

static u64 *at(struct row r, u32 i)
{
	return r.first + (size_t)i * r.step;
}

/*
 * Turns the @n coefficients of a tree into its constants, in place. In
 * (x^t + a) Q + R, the high coefficients are those of Q. The one of x^(t-1) is
 * a + 1, since Q and R are both monic. What is left below, less a Q, is R.
 */
static void arrange_tree(struct row r, u32 n)
{
	u32 t, from, i;

	for (t = (n + 1) / 2; t > 1; t /= 2) {
		for (from = 0; from < n; from += 2 * t) {
			const u64 a = *at(r, from + t - 1) ^= 1;

			for (i = from; i < from + t - 1; i++)
				*at(r, i) ^= dtab_clmul_times(a, *at(r, i + t));
		}
	}
}

/* The same for a piece x R + a, with @t coefficients. */
static void arrange_piece(struct row r, u32 t)
{
	const u64 a = *r.first;
	u32 i;

	for (i = 0; i < t - 1; i++)
		*at(r, i) = *at(r, i + 1);
	*at(r, t - 1) = a;
	arrange_tree(r, t - 1);
}

int dtab_clmul_arrange(struct dtab *fn)
{
	struct row r = { dtab_clmul_of(fn)->constants, 1 };
	u32 n = fn->info.k, t;

	memcpy(r.first, dtab_clmul_coefficients(fn), n * sizeof(u64));
	for (; n; n -= t, r.first += t) {
		t = min_t(u32, BIT(fls64(n) - 1), DTAB_CLMUL_PIECE);
		if (dtab_clmul_is_tree(n, t)) {
			arrange_tree(r, n);
			break;
		}
		arrange_piece(r, t);
		/* The piece is monic, and so brings an x^t of its own. Q makes up for that. */
		if (n > t)
			r.first[t] ^= 1;
		if (dtab_yield())
			return -EINTR;
	}
	return 0;
}

void dtab_clmul_arrange_blocks(struct dtab *fn, const struct dtab_clmul_call *call)
{
	struct dtab_clmul *c = dtab_clmul_of(fn);
	const u32 k = fn->info.k, t = call->block, words = 2 * c->path->lanes;
	const u32 apart = call->form == DENSE ? 1 : 2, lanes = words / apart;
	const u64 *a = dtab_clmul_coefficients(fn);
	u32 block, i;

	c->rounds = DIV_ROUND_UP(k, lanes * t);
	memset(c->blocks, 0, dtab_clmul_block_words(k) * sizeof(u64));
	for (block = 0; block < c->rounds * lanes; block++) {
		const struct row r = {
			c->blocks + (1 + block / lanes * t) * words + block % lanes * apart, words,
		};

		for (i = block * t; i < (block + 1) * t; i++)
			*at(r, i % t) = i < k ? a[i] : i == k;
		/* This makes up for the x^t of the block below. */
		*r.first ^= block > 0;
		arrange_piece(r, t);
	}
	/* No block is above the last. Its x^t is either the leading term, or has to go. */
	c->blocks[words - apart] = k == c->rounds * lanes * t ? 0 : U64_MAX;
}
