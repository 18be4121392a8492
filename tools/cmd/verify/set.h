/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Whether the hashes of a key set are independent; docs/verify.md has the reasoning. */
#ifndef _DTAB_CMD_SET_H
#define _DTAB_CMD_SET_H

#include "core/function.h"

#define VERIFY_MAX_RANK		4096

enum verdict {
	VERDICT_INDEPENDENT,
	VERDICT_DEPENDENT,	/* the values of the witnesses obey a linear relation */
	VERDICT_CROWDED,	/* dependent too: there are more keys than they can span */
	VERDICT_UNDECIDED,
};

/**
 * struct certificate - whether a set's hashes are independent, and why
 * @verdict: the answer
 * @entries: the distinct entries of the bottom level that the set reads
 * @dimension: for grid, the most that the unpeeled keys can span
 * @unpeeled: the keys that peeling leaves
 * @nr_witnesses: how many of @witness are used
 * @witness: the indices of a dependent set, no part of which is dependent
 */
struct certificate {
	enum verdict verdict;
	u64 entries, dimension;
	u32 unpeeled, nr_witnesses;
	u32 witness[VERIFY_MAX_RANK];
};

/* How many entries of its last level the tabulation function @fn reads for a key. */
u32 verify_set_tables(const struct dtab *fn);

/* @fn is a tabulation function. Returns 0 or -ENOMEM. */
int verify_set(const struct dtab *fn, const u64 *keys, u32 n, struct certificate *cert);

#endif /* _DTAB_CMD_SET_H */
