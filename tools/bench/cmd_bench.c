// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab bench: dtab beside its peers, on this machine. */
#include <fnmatch.h>

#include "../cmd/progress.h"
#include "bench.h"

#define DEFAULT_ROUNDS		15
#define DEFAULT_MAX_BYTES	(256 * SZ_1M)

static const char help[] =
	"Usage: dtab bench [OPTION]... [PATTERN]...\n"
	"Time dtab's schemes beside Horner's rule, SipHash and XXH3.\n"
	"\n"
	"A row is named KEYS/MODE/CONTESTANT. PATTERNs, such as 'random32/batch/*' or\n"
	"'*/poly:100', select rows as the shell selects files. The modes are call\n"
	"(independent calls), latency (dependent calls), batch, cold (empty caches),\n"
	"and crowded (calls beside a neighbour that keeps emptying them).\n"
	"\n"
	"  --list           print the rows' names, and time nothing\n"
	"  --json           print JSON, with the time of every round\n"
	"  --rounds N       time each row N times, up to 99 (default 15)\n"
	"  --max-bytes N    cap on the tables of each function (default 256M)\n"
	"  --ipv4 FILE      add rows for these 32-bit keys, one a line\n"
	"  --words FILE     add rows for these strings, one a line\n";

enum { OPT_LIST = OPT_OWN, OPT_JSON, OPT_ROUNDS, OPT_IPV4, OPT_WORDS };

static const struct option options[] = {
	FLAG_OPTION("list", OPT_LIST),
	FLAG_OPTION("json", OPT_JSON),
	VALUE_OPTION("rounds", OPT_ROUNDS),
	VALUE_OPTION("max-bytes", OPT_MAX_BYTES),
	VALUE_OPTION("ipv4", OPT_IPV4),
	VALUE_OPTION("words", OPT_WORDS),
	HELP_OPTION,
	{}
};

static struct keyset keysets[] = {
	{ "random32", BENCH_U32, KEYS_RANDOM },
	{ "sequential32", BENCH_U32, KEYS_SEQUENTIAL },
	{ "ipv4", BENCH_U32, KEYS_LISTED },
	{ "random64", BENCH_U64, KEYS_RANDOM },
	{ "sequential64", BENCH_U64, KEYS_SEQUENTIAL },
	{ "bytes13", BENCH_BYTES, KEYS_RANDOM, 13 },
	{ "bytes16", BENCH_BYTES, KEYS_RANDOM, 16 },
	{ "bytes128", BENCH_BYTES, KEYS_RANDOM, 128 },
	{ "bytes1024", BENCH_BYTES, KEYS_RANDOM, 1024 },
	{ "words", BENCH_BYTES, KEYS_LISTED },
};

struct request {
	bool list, json;
	unsigned int rounds;
	u64 max_bytes;
	char *ipv4, *words;
	char **patterns;
	int nr_patterns;
};

static void parse(int argc, char **argv, struct request *req)
{
	int opt;

	while ((opt = next_option(argc, argv, "", options, help)) != -1) {
		if (opt == OPT_LIST)
			req->list = true;
		else if (opt == OPT_JSON)
			req->json = true;
		else if (opt == OPT_ROUNDS)
			req->rounds = option_number("--rounds", optarg, 1, BENCH_MAX_ROUNDS);
		else if (opt == OPT_MAX_BYTES)
			req->max_bytes = option_size("--max-bytes", optarg);
		else if (opt == OPT_IPV4)
			req->ipv4 = optarg;
		else
			req->words = optarg;
	}
	if (req->list && req->json)
		cmd_usage_error("--list has no JSON form");
	req->patterns = argv + optind;
	req->nr_patterns = argc - optind;
}

static char *file_of(const struct request *req, const struct keyset *set)
{
	if (set->source != KEYS_LISTED)
		return NULL;
	return set->kind == BENCH_BYTES ? req->words : req->ipv4;
}

static bool selected(const struct request *req, const char *id, bool *used)
{
	bool any = !req->nr_patterns;
	int i;

	for (i = 0; i < req->nr_patterns; i++) {
		if (!fnmatch(req->patterns[i], id, 0)) {
			used[i] = true;
			any = true;
		}
	}
	return any;
}

/* Returns the first pattern that selects nothing, or %NULL. */
static const char *list_rows(const struct request *req, struct contestant *all, size_t count,
			     struct results *r)
{
	bool *used = cmd_alloc(req->nr_patterns + 1, sizeof(*used));
	struct keyset *set;
	size_t i;

	r->rows = cmd_alloc(ARRAY_SIZE(keysets) * count * BENCH_MODES, sizeof(*r->rows));
	for (set = keysets; set < keysets + ARRAY_SIZE(keysets); set++) {
		if (set->source == KEYS_LISTED && !file_of(req, set))
			continue;
		for (i = 0; i < count * BENCH_MODES; i++) {
			struct row *row = &r->rows[r->count];

			row->keys = set;
			row->who = &all[i / BENCH_MODES];
			row->mode = i % BENCH_MODES;
			snprintf(row->id, sizeof(row->id), "%s/%s/%s", set->name,
				 bench_mode_names[row->mode], row->who->name);
			if (bench_enters(row->who, set, row->mode) && selected(req, row->id, used))
				r->count++;
		}
	}
	for (i = 0; used[i]; i++)
		;
	free(used);
	/* The patterns end with a null pointer, as argv does. */
	return req->patterns[i];
}

static int prepare(const struct request *req, struct results *r)
{
	struct keyset *set;
	size_t i;

	for (set = keysets; set < keysets + ARRAY_SIZE(keysets); set++) {
		if (file_of(req, set) && bench_keys_load(set, file_of(req, set)))
			return EXIT_FAILURE;
	}
	progress_start(r->count, "building and checking");
	for (i = 0; i < r->count; i++) {
		struct row *row = &r->rows[i];
		struct contestant *c = row->who;

		if (!c->started)
			c->missing = c->family->setup(c);
		c->started = true;
		row->missing = c->missing;
		if (!row->missing && !bench_check(row))
			return cmd_fail("%s gives wrong hashes, so nothing is timed", row->id);
		progress_set(i);
	}
	progress_stop();
	return 0;
}

static int race(const struct request *req, struct results *r)
{
	struct hardware hw;

	if (prepare(req, r))
		return EXIT_FAILURE;
	bench_hardware(&hw);
	bench_measure(r, &hw);
	if (req->json)
		bench_print_json(r, &hw);
	else
		bench_print_table(r, &hw);
	return 0;
}

int cmd_bench(int argc, char **argv)
{
	struct request req = { .rounds = DEFAULT_ROUNDS, .max_bytes = DEFAULT_MAX_BYTES };
	struct results r = {};
	struct contestant *all;
	const char *unused;
	struct keyset *set;
	size_t count, i;
	int status = 0;

	parse(argc, argv, &req);
	all = bench_lineup(req.max_bytes, &count);
	r.rounds = req.rounds;
	unused = list_rows(&req, all, count, &r);
	for (i = 0; !unused && req.list && i < r.count; i++)
		puts(r.rows[i].id);
	if (!unused && !req.list)
		status = race(&req, &r);

	for (set = keysets; set < keysets + ARRAY_SIZE(keysets); set++) {
		free(set->list);
		free(set->text);
	}
	free(r.rows);
	bench_dismiss(all, count);
	if (unused)
		cmd_usage_error("no row matches '%s'; --list names them", escaped_name(unused));
	return status;
}
