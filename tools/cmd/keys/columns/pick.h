/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Picking the columns that were asked for out of a row. */
#ifndef _DTAB_CMD_KEYS_COLUMNS_PICK_H
#define _DTAB_CMD_KEYS_COLUMNS_PICK_H

#include "../options.h"
#include "../rows/cells.h"

/* The columns of a key, in the order of the file. @field is a column's place in the key. */
struct wanted {
	u32 count;
	struct wanted_column {
		u32 column, field;
	} at[KEY_MAX_FIELDS];
};

/**
 * struct picked - a row cut into columns
 * @text: the row
 * @dialect: how it was cut; set only if that has escapes
 * @columns: how many there are
 * @used: the number of the last that is not empty
 * @found: how many of the wanted columns there are
 * @quoted: some column starts with a quote
 * @unclosed: a quote is still open at the end
 * @commented: it ends in a comment
 * @next: the column after the last wanted one, as it stands; NULL if there is none
 * @cell: the wanted columns in the order of the key, without the spaces around them
 */
struct picked {
	struct span text;
	struct dialect dialect;
	u32 columns, used, found;
	bool quoted, unclosed, commented;
	struct span next, cell[KEY_MAX_FIELDS];
};

void pick(struct span text, const struct dialect *d, const struct wanted *w, struct picked *p);

static inline const struct wanted_column *last_wanted(const struct wanted *w)
{
	return &w->at[w->count - 1];
}

/* For a caller that only counts columns, or looks at the first. */
extern const struct wanted first_column;

/**
 * struct judge - questions to the next stage, which knows what a valid key is
 * @fits: whether the picked columns make a key. Gives its number, or a string's length.
 * @is_number: whether a text is a key by itself
 * @context: for @fits
 */
struct judge {
	bool (*fits)(void *context, const struct picked *p, u64 *key);
	bool (*is_number)(struct span text);
	void *context;
};

/* Whether @p has all the columns of @w, with values of the right kind. */
static inline bool has_key(const struct judge *judge, const struct wanted *w,
			   const struct picked *p, u64 *key)
{
	return p->found == w->count && judge->fits(judge->context, p, key);
}

#endif /* _DTAB_CMD_KEYS_COLUMNS_PICK_H */
