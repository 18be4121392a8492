/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A header that no option has named or skipped. Any text is a key, so it is taken for a row. */
#ifndef _DTAB_CMD_KEYS_COLUMNS_UNNAMED_H
#define _DTAB_CMD_KEYS_COLUMNS_UNNAMED_H

#include "../notes.h"
#include "../rows/rows.h"
#include "pick.h"

/* The first row is compared with this many rows after it. */
#define UNNAMED_ROWS	8

/**
 * struct unnamed - what the first rows have shown; starts zeroed
 * @text: the first of them, fit to print
 * @line: its number, or 0 once it is cleared or warned of
 * @rows: how many there have been
 * @columns: how many the first has
 * @values: a bit for each column that has a name in the first row, and only values below
 * @codes: a bit for each column that has no digit in the first row, and some in every other
 * @filled: a bit for each column that is not empty below the first row
 * @usual: its key is a usual name of a column
 * @whole_lines: whole lines are the keys, which takes more evidence
 */
struct unnamed {
	char text[ESCAPED_BYTES];
	u64 line;
	u32 rows, columns;
	u64 values, codes, filled;
	bool usual, whole_lines;
};

/* Takes one of the first rows that gave a key. */
void unnamed_add(struct unnamed *u, const struct row *row, const struct picked *p,
		 const struct key_options *o, const struct dialect *d, struct notes *n);
/* Warns if the first of them seems to be a header. */
void unnamed_end(struct unnamed *u, struct notes *n);

#endif /* _DTAB_CMD_KEYS_COLUMNS_UNNAMED_H */
