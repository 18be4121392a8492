/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The second stage: rows. A row is a line, or several that quotes or backslashes join. */
#ifndef _DTAB_CMD_KEYS_ROWS_ROWS_H
#define _DTAB_CMD_KEYS_ROWS_ROWS_H

#include "../bytes/bytes.h"
#include "cells.h"

/**
 * struct row - one row; it lasts until rows_fill()
 * @text: the row, without its line end
 * @end: where its line end stops; @text.end if it has none. Then zeros follow.
 * @line: the number of its first line
 * @joined: quotes have joined several lines into it
 * @backslashes: it may have one. Most files have none, and their rows need no search.
 */
struct row {
	struct span text;
	const char *end;
	u64 line;
	bool joined, backslashes;
};

static inline bool row_has_end(const struct row *row)
{
	return row->end > row->text.end;
}

/**
 * struct rows - the state of the stage
 * @bytes: the stage before
 * @buf: its text
 * @pos: where the next row starts
 * @end: where the text read so far ends
 * @scanned: this many bytes from @pos are known not to end the row
 * @open: the length of the row so far, if it ends inside quotes; otherwise 0
 * @open_dialect: the dialect for the rest of that row
 * @line: the lines taken so far
 * @row_line: the number of the line at which the last row starts
 * @first_lone_cr: that of the first row to end in a CR alone, or 0
 * @saw_lf: some row has ended in an LF or a CRLF
 * @saw_cr: the text so far has a CR, so an LF is not the only line end to search for
 * @saw_backslash: it has a backslash
 * @whole_ends: do not give a row until its line end is known in full
 * @escapes: a backslash can escape a line end
 * @after_cr: the last line ended with a CR, so an LF that follows belongs to it
 */
struct rows {
	struct bytes *bytes;
	char *buf, *pos, *end;
	size_t scanned, open;
	struct dialect open_dialect;
	u64 line, row_line, first_lone_cr;
	bool saw_lf, saw_cr, saw_backslash, whole_ends, escapes, after_cr;
};

enum rows_status {
	ROWS_ROW,
	ROWS_HUNGRY,	/* call rows_fill(), which may block */
	ROWS_END,
	ROWS_FAULT,	/* in the row at &rows.row_line, unless a read has failed */
};

void rows_init(struct rows *r, struct bytes *bytes, bool whole_ends);
void rows_free(struct rows *r);
/* Goes after bytes_start(). */
void rows_start(struct rows *r, enum key_quotes rule);

enum rows_status rows_next(struct rows *r, struct row *row, struct notes *n);
void rows_fill(struct rows *r);

/*
 * Whether a quote counts depends on the line: those in a title or a comment do
 * not. So a row is first given as one line, and whoever finds that it ends inside
 * a quote calls this. rows_next() then gives the row again, up to the line at
 * whose end no quote of @d is open.
 */
void rows_join(struct rows *r, const struct row *row, const struct dialect *d);

/* Goes after each row that is not joined to the next line. */
static inline void rows_done(struct rows *r, const struct row *row)
{
	r->saw_lf |= row_has_end(row) && row->end[-1] == '\n';
}

/* For a caller that has taken @count whole lines from &rows.pos itself, up to @end. */
static inline void rows_skip(struct rows *r, const char *end, u64 count)
{
	r->pos += end - r->pos;
	r->line += count;
	r->after_cr = false;
}

void rows_doubt_line_ends(const struct rows *r, struct notes *n);

#endif /* _DTAB_CMD_KEYS_ROWS_ROWS_H */
