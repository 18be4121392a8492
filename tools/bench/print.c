// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The results, as a table and as JSON. */
#include <inttypes.h>
#include <math.h>

#include "bench.h"

#ifdef __clang__
#define COMPILER	"clang " __clang_version__
#else
#define COMPILER	"gcc " __VERSION__
#endif

#define NAME_WIDTH	20
#define CELL_WIDTH	14

/* The function that a row times, or %NULL if it is not one of dtab's own making. */
static const struct dtab_info *info_of(const struct row *row)
{
	return row->who->family->ours && row->who->fn ? dtab_describe(row->who->fn) : NULL;
}

static void print_cell(const struct row *row, unsigned int rounds)
{
	struct spread s = bench_spread(row->ns, rounds);

	printf("%*.*f %3.0f%%", CELL_WIDTH - 5, s.median < 100, s.median,
	       fmin(100 * (s.q3 - s.q1) / s.median, 999));
}

/* Prints the rows from @row on that share its keys and contestant, and returns the next. */
static const struct row *print_line(const struct results *r, const struct row *row)
{
	const struct dtab_info *info = info_of(row);
	const struct row *first = row;
	unsigned int column = 0;

	printf("  %-*s", NAME_WIDTH - 2, row->who->name);
	for (; row < r->rows + r->count && row->who == first->who && row->keys == first->keys;
	     row++) {
		if (row->missing)
			continue;
		printf("%*s", (row->mode - column) * CELL_WIDTH, "");
		print_cell(row, r->rounds);
		column = row->mode + 1;
	}
	if (first->missing)
		printf("    not measured: %s", first->missing);
	else if (info)
		printf("%*s%6u %10s", (BENCH_MODES - column) * CELL_WIDTH, "", info->k,
		       size_text(info->table_bytes));
	putchar('\n');
	return row;
}

static void print_heading(const struct keyset *keys)
{
	int mode;

	printf("\n%-*s", NAME_WIDTH, keys->name);
	for (mode = 0; mode < BENCH_MODES; mode++)
		printf("%*s     ", CELL_WIDTH - 5, bench_mode_names[mode]);
	printf("%6s %10s\n", "k", "tables");
}

static void print_verdicts(const struct results *r)
{
	const char *heading = "\nTargets: the ratio within a round, as median (quartiles)\n";
	struct verdict v;
	size_t i;

	for (i = 0; bench_verdict(r, i, &v); i++) {
		if (!v.subject || !v.baseline)
			continue;
		printf("%s  %s\n      %s, %s\n      ", heading, v.what, v.subject->id,
		       v.baseline->id);
		heading = "";
		if (v.missing)
			printf("not measured: %s\n", v.missing);
		else
			printf("%-6s  %.2f (%.2f to %.2f) times %s; the goal is %s %g\n",
			       v.met ? "met" : "missed", v.ratio.median, v.ratio.q1, v.ratio.q3,
			       v.at_least ? "as fast" : "the time",
			       v.at_least ? "at least" : "at most", v.goal);
	}
}

void bench_print_table(const struct results *r, const struct hardware *hw)
{
	const struct row *row = r->rows;

	printf("%s, %s of L2, %s of L3; huge pages: %s\n", escaped_name(hw->cpu),
	       size_text(hw->cache_bytes[1]), size_text(hw->cache_bytes[2]),
	       escaped_name(hw->huge_pages));
	printf("ns a key: the median of %u round%s, and the distance between the quartiles\n",
	       r->rounds, r->rounds == 1 ? "" : "s");
	while (row < r->rows + r->count) {
		if (row == r->rows || row->keys != row[-1].keys)
			print_heading(row->keys);
		row = print_line(r, row);
	}
	print_verdicts(r);
}

/* Prints "@name": "@text" and @after. Bytes outside ASCII are taken for Latin-1. */
static void json_text(const char *name, const char *text, const char *after)
{
	printf("\"%s\": \"", name);
	for (; *text; text++) {
		u8 c = *text;

		if (c < ' ' || c > '~' || c == '"' || c == '\\')
			printf("\\u%04x", c);
		else
			putchar(c);
	}
	printf("\"%s", after);
}

static void json_spread(const char *name, struct spread s)
{
	printf("\"%s\": {\"median\": %.6g, \"q1\": %.6g, \"q3\": %.6g}",
	       name, s.median, s.q1, s.q3);
}

static void json_hardware(const struct hardware *hw)
{
	printf(" \"hardware\": {");
	json_text("cpu", hw->cpu, ", ");
	json_text("machine", hw->machine, ", ");
	json_text("huge_pages", hw->huge_pages, ", ");
	json_text("compiler", COMPILER, ", ");
	printf("\"cpus\": %ld, \"cache_bytes\": [%" PRIu64 ", %" PRIu64 ", %" PRIu64 "]},\n",
	       hw->cpus, hw->cache_bytes[0], hw->cache_bytes[1], hw->cache_bytes[2]);
}

static void json_row(const struct row *row, unsigned int rounds)
{
	const struct dtab_info *info = info_of(row);
	unsigned int i;

	json_text("id", row->id, ", ");
	if (row->missing) {
		json_text("missing", row->missing, "");
		return;
	}
	if (info)
		printf("\"k\": %u, \"lookups\": %u, \"table_bytes\": %" PRIu64 ", ", info->k,
		       info->lookups, (u64)info->table_bytes);
	if (info && info->shape.chars)
		printf("\"shape\": [%u, %u, %u, %u], ", info->shape.chars, info->shape.in_bits,
		       info->shape.out_bits, info->shape.derived);
	printf("\"keys_at_once\": %zu, ", row->chunk);
	json_spread("ns", bench_spread(row->ns, rounds));
	printf(", \"samples\": [");
	for (i = 0; i < rounds; i++)
		printf("%s%.6g", i ? ", " : "", row->ns[i]);
	putchar(']');
}

static void json_verdict(const struct verdict *v)
{
	json_text("what", v->what, ", ");
	printf("\"%s\": %g, ", v->at_least ? "at_least" : "at_most", v->goal);
	if (v->missing) {
		json_text("missing", v->missing, "");
		return;
	}
	json_text("subject", v->subject->id, ", ");
	json_text("baseline", v->baseline->id, ", ");
	json_spread("ratio", v->ratio);
	printf(", \"met\": %s", v->met ? "true" : "false");
}

void bench_print_json(const struct results *r, const struct hardware *hw)
{
	struct verdict v;
	size_t i;

	printf("{\"version\": \"%s\", \"rounds\": %u,\n", DTAB_VERSION, r->rounds);
	json_hardware(hw);
	printf(" \"rows\": [");
	for (i = 0; i < r->count; i++) {
		printf("%s\n  {", i ? "}," : "");
		json_row(&r->rows[i], r->rounds);
	}
	printf("}],\n \"targets\": [");
	for (i = 0; bench_verdict(r, i, &v); i++) {
		printf("%s\n  {", i ? "}," : "");
		json_verdict(&v);
	}
	printf("}]}\n");
}
