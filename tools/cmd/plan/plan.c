// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab plan. Every row comes from dtab_check(), so it is a function that can be made. */
#include <inttypes.h>
#include <string.h>

#include "core/bound.h"
#include "core/plan.h"
#include "core/registry.h"
#include "../progress.h"
#include "../warn/warn.h"
#include "request.h"

#define SHAPES \
	((DTAB_MAX_CHARS - DTAB_MIN_CHARS + 1) * (DTAB_MAX_OUT_BITS - DTAB_MIN_OUT_BITS + 1))

enum { OPT_JSON = OPT_AFTER_JOB, OPT_ALL };

static const struct option options[] = {
	VALUE_OPTION("key-bits", OPT_KEY_BITS),
	VALUE_OPTION("hash-bits", OPT_HASH_BITS),
	VALUE_OPTION("max-bytes", OPT_MAX_BYTES),
	JOB_OPTIONS,
	FLAG_OPTION("all", OPT_ALL),
	FLAG_OPTION("json", OPT_JSON),
	HELP_OPTION,
	{}
};

static const char help[] =
	"Usage: dtab plan --for sample --count N --rate R --error E --risk P [OPTION]...\n"
	"       dtab plan --for shard --count N --buckets B --error E --risk P [OPTION]...\n"
	"       dtab plan --for distinct --error E --risk P [OPTION]...\n"
	"       dtab plan [-k K] [OPTION]...\n"
	"With --for, find the least k that a job needs, and the options that give it.\n"
	"'dtab new FILE --for ...' writes that function to a file, with a fresh seed.\n"
	"Without --for, recommend a k-independent function, and list the best of each\n"
	"scheme. The last column shows what --scheme double, auto and fastest choose. The\n"
	"recommendation needs no special instruction, and is the same on every machine.\n"
	"A promise holds only for keys that do not depend on the function's seed.\n"
	"\n"
	"The job:\n"
	JOB_HELP
	"\n"
	"The function:\n"
	"  --key-bits N     32 or 64 (default: 64 with --for, else 32)\n"
	"  --hash-bits N    32 or 64 (default: as wide as a key)\n"
	"  -k K             the least independence wanted, up to 65536 (default 100)\n"
	"  --max-bytes N    cap on the tables, such as 32M\n"
	"  --all            list every shape of double, each with the fewest derived\n"
	"                   characters that suffice\n"
	"  --json           print JSON; without --for, of every shape\n";

/* No more than the low byte of a tag has room for. */
#define SCHEMES	256

static const u32 choosers[] = { DTAB_DOUBLE, DTAB_AUTO, DTAB_FASTEST };

/* A choice that cannot be made stays zeroed, and so equals no row. */
struct listing {
	struct dtab_params request;
	struct dtab_info chosen[ARRAY_SIZE(choosers)];
	struct dtab_info rows[SCHEMES + SHAPES];
	size_t nr_rows;
};

static bool check(const struct listing *l, u32 scheme, struct dtab_shape shape,
		  struct dtab_info *info)
{
	struct dtab_params params = l->request;

	params.scheme = scheme;
	params.shape = shape;
	return !dtab_check(&params, info, NULL);
}

static void add_row(struct listing *l, u32 scheme, struct dtab_shape shape)
{
	if (check(l, scheme, shape, &l->rows[l->nr_rows]))
		l->nr_rows++;
}

static int by_lookups(const void *left, const void *right)
{
	const struct dtab_info *a = left, *b = right;

	if (a->lookups != b->lookups)
		return a->lookups < b->lookups ? -1 : 1;
	if (a->table_bytes != b->table_bytes)
		return a->table_bytes < b->table_bytes ? -1 : 1;
	return (int)a->shape.chars - (int)b->shape.chars;
}

static void add_shapes(struct listing *l)
{
	size_t first = l->nr_rows, tried = 0;
	struct dtab_shape s;

	for (s.chars = DTAB_MIN_CHARS; s.chars <= DTAB_MAX_CHARS; s.chars++) {
		s.in_bits = DIV_ROUND_UP(l->request.key_bits, s.chars);
		for (s.out_bits = DTAB_MIN_OUT_BITS; s.out_bits <= DTAB_MAX_OUT_BITS;
		     s.out_bits++) {
			progress_set(tried++);
			if (s.in_bits > DTAB_MAX_IN_BITS)
				continue;
			s.derived = DTAB_MAX_DERIVED;
			s.derived = dtab_least_derived(&s, max(l->request.k, 2U));
			if (s.derived)
				add_row(l, DTAB_DOUBLE, s);
		}
	}
	qsort(l->rows + first, l->nr_rows - first, sizeof(*l->rows), by_lookups);
}

static void gather(struct listing *l)
{
	const struct dtab_shape planned = {};
	u32 scheme, i;

	add_row(l, DTAB_SIMPLE, planned);
	dtab_for_each_scheme(scheme) {
		if (dtab_row(scheme)->family && scheme != DTAB_SIMPLE && scheme != DTAB_DOUBLE)
			add_row(l, scheme, planned);
	}
	add_shapes(l);
	for (i = 0; i < ARRAY_SIZE(choosers); i++)
		check(l, choosers[i], planned, &l->chosen[i]);
}

static bool is_chosen(const struct listing *l, const struct dtab_info *row)
{
	return memmem(l->chosen, sizeof(l->chosen), row, sizeof(*row));
}

