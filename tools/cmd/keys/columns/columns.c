// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From a row to the columns of its key. Whatever could mean two different keys is refused. */
#include <inttypes.h>

#include "columns.h"

void columns_start(struct columns *c, const struct key_options *o, struct judge judge,
		   struct notes *n)
{
	u32 numbers[KEY_MAX_FIELDS], i;

	*c = (struct columns){ o, n, judge };
	guess_start(&c->guess, o);
	for (i = 0; i < o->nr_fields; i++)
		numbers[i] = o->fields[i].column;
	if (!o->named)
		start_want(c, numbers);
}

static bool is_digits(struct span s, size_t least, size_t most)
{
	if (!s.start || span_length(s) < least || span_length(s) > most)
		return false;
	while (s.start < s.end && is_digit(*s.start))
		s.start++;
	return s.start == s.end;
}

/* Whether the key and the next column read as one number, such as 1,234. */
static bool grouped(const struct columns *c, const struct picked *p)
{
	const struct span *key = &p->cell[last_wanted(&c->wanted)->field];

	return is_digits(p->next, 3, 3) && is_digits(*key, 1, 3) && *key->end == ',';
}

static enum row_kind several_columns(const struct columns *c, const struct picked *p)
{
	u64 key;

	if (grouped(c, p))
		return bad_row(c->notes, FLAW_VALUE, "'%s' may be %s; %s", shown(p->text),
			       "one number with grouped digits, or several columns",
			       "remove the commas, or pick a column with --field");
	return bad_row(c->notes, has_key(&c->judge, &c->wanted, p, &key) ? FLAW_VALUE : FLAW_LAYOUT,
		       "'%s' has several columns; pick one with --field", shown(p->text));
}

/*
 * A stray separator would move another column, or a part of the key, into its
 * place. Logs, though, end in free text.
 */
static bool shifted(const struct columns *c, const struct picked *p)
{
	if (c->guess.dialect.blanks)
		return false;
	if (p->used > c->first_columns)
		return last_wanted(&c->wanted)->column > 1 || c->options->named || grouped(c, p);
	return p->columns < c->first_columns && c->first_grouped;
}

static enum row_kind check_shape(const struct columns *c, const struct picked *p)
{
	const u32 nr_fields = c->options->nr_fields;

	if (!p->used)
		return ROW_EMPTY;
	if (p->unclosed)
		return bad_row(c->notes, FLAW_QUOTE, "'%s' opens a quote and does not close it; %s",
			       shown(p->text), "keep each key on one line");
	if (!nr_fields && p->used > 1)
		return several_columns(c, p);
	if (p->found < c->wanted.count)
		return bad_row(c->notes, FLAW_LAYOUT, "'%s' has no column %u; %s", shown(p->text),
			       c->wanted.at[p->found].column, "check the column and --delimiter");
	if (unlikely(p->columns > c->first_columns) && !c->rows && !c->options->blanks &&
	    has_row_names(c, p))
		return file_fault(c->notes, FLAW_FILE, ROW_NAMES, shown(p->text), c->first_line);
	if (c->guess.blanks_guessed && p->columns != c->first_columns && !p->commented)
		return bad_row(c->notes, FLAW_LAYOUT,
			       "'%s' and line %" PRIu64 " have %u and %u words; %s",
			       shown(p->text), c->first_line, p->columns, c->first_columns,
			       "if blanks do separate the columns, say so with --delimiter blank");
	if (nr_fields && c->first_line && shifted(c, p))
		return bad_row(c->notes, FLAW_VALUE,
			       "'%s' and line %" PRIu64 " have %u and %u columns; %s",
			       shown(p->text), c->first_line, p->columns, c->first_columns,
			       "quote text that holds a separator, and do not group digits");
	return ROW_KEY;
}

/* @text is what counts of @row. */
static enum row_kind cut_row(struct columns *c, const struct row *row, struct span text,
			     struct picked *p)
{
	const struct key_options *o = c->options;
	struct dialect *d = &c->guess.dialect;
	const bool guessing = o->nr_fields && !o->named && !d->separator;
	const bool clear = !guessing || guess_from_row(&c->guess, text, &c->wanted, &c->judge);
	enum row_kind kind;

	/* A row that got to a second line had no comment in its first. */
	if (row->joined)
		pick_whole(c, text, p);
	else
		pick(text, d, &c->wanted, p);
	if (unlikely(row->backslashes))
		doubt_escapes(c, row, d, p);
	if (o->nr_fields && (p->unclosed || (p->commented && comment_hides_a_quote(c, p)))) {
		/* The separator is settled by the whole row. */
		d->separator = guessing ? 0 : d->separator;
		return ROW_OPEN;
	}
	if (!clear)
		return file_fault(c->notes, FLAW_FILE,
				  "'%s' gives different keys by different separators; %s",
				  shown(text), "name one with --delimiter, or quote the text");
	kind = check_shape(c, p);
	if (unlikely(row->joined) && (kind == ROW_KEY || o->bad_rows) && is_torn(text, d))
		return file_fault(c->notes, FLAW_QUOTE,
				  "'%s' opens a quote that no column closes; %s", shown(text),
				  "quote the whole column, and write the quote in it twice");
	if (unlikely(p->quoted) && (kind == ROW_KEY || o->bad_rows))
		doubt_quotes(c, row, p);
	return o->bad_rows && kind == ROW_KEY ? set_doubtful_aside(c, row, p) : kind;
}

