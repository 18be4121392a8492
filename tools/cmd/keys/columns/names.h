/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Finding the columns that were asked for by name in a header. */
#ifndef _DTAB_CMD_KEYS_COLUMNS_NAMES_H
#define _DTAB_CMD_KEYS_COLUMNS_NAMES_H

#include "pick.h"

/* A longer name is never found, and no more of a header is kept to know it again. */
#define KEY_HEADER_BYTES	1024

/**
 * struct match - a row, taken for the header under one dialect
 * @column: where each field is, or 0
 * @missing: the first field that is not there, or NULL
 * @doubled: one that is there twice, or NULL
 * @again: the second column of that
 * @columns: how many the row has
 * @unclosed: it ends inside a quote
 */
struct match {
	u32 column[KEY_MAX_FIELDS];
	const struct key_field *missing, *doubled;
	u32 again, columns;
	bool unclosed;
};

/* If @loosely, a name that is not there as it is spelt may be in other case, or in 'quotes'. */
struct match match_names(const struct key_options *o, struct span row, struct dialect d,
			 bool loosely);

#endif /* _DTAB_CMD_KEYS_COLUMNS_NAMES_H */
