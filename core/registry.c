// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The list of schemes. A new one gets a row here. */
#include <linux/export.h>
#include <dtab/dtab.h>

#include "registry.h"
#include "schemes/clmul/clmul.h"
#include "schemes/compact/compact.h"
#include "schemes/grid/grid.h"
#include "schemes/poly/poly.h"
#include "schemes/tabulation/tabulation.h"
#include "schemes/word/word.h"

#define FAMILY(name)	.family = &dtab_##name##_family, .one = dtab_##name##_one
#if DTAB_HAVE_ALL_SCHEMES
#define OPTIONAL(name)	FAMILY(name)
#else
#define OPTIONAL(name)	.left_out = true
#endif
#define FAST(name) \
	.ask_instead = "a later release may choose another, so with a seed ask for " name

static const struct dtab_row rows[] = {
	[DTAB_AUTO]		= { "auto" },
	[DTAB_DOUBLE32]		= { "double32", 32, OPTIONAL(tabulation) },
	[DTAB_DOUBLE64]		= { "double64", 64, OPTIONAL(tabulation) },
	[DTAB_TRIPLE64]		= { "triple64", 64, OPTIONAL(tabulation) },
	[DTAB_DOUBLE]		= { "double", 0, OPTIONAL(tabulation) },
	[DTAB_RECURSIVE]	= { "recursive", 0, OPTIONAL(tabulation), .weak_at = 32 },
	[DTAB_SIMPLE]		= { "simple", 0, OPTIONAL(tabulation), FAST("simple"),
				    .weak_at = 32 + 64 },
	[DTAB_POLY]		= { "poly", 0, OPTIONAL(poly), FAST("poly") },
	[DTAB_GRID]		= { "grid", 32, OPTIONAL(grid), FAST("grid") },
	[DTAB_WORD]		= { "word", 64, FAMILY(word), FAST("word") },
	[DTAB_FASTEST]		= { "fastest" },
	[DTAB_CLMUL]		= { "clmul", 64, OPTIONAL(clmul), FAST("clmul") },
	[DTAB_COMPACT32]	= { "compact32", 32, FAMILY(compact), FAST("compact32") },
};

const struct dtab_row *dtab_row(unsigned int scheme)
{
	return scheme < ARRAY_SIZE(rows) && rows[scheme].name ? &rows[scheme] : NULL;
}

unsigned int dtab_next_scheme(unsigned int scheme)
{
	while (++scheme < ARRAY_SIZE(rows)) {
		if (rows[scheme].name)
			return scheme;
	}
	return DTAB_AUTO;
}

/* Unrolled, this is a comparison and a direct call for each family. */
u64 dtab_direct_one(const struct dtab *fn, u64 key)
{
	size_t i;

	DTAB_UNROLL()
	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		if (rows[i].family && rows[i].family == fn->family) {
			key = rows[i].one(fn, key);
			/* Or the compiler would merge the calls into an indirect one. */
			barrier();
			return key;
		}
	}
	return fn->one(fn, key);
}
EXPORT_SYMBOL_IF_KUNIT(dtab_direct_one);

const char *dtab_scheme_name(unsigned int scheme)
{
	return dtab_row(scheme) ? rows[scheme].name : NULL;
}
EXPORT_SYMBOL_GPL(dtab_scheme_name);

int dtab_scheme_by_name(const char *name)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		if (rows[i].name && !strcmp(rows[i].name, name))
			return i;
	}
	return -EINVAL;
}
EXPORT_SYMBOL_GPL(dtab_scheme_by_name);
