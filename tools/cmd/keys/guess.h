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
/* Only a header can choose one of these, by having the names under it alone. */
#define KEY_RARE_SEPARATORS	"|\1\x1f"

/**
 * struct guess - what is known so far
 * @options: the user's
 * @dialect: the choice. Its separator is 0 until a line has shown it.
 * @of_skipped: the only separator in the last skipped line that has any, or 0
 * @by_row: a row has made the choice
 * @blanks_guessed: only the header has said that blanks separate
 */
struct guess {
	const struct key_options *options;
	struct dialect dialect;
	char of_skipped;
	bool by_row, blanks_guessed;
};

void guess_start(struct guess *g, const struct key_options *o);

/* Excel's first line, such as "sep=;". */
static inline bool is_sep_line(struct span line)
{
	return span_length(line) == 5 && !memcmp(line.start, "sep=", 4);
}

/* Returns whether the file's first @line is such a one, and so holds no key. */
bool guess_from_sep_line(struct guess *g, struct span line, struct notes *n);

/*
 * The same for such a line that a spreadsheet has saved again, with quotes around
 * it or separators after it. It counts only where it could not be anything else.
 */
bool is_resaved_sep_line(struct span line);
bool guess_from_resaved_sep_line(struct guess *g, struct span line);

void guess_from_skipped(struct guess *g, struct span line);

/* The dialect in which @row is likeliest to be the header. It becomes the choice only if it is. */
struct dialect guess_for_header(const struct guess *g, struct span row);

/*
 * For a @row that lacks a name as it is spelt: tries other letter case, and then
 * rarer separators. Returns whether one has all the names, and if so sets @d and @m.
 */
bool guess_header_loosely(const struct guess *g, struct span row, struct dialect *d,
			  struct match *m);

/* The first row with several columns decides. Returns false if two separators give two keys. */
bool guess_from_row(struct guess *g, struct span row, const struct wanted *w,
		    const struct judge *judge);

/* Warns if the choice seems wrong for @p, a row that gave a key. The first had @columns. */
void guess_doubt_row(const struct guess *g, const struct picked *p, u32 columns, u64 line,
		     struct notes *n);

#endif /* _DTAB_CMD_KEYS_GUESS_H */
