// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Which # begins a comment. Data may start with one too, as the order number #1001 does. */
#include <inttypes.h>

#include "columns.h"

/*
 * Whether a # line is examined, to tell data from a comment. With the options of release
 * 1.0.0 it is not: it is then a comment if keys are numbers, and data if they are strings.
 */
static bool judges_comments(const struct key_options *o)
{
	return o->nr_fields && (o->named || o->packed || o->copying);
}

bool comment_hides_a_quote(const struct columns *c, const struct picked *p)
{
	struct picked whole;

	if (!judges_comments(c->options))
		return false;
	pick_whole(c, p->text, &whole);
	return whole.unclosed && whole.columns <= c->first_columns;
}

/* A formula that failed leaves text that would pass for a comment. */
static bool spreadsheet_error(struct span line)
{
	static const char *const errors[] = {
		"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
	};
	struct cutter c = { line };
	struct span cell = next_cell(&c, &(struct dialect){});
	size_t i;

	for (i = 0; i < ARRAY_SIZE(errors); i++) {
		if (span_is(cell, errors[i], strlen(errors[i])))
			return true;
	}
	return false;
}

/*
 * Whether @text, which starts with a #, is data when it is cut at @separator. It is if
 * it gives a key. It also is if it has the shape of a row, although its key is bad.
 */
static bool is_row_by(const struct columns *c, struct span text, char separator)
{
	const bool numbered = span_length(text) > 1 && is_digit(text.start[1]);
	const struct dialect d = dialect_with(c->guess.dialect, separator);
	const struct wanted_column *first = c->wanted.at;
	struct picked p;
	u64 key;

	pick(text, &d, &c->wanted, &p);
	/* Under csv, releases have dropped such a line unless a digit follows its #. */
	if (p.unclosed)
		return (numbered || (has_escapes(d.quotes) && text.start[1] != ' ')) &&
		       c->first_columns >= p.columns;
	if (has_key(&c->judge, &c->wanted, &p, &key))
		return true;
	/* A comment has a blank after its #. */
	if ((u8)text.start[1] <= ' ' || p.found < c->wanted.count)
		return false;
	if (p.columns > 1 && p.columns == c->first_columns)
		return true;
	p.cell[first->field].start++;
	return numbered && first->column == 1 && c->judge.is_number(p.cell[first->field]);
}

static bool is_row(const struct columns *c, struct span text)
{
	const char *s = text.start + 1;

	/* A newer or a translated formula error, such as #SPILL! or #WERT! */
	while (s < text.end && *s >= 'A' && *s <= 'Z')
		s++;
	if (s > text.start + 1 && s + 1 == text.end && *s == '!')
		return true;
	if (c->guess.dialect.separator)
		return is_row_by(c, text, c->guess.dialect.separator);
	for (s = KEY_SEPARATORS; *s; s++) {
		if (is_row_by(c, text, *s))
			return true;
	}
	return false;
}

bool is_comment(struct columns *c, const struct row *row, struct span text)
{
	const struct key_options *o = c->options;

	if (row->joined || spreadsheet_error(text))
		return false;
	if (c->zeek && o->flow)
		return true;
	if (c->header.labelled || (*c->header.text == '#' && o->named && (u8)text.start[1] <= ' '))
		return true;
	if (judges_comments(o))
		return !is_row(c, text);
	if (key_is_string(o))
		return false;
	if (is_row(c, text) && !c->hidden_rows++)
		c->first_hidden = row->line;
	return true;
}

void comments_doubt_end(const struct columns *c)
{
	if (!c->wanted.count && (c->comments || c->held_line))
		doubt(c->notes, DOUBT_HEADER, 0, "every line starts with #, so no row is read; %s",
		      "if some are rows, spell the names as their header does");
	if (c->hidden_rows)
		doubt(c->notes, DOUBT_HIDDEN, c->first_hidden, "dropped %" PRIu64 " # %s; %s",
		      c->hidden_rows, c->hidden_rows == 1 ? "row as a comment" : "rows as comments",
		      "to keep them, give --field the column's name, or use --keys lines");
}
