// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The theorem of docs/compact32.md. The names are those of that page, except that
 * its D, the number of positions in which a slice is dead, is "dead" here.
 */
#include <assert.h>

#include "../cmd.h"
#include "compact_bound.h"

#define MAX_K		DTAB_COMPACT_K
#define MAX_SLICES	(MAX_K / 2)
#define MAX_DERIVED	DTAB_COMPACT_DERIVED
#define SLICE_COUNTS	(MAX_SLICES + 1)
#define DERIVED_COUNTS	(MAX_DERIVED + 1)

/**
 * struct terms - what the sum needs more than once
 * @shape: the shape
 * @lambda: by u
 * @slices: by u, s / 2 and D: t * e(u, s, D) / w_s, the most slices of that kind
 */
struct terms {
	const struct compact_shape *shape;
	struct upper lambda[SLICE_COUNTS];
	struct upper slices[SLICE_COUNTS][SLICE_COUNTS][DERIVED_COUNTS];
};

struct compact_shape compact32_shape(u32 k)
{
	const u32 full = BIT(DTAB_COMPACT_IN_BITS), last = BIT(32 - 2 * DTAB_COMPACT_IN_BITS);

	return (struct compact_shape){
		{ full, full, last }, DTAB_COMPACT_DERIVED, DTAB_COMPACT_VALUES,
		DTAB_COMPACT_AGREE, k,
	};
}

struct upper compact_even_cover(u32 k, u32 values)
{
	struct upper sum = {}, term = upper_of(1);
	u32 i;

	for (i = 1; i <= k / 2; i++) {
		term = upper_div(upper_mul(term, upper_of(values)), 2 * i);
		sum = upper_add(sum, term);
	}
	for (i = 1; i <= k; i++)
		sum = upper_div(upper_mul(sum, upper_of(i)), values);
	return sum;
}

/* Whether @p <= @base^@k for certain. */
static bool is_within_power(struct upper p, double base, u32 k)
{
	while (k--)
		p = upper_div(p, base);
	return !upper_less(upper_of(1), p);
}

/* For each k up to @u, guesses the least lambda, and raises it until it is seen to suffice. */
static double lambda_of(u32 u, u32 values)
{
	double lambda = 0;
	u32 k;

	for (k = 2; k <= u; k++) {
		const struct upper p = compact_even_cover(k, values);

		lambda = fmax(lambda, exp2(upper_log2(p) / k));
		while (lambda < 1 && !is_within_power(p, lambda, k))
			lambda *= 1 + ldexp(1, -30);
	}
	return fmin(lambda, 1);
}

/* What the rule for redrawing costs, for each row. */
static struct upper rho_of(const struct compact_shape *shape)
{
	struct upper refusal = upper_choose(shape->derived, shape->agree + 1);
	double kept;
	u32 i;

	refusal = upper_mul(refusal, upper_of(shape->rows[0] - 1));
	for (i = 0; i <= shape->agree; i++)
		refusal = upper_div(refusal, shape->values);
	kept = nextafter(1 - ldexp(refusal.mantissa, refusal.exponent), 0);
	assert(kept > 0);
	return upper_div(upper_of(1), kept);
}

/* n(m, u, s): the sets of @s pairs, of width @u, in a box of side @m. */
static struct upper sets_in_box(u32 m, u32 u, u32 s)
{
	const struct upper small_boxes = upper_pow(upper_choose(m, u), 2);

	return upper_min(upper_choose((double)m * m, s),
			 upper_mul(small_boxes, upper_choose(u * u, s)));
}

/* Formula (2) for every D, into @e. */
static void expect_slices(const struct compact_shape *shape, u32 u, u32 s, struct upper lambda,
			  struct upper *e)
{
	const struct upper sets = upper_mul(sets_in_box(shape->rows[0], u, s),
					    upper_pow(rho_of(shape), u));
	const u32 excused = shape->agree * (s - u);
	u32 dead;

