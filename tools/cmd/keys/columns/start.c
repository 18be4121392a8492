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
	if (row->line == 1 && guess_from_sep_line(&c->guess, row->text, c->notes))
		return true;
	if (row->line > c->options->skip)
		return false;
	header_remember(&c->header, row->text);
	guess_from_skipped(&c->guess, row->text);
	return true;
}

enum row_kind start_read_header(struct columns *c, const struct row *row)
{
	struct span names = row->text;
	const bool labelled = header_drop_label(&names);
	const struct dialect d = guess_for_header(&c->guess, names);
	const struct match m = match_names(c->options, names, d);
	const struct span text = text_trim(names);
	struct picked p;

	pick(text, &d, &first_column, &p);
	if (!p.used)
		return ROW_EMPTY;
	if (*text.start == '#' && (m.missing || m.unclosed))
		return ROW_COMMENT;
	if (m.unclosed)
		return ROW_OPEN;
	if (m.missing)
		return file_fault(c->notes, "the header '%s' has no column '%s'; %s%" PRIu64,
				  shown(names), escaped(m.missing->name, m.missing->name_len),
				  "check --field and --delimiter, or drop a title with --skip ",
				  row->line);
	if (m.doubled)
		return file_fault(c->notes,
				  "the header has '%s' in columns %u and %u; pick one by number",
				  escaped(m.doubled->name, m.doubled->name_len),
				  m.column[m.doubled - c->options->fields], m.again);
	c->guess.dialect = d;
	start_want(c, m.column);
	c->first_line = row->line;
	c->first_columns = m.columns;
	c->header.labelled = labelled;
	c->header.marked = (d.blanks || d.separator == ' ') && span_is(p.cell[0], "#", 1);
	header_remember_names(&c->header, row->text);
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
	return file_fault(c->notes, "'%s' does not show whether the header's # is a column; %s",
			  shown(row), "give --field numbers, and drop the header with --skip");
}
