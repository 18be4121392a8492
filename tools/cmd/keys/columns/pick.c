// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Picking the columns that were asked for out of a row. */
#include "pick.h"

const struct wanted first_column = { 1, { { 1, 0 } } };

/**
 * struct progress - how far pick() has come
 * @cutter: the rest of the row
 * @want: the next of the wanted columns
 * @wants_end: the end of those
 * @next_stop: the number of the next column that is kept
 * @used: as in &struct picked
 */
struct progress {
	struct cutter cutter;
	const struct wanted_column *want, *wants_end;
	u32 next_stop, used;
};

/* Takes the cell of the column that was just cut. It began at @start, before any spaces. */
static __always_inline void take_cell(struct progress *at, const char *start, struct span cell,
				      struct picked *p)
{
	const u32 column = at->cutter.column;

	if (column != at->next_stop)
		return;
	if (at->want == at->wants_end) {
		p->next = (struct span){ start, cell.end };
		return;
	}
	do
		p->cell[at->want++->field] = cell;
	while (at->want < at->wants_end && at->want->column == column);
	at->next_stop = at->want < at->wants_end ? at->want->column : column + 1;
}

/* The top bit of each byte of @word that is @c. */
static u64 find_all(u64 word, char c)
{
	word ^= EACH_BYTE((u8)c);
	return ~(((word & EACH_BYTE(0x7f)) + EACH_BYTE(0x7f)) | word) & EACH_BYTE(0x80);
}

static bool is_bare(struct span cell)
{
	return *cell.start != ' ' && *cell.start != '"' && cell.end[-1] != ' ';
}

/*
 * Most cells need nothing but their separators found, which this does for a word
 * of text at a time. It stops at a cell that may have a quote, a space around it
 * or a comment, and leaves that and the rest to cut_cell().
 */
static __always_inline void take_plain_cells(struct progress *at, const struct dialect *d,
					     struct picked *p)
{
	struct cutter *c = &at->cutter;
	const char *word_start = c->rest.start;
	bool last = false;

	for (; !last; word_start += sizeof(u64)) {
		const u64 word = get_unaligned_le64(word_start);
		const size_t left = c->rest.end - word_start;
		u64 ends = find_all(word, d->separator);

		if (d->comments_from && find_byte(word, '#'))
			return;
		last = left < sizeof(u64);
		if (last)
			ends = (ends & (BIT_ULL(8 * left) - 1)) | BIT_ULL(8 * left);
		for (; ends; ends &= ends - 1) {
			const struct span cell = {
				c->rest.start, word_start + __builtin_ctzll(ends) / 8,
			};

			if (cell.start < cell.end) {
				if (!is_bare(cell))
					return;
				at->used = c->column + 1;
			}
			c->column++;
			take_cell(at, cell.start, cell, p);
			c->rest.start = cell.end + 1;
		}
	}
	c->more = false;
}

static __always_inline void take_cells(struct progress *progress, const struct dialect *dialect,
				       struct picked *p, bool mysql)
{
	/* Copies, which the stores to @p cannot change. */
	const struct dialect d = *dialect;
	struct progress at = *progress;
	struct cutter *c = &at.cutter;

	while (c->more) {
		const char *start = c->rest.start;
		const struct span cell = cut_cell(c, &d, mysql);
		const size_t len = span_length(cell);

		/* Blanks at the end of a line start no column. */
		if (d.blanks && !len && c->column > 1) {
			c->column--;
			break;
		}
		if (len && (len != 2 || !has_quotes(d.quotes) || memcmp(cell.start, "\"\"", 2)))
			at.used = c->column;
		take_cell(&at, start, cell, p);
	}
	*progress = at;
}

/* The loop is compiled twice, so that other files do not pay for MySQL's escapes. */
static noinline void take_other_cells(struct progress *at, const struct dialect *d,
				      struct picked *p)
{
	if (d->quotes == QUOTES_MYSQL)
		take_cells(at, d, p, true);
	else
		take_cells(at, d, p, false);
}

static __always_inline void finish(const struct progress *at, const struct wanted *w,
				   struct picked *p)
{
	p->columns = at->cutter.column;
	p->used = at->used;
	p->found = at->want - w->at;
	p->quoted = at->cutter.quoted;
	p->unclosed = at->cutter.unclosed;
	p->commented = at->cutter.commented;
}

void pick(struct span text, const struct dialect *dialect, const struct wanted *w, struct picked *p)
{
	struct progress at = { { text, .more = true }, w->at, w->at + w->count, w->at->column };
	const struct dialect d = *dialect;

	p->text = text;
	p->next.start = NULL;
	if (unlikely(has_escapes(d.quotes)))
		p->dialect = *dialect;
	if (d.separator && !d.rest && !d.blanks &&
	    likely(d.quotes != QUOTES_MYSQL || !span_has(text, '\\')))
		take_plain_cells(&at, &d, p);
	if (at.cutter.more) {
		struct progress rest = at;

		take_other_cells(&rest, dialect, p);
		finish(&rest, w, p);
	} else {
		finish(&at, w, p);
	}
}
