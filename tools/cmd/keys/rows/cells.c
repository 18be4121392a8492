// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Cutting a row into cells. Quotes follow RFC 4180, and what it forbids is
 * taken as text, as in: 7,5" disk. libcsv reads such rows otherwise, which
 * would change seeded values: to it, "a"b,1 is the start of one long column.
 */
#include "cells.h"

static noinline const char *close_escaped_quote(const char *p, const char *end)
{
	for (; p < end; p++) {
		if (*p == '"' && (p + 1 == end || p[1] != '"'))
			return p + 1;
		p += *p == '"' || *p == '\\';
	}
	return NULL;
}

const char *close_quote(const char *p, const char *end, enum key_quotes rule)
{
	if (unlikely(rule == QUOTES_BACKSLASH))
		return close_escaped_quote(p, end);
	while ((p = memchr(p, '"', end - p)) && ++p < end && *p == '"')
		p++;
	return p;
}

struct span next_cell(struct cutter *c, const struct dialect *d)
{
	return cut_cell(c, d, d->quotes == QUOTES_MYSQL);
}

bool stays_open(struct span line, const struct dialect *d)
{
	struct cutter c = {
		{ close_quote(line.start, line.end, d->quotes), line.end }, .more = true,
	};

	while (c.rest.start && c.more)
		next_cell(&c, d);
	return !c.rest.start || c.unclosed;
}

static bool is_quoted(struct span cell, const struct dialect *d)
{
	return span_length(cell) && *cell.start == '"' && has_quotes(d->quotes) &&
	       close_quote(cell.start + 1, cell.end, d->quotes) == cell.end;
}

bool is_torn(struct span row, const struct dialect *d)
{
	struct cutter c = { row, .more = true };

	while (c.more) {
		struct span cell = next_cell(&c, d);

		if (!is_quoted(cell, d) && (span_has(cell, '\n') || span_has(cell, '\r')))
			return true;
	}
	return false;
}

bool mysql_escapes(const char *p, const char *end, const struct dialect *d)
{
	if (p == end)
		return false;
	return *p == '\\' || *p == '\n' || *p == '\r' ||
	       (next_stop(p, p + 1, d) == p && separator_at(p, end, d));
}

/* Whether the byte at @p only escapes the next, in a value that ends at @end. */
static bool is_escape(const char *p, const char *end, const struct dialect *d)
{
	if (d->quotes == QUOTES_MYSQL)
		return *p == '\\' && mysql_escapes(p + 1, end, d);
	return *p == '"' ||
	       (*p == '\\' && d->quotes == QUOTES_BACKSLASH && (p[1] == '"' || p[1] == '\\'));
}

char *unquote(struct span cell, const struct dialect *d, char *out)
{
	const char *p;

	if (is_quoted(cell, d))
		cell = (struct span){ cell.start + 1, cell.end - 1 };
	else if (d->quotes != QUOTES_MYSQL)
		return mempcpy(out, cell.start, span_length(cell));
	for (p = cell.start; p < cell.end; p++) {
		if (likely((u8)*p > '"' && *p != '\\')) {
			*out++ = *p;
			continue;
		}
		p += is_escape(p, cell.end, d);
		*out++ = *p == '\r' ? '\n' : *p;
		p += *p == '\r' && p[1] == '\n';
	}
	return out;
}
