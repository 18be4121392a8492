/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* How a dialect cuts a row into cells. */
#ifndef _DTAB_CMD_KEYS_ROWS_CELLS_H
#define _DTAB_CMD_KEYS_ROWS_CELLS_H

#include <linux/unaligned.h>

#include "../options.h"
#include "../text.h"

/**
 * struct dialect - how a file's rows are cut
 * @separator: the first byte of the separator, or 0 for comma, semicolon and tab alike
 * @rest: its other bytes, if it has any
 * @blanks: runs of blanks separate instead, and a quote that is not closed is text
 * @quotes: what quotes and backslashes mean
 * @comments_from: from this column on, a # after a blank ends the line; 0 for never
 */
struct dialect {
	char separator;
	const char *rest;
	bool blanks;
	enum key_quotes quotes;
	u32 comments_from;
};

static inline struct dialect dialect_with(struct dialect d, char separator)
{
	d.separator = separator;
	return d;
}

/* Gives the cells of @rest one by one. @more starts true. */
struct cutter {
	struct span rest;
	u32 column;
	bool more, quoted, unclosed, commented;
};

/* @p is inside quotes. Returns the place after the closing quote, or NULL. */
const char *close_quote(const char *p, const char *end, enum key_quotes rule);

/* Whether an odd number of backslashes come before @p, in the text that begins at @start. */
static inline bool is_escaped(const char *start, const char *p)
{
	const char *run = p;

	while (run > start && run[-1] == '\\')
		run--;
	return (p - run) & 1;
}

static inline bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

/* The lowest bit that is set lies in the first byte of @word that is @c. */
static inline u64 find_byte(u64 word, char c)
{
	word ^= EACH_BYTE((u8)c);
	return (word - EACH_BYTE(1)) & ~word & EACH_BYTE(0x80);
}

/* The next byte that may end a column, or @end. It reads into the text's padding. */
static __always_inline const char *next_stop(const char *p, const char *end,
					     const struct dialect *d)
{
	for (; p < end; p += sizeof(u64)) {
		u64 word = get_unaligned_le64(p), found = find_byte(word, d->separator ?: '\t');

		if (d->comments_from)
			found |= find_byte(word, '#');
		if (unlikely(d->blanks))
			found |= find_byte(word, ' ');
		if (unlikely(!d->separator))
			found |= find_byte(word, ',') | find_byte(word, ';');
		if (found)
			return min(p + __builtin_ctzll(found) / 8, end);
	}
	return end;
}

/* The length of the separator at the stop @p, or 0. */
static __always_inline size_t separator_at(const char *p, const char *end, const struct dialect *d)
{
	size_t rest;

	if (*p == '#' && d->separator != '#')
		return 0;
	if (!d->rest)
		return 1;
	rest = strlen(d->rest);
	return rest < (size_t)(end - p) && !memcmp(p + 1, d->rest, rest) ? 1 + rest : 0;
}

/* next_cell(), for the one loop that every row goes through. @mysql says that @d has that rule. */
static __always_inline struct span cut_cell(struct cutter *c, const struct dialect *d, bool mysql)
{
	const char *p = c->rest.start, *end = c->rest.end, *closed, *kept;
	struct span cell;
	size_t gap = 0;

	c->column++;
	while (p < end && unlikely((*p == ' ' && d->separator != ' ') || (d->blanks && *p == '\t')))
		p++;
	cell.start = p;
	kept = p;
	if (p < end && *p == '"' && has_quotes(d->quotes)) {
		closed = close_quote(p + 1, end, d->quotes);
		c->quoted = true;
		c->unclosed = !closed && !d->blanks;
		p = c->unclosed ? end : closed ?: p;
	}
	for (; (p = next_stop(p, end, d)) < end; p++) {
		gap = separator_at(p, end, d);
		if (mysql && gap && is_escaped(cell.start, p)) {
			gap = 0;
			kept = p + 1;
			continue;
		}
		if (gap)
			break;
		if (*p == '#' && d->comments_from && c->column >= d->comments_from &&
		    (p > c->rest.start || c->column > 1) && is_blank(p[-1])) {
			c->commented = true;
			break;
		}
	}
	c->rest.start = p + gap;
	c->more = gap;
	for (cell.end = p; cell.end > kept && unlikely(cell.end[-1] == ' '); cell.end--)
		;
	return cell;
}

struct span next_cell(struct cutter *c, const struct dialect *d);

/* @line starts inside quotes. Returns whether it also ends inside quotes. */
bool stays_open(struct span line, const struct dialect *d);

/* Whether text follows a closing quote that is on another line than its opening one. */
bool is_torn(struct span row, const struct dialect *d);

/* Under %QUOTES_MYSQL, whether a backslash escapes what stands at @p. */
bool mysql_escapes(const char *p, const char *end, const struct dialect *d);

/*
 * Copies the value of @cell to @out, and returns the end of the copy. That drops
 * each escaping backslash, and the quotes of a cell that is quoted as a whole.
 */
char *unquote(struct span cell, const struct dialect *d, char *out);

#endif /* _DTAB_CMD_KEYS_ROWS_CELLS_H */
