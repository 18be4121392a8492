// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab merge */
#include <inttypes.h>
#include <string.h>

#include "sketch.h"

static const struct option options[] = { RESULT_OPTIONS, HELP_OPTION, {} };

static const char help[] =
	"Usage: dtab merge [OPTION]... SKETCH...\n"
	"Merge saved sketches of one function, and say what the result promises. They\n"
	"come from 'dtab distinct --save', a program or a module; - is standard input.\n"
	"The function itself is not needed. Sketches of distinct keys merge at the\n"
	"smallest of their sizes. Sketches of counts must all have one shape.\n"
	"\n"
	RESULT_HELP;

static int absorb(struct any_sketch into, const char *first, struct any_sketch from,
		  const char *path)
{
	const u64 ours = sketch_info(into)->fingerprint, theirs = sketch_info(from)->fingerprint;
	const char *why = "one is of distinct keys, and the other of counts";
	char prints[64] = "";

	if (into.distinct && from.distinct &&
	    !dtab_distinct_merge(into.distinct, from.distinct, &why))
		return 0;
	if (into.counts && from.counts && !dtab_counts_merge(into.counts, from.counts, &why))
		return 0;
	if (ours != theirs && !into.counts == !from.counts)
		sprintf(prints, " (fingerprints %016" PRIx64 " and %016" PRIx64 ")", ours, theirs);
	return cmd_fail("cannot merge %s and %s: %s%s%s", escaped_name(first), escaped_name(path),
			why, prints, *prints ? "; make both with one function file" : "");
}

/* Nothing is lost while the result still counts exactly. */
static void warn_if_widened(const struct dtab_sketch_info *all, const char *smallest, u32 largest)
{
	if (all->size < largest && all->held == all->size)
		cmd_warn("%s has the size %u, so the interval is wider than at the size %u; %s",
			 strcmp(smallest, "-") ? escaped_name(smallest) : "standard input",
			 all->size, largest, "make all sketches with one --size");
}

/* Leaves the caller to destroy @all, after a failure too. */
static int merge_files(struct any_sketch *all, char **paths, int count)
{
	int status = sketch_read(paths[0], all), smallest = 0, i;
	u32 largest = 0, before;
	struct any_sketch next;

	for (i = 1; i < count && !status; i++) {
		before = sketch_info(*all)->size;
		status = sketch_read(paths[i], &next) ?: absorb(*all, paths[0], next, paths[i]);
		if (!status) {
			largest = max(largest, before);
			largest = max(largest, sketch_info(next)->size);
			smallest = sketch_info(next)->size < before ? i : smallest;
		}
		sketch_destroy(next);
	}
	if (!status)
		warn_if_widened(sketch_info(*all), paths[smallest], largest);
	return status;
}

int cmd_merge(int argc, char **argv)
{
	struct result_options result = { DEFAULT_RISK };
	struct any_sketch all = {};
	int opt, status;

	while ((opt = next_option(argc, argv, "", options, help)) != -1)
		result_option(&result, opt, optarg);
	if (optind == argc)
		cmd_usage_error("merge needs a saved sketch, or - for standard input");
	status = (result.save ? sketch_may_write(result.save) : 0) ?:
		 merge_files(&all, argv + optind, argc - optind) ?: result_deliver(&result, all);
	sketch_destroy(all);
	return status;
}
