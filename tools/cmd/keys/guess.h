/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Guessing the dialect. Unless --delimiter names the separator, the start of a
 * file must show it. Each function here takes one kind of evidence.
 */
#ifndef _DTAB_CMD_KEYS_GUESS_H
#define _DTAB_CMD_KEYS_GUESS_H

#include "columns/names.h"
#include "notes.h"

/* The likelier a character is to be mere text, the later it stands. */
#define KEY_SEPARATORS		"\t;,"

/**
 * struct guess - what is known so far
 * @options: the user's
 * @dialect: the choice. Its separator is 0 until a line has shown it.
 * @of_skipped: the only separator in the last skipped line that has any, or 0
 */
struct guess {
	const struct key_options *options;
	struct dialect dialect;
	char of_skipped;
};

void guess_start(struct guess *g, const struct key_options *o);

/* Excel's first line, such as "sep=;". */
static inline bool is_sep_line(struct span line)
{
	return span_length(line) == 5 && !memcmp(line.start, "sep=", 4);
}

/* Returns whether the file's first @line is such a one, and so holds no key. */
bool guess_from_sep_line(struct guess *g, struct span line, struct notes *n);

void guess_from_skipped(struct guess *g, struct span line);

/* The dialect in which @row is likeliest to be the header. It becomes the choice only if it is. */
struct dialect guess_for_header(const struct guess *g, struct span row);

/* The first row with several columns decides. Returns false if two separators give two keys. */
bool guess_from_row(struct guess *g, struct span row, const struct wanted *w,
		    const struct judge *judge);

/* Warns if the choice seems wrong for @p, a row that gave a key. @first says it is the first. */
void guess_doubt_row(const struct guess *g, const struct picked *p, u64 line, bool first,
		     struct notes *n);

#endif /* _DTAB_CMD_KEYS_GUESS_H */
