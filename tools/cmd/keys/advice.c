// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Remedies that take a wider view than the stage that found the fault. */
#include <inttypes.h>

#include "advice.h"

void advise(struct pipeline *p, const struct row *row, enum row_kind kind)
{
	struct notes *n = &p->notes;
	const size_t len = strlen(n->fault);

	if (kind != ROW_BAD)
		return;
	if (!p->columns.first_line && n->maybe_header)
		snprintf(n->fault + len, sizeof(n->fault) - len,
			 ", or drop a title or header with --skip %" PRIu64, row->line);
	else if (p->columns.first_line && header_repeats(&p->columns.header, row->text))
		file_fault(n, "'%s' repeats the header; %s", shown(row->text),
			   "name each of the joined files, or the columns in --field");
}
