// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab sample */
#include <dtab/range.h>

#include "core/function.h"
#include "run.h"

enum { OPT_INVERT = OPT_OWN };

static const struct option options[] = {
	RUN_OPTIONS,
	SHORT_OPTION("o", OPT_OUT_BITS),
	SHORT_OPTION("i", OPT_IN_BITS),
	SHORT_OPTION("in", OPT_IN_BITS),
	VALUE_OPTION("rate", OPT_RATE),
	FLAG_OPTION("invert", OPT_INVERT),
	{}
};

static const char help[] =
	"Usage: dtab sample --rate R [OPTION]... [FILE]...\n"
	"Print the rows whose key is sampled, unchanged and in order, after the skipped\n"
	"lines and header of the first file. The same seed, function options and types\n"
	"in --field keep the same keys in every file, and a lower rate keeps a subset.\n"
	"To sample a sample, use another seed or function file. 'dtab plan --for sample'\n"
	"finds the k that an error needs.\n"
	"\n"
	"  --rate R         the chance that a key is kept, as 0.01, 1% or 1/100\n"
	"  --invert         print exactly the rows that the sample leaves\n"
	"\n"
	RUN_HELP;

/**
 * struct sampler - the output
 * @sink: its operations
 * @rate: from dtab_rate()
 * @invert: the rows that are not sampled are printed
 * @spread: where the hashes have fallen
 * @keys: how the rows were read
 * @begun: whether the head is written
 * @missing_end: what the last row that is written needs before another
 */
struct sampler {
	struct sink sink;
	u64 rate;
	bool invert;
	struct spread spread;
	const struct key_options *keys;
	bool begun;
	const char *missing_end;
};

static void choose(const struct sink *sink, struct hashed *h)
{
	const struct sampler *s = container_of(sink, struct sampler, sink);
	char *out = h->scratch;
	size_t i, len;

	for (i = 0; i < h->batch.count; i++) {
		if (dtab_sampled(dtab_get(h->hashes, i, h->bits), h->bits, s->rate) != s->invert) {
			const char *row = key_batch_row(&h->batch, i, &len);

			out = mempcpy(out, row, len);
		}
	}
	h->out = h->scratch;
	h->out_len = out - h->scratch;
}

/* A batch never goes past the end of a file, so only its last row can lack an end. */
static void put(struct sampler *s, const char *rows, size_t len)
{
	if (!len)
		return;
	if (s->missing_end && *s->missing_end)
		write_output(s->missing_end, strlen(s->missing_end));
	write_output(rows, len);
	s->missing_end = key_row_missing_end(s->keys, rows, len);
}

static void put_head(struct sink *sink)
{
	struct sampler *s = container_of(sink, struct sampler, sink);

	if (!s->begun)
		put(s, sink->head->text, sink->head->len);
	s->begun = true;
}

static void print(struct sink *sink, const struct hashed *h)
{
	struct sampler *s = container_of(sink, struct sampler, sink);

	dtab_spread_glance(&s->spread, h->hashes, h->bits, h->batch.count);
	put_head(sink);
	put(s, h->out, h->out_len);
}

int cmd_sample(int argc, char **argv)
{
	struct sampler s = { { 0, choose, print, put_head } };
	struct run run = { .keys = { .keep_rows = true, .copying = true } };
	struct fraction rate = {};
	int opt, status;

	while ((opt = next_option(argc, argv, FUNCTION_LETTERS, options, help)) != -1) {
		if (opt == OPT_RATE)
			rate = option_fraction("--rate", optarg);
		else if (opt == OPT_INVERT)
			s.invert = true;
		else
			run_option(&run, opt, optarg);
	}
	if (!rate.den)
		cmd_usage_error("sample needs --rate, such as 1%%");
	s.rate = dtab_rate(rate.num, rate.den);
	s.keys = &run.keys;
	status = run_open(&run, argc, argv);
	if (status)
		return status;
	warn_if_rate_too_fine(&run.hasher.info, s.rate);
	status = run_into(&run, &s.sink, "sampling");
	warn_if_picked(dtab_picked_for_sample(&s.spread, s.rate));
	return status;
}
