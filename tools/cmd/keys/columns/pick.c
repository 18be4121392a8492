// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Picking the columns that were asked for out of a row. */
#include "pick.h"

const struct wanted first_column = { 1, { { 1, 0 } } };

void pick(struct span text, const struct dialect *dialect, const struct wanted *w, struct picked *p)
{
	const struct dialect d = *dialect;
	const u32 after = last_wanted(w)->column + 1;
	struct cutter c = { text, .more = true };
	u32 found = 0, used = 0;

	p->text = text;
	p->next.start = NULL;
	while (c.more) {
		const char *start = c.rest.start;
		struct span cell = cut_cell(&c, &d);
		size_t len = span_length(cell);

		/* Blanks at the end of a line start no column. */
		if (d.blanks && !len && c.column > 1) {
			c.column--;
			break;
		}
		if (len && (len != 2 || memcmp(cell.start, "\"\"", 2)))
			used = c.column;
		for (; found < w->count && w->at[found].column == c.column; found++)
			p->cell[w->at[found].field] = cell;
		if (c.column == after)
			p->next = (struct span){ start, cell.end };
	}
	p->columns = c.column;
	p->used = used;
	p->found = found;
	p->unclosed = c.unclosed;
	p->commented = c.commented;
}
