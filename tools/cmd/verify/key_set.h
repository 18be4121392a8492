/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Key files as a set. */
#ifndef _DTAB_CMD_KEY_SET_H
#define _DTAB_CMD_KEY_SET_H

#include "../keys/keys.h"
#include "core/function.h"

#define VERIFY_MAX_KEYS		10000000
#define VERIFY_MAX_TEXT		((size_t)1 << 30)

/**
 * struct key_set - distinct keys, in input order
 * @count: how many
 * @repeats: how many more were read, each equal to one of these
 * @keys: the keys; for strings, what they reduce to, which may not be distinct
 * @text: the strings laid end to end, or %NULL if the keys are integers
 * @start: where each string starts in @text, and where the last one ends
 */
struct key_set {
	u32 count, repeats;
	u64 *keys;
	char *text;
	u32 *start;
};

/* Returns 0 or, after a message, an exit status. Free @set either way. */
int key_set_read(struct key_set *set, const struct dtab *fn, const struct key_options *o,
		 const char *seed_file, char *const *paths, size_t nr_paths);
void key_set_free(struct key_set *set);

#endif /* _DTAB_CMD_KEY_SET_H */
