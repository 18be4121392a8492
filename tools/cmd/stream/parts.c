// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The options --buckets and --weights. */
#include <string.h>

#include "parts.h"

static void set_weights(struct parts *p, const char *list)
{
	char *copy = strcpy(cmd_alloc(strlen(list) + 1, 1), list);
	const char *bad;

	switch (dtab_parts_parse(p, copy, &bad)) {
	case PARTS_OK:
		break;
	case PARTS_BAD_COUNT:
		cmd_usage_error("--weights takes 2 to %d weights, such as 80,10,10",
				PARTS_MAX_WEIGHTS);
	case PARTS_BAD_WEIGHT:
		/* This refuses it too, and says what a weight may be. */
		option_ratio("each of the --weights", bad);
		break;
	case PARTS_SOME_PERCENT:
		cmd_usage_error("give all the --weights in percent, or none");
	case PARTS_NOT_100_PERCENT:
		cmd_usage_error("--weights in percent must add up to 100%%");
	case PARTS_TOO_FINE:
		cmd_usage_error("as whole numbers, the --weights add up to over %u; round them",
				U32_MAX);
	case PARTS_NO_MEMORY:
		exit(cmd_fail("out of memory"));
	}
	free(copy);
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
