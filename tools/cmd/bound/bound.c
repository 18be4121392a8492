// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab bound */
#include <math.h>

#include "compact_bound.h"
#include "compact_report.h"
#include "float_bound.h"
#include "../function.h"
#include "../progress.h"

/* Wider than what can be built. The sum has about k c^2 / 2 terms. */
#define MAX_CHARS	16
#define MAX_BITS	64
#define MAX_DERIVED	65536

#define BITS_PER_DIGIT	(M_LN10 / M_LN2)

enum { OPT_EPSILON = OPT_OWN, OPT_FROM_LENGTH, OPT_JSON };

static const struct option options[] = {
	SHAPE_OPTIONS,
	VALUE_OPTION("scheme", OPT_SCHEME),
	VALUE_OPTION("epsilon", OPT_EPSILON),
	VALUE_OPTION("from-length", OPT_FROM_LENGTH),
	FLAG_OPTION("json", OPT_JSON),
	HELP_OPTION,
	{}
};

static const char help[] =
	"Usage: dtab bound --chars C --in-bits B --out-bits B --derived D [-k K] [OPTION]...\n"
	"  or:  dtab bound --scheme NAME [-k K] [OPTION]...\n"
	"Bound the chance that a random first level of this shape is not k-unique: as\n"
	"published, and by the two counts that must both be within 2^-64 for dtab to use it.\n"
	"\n"
	"  --scheme NAME    double32 or double64, in place of a shape; or compact32, which\n"
	"                   has a theorem of its own, and takes only -k and --json\n"
	"  --chars C        the characters that a key is cut into, up to 16\n"
	"  --in-bits B      the width of each, up to 64\n"
	"  --out-bits B     the width of a derived character, up to 64\n"
	"  --derived D      the characters derived from a key, up to 65536\n"
	"  -k K             from 2 to 65536 (default 100)\n"
	"  --epsilon E      bound instead the chance that some set X of up to k keys has at\n"
	"                   most (1-E) D |X| distinct derived characters; 0 < E <= 1\n"
	"  --from-length L  leave out the codes of fewer than L characters, as for a table\n"
	"                   that was checked to have none\n"
	"  --json           print JSON, with base-10 logarithms\n";

struct request {
	struct dtab_shape shape;
	u32 scheme, k, shortest;
	double epsilon;
	bool json;
};

static double option_epsilon(const char *text)
{
	char *end;
	double epsilon = strtod(text, &end);

	if (*end || !isnormal(epsilon) || epsilon < 0 || epsilon > 1)
		cmd_usage_error("--epsilon takes a number between 0 and 1, such as 0.5, not '%s'",
				escaped_name(text));
	return epsilon;
}

static u32 option_scheme(const char *name)
{
	const int scheme = dtab_scheme_by_name(name);

	if (scheme != DTAB_COMPACT32 && scheme != DTAB_DOUBLE32 && scheme != DTAB_DOUBLE64)
		cmd_usage_error("--scheme takes compact32, double32 or double64, not '%s'; %s",
				escaped_name(name), "'dtab plan' has the bounds of the others");
	return scheme;
}

static void take_option(struct request *req, int opt, const char *value)
{
	switch (opt) {
	case OPT_SCHEME:
		req->scheme = option_scheme(value);
		break;
	case OPT_CHARS:
		req->shape.chars = option_number("--chars", value, 1, MAX_CHARS);
		break;
	case OPT_IN_BITS:
		req->shape.in_bits = option_number("--in-bits", value, 1, MAX_BITS);
		break;
	case OPT_OUT_BITS:
		req->shape.out_bits = option_number("--out-bits", value, 1, MAX_BITS);
		break;
	case OPT_DERIVED:
		req->shape.derived = option_number("--derived", value, 1, MAX_DERIVED);
		break;
	case 'k':
		req->k = option_number("-k", value, 2, DTAB_MAX_K);
		break;
	case OPT_EPSILON:
		req->epsilon = option_epsilon(value);
		break;
	case OPT_FROM_LENGTH:
		req->shortest = option_number("--from-length", value, 2, MAX_CHARS * DTAB_MAX_K);
		break;
	case OPT_JSON:
		req->json = true;
		break;
	}
}

