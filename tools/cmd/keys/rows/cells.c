// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Cutting a row into cells. Quotes follow RFC 4180, and what it forbids is
 * taken as text, as in: 7,5" disk. libcsv reads such rows otherwise, which
 * would change seeded values: to it, "a"b,1 is the start of one long column.
 */
#include "cells.h"

const char *close_quote(const char *p, const char *end)
{
	while ((p = memchr(p, '"', end - p)) && ++p < end && *p == '"')
		p++;
	return p;
}

struct span next_cell(struct cutter *c, const struct dialect *d)
{
	return cut_cell(c, d);
}

bool stays_open(struct span line, const struct dialect *d)
{
	struct cutter c = { { close_quote(line.start, line.end), line.end }, .more = true };

	while (c.rest.start && c.more)
		next_cell(&c, d);
	return !c.rest.start || c.unclosed;
}

static bool is_quoted(struct span cell)
{
	return span_length(cell) && *cell.start == '"' &&
	       close_quote(cell.start + 1, cell.end) == cell.end;
}

bool is_torn(struct span row, const struct dialect *d)
{
	struct cutter c = { row, .more = true };

	while (c.more) {
		struct span cell = next_cell(&c, d);

		if (!is_quoted(cell) && (memchr(cell.start, '\n', span_length(cell)) ||
					 memchr(cell.start, '\r', span_length(cell))))
			return true;
	}
	return false;
}

char *unquote(struct span cell, char *out)
{
	const char *p;

	if (!is_quoted(cell))
		return mempcpy(out, cell.start, span_length(cell));
	for (p = cell.start + 1; p < cell.end - 1; p++) {
		*out++ = *p == '\r' ? '\n' : *p;
		p += *p == '"' || (*p == '\r' && p[1] == '\n');
	}
	return out;
}
