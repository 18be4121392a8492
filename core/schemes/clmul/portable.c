// SPDX-License-Identifier: GPL-2.0 OR MIT
/* clmul in plain C, for every machine and context. It is many times slower than word. */
#include "clmul.h"

#define TARGET
#define LANES		1
#define EVERY_FOURTH	0x1111111111111111ULL

struct value {
	u64 word;
};

struct sum {
	u64 lo, hi;
};

STEP struct sum add(struct sum a, struct sum b)
{
	return (struct sum){ a.lo ^ b.lo, a.hi ^ b.hi };
}

STEP struct sum integer_product(u64 a, u64 b)
{
	const struct dtab_wide p = dtab_wide_mul(a, b);

	return (struct sum){ p.lo, p.hi };
}

/*
 * Multiplies as integers, but only every fourth bit of each factor at a time. The
 * carries then stay in the three bits between, as long as at most 15 bits are
 * added in one place. So the lowest four bits of @a are taken apart.
 */
static noinline struct sum product(struct value a, struct value b)
{
	const u64 low = a.word & 15, high = a.word ^ low;
	struct sum all = {};
	u32 place, i;

	DTAB_UNROLL()
	for (place = 0; place < 4; place++) {
		const u64 kept = EVERY_FOURTH << place;
		struct sum s = {};

		DTAB_UNROLL()
		for (i = 0; i < 4; i++)
			s = add(s, integer_product(high & EVERY_FOURTH << i,
						   b.word & EVERY_FOURTH << (place - i) % 4));
		all = add(all, (struct sum){ s.lo & kept, s.hi & kept });
		all = add(all, integer_product(low, b.word & kept));
	}
	return all;
}

STEP struct value reduce(struct sum s, enum form form)
{
	return (struct value){ dtab_clmul_fold(s.lo, s.hi) };
}

STEP struct value plus(struct value a, struct value b)
{
	return (struct value){ a.word ^ b.word };
}

STEP struct value square(struct value a, enum form form)
{
	return reduce(product(a, a), form);
}

STEP struct value constant(const u64 *c, enum form form)
{
	return (struct value){ *c };
}

#include "tree.h"

u64 dtab_clmul_times(u64 a, u64 b)
{
	return reduce(product((struct value){ a }, (struct value){ b }), PACKED).word;
}

u64 dtab_clmul_one(const struct dtab *fn, u64 key)
{
	const struct dtab_clmul *c = dtab_clmul_of(fn);
	struct walk w DTAB_UNINITIALIZED;

	start(&w, (struct value){ key }, c->constants, fn->info.k, PACKED);
	return evaluate(&w).word & c->mask;
}
