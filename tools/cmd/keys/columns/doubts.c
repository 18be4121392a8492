// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Signs that a row with a key is merged by stray quotes, cut short, or no data at all. */
#include <inttypes.h>

#include "columns.h"

#define IF_PLAIN	"if quotes are plain text here, use --quotes none, or else --quotes csv"
/* Up to this many lines of one quoted column may look like rows by chance. */
#define FEW_LINES	4

static struct span take_line(struct span *text)
{
	struct span line = { text->start, text->start };

	while (line.end < text->end && *line.end != '\n' && *line.end != '\r')
		line.end++;
	text->start = line.end + (line.end < text->end);
	return line;
}

static void pick_unquoted(const struct columns *c, struct span line, struct picked *p)
{
	struct dialect d = c->guess.dialect;

	d.quotes = QUOTES_NONE;
	d.comments_from = 0;
	pick(line, &d, &c->wanted, p);
}

/* Prose has a blank after each comma. */
static bool is_prose(const struct columns *c, struct span line)
{
	const char mark[] = { c->guess.dialect.separator, ' ' };

	return *mark != '\t' && memmem(line.start, span_length(line), mark, sizeof(mark));
}

/* Whether the first line of @text, and most others, would each be a row if quotes were text. */
static bool lines_are_rows(const struct columns *c, struct span text, u32 *lines)
{
	const struct span first = take_line(&text);
	u32 columns, rows = 0, others = 0;
	struct picked p;
	u64 key;

	pick_unquoted(c, first, &p);
	columns = c->first_columns ?: p.columns;
	if (p.columns != columns)
		return false;
	for (*lines = 1; text.start < text.end;) {
		const struct span line = take_line(&text);

		if (!span_length(line))
			continue;
		++*lines;
		pick_unquoted(c, line, &p);
		/* A row's own text may have a separator, so a longer line shows nothing. */
		if (p.columns > columns)
			continue;
		if (p.columns == columns && has_key(&c->judge, &c->wanted, &p, &key) &&
		    (!is_prose(c, line) || is_prose(c, first)))
			rows++;
		else
			others++;
	}
	return rows > others;
}

/* Only a writer of CSV doubles a quote inside a column. */
static bool doubles_a_quote(const struct columns *c, struct span text)
{
	struct cutter cutter = { text, .more = true };

	while (cutter.more) {
		const struct span cell = next_cell(&cutter, &c->guess.dialect);

		if (span_length(cell) > 3 && *cell.start == '"' &&
		    memmem(cell.start + 1, span_length(cell) - 2, "\"\"", 2))
			return true;
	}
	return false;
}

/* Whether the @lines lines of @text could look like rows by chance, and be one row after all. */
static bool may_be_chance(const struct columns *c, struct span text, u32 lines)
{
	if (doubles_a_quote(c, text))
		return c->needs_quotes || lines <= FEW_LINES;
	/* Text has commas, but rarely a tab in each of several lines. */
	return c->needs_quotes && lines <= (c->guess.dialect.separator == '\t' ? 2 : FEW_LINES);
}

void doubt_quotes(struct columns *c, const struct row *row, const struct picked *p)
{
	struct picked plain;
	u32 lines;

	if ((c->needs_quotes && !row->joined) || c->options->quotes != QUOTES_UNSAID ||
	    !c->options->nr_fields || c->guess.dialect.blanks || doubted(c->notes, DOUBT_QUOTES))
		return;
	if (row->joined && lines_are_rows(c, p->text, &lines) &&
	    !may_be_chance(c, p->text, lines)) {
		doubt(c->notes, DOUBT_QUOTES, row->line,
		      "quotes join %u lines into the row '%s', but they look like rows; %s", lines,
		      shown(p->text), IF_PLAIN);
		return;
	}
	pick_unquoted(c, p->text, &plain);
	if (p->commented)
		return;
	if (!row->joined && p->columns < c->first_columns && plain.columns == c->first_columns)
		doubt(c->notes, DOUBT_QUOTES, row->line,
		      "quotes join columns of '%s', so that it has too few; %s", shown(p->text),
		      IF_PLAIN);
	else
		c->needs_quotes |= plain.columns > p->columns || doubles_a_quote(c, p->text);
}

/* In a file whose rows differ in length anyway, only a key at the very end counts as cut. */
static bool is_cut_short(const struct columns *c, const struct row *row, const struct picked *p)
{
	if (p->columns >= c->first_columns || p->commented || !c->options->nr_fields)
		return false;
	if (!row_has_end(row))
		return !c->ragged || !p->next.start;
	return c->options->named && !c->ragged && !p->next.start && !c->guess.dialect.blanks;
}

bool has_row_names(const struct columns *c, const struct picked *p)
{
	return c->options->named && c->rows <= 1 && p->used == c->first_columns + 1 &&
	       *c->header.text == '"' && *p->text.start == '"';
}

void doubt_length(const struct columns *c, const struct row *row, const struct picked *p)
{
	const struct key_options *o = c->options;

	/* Then the quotes have made it short. */
	if (p->quoted && doubted(c->notes, DOUBT_QUOTES))
		return;
	if (is_cut_short(c, row, p))
		doubt(c->notes, DOUBT_CUT, row->line, "'%s' has %u of %u columns%s, so %s; %s",
		      shown(p->text), p->columns, c->first_columns,
		      row_has_end(row) ? "" : " and no line end",
		      p->next.start ? "it may be cut short" : "its key may be cut short",
		      p->next.start ? "check that the file is whole" :
				      "check that the file is whole, or use --bad-rows FILE");
	else if (has_row_names(c, p))
		doubt(c->notes, DOUBT_SEPARATOR, row->line, ROW_NAMES, shown(p->text),
		      c->first_line);
	else if (o->named && o->has_text && p->columns > c->first_columns && p->next.start &&
		 span_length(p->next) && last_wanted(&c->wanted)->column == c->first_columns)
		doubt(c->notes, DOUBT_SEPARATOR, row->line,
		      "'%s' has more words than the header, so its key may be the wrong one; %s",
		      shown(p->text), "quote the text that has blanks");
}

bool is_ornament_slowly(struct span row)
{
	static const char *const counts[] = {
		" row)", " rows)", " row affected)", " rows affected)", " row(s) affected)", NULL,
	};
	const char *p = row.start;

	if (*p == '(') {
		while (is_digit(*++p))
			;
		return p > row.start + 1 && text_is_one_of((struct span){ p, row.end }, counts);
	}
	while (p < row.end && *p && strchr("-+|:,; \t", *p))
		p++;
	return p == row.end && memmem(row.start, span_length(row), "---", 3);
}

enum row_kind set_doubtful_aside(const struct columns *c, const struct row *row,
				 const struct picked *p)
{
	if (is_ornament(p->text))
		return bad_row(c->notes, FLAW_NO_VALUE, NO_DATA, shown(p->text));
	if (!p->next.start && is_cut_short(c, row, p))
		return bad_row(c->notes, FLAW_VALUE, "'%s' may be cut short inside its key; %s",
			       shown(p->text), "check that the file is whole");
	/* A summary under the table is a table of its own. */
	if (c->after_bad && c->options->named && p->columns + 1 < c->first_columns && !c->ragged &&
	    !p->commented && !c->options->blanks)
		return bad_row(c->notes, FLAW_VALUE, "'%s' has too few columns; remove it",
			       shown(p->text));
	return ROW_KEY;
}
