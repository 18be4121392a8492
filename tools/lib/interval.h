/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The arithmetic behind the interval of distinct keys, which the command plans by. */
#ifndef _DTAB_LIB_INTERVAL_H
#define _DTAB_LIB_INTERVAL_H

#include <linux/types.h>

/*
 * A bound on the chance that a sum of @k-independent events, with the mean @mean
 * or less, is @gap or more from its mean. This is B() of docs/proofs.md.
 */
double dtab_moment_bound(double mean, double gap, u32 k);

/* A full sketch whose largest value is V has the interval [@a / V, @b / V]. */
struct dtab_factors {
	double a, b;
};

/* For a @size and a @k of at least 2, and a @risk that the intervals take. */
struct dtab_factors dtab_distinct_factors(u32 size, u32 k, double risk);

#endif /* _DTAB_LIB_INTERVAL_H */
