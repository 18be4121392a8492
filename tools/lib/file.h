/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The parts of function files. The command uses the first two. */
#ifndef _DTAB_LIB_FILE_H
#define _DTAB_LIB_FILE_H

#include <dtab/file.h>

#include "core/plan.h"

/* dtab_plan() of a request for a file, in which fastest may have a seed. */
int dtab_file_plan(const struct dtab_params *params, struct dtab_plan *plan, const char **why);

/* What dtab_fingerprint() would return, without the cost of building the tables. */
u64 dtab_file_fingerprint(const struct dtab_plan *plan, const u8 seed[DTAB_SEED_BYTES]);

/*
 * Undoes what mail and editors do to the @len bytes at @text. @words, which has
 * room for @len + 1 bytes, gets a string of words in lower case with spaces between.
 * Every byte that no function file can have becomes a question mark.
 */
void dtab_file_words(const u8 *text, size_t len, char *words);

/* Returns @err, and passes the @reason for an error to a caller who wants it. */
static inline int dtab_file_result(int err, const char *reason, const char **why)
{
	if (err && why)
		*why = reason;
	return err;
}

#endif /* _DTAB_LIB_FILE_H */
