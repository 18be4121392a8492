// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab bound --scheme compact32 */
#include "../cmd.h"
#include "compact_bound.h"
#include "compact_report.h"

/* For printing with @places decimals: a bound that is rounded down is no longer one. */
static double log2_up(struct upper x, int places)
{
	return ceil(upper_log2(x) * exp10(places)) / exp10(places);
}

void compact_report(u32 k, bool json)
{
	/* Fewer than four keys cannot fail, and the bound for four covers them. */
	const struct compact_shape s = compact32_shape(max(k, 4U));
	const struct upper b0 = compact_sum(&s, COMPACT_LOG_T0);
	const struct upper b1 = compact_sum(&s, COMPACT_LOG_T1);
	const struct upper bound = compact_bound(b0, COMPACT_LOG_T0, b1, COMPACT_LOG_T1);
	const bool proven = upper_log2(bound) <= -DTAB_MIN_FAILURE_BITS;

	if (json) {
		printf("{\"scheme\": \"compact32\", \"k\": %u, \"derived\": %u, ", k, s.derived);
		printf("\"values\": %u, \"agree\": %u, ", s.values, s.agree);
		printf("\"t0_log2\": %d, \"b0_log2\": %.6f, ", COMPACT_LOG_T0, log2_up(b0, 6));
		printf("\"t1_log2\": %d, \"b1_log2\": %.6f, ", COMPACT_LOG_T1, log2_up(b1, 6));
		printf("\"bound_log2\": %.6f, \"proven\": %s}\n", log2_up(bound, 6),
		       proven ? "true" : "false");
		return;
	}
	printf("shape:        %u + %u + %u rows of %u entries below %u, agreeing in at most %u\n",
	       s.rows[0], s.rows[1], s.rows[2], s.derived, s.values, s.agree);
	printf("failure:      the hashes of some %u keys are not independent\n", k);
	printf("B(2^%d):      2^%.1f\n", COMPACT_LOG_T0, log2_up(b0, 1));
	printf("B(2^%d):      2^%.1f\n", COMPACT_LOG_T1, log2_up(b1, 1));
	printf("bound:        2^%.1f\n", log2_up(bound, 1));
	printf("proven:       %s\n", !proven ? "no, that needs a bound within 2^-64" :
	       "yes, by dtab's own theorem");
}
