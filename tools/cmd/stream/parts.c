// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The options --buckets and --weights. */
#include <string.h>

#include "parts.h"

static __noreturn void too_fine(void)
{
	cmd_usage_error("as whole numbers, the --weights add up to over %u; round them", U32_MAX);
}

/* Reads @list into @weights, and returns the least denominator that all have. */
static u64 read_weights(const char *list, struct fraction *weights, u32 count)
{
	char *copy = strcpy(cmd_alloc(strlen(list) + 1, 1), list), *rest = copy, *text;
	u64 den = 1;
	u32 i;

	for (i = 0; i < count; i++) {
		text = strsep(&rest, ",");
		if (!strchr(text, '%') != !strchr(list, '%'))
			cmd_usage_error("give all the --weights in percent, or none");
		weights[i] = option_ratio("each of the --weights", text + strspn(text, " "));
		if (__builtin_mul_overflow(den, weights[i].den / gcd(den, weights[i].den), &den))
			too_fine();
	}
	free(copy);
	return den;
}

/* Weights in the same ratio give the same parts, so they are brought to their lowest terms. */
static void set_weights(struct parts *p, const char *list)
{
	struct fraction *weights;
	u64 den, common = 0, sum = 0;
	const char *comma = list;
	u32 i;

	for (p->count = 1; (comma = strchr(comma, ',')); comma++)
		p->count++;
	if (p->count < 2 || p->count > PARTS_MAX_WEIGHTS)
		cmd_usage_error("--weights takes 2 to %d weights, such as 80,10,10",
				PARTS_MAX_WEIGHTS);
	weights = cmd_alloc(p->count, sizeof(*weights));
	den = read_weights(list, weights, p->count);
	for (i = 0; i < p->count; i++) {
		if (__builtin_mul_overflow(weights[i].num, den / weights[i].den, &weights[i].num) ||
		    __builtin_add_overflow(sum, weights[i].num, &sum))
			too_fine();
		common = gcd(common, weights[i].num);
	}
	if (strchr(list, '%') && sum != den)
		cmd_usage_error("--weights in percent must add up to 100%%");
	if (sum / common > U32_MAX)
		too_fine();

	p->ends = cmd_alloc(p->count, sizeof(*p->ends));
	p->least = U32_MAX;
	for (i = 0; i < p->count; i++) {
		p->buckets += weights[i].num / common;
		p->ends[i] = p->buckets;
		p->least = min_t(u64, p->least, weights[i].num / common);
	}
	free(weights);
}

bool parts_option(struct parts *p, int opt, const char *value, u32 most)
{
	if (opt != OPT_BUCKETS && opt != OPT_WEIGHTS)
		return false;
	if (p->count && opt != (p->ends ? OPT_WEIGHTS : OPT_BUCKETS))
		cmd_usage_error("give --buckets or --weights, not both");
	parts_free(p);
	if (opt == OPT_WEIGHTS) {
		set_weights(p, value);
	} else {
		p->buckets = option_count("--buckets", value, 1, most);
		p->count = p->buckets;
		p->least = 1;
	}
	return true;
}

void parts_warn(const struct parts *p, const struct dtab_info *info)
{
	if (p->ends)
		warn_if_weights_too_fine(info, p->least, p->buckets);
	else if (p->count)
		warn_if_buckets_too_fine(info, p->count);
}

void parts_free(struct parts *p)
{
	free(p->ends);
	*p = (struct parts){};
}
