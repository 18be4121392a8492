// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What a sketch promises, as a line of text or as JSON. */
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sketch.h"

static bool is_standard_output(const char *path)
{
	struct stat named, ours;

	return !strcmp(path, "-") ||
	       (!stat(path, &named) && !fstat(STDOUT_FILENO, &ours) && !S_ISCHR(ours.st_mode) &&
		named.st_dev == ours.st_dev && named.st_ino == ours.st_ino);
}

bool result_option(struct result_options *o, int opt, const char *value)
{
	struct fraction risk;

	switch (opt) {
	case OPT_RISK:
		risk = option_fraction("--risk", value);
		o->risk = (double)risk.num / risk.den;
		if (o->risk >= 1)
			cmd_usage_error("--risk must be below 1, or nothing is promised");
		return true;
	case OPT_SAVE:
		o->save = is_standard_output(value) ? "-" : value;
		return true;
	case OPT_JSON:
		o->json = true;
		return true;
	}
	return false;
}

/* To four digits. A risk that is rounded down is no longer true. */
static double shown_risk(double risk)
{
	const double unit = pow(10, floor(log10(risk)) - 3);

	return fmin((floor(risk / unit * (1 + 1e-12)) + 1) * unit, 1);
}

static void print_json_end(FILE *out, const struct dtab_sketch_info *info, double risk)
{
	fprintf(out, "\"risk\": %.17g, \"k\": %u, \"fingerprint\": \"%016" PRIx64 "\"}\n", risk,
		info->k, (u64)info->fingerprint);
}

static int print_distinct(FILE *out, const struct result_options *o, struct dtab_distinct *sketch)
{
	const struct dtab_sketch_info *info = dtab_distinct_describe(sketch);
	struct dtab_interval i;

	if (dtab_distinct_interval(sketch, o->risk, &i))
		return cmd_fail("no interval can be given at that --risk");
	if (o->json) {
		fprintf(out, "{\"estimate\": %" PRIu64 ", \"low\": %" PRIu64 ", \"high\": %" PRIu64
			", \"size\": %u, ", i.estimate, i.low, i.high, info->size);
		print_json_end(out, info, i.risk);
		return 0;
	}
	fprintf(out, "%" PRIu64 " distinct key%s: ", i.estimate, i.estimate == 1 ? "" : "s");
	if (info->held < info->size)
		fputs("exactly so many", out);
	else
		fprintf(out, "between %" PRIu64 " and %" PRIu64, i.low, i.high);
	fprintf(out, ", except with a chance of at most %.4g\n", shown_risk(i.risk));
	return 0;
}

/* No key can be asked about without the function, but every key has the same margin. */
static int print_counts(FILE *out, const struct result_options *o, const struct dtab_counts *sketch)
{
	const struct dtab_sketch_info *info = dtab_counts_describe(sketch);
	const u64 total = info->total;
	struct dtab_interval i;

	if (dtab_counts_interval(sketch, total, o->risk, &i))
		return cmd_fail("the total has reached 2^64 - 1, so no margin can be promised");
	if (o->json) {
		fprintf(out, "{\"total\": %" PRIu64 ", \"margin\": %" PRIu64 ", ", total,
			total - i.low);
		fprintf(out, "\"rows\": %u, \"width_bits\": %u, ", info->rows, info->width_bits);
		print_json_end(out, info, i.risk);
		return 0;
	}
	fprintf(out, "%" PRIu64 " in all: one key's count is too high by at most %" PRIu64
		", except with a chance of at most %.4g\n", total, total - i.low,
		shown_risk(i.risk));
	return 0;
}

int result_deliver(const struct result_options *o, struct any_sketch s)
{
	/* The sketch may have taken standard output for itself. */
	FILE *out = o->save && !strcmp(o->save, "-") ? stderr : stdout;

	if (o->save && sketch_write(o->save, s))
		return EXIT_FAILURE;
	return s.distinct ? print_distinct(out, o, s.distinct) : print_counts(out, o, s.counts);
}
