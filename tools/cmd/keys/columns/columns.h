/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The third stage: the header, and the columns that were asked for. */
#ifndef _DTAB_CMD_KEYS_COLUMNS_COLUMNS_H
#define _DTAB_CMD_KEYS_COLUMNS_COLUMNS_H

#include <inttypes.h>

#include "../guess.h"
#include "../rows/rows.h"
#include "header.h"
#include "unnamed.h"

/**
 * struct columns - the state of the stage, for one file
 * @options: the user's
 * @notes: where its faults and warnings go
 * @judge: asks the next stage whether a row has a key
 * @guess: the dialect
 * @header: the header, or the last skipped line
 * @wanted: the key's columns; for named ones, empty until the header is read
 * @held: a # line that has the names only loosely, while there is no better header
 * @held_line: its number, or 0
 * @unnamed: looks for a header that no option has named
 * @zeek: the file is a log of Zeek's
 * @rows: how many have given a key
 * @after_bad: the last row was bad
 * @ragged: some row with a key had more or fewer columns than the first
 * @needs_quotes: the header or a row has shown that its writer quotes as CSV does
 * @likely_quotes: the rule that a warning has named, or %QUOTES_UNSAID
 * @first_line: the number of the header or the first line with a key, or 0
 * @first_columns: its columns
 * @first_grouped: whether its key and the next column could be one number
 * @comments: the # lines that were dropped
 * @hidden_rows: those that look like rows
 * @first_hidden: the number of the first
 */
struct columns {
	const struct key_options *options;
	struct notes *notes;
	struct judge judge;
	struct guess guess;
	struct header header;
	struct wanted wanted;
	struct header held;
	u64 held_line;
	struct unnamed unnamed;
	bool zeek;
	u64 rows;
	bool after_bad, ragged, needs_quotes;
	enum key_quotes likely_quotes;
	u64 first_line;
	u32 first_columns;
	bool first_grouped;
	u64 comments, hidden_rows, first_hidden;
};

void columns_start(struct columns *c, const struct key_options *o, struct judge judge,
		   struct notes *n);

/* Says what @row is. For %ROW_KEY, @p gets its columns. After %ROW_OPEN, call rows_join(). */
enum row_kind columns_take(struct columns *c, const struct row *row, struct picked *p);
/* Goes after columns_take(), once @p has really given a key. */
void columns_accept(struct columns *c, const struct row *row, const struct picked *p);
/* Goes instead, if it has not. */
void columns_reject(struct columns *c, const struct row *row);
/* Gives the warnings that need the whole file. */
void columns_end(struct columns *c);

/* pick() for a row in which a # is just text. */
static inline void pick_whole(const struct columns *c, struct span text, struct picked *p)
{
	struct dialect d = c->guess.dialect;

	d.comments_from = 0;
	pick(text, &d, &c->wanted, p);
}

/* start.c: the lines before the first key. */
void start_want(struct columns *c, const u32 *numbers);
/* Whether @row is skipped, or names the separator. */
bool start_skips(struct columns *c, const struct row *row);
/*
 * Takes a row that may be the header, and finds the named columns in it. Returns
 * %ROW_KEY if the header was the line that is held, so that @row is still to be read.
 */
enum row_kind start_read_header(struct columns *c, const struct row *row);
/*
 * In a header such as "# a b", the # is either a mark or the name of a column. Here the
 * first row decides: it is a mark if @row has two columns, and a name if it has three.
 */
enum row_kind start_settle_mark(struct columns *c, struct span row);

/* comments.c: whether @row is a comment. @text is @row, trimmed, and starts with a #. */
bool is_comment(struct columns *c, const struct row *row, struct span text);
/* As in 7,Flat #3,"two lines", what looks like a comment may be the rest of the row. */
bool comment_hides_a_quote(const struct columns *c, const struct picked *p);
/* At the end of the file. */
void comments_doubt_end(const struct columns *c);

/* escapes.c: warns if @row, which @d has cut into @p, seems to need a rule with backslashes. */
void doubt_escapes(struct columns *c, const struct row *row, const struct dialect *d,
		   const struct picked *p);

/* doubts.c: rows that give a key, but may be merged, cut or no data. @p is cut from @row. */
void doubt_quotes(struct columns *c, const struct row *row, const struct picked *p);
/* Warns if @p has too few or too many columns, in a way that may spoil its key. */
void doubt_length(const struct columns *c, const struct row *row, const struct picked *p);
/* With --bad-rows, a row that is likely to give a wrong key gives none. Returns its kind. */
enum row_kind set_doubtful_aside(const struct columns *c, const struct row *row,
				 const struct picked *p);

/* R writes the names of rows in a first column, which the header lacks. */
bool has_row_names(const struct columns *c, const struct picked *p);
#define ROW_NAMES	"'%s' starts with a row's name, which the header lacks; " \
			"give every column by number, one higher, with --skip %" PRIu64

/* Whether @row is a rule or a count of rows, as a database's shell prints around a table. */
bool is_ornament_slowly(struct span row);
#define NO_DATA		"'%s' is no data; remove it"

static inline bool is_ornament(struct span row)
{
	const char last = row.start < row.end ? row.end[-1] : 0;

	return unlikely(last == '-' || last == '+' || last == '|' || last == ')') &&
	       is_ornament_slowly(row);
}

#endif /* _DTAB_CMD_KEYS_COLUMNS_COLUMNS_H */