static noinline enum row_kind take_row(struct columns *c, const struct row *row, struct picked *p)
{
	const struct key_options *o = c->options;
	const struct span trimmed = text_trim(row->text);
	enum row_kind kind;

	/* In release 1.0.0, a column of strings that holds only odd blanks is a key. */
	if (!span_length(trimmed) && (!key_is_string(o) || o->named || o->packed))
		return ROW_EMPTY;
	kind = o->named ? header_again(&c->header, &c->guess.dialect, row->text) : ROW_KEY;
	if (kind == ROW_FAULT)
		return file_fault(c->notes, FLAW_FILE,
				  "'%s' is a header, but not that of line %" PRIu64 "; %s",
				  shown(row->text), c->first_line, IF_JOINED);
	if (kind != ROW_KEY)
		return kind;
	if (span_length(trimmed) && *trimmed.start == '#' && is_comment(c, row, trimmed))
		return ROW_COMMENT;
	if (c->header.marked && start_settle_mark(c, row->text) != ROW_KEY)
		return ROW_FAULT;
	/* With --field a leading tab is a separator; without, it is a blank. */
	return cut_row(c, row, o->nr_fields ? row->text : trimmed, p);
}

static enum row_kind take_any(struct columns *c, const struct row *row, struct picked *p)
{
	enum row_kind kind;

	if (!c->first_line && !c->rows && !row->joined && start_skips(c, row))
		return ROW_HEAD;
	if (!c->wanted.count) {
		kind = start_read_header(c, row);
		if (kind != ROW_KEY)
			return kind;
	}
	if (!key_is_whole_line(c->options))
		return take_row(c, row, p);
	p->text = row->text;
	p->columns = 0;
	return ROW_KEY;
}

enum row_kind columns_take(struct columns *c, const struct row *row, struct picked *p)
{
	const enum row_kind kind = take_any(c, row, p);

	if (likely(kind != ROW_COMMENT))
		return kind;
	c->comments++;
	/* Zeek's tools refuse a log that lacks any of the # lines that it began with. */
	return c->zeek && !c->rows ? ROW_HEAD : kind;
}

void columns_accept(struct columns *c, const struct row *row, const struct picked *p)
{
	const struct key_options *o = c->options;
	struct picked whole;

	if (unlikely(!c->first_line) && !key_is_whole_line(o)) {
		pick_whole(c, p->text, &whole);
		c->first_line = row->line;
		c->first_columns = whole.columns;
		c->first_grouped = !key_is_string(o) && grouped(c, p);
	}
	if (unlikely(c->rows++ <= UNNAMED_ROWS) && !o->named &&
	    (o->has_text || key_is_whole_line(o)))
		unnamed_add(&c->unnamed, row, p, o, &c->guess.dialect, c->notes);
	/* A whole line was not cut, so @p says nothing of its columns. */
	if (unlikely(c->rows == 1 || p->columns != c->first_columns || p->columns == 1) &&
	    !key_is_whole_line(o)) {
		guess_doubt_row(&c->guess, p, c->first_columns, row->line, c->notes);
		doubt_length(c, row, p);
		c->ragged |= p->columns != c->first_columns && !p->commented;
	}
	c->after_bad = false;
	if (o->has_text && is_ornament(p->text))
		doubt(c->notes, DOUBT_ORNAMENT, row->line,
		      "'%s' is no data, but is taken as a row; %s", shown(p->text),
		      "set such rows aside with --bad-rows FILE");
	if (unlikely(c->zeek) && o->nr_fields && *row->text.start == '#')
		doubt(c->notes, DOUBT_HEADER, row->line, "Zeek's '%s' is taken as a row; %s",
		      shown(row->text), "give the columns by name");
	if (header_may_end(&c->header, p->text))
		header_doubt_row(&c->header, p->text, p->columns > c->first_columns, row->line,
				 c->notes);
}

void columns_reject(struct columns *c, const struct row *row)
{
	c->after_bad = true;
	if (is_ornament(row->text))
		bad_row(c->notes, FLAW_NO_VALUE, NO_DATA, shown(row->text));
	else if (c->first_line && header_repeats(&c->header, row->text))
		bad_row(c->notes, FLAW_VALUE, "'%s' repeats the header; %s", shown(row->text),
			"name each of the joined files, or give the columns by name");
	/* A row that is set aside, such as a title, must not choose the separator for the rest. */
	if (c->guess.by_row && !c->first_line)
		c->guess.dialect.separator = 0;
}

void columns_end(struct columns *c)
{
	unnamed_end(&c->unnamed, c->notes);
	comments_doubt_end(c);
}