	for (dead = 0; dead <= shape->derived; dead++) {
		const u32 power = u * dead > excused ? u * dead - excused : 0;

		e[dead] = upper_mul(upper_mul(sets, upper_choose(shape->derived, dead)),
				    upper_pow(lambda, power));
	}
}

struct upper compact_slices(const struct compact_shape *shape, u32 u, u32 s, u32 dead)
{
	struct upper e[MAX_DERIVED + 1];

	expect_slices(shape, u, s, upper_of(lambda_of(u, shape->values)), e);
	return e[dead];
}

static void limit_slices(struct terms *t, u32 u, u32 s, int log_t)
{
	const u32 d = t->shape->derived;
	const struct upper t_over_w = upper_scaled((double)(d + 1) * s * s * s, log_t - 1);
	struct upper *most = t->slices[u][s / 2];
	u32 dead;

	expect_slices(t->shape, u, s, t->lambda[u], most);
	for (dead = 0; dead <= d; dead++)
		most[dead] = upper_mul(most[dead], t_over_w);
}

/* The coefficient of z^@s in F_@m(z). */
static struct upper slice_weight(const struct terms *t, u32 m, u32 s)
{
	struct upper sum = {};
	u32 u, dead;

	for (u = 2; u <= min(m, s); u++) {
		const struct upper most = sets_in_box(m, u, s);
		struct upper horner = {};

		for (dead = 0; dead <= t->shape->derived; dead++)
			horner = upper_add(upper_mul(horner, t->lambda[m]),
					   upper_min(most, t->slices[u][s / 2][dead]));
		sum = upper_add(sum, horner);
	}
	return sum;
}

/*
 * The term for @m slices in formula (3). Every slice has two keys, and the
 * polynomials' index counts the further pairs of keys, of which @spare are allowed.
 */
static struct upper term_of(const struct terms *t, u32 m)
{
	struct upper f[MAX_SLICES], power[MAX_SLICES] = { upper_of(1) }, sum = {};
	const u32 spare = t->shape->k / 2 - m;
	u32 slice, i, j;

	for (i = 0; i <= spare; i++)
		f[i] = slice_weight(t, m, 2 * i + 2);
	for (slice = 0; slice < m; slice++) {
		for (i = spare + 1; i--;) {
			power[i] = upper_mul(power[i], f[0]);
			for (j = 0; j < i; j++)
				power[i] = upper_add(power[i], upper_mul(power[j], f[i - j]));
		}
	}
	for (i = 0; i <= spare; i++)
		sum = upper_add(sum, power[i]);

	/* A box cannot be wider than its alphabet. That matters only for tiny shapes. */
	for (i = 0; i < DTAB_COMPACT_CHARS; i++)
		sum = upper_mul(sum, upper_choose(t->shape->rows[i], min(m, t->shape->rows[i])));
	return upper_mul(sum, upper_pow(rho_of(t->shape), m));
}

struct upper compact_sum(const struct compact_shape *shape, int log_t)
{
	const u32 widest = min(shape->k / 2, shape->rows[0]);
	struct terms *t = cmd_alloc(1, sizeof(*t));
	struct upper sum = {};
	u32 u, s, m;

	t->shape = shape;
	/* No slice is wider than the number of slices. */
	for (u = 2; u <= widest; u++) {
		t->lambda[u] = upper_of(lambda_of(u, shape->values));
		for (s = u + u % 2; s <= shape->k; s += 2)
			limit_slices(t, u, s, log_t);
	}
	for (m = 2; m <= widest; m++)
		sum = upper_add(sum, term_of(t, m));
	free(t);
	return sum;
}

struct upper compact_bound(struct upper b0, int log_t0, struct upper b1, int log_t1)
{
	b1.exponent -= log_t0;
	return upper_mul(upper_of(DTAB_COMPACT_CHARS),
			 upper_add(upper_add(b0, b1), upper_scaled(1, -log_t1)));
}
