// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The lines before the keys: what is skipped, and the header that names columns. */
#include <inttypes.h>

#include "columns.h"

static int by_column(const void *a, const void *b)
{
	const struct wanted_column *first = a, *second = b;

	return first->column - second->column;
}

void start_want(struct columns *c, const u32 *numbers)
{
	struct wanted *w = &c->wanted;

	for (w->count = 0; w->count < c->options->nr_fields; w->count++)
		w->at[w->count] = (struct wanted_column){ numbers[w->count], w->count };
	if (!w->count)
		*w = first_column;
	qsort(w->at, w->count, sizeof(*w->at), by_column);
	c->guess.dialect.comments_from = key_is_string(c->options) ? 0 : last_wanted(w)->column;
}

bool start_skips(struct columns *c, const struct row *row)
{
	struct span text = row->text;

	if (row->line == 1)
		c->zeek = text_strip_start(&text, "#separator ");
	if (row->line == 1 && guess_from_sep_line(&c->guess, row->text, c->notes))
		return true;
	if (row->line > c->options->skip)
		return false;
	header_remember(&c->header, row->text);
	guess_from_skipped(&c->guess, row->text);
	return true;
}

/**
 * struct reading - a line, taken for the header
 * @line: all of it
 * @names: what follows its label, if it has one
 * @dialect: the likeliest way to cut it
 * @match: where the names are in that dialect
 * @loose: they are there only in other case, or between rarer separators
 */
struct reading {
	struct span line, names;
	struct dialect dialect;
	struct match match;
	bool loose;
};

static struct reading read_names(const struct columns *c, struct span line)
{
	struct reading r = { line, line };

	header_drop_label(&r.names);
	r.dialect = guess_for_header(&c->guess, r.names);
	r.match = match_names(c->options, r.names, r.dialect, false);
	if (r.match.missing && !r.match.unclosed)
		r.loose = guess_header_loosely(&c->guess, r.names, &r.dialect, &r.match);
	return r;
}

static void adopt(struct columns *c, const struct reading *r, u64 line)
{
	const struct dialect *d = &r->dialect;
	struct picked p;

	pick(text_trim(r->names), d, &first_column, &p);
	c->guess.blanks_guessed = d->blanks && !c->options->blanks;
	c->guess.dialect = *d;
	start_want(c, r->match.column);
	c->needs_quotes = p.quoted;
	c->first_line = line;
	c->first_columns = r->match.columns;
	c->header.labelled = r->names.start != r->line.start;
	c->header.marked = (d->blanks || d->separator == ' ') && span_is(p.cell[0], "#", 1);
	header_remember_names(&c->header, r->line);
}

/* A comment may just mention the names, so it is the header only if no better one follows. */
static enum row_kind hold(struct columns *c, const struct reading *r, u64 line)
{
	if (c->zeek || r->match.doubled || span_length(r->line) > KEY_HEADER_BYTES)
		return ROW_COMMENT;
	header_remember(&c->held, r->line);
	c->held_line = line;
	return ROW_HELD;
}

static enum row_kind adopt_held(struct columns *c)
{
	const struct reading r = read_names(c, header_text(&c->held));

	adopt(c, &r, c->held_line);
	return ROW_KEY;
}

enum row_kind start_read_header(struct columns *c, const struct row *row)
{
	const struct reading r = read_names(c, row->text);
	const struct match *m = &r.match;
	const struct span text = text_trim(r.names);
	struct picked p;

	pick(text, &r.dialect, &first_column, &p);
	if (!p.used)
		return ROW_EMPTY;
	if (*text.start == '#' && r.loose)
		return hold(c, &r, row->line);
	if (*text.start == '#' && (m->missing || m->unclosed))
		return c->held_line && is_digit(text.start[1]) ? adopt_held(c) : ROW_COMMENT;
	doubt_escapes(c, row, &r.dialect, &p);
	if (m->unclosed)
		return ROW_OPEN;
	if (m->missing && c->held_line)
		return adopt_held(c);
	if (m->missing)
		return file_fault(c->notes, FLAW_LAYOUT, "the header '%s' has no column '%s'; %s",
				  shown(r.names), escaped(m->missing->name, m->missing->name_len),
				  "check the name and --delimiter, or give the column's number");
	if (m->doubled)
		return file_fault(c->notes, FLAW_FILE,
				  "the header has '%s' in columns %u and %u; %s%" PRIu64,
				  escaped(m->doubled->name, m->doubled->name_len),
				  m->column[m->doubled - c->options->fields], m->again,
				  "give every column by number, with --skip ", row->line);
	adopt(c, &r, row->line);
	return ROW_HEAD;
}

enum row_kind start_settle_mark(struct columns *c, struct span row)
{
	const struct wanted_column *at = c->wanted.at;
	u32 numbers[KEY_MAX_FIELDS], i;
	struct picked p;

	pick_whole(c, row, &p);
	c->header.marked = false;
	if (p.columns == c->first_columns)
		return ROW_KEY;
	for (i = 0; i < c->wanted.count; i++)
		numbers[at[i].field] = at[i].column - !!c->options->fields[at[i].field].name;
	start_want(c, numbers);
	if (p.columns == --c->first_columns && at[0].column)
		return ROW_KEY;
	return file_fault(c->notes, FLAW_FILE,
			  "'%s' does not show whether the header's # is a column; %s%" PRIu64,
			  shown(row), "give every column by number, with --skip ", c->first_line);
}