static bool proven(const struct float_bound *b)
{
	return fmax(b->conservative, b->recount) * BITS_PER_DIGIT <= -DTAB_MIN_FAILURE_BITS;
}

static void print_json(const struct request *req, const struct float_bound *b)
{
	const struct dtab_shape *s = &req->shape;

	printf("{\"chars\": %u, \"in_bits\": %u, \"out_bits\": %u, \"derived\": %u, ",
	       s->chars, s->in_bits, s->out_bits, s->derived);
	printf("\"k\": %u, \"epsilon\": %.15g, \"from_length\": %u, ",
	       req->k, req->epsilon, req->shortest);
	printf("\"published_log10\": %.6f, \"conservative_log10\": %.6f, \"recount_log10\": %.6f, ",
	       b->published, b->conservative, b->recount);
	printf("\"proven\": %s}\n", proven(b) ? "true" : "false");
}

static void print_line(const char *name, double log10)
{
	if (log10 < 0)
		printf("%-13s %s = 2^%.1f\n", name, power_text(log10), log10 * BITS_PER_DIGIT);
	else
		printf("%-13s %s, which proves nothing\n", name, power_text(log10));
}

static void print_text(const struct request *req, const struct float_bound *b)
{
	const struct dtab_shape *s = &req->shape;

	printf("shape:        c=%u x %u bits -> d=%u x %u bits\n",
	       s->chars, s->in_bits, s->derived, s->out_bits);
	if (req->epsilon == 1)
		printf("failure:      the level is not %u-unique\n", req->k);
	else
		printf("failure:      some n <= %u keys derive at most %g n distinct characters\n",
		       req->k, (1 - req->epsilon) * s->derived);
	if (req->shortest > 2)
		printf("assuming:     it has no code of fewer than %u characters\n", req->shortest);
	print_line("published:", b->published);
	print_line("conservative:", b->conservative);
	print_line("recount:", b->recount);
	printf("proven:       %s\n", proven(b) ? "yes, both of the last two are within 2^-64" :
	       "no, that needs both of the last two within 2^-64");
}

static int bound_compact(const struct request *req)
{
	if (req->epsilon != 1 || req->shortest != 2)
		cmd_usage_error("--epsilon and --from-length are for the paper's bound, %s",
				"not for compact32");
	if (req->k > DTAB_COMPACT_K)
		cmd_usage_error("compact32 is proved for -k up to %d", DTAB_COMPACT_K);
	compact_report(req->k, req->json);
	return 0;
}

int cmd_bound(int argc, char **argv)
{
	struct request req = { .k = DTAB_DEFAULT_K, .epsilon = 1, .shortest = 2 };
	const struct dtab_shape *s = &req.shape;
	struct float_bound bound;
	struct dtab_info info;
	int opt;

	while ((opt = next_option(argc, argv, "k:", options, help)) != -1)
		take_option(&req, opt, optarg);
	no_operands(argc, argv);
	if (req.scheme && (s->chars || s->in_bits || s->out_bits || s->derived))
		cmd_usage_error("give --scheme or a shape, not both");
	if (req.scheme == DTAB_COMPACT32)
		return bound_compact(&req);
	if (req.scheme && !dtab_check(&(struct dtab_params){ req.scheme }, &info, NULL))
		req.shape = info.shape;
	if (!s->chars || !s->in_bits || !s->out_bits || !s->derived)
		cmd_usage_error(SHAPE_INCOMPLETE);
	if (req.shortest > req.k * s->chars)
		cmd_usage_error("--from-length is at most k times --chars, here %u",
				req.k * s->chars);

	progress_start(0, "adding up the codes");
	bound = float_bound(s, req.k, req.epsilon, req.shortest);
	progress_stop();
	(req.json ? print_json : print_text)(&req, &bound);
	return 0;
}
