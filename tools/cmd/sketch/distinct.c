// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab distinct */
#include <errno.h>

#include "core/registry.h"
#include "tools/lib/picked.h"
#include "../stream/run.h"
#include "sketch.h"

#define DEFAULT_SIZE	4096

static const struct option options[] = {
	FUNCTION_OPTIONS, KEY_OPTIONS, RESULT_OPTIONS, VALUE_OPTION("size", OPT_SIZE),
	VALUE_OPTION("threads", OPT_THREADS), HELP_OPTION, {}
};

static const char help[] =
	"Usage: dtab distinct [OPTION]... [FILE]...\n"
	"Estimate the number of distinct keys in little memory, with a proved interval.\n"
	"With no FILE, or for -, read standard input. Keys that a function has sampled or\n"
	"sharded must be counted by another. 'dtab plan --for distinct' finds the size\n"
	"and the k that an error needs.\n"
	"\n"
	"  --size S         how many values to keep, up to 16777216 (default 4096)\n"
	RESULT_HELP
	"  --threads N      use N threads, up to 256 (default 1)\n"
	"\n"
	"Keys and hashes have 64 bits here, and the default scheme is word.\n"
	FUNCTION_HELP "\n" KEY_HELP;

struct counter {
	struct sink sink;
	struct dtab_distinct *sketch;
	struct spread spread;
};

static void add(struct sink *sink, const struct hashed *h)
{
	struct counter *c = container_of(sink, struct counter, sink);

	dtab_spread_add(&c->spread, h->hashes, h->bits, h->batch.count);
	dtab_distinct_add_hashes(c->sketch, h->hashes, h->batch.count);
}

static void sketch_defaults(struct function_options *o)
{
	const struct dtab_row *row = dtab_row(o->params.scheme);

	if (o->params.shape.chars)
		return;
	if (!o->scheme_given)
		o->params.scheme = o->params.key_bits == 32 ? DTAB_POLY : DTAB_WORD;
	o->scheme_given = true;
	o->params.key_bits = o->params.key_bits ?: row->key_bits ?: 64;
}

/* The run closes its function before the sketch is saved, so the sketch takes only hashes. */
static int create(struct counter *c, const struct dtab *fn, u32 size)
{
	const struct dtab_info *info = dtab_describe(fn);
	const char *why;
	int err = dtab_distinct_create_for(info, dtab_fingerprint(fn), size, &c->sketch, &why);

	if (err && err != -ENOMEM)
		cmd_usage_error("cannot count by this function (%s): %s", function_text(info, 0),
				why);
	return err ? cmd_fail("%s; lower --size", why) : 0;
}

/* Below its size a sketch counts exactly, whatever the keys are. Merged, it would not. */
static int check_keys(const struct counter *c, const struct result_options *o)
{
	const struct dtab_sketch_info *info = dtab_distinct_describe(c->sketch);
	const char *picked = dtab_picked_for_count(&c->spread, c->sketch, true);

	if (picked && (o->save || info->held == info->size))
		return cmd_fail("%s; use another seed or function file", picked);
	if (picked)
		cmd_warn("%s if they were more; so few are counted right", picked);
	return 0;
}

int cmd_distinct(int argc, char **argv)
{
	struct result_options result = { DEFAULT_RISK };
	struct counter c = { { .deliver = add } };
	u32 size = DEFAULT_SIZE;
	struct run run = {};
	int opt, status;

	while ((opt = next_option(argc, argv, FUNCTION_LETTERS, options, help)) != -1) {
		if (opt == OPT_SIZE)
			size = option_count("--size", optarg, DTAB_DISTINCT_MIN_SIZE,
					    DTAB_DISTINCT_MAX_SIZE);
		else if (!result_option(&result, opt, optarg))
			run_option(&run, opt, optarg);
	}
	sketch_defaults(&run.function);
	status = (result.save ? sketch_may_write(result.save) : 0) ?: run_open(&run, argc, argv);
	if (status)
		return status;
	status = create(&c, run.hasher.fn, size);
	if (status) {
		run_close(&run);
		return status;
	}
	status = run_into(&run, &c.sink, "counting") ?: check_keys(&c, &result) ?:
		 result_deliver(&result, (struct any_sketch){ c.sketch });
	dtab_distinct_destroy(c.sketch);
	return status;
}
