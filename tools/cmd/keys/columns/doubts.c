// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Signs that rows have been merged by stray quotes, or that the last one is cut short. */
#include <inttypes.h>

#include "columns.h"

#define IF_PLAIN	"if quotes are plain text here, use --quotes none, or else --quotes csv"
/* So few lines of a column may look like rows by chance. */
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

	d.no_quotes = true;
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
	u32 columns, rows = 0;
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
		rows += p.columns == columns && has_key(&c->judge, &c->wanted, &p, &key) &&
			(!is_prose(c, line) || is_prose(c, first));
	}
	return 2 * rows >= *lines;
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

void doubt_quotes(struct columns *c, const struct row *row, const struct picked *p)
{
	struct picked plain;
	u32 lines;

	if (c->needs_quotes || c->options->quotes != QUOTES_UNSAID || !c->options->nr_fields ||
	    c->guess.dialect.blanks || doubted(c->notes, DOUBT_QUOTES))
		return;
	if (row->joined && lines_are_rows(c, p->text, &lines) &&
	    (lines > FEW_LINES || !doubles_a_quote(c, p->text))) {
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
		c->needs_quotes = plain.columns > p->columns || doubles_a_quote(c, p->text);
}

/* Where rows differ in length anyway, only a key at the very end is a reason to speak. */
bool is_cut_short(const struct columns *c, const struct row *row, const struct picked *p)
{
	if (row_has_end(row) || p->columns >= c->first_columns || p->commented ||
	    !c->options->nr_fields)
		return false;
	return !c->ragged || !p->next.start;
}

void doubt_cut(const struct columns *c, const struct row *row, const struct picked *p)
{
	if (is_cut_short(c, row, p))
		doubt(c->notes, DOUBT_CUT, row->line,
		      "the last row, '%s', has %u of %u columns and no line end, so %s; %s",
		      shown(p->text), p->columns, c->first_columns,
		      p->next.start ? "it may be cut short" : "its key may be cut short",
		      p->next.start ? "check that the file is whole" :
				      "check that the file is whole, or use --bad-rows FILE");
}