/* The schemes that choose @row, if any: @first, then each between two of @quote. */
static void print_choosers(const struct listing *l, const struct dtab_info *row, const char *first,
			   const char *quote)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(choosers); i++) {
		if (memcmp(row, &l->chosen[i], sizeof(*row)))
			continue;
		printf("%s%s%s%s", first, quote, dtab_scheme_name(choosers[i]), quote);
		first = ", ";
	}
}

static void print_member(const char *name, u64 value, bool applies)
{
	if (applies)
		printf("\"%s\": %" PRIu64 ", ", name, value);
	else
		printf("\"%s\": null, ", name);
}

static void print_json_row(const struct listing *l, const struct dtab_info *row)
{
	const struct dtab_shape *s = &row->shape;

	printf("  {\"scheme\": \"%s\", \"k\": %u, ", dtab_scheme_name(row->scheme), row->k);
	print_member("chars", s->chars, s->chars);
	print_member("in_bits", s->in_bits, s->chars);
	print_member("out_bits", s->out_bits, s->chars);
	print_member("derived", s->derived, s->chars);
	print_member("failure_bits", row->failure_bits, row->failure_bits != DTAB_NEVER_FAILS);
	print_member("lookups", row->lookups, true);
	print_member("bytes", row->table_bytes, true);
	print_member("shared_bytes", row->shared_bytes, true);
	printf("\"chosen_by\": [");
	print_choosers(l, row, "", "\"");
	printf("]}");
}

static void print_json(const struct listing *l)
{
	const struct dtab_params *req = &l->request;
	size_t i;

	printf("{\"key_bits\": %u, \"hash_bits\": %u, \"k\": %u, ", req->key_bits, req->hash_bits,
	       req->k);
	print_member("max_bytes", req->max_bytes, req->max_bytes);
	puts("\"functions\": [");
	for (i = 0; i < l->nr_rows; i++) {
		print_json_row(l, &l->rows[i]);
		puts(i + 1 < l->nr_rows ? "," : "");
	}
	puts("]}");
}

/* Where @row is slow for want of an instruction, if anywhere. */
static void print_slowness(const struct listing *l, const struct dtab_info *row)
{
	struct dtab_params params = l->request;
	struct dtab_plan plan;
	const char *why;

	params.scheme = row->scheme;
	/* A scheme with tables needs none, and takes long to plan again. */
	if (!row->lookups && !dtab_plan(&params, &plan, &why) && plan.needs)
		printf(" (slow %sin BPF and in a module's single calls)",
		       plan.lacks ? "on this processor, " : "");
}

static void print_row(const struct listing *l, const struct dtab_info *row)
{
	const struct dtab_shape *s = &row->shape;
	char bound[16] = "0";

	printf("%-9s %5u ", dtab_scheme_name(row->scheme), row->k);
	if (s->chars)
		printf("%5u %7u %8u %7u", s->chars, s->in_bits, s->out_bits, s->derived);
	else
		printf("%5s %7s %8s %7s", "-", "-", "-", "-");
	if (row->failure_bits != DTAB_NEVER_FAILS)
		snprintf(bound, sizeof(bound), "2^-%u", row->failure_bits);
	printf(" %7u %9s %7s", row->lookups, size_text(row->table_bytes), bound);
	print_choosers(l, row, " ", "");
	print_slowness(l, row);
	putchar('\n');
}

static void print_table(const struct listing *l, bool all)
{
	struct dtab_params fastest = l->request;
	const struct dtab_info *row;
	struct dtab_info best;

	puts("scheme        k chars in-bits out-bits derived lookups     bytes   bound chosen by");
	for (row = l->rows; row < l->rows + l->nr_rows; row++) {
		if (all || row->scheme != DTAB_DOUBLE || is_chosen(l, row))
			print_row(l, row);
	}
	fastest.scheme = DTAB_FASTEST;
	if (all || !function_recommended(&fastest, &best))
		return;
	printf("\nrecommended: %s\n", function_text(&best, l->request.max_bytes));
	warn_if_constant(&best);
}

static int plan_listing(const struct dtab_params *request, bool all, bool json)
{
	struct listing l = { .request = *request };

	progress_start(SHAPES, "proving shapes");
	gather(&l);
	progress_stop();
	if (!l.nr_rows)
		return cmd_fail("nothing within %s reaches k=%u; raise --max-bytes or lower -k",
				size_text(l.request.max_bytes), l.request.k);
	if (json)
		print_json(&l);
	else
		print_table(&l, all);
	return 0;
}

int cmd_plan(int argc, char **argv)
{
	struct function_options o = {};
	struct dtab_params *p = &o.params;
	bool json = false, all = false;
	struct job_request job = {};
	int opt;

	while ((opt = next_option(argc, argv, FUNCTION_LETTERS, options, help)) != -1) {
		json |= opt == OPT_JSON;
		all |= opt == OPT_ALL;
		if (!job_option(&job, opt, optarg))
			function_option(&o, opt, optarg);
	}
	no_operands(argc, argv);
	job_finish(&job);
	if (!job.kind) {
		p->key_bits = p->key_bits ?: 32;
		p->hash_bits = p->hash_bits ?: p->key_bits;
		p->k = p->k ?: DTAB_DEFAULT_K;
		return plan_listing(p, all, json);
	}

	if (p->k || all)
		cmd_usage_error("--for finds one k and one function, so leave out %s",
				all ? "--all" : "-k");
	job_widths(&job, p);
	return job_print(&job, p, json);
}
