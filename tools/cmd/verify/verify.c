// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab verify: its options and its reports. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>

#include "../bound/float_bound.h"
#include "../function.h"
#include "../progress.h"
#include "../warn/warn.h"
#include "codes.h"
#include "grid_set.h"
#include "key_set.h"
#include "set.h"

#define OPT_SHORT_CODES	OPT_OWN

static const char help[] =
	"Usage: dtab verify [OPTION]... [FILE]...\n"
	"  or:  dtab verify --short-codes [OPTION]...\n"
	"Decide whether tabulation or grid hashes these very keys fully independently,\n"
	"even if there are more than k. The verdict is independent, dependent or\n"
	"undecided. It is for seeded functions with these very options. For integer keys\n"
	"it is the same for every seed; --keys lines needs --seed or --function. For grid\n"
	"it is about the values modulo 2^61 - 1, before they are cut to 32 bits.\n"
	"A repeated key counts once. With no FILE, or with -, read standard input.\n"
	"\n"
	"  --short-codes    instead check tabulation's public tables for codes of up\n"
	"                   to 3 characters, and print the failure bound that remains\n"
	"\n"
	FUNCTION_HELP "\n" KEY_HELP "\n"
	"Limits: 10000000 keys, 1 GiB of strings, and 4096 keys left after peeling, or\n"
	"512 for grid.\n"
	"Exit status: 0 independent or no short code, 1 otherwise, 2 bad usage.\n";

static void print_function(const struct dtab_info *info)
{
	printf("function: %s, %u-bit keys, k = %u\n", dtab_scheme_name(info->scheme),
	       info->key_bits, info->k);
}

static void print_key(const struct key_set *set, u32 i)
{
	size_t len, room;
	char *buf;

	if (!set->text) {
		printf("%" PRIu64 "\n", set->keys[i]);
		return;
	}
	/* Room for every byte as \xNN: a proof must not be cut short. */
	len = set->start[i + 1] - set->start[i];
	room = 4 * len + ESCAPED_BYTES;
	buf = cmd_alloc(room, 1);
	puts(escape_into(buf, room, set->text + set->start[i], len));
	free(buf);
}

static const char *peels_more(u32 scheme)
{
	if (scheme == DTAB_COMPACT32)
		return "double32 peels";
	return scheme == DTAB_GRID ? "a larger -k peels" : "wider derived characters peel";
}

static void print_verdict(const struct key_set *set, const struct certificate *cert, u32 scheme)
{
	const bool grid = scheme == DTAB_GRID;
	u32 i;

	switch (cert->verdict) {
	case VERDICT_INDEPENDENT:
		puts("verdict: independent");
		break;
	case VERDICT_DEPENDENT:
		printf("verdict: dependent\nproof: the %s of these %u keys %s\n",
		       grid ? "values" : "hashes", cert->nr_witnesses,
		       grid ? "are linearly dependent modulo 2^61 - 1" : "XOR to zero");
		for (i = 0; i < cert->nr_witnesses; i++)
			print_key(set, cert->witness[i]);
		break;
	case VERDICT_CROWDED:
		fputs("verdict: dependent\nproof: ", stdout);
		if (grid)
			printf("the %u unpeeled keys span at most %" PRIu64 " dimensions\n",
			       cert->unpeeled, cert->dimension);
		else
			printf("all %u keys share only %" PRIu64 " entries\n", set->count,
			       cert->entries);
		break;
	case VERDICT_UNDECIDED:
		printf("verdict: undecided\nreason: over %d keys are unpeeled; %s more keys\n",
		       grid ? VERIFY_GRID_MAX_RANK : VERIFY_MAX_RANK, peels_more(scheme));
		break;
	}
}

static int certify(const struct dtab *fn, const struct key_set *set)
{
	const struct dtab_shape *shape = &fn->info.shape;
	const bool grid = fn->info.scheme == DTAB_GRID;
	struct certificate cert;
	int err = 0;

	if (!set->count)
		return cmd_fail("there are no keys to verify");
	progress_start(set->count, "verifying %u keys", set->count);
	if (grid)
		verify_grid_set(shape, set->keys, set->count, &cert);
	else
		err = verify_set(fn, set->keys, set->count, &cert);
	progress_stop();
	if (err)
		return cmd_fail("there is not enough memory to count the readers of every entry");

	print_function(&fn->info);
	printf("keys: %u\nrepeats: %u\n", set->count, set->repeats);
	printf("expansion: %.3f of %u\n", (double)cert.entries / set->count,
	       grid ? shape->chars * shape->derived : verify_set_tables(fn));
	printf("unpeeled: %u\n", cert.unpeeled);
	print_verdict(set, &cert, fn->info.scheme);
	return cert.verdict == VERDICT_INDEPENDENT ? EXIT_SUCCESS : EXIT_FAILURE;
}

static double log10_add(double x, double y)
{
	double most = fmax(x, y);

	return isinf(most) ? most : most + log10(exp10(x - most) + exp10(y - most));
}

