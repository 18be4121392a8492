/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Arithmetic that only ever rounds upwards, on numbers of any size that are not
 * negative. A formula that grows with each of its inputs thus gives a true bound.
 */
#ifndef _DTAB_CMD_UPPER_H
#define _DTAB_CMD_UPPER_H

#include <math.h>
#include <stdbool.h>

/* @mantissa * 2^@exponent. The mantissa is 0, or at least 1/2 and below 1. */
struct upper {
	double mantissa;
	int exponent;
};

/* Exactly @x * 2^@exponent. */
static inline struct upper upper_scaled(double x, int exponent)
{
	struct upper u;

	u.mantissa = frexp(x, &u.exponent);
	u.exponent += exponent;
	return u;
}

static inline struct upper upper_of(double x)
{
	return upper_scaled(x, 0);
}

/* @x was rounded to the nearest double, so the next one is above the true value. */
static inline struct upper upper_above(double x, int exponent)
{
	return upper_scaled(x ? nextafter(x, INFINITY) : 0, exponent);
}

static inline bool upper_less(struct upper a, struct upper b)
{
	if (!a.mantissa || !b.mantissa || a.exponent == b.exponent)
		return a.mantissa < b.mantissa;
	return a.exponent < b.exponent;
}

static inline struct upper upper_min(struct upper a, struct upper b)
{
	return upper_less(a, b) ? a : b;
}

static inline struct upper upper_mul(struct upper a, struct upper b)
{
	return upper_above(a.mantissa * b.mantissa, a.exponent + b.exponent);
}

/* @divisor is a double, because it must be exact or too low. */
static inline struct upper upper_div(struct upper a, double divisor)
{
	return upper_above(a.mantissa / divisor, a.exponent);
}

/* A term too small to show is covered by the rounding. */
static inline struct upper upper_add(struct upper a, struct upper b)
{
	const struct upper small = upper_min(a, b), large = upper_less(a, b) ? b : a;

	if (!small.mantissa)
		return large;
	return upper_above(large.mantissa + ldexp(small.mantissa, small.exponent - large.exponent),
			   large.exponent);
}

static inline struct upper upper_pow(struct upper a, unsigned int n)
{
	struct upper power = upper_of(1);

	for (; n; n /= 2, a = upper_mul(a, a)) {
		if (n % 2)
			power = upper_mul(power, a);
	}
	return power;
}

/* The binomial coefficient, for a whole @n below 2^53. */
static inline struct upper upper_choose(double n, unsigned int k)
{
	struct upper ways = upper_of(k <= n);
	unsigned int i;

	for (i = 0; i < k && k <= n; i++)
		ways = upper_div(upper_mul(ways, upper_of(n - i)), i + 1);
	return ways;
}

/* The margin is far above the error of log2(). */
static inline double upper_log2(struct upper a)
{
	return a.exponent + log2(a.mantissa) + ldexp(1, -30);
}

#endif /* _DTAB_CMD_UPPER_H */
