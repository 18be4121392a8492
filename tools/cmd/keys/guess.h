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
/* One of these is chosen only if it splits the header into the wanted names, and no other does. */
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

/* Returns whether @line, the file's first, names the separator. It then holds no key. */
bool guess_from_sep_line(struct guess *g, struct span line, struct notes *n);

/*
 * A spreadsheet that saves such a line again adds quotes around it or separators
 * after it. Returns the separator that @line names in that form, or 0.
 */
char resaved_separator(struct span line);
/* Takes that separator, and returns whether there is one. It is only for a line without a key. */
bool guess_from_resaved_sep_line(struct guess *g, struct span line);

void guess_from_skipped(struct guess *g, struct span line);

/*
 * Returns the dialect that splits @row into all the wanted names, or failing that
 * into the most columns. @g is unchanged, because @row may turn out not to be the header.
 */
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

/* Warns if the separator seems wrong for the row @p. The first row had @columns columns. */
void guess_doubt_row(const struct guess *g, const struct picked *p, u32 columns, u64 line,
		     struct notes *n);

#endif /* _DTAB_CMD_KEYS_GUESS_H */