/* The bound for all of @fn's shared levels, over lists of at least @shortest characters. */
static struct float_bound levels_bound(const struct dtab *fn, u32 shortest)
{
	struct float_bound sum = { -INFINITY, -INFINITY, -INFINITY }, level;
	u32 l;

	for (l = 0; l < fn->levels.depth; l++) {
		level = float_bound(&fn->levels.shared[l]->tables.layout.shape, fn->info.k, 1,
				    shortest);
		sum.conservative = log10_add(sum.conservative, level.conservative);
		sum.recount = log10_add(sum.recount, level.recount);
	}
	return sum;
}

static int check_short_codes(const struct dtab *fn)
{
	struct float_bound before = levels_bound(fn, 2);
	struct float_bound after = levels_bound(fn, SHORT_CODE_CHARS + 1);
	struct short_codes codes[DTAB_MAX_DEPTH];
	bool found = false;
	u32 l;

	for (l = 0; l < fn->levels.depth; l++) {
		const struct dtab_tables *level = &fn->levels.shared[l]->tables;
		int err;

		progress_start(level->layout.shape.chars, "checking level %u", l + 1);
		err = verify_short_codes(level, &codes[l]);
		progress_stop();
		if (err == -E2BIG)
			return cmd_fail("over 2^33 pairs of rows share a character, too many");
		if (err)
			return cmd_fail("there is not enough memory to check the tables");
	}

	print_function(&fn->info);
	for (l = 0; l < fn->levels.depth; l++) {
		const struct dtab_shape *s = &fn->levels.shared[l]->tables.layout.shape;

		printf("level %u: two rows agree in at most %u of %u positions; ", l + 1,
		       codes[l].agreements, s->derived);
		printf("a code takes %u, or %u among three rows\n", short_code_equations(s, 2),
		       short_code_equations(s, 3));
		found |= codes[l].found;
	}
	printf("verdict: %s\n", found ? "a short code matches" : "no short code");
	if (found)
		return EXIT_FAILURE;
	printf("conservative bound: %s, down from %s\n", power_text(after.conservative),
	       power_text(before.conservative));
	printf("recount: %s, down from %s\n", power_text(after.recount),
	       power_text(before.recount));
	return EXIT_SUCCESS;
}

int cmd_verify(int argc, char **argv)
{
	static const struct option options[] = {
		FUNCTION_OPTIONS, KEY_OPTIONS, FLAG_OPTION("short-codes", OPT_SHORT_CODES),
		SHORT_OPTION("d", OPT_DERIVED), SHORT_OPTION("de", OPT_DERIVED),
		SHORT_OPTION("o", OPT_OUT_BITS), HELP_OPTION, {}
	};
	bool short_codes = false, keys_given = false;
	struct function_options f = {};
	struct key_options k = {};
	struct dtab_params request;
	struct dtab_info info;
	struct key_set set;
	struct dtab *fn;
	int opt, status;

	while ((opt = next_option(argc, argv, FUNCTION_LETTERS, options, help)) != -1) {
		if (opt == OPT_SHORT_CODES)
			short_codes = true;
		else if (!function_option(&f, opt, optarg))
			keys_given |= key_option(&k, opt, optarg);
	}
	if (short_codes && (keys_given || optind < argc))
		cmd_usage_error("--short-codes checks tables, and takes no keys");
	key_options_finish(&k);
	if (k.format == KEYS_LINES && !(f.params.flags & DTAB_SEEDED))
		cmd_usage_error("--keys lines needs --seed or --function, as do %s",
				"lists and types in --field: the seed decides a string's key");
	function_defaults(&f, k.format);
	request = f.params;
	/* Every seed has the same public levels, and they alone decide. */
	status = function_make_seeded(&f.params) ?: function_check(&f.params, &info);
	if (status)
		return status;
	if (!info.lookups)
		cmd_usage_error("the function is %s, which has no tables to verify; %s%s",
				dtab_scheme_name(info.scheme), "choose another with --scheme",
				remedy_place());
	if (short_codes && info.scheme == DTAB_SIMPLE)
		cmd_usage_error("simple has no first level to check");
	if (short_codes && info.scheme == DTAB_COMPACT32)
		cmd_usage_error("compact32 draws its rows again until no two agree often, and %s",
				"its bound counts no codes; drop --short-codes to verify keys");
	if (short_codes && info.scheme == DTAB_GRID)
		cmd_usage_error("the function is grid, which has no public tables to check; %s",
				"drop --short-codes to verify keys");
	status = function_create(&f.params, &fn);
	if (status)
		return status;

	warn_if_width_matters(&request, &info);
	if (short_codes) {
		status = check_short_codes(fn);
	} else {
		status = key_set_read(&set, fn, &k, f.seed_file, argv + optind, argc - optind) ?:
			 certify(fn, &set);
		key_set_free(&set);
	}
	dtab_destroy(fn);
	return status;
}
