// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The kernel's integer bound against the floating-point one: never below it, and close. */
#include <math.h>
#include <string.h>

#include "tools/cmd/bound/float_bound.h"
#include "core/bound.h"
#include "tap.h"

#define DRAWS		3000
/* Stirling's formula for two factorials, of 1 and 2 at worst, gives 0.18 of this. */
#define CLOSE_BITS	0.25

struct tally {
	unsigned int below, far, useful, proven;
	double widest;
};

static void compare_count(struct tally *t, const struct dtab_shape *s, u32 k,
			  enum dtab_count count, double log10)
{
	double integer = (double)dtab_bound_log(s, k, count) / DTAB_LOG_ONE;
	double exact = fmin(log10 * M_LN10 / M_LN2, 0), gap = integer - exact;

	t->below += gap < 0;
	t->far += !(gap <= CLOSE_BITS);
	t->useful += exact < 0;
	t->proven += exact <= -DTAB_MIN_FAILURE_BITS;
	t->widest = fmax(t->widest, gap);
	if (!(gap >= 0 && gap <= CLOSE_BITS))
		printf("# (%u, %u, %u, %u), k=%u, count %d: integer %f, floating %f\n",
		       s->chars, s->in_bits, s->out_bits, s->derived, k, count, integer, exact);
}

static void compare(struct tally *t, const struct dtab_shape *s, u32 k)
{
	struct float_bound b = float_bound(s, k, 1, 2);

	compare_count(t, s, k, DTAB_CONSERVATIVE, b.conservative);
	compare_count(t, s, k, DTAB_RECOUNT, b.recount);
}

static void report(const struct tally *t, const char *name, unsigned int least_proven)
{
	printf("# %u bounds below 1, %u within 2^-64; widest gap %.3f bits\n",
	       t->useful, t->proven, t->widest);
	tap_ok(!t->below && t->proven >= least_proven, "%s: never below", name);
	tap_ok(!t->far && t->proven >= least_proven, "%s: close", name);
}

static u32 draw(u64 *state, u32 least, u32 most)
{
	return least + tap_random(state) % (most - least + 1);
}

int main(void)
{
	struct tally any = {}, edge = {}, large = {};
	struct dtab_shape s;
	u64 state = 1;
	u32 i, k;

	for (i = 0; i < DRAWS; i++) {
		s.chars = draw(&state, 1, DTAB_MAX_CHARS);
		s.in_bits = draw(&state, 1, 32);
		s.out_bits = draw(&state, 1, 32);
		s.derived = draw(&state, 1, DTAB_MAX_DERIVED);
		k = draw(&state, 2, 2 << draw(&state, 0, 8));
		compare(&any, &s, k);

		/* Rounding matters where a shape is only just admitted, or only just not. */
		s.derived = i % 10 ? 0 : dtab_least_derived(&s, k);
		if (s.derived > 1) {
			compare(&edge, &s, k);
			s.derived--;
			compare(&edge, &s, k);
		}
	}
	report(&any, "seeded shapes", DRAWS / 2);
	report(&edge, "shapes at the threshold", DRAWS / 20);

	for (s.chars = 1; s.chars <= DTAB_MAX_CHARS; s.chars *= 2) {
		s = (struct dtab_shape){ s.chars, 32 / s.chars, 32, DTAB_MAX_DERIVED };
		compare(&large, &s, DTAB_MAX_K / s.chars);
	}
	report(&large, "large k", 4);

	tap_ok(!strcmp(power_text(log10(0.00009996)), "1.00e-04") &&
	       !strcmp(power_text(log10(0.00009994)), "9.99e-05") &&
	       !strcmp(power_text(log10(2) - 4000), "2.00e-4000"),
	       "powers print rounded, and beyond a double's range");
	return tap_done();
}
