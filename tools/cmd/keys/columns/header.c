// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A header that has been seen, and knowing it when it comes again. */
#include <ctype.h>
#include <strings.h>

#include "../guess.h"
#include "header.h"

void header_remember(struct header *h, struct span line)
{
	line = text_trim(line);
	if (!span_length(line))
		return;
	h->len = min_t(size_t, span_length(line), KEY_HEADER_BYTES);
	memcpy(h->text, line.start, h->len);
}

bool header_repeats(const struct header *h, struct span row)
{
	/* Most rows differ in their first byte, which a BOM or a blank would hide. */
	if (!h->len || (*row.start != *h->text && *row.start > ' '))
		return false;
	row = text_trim(row);
	row.end = row.start + min_t(size_t, span_length(row), KEY_HEADER_BYTES);
	return span_is(row, h->text, h->len);
}

void header_remember_names(struct header *h, struct span line)
{
	const char *p;

	header_remember(h, line);
	for (p = line.start; p < line.end; p++) {
		h->bytes[tolower((u8)*p)] = true;
		h->bytes[toupper((u8)*p)] = true;
	}
	for (p = KEY_SEPARATORS " \"\ufeff"; *p; p++)
		h->bytes[(u8)*p] = true;
}

bool header_drop_label(struct span *row)
{
	const char *p = row->start + strlen("#fields");

	if (p >= row->end || strncasecmp(row->start, "#fields", p - row->start))
		return false;
	p += *p == ':';
	if (*p != ' ' && *p != '\t')
		return false;
	row->start = p + 1;
	return true;
}

/* Whether the header has @name, in any case. Clears @in_place unless it has it in @column. */
static bool header_has(const struct header *h, const struct dialect *d, struct span name,
		       u32 column, bool *in_place)
{
	struct cutter c = { header_text(h), .more = true };
	bool found = false;

	while (c.more) {
		const struct span cell = text_bare(next_cell(&c, d));

		if (span_length(cell) != span_length(name) ||
		    strncasecmp(cell.start, name.start, span_length(name)))
			continue;
		if (c.column == column)
			return true;
		found = true;
	}
	*in_place = false;
	return found;
}

/* Whether @row, cut by @by, is two or more of the header's names and nothing else. */
static bool only_names(const struct header *h, const struct dialect *d, struct span row,
		       struct dialect by, bool *in_place)
{
	struct cutter c = { row, .more = true };
	struct span first = {};
	bool several = false;

	while (c.more) {
		const struct span name = text_bare(next_cell(&c, &by));

		if (!span_length(name))
			continue;
		if (!header_has(h, d, name, c.column, in_place))
			return false;
		several |= first.start && !span_is(name, first.start, span_length(first));
		first = first.start ? first : name;
	}
	return several;
}

enum row_kind header_again(const struct header *h, const struct dialect *d, struct span row)
{
	const char *p = row.start;
	bool in_place = true, names;

	if (header_repeats(h, row) || is_sep_line(row))
		return ROW_REPEAT;
	if (h->labelled && header_drop_label(&(struct span){ row.start, row.end }))
		return ROW_FAULT;
	/* Most rows soon have a byte that no header has. */
	while (p < row.end && h->bytes[(u8)*p])
		p++;
	if (p < row.end)
		return ROW_KEY;
	names = only_names(h, d, row, *d, &in_place);
	if (names && in_place)
		return ROW_REPEAT;
	return names || only_names(h, d, row, (struct dialect){}, &in_place) ? ROW_FAULT : ROW_KEY;
}

/* A file without a last line end puts the next one's header behind a row. */
void header_doubt_row(const struct header *h, struct span row, bool longer, u64 line,
		      struct notes *n)
{
	const size_t len = h->len;

	if (header_may_end(h, row) &&
	    (span_length(row) == len || longer ||
	     (span_length(row) >= len + 3 && !memcmp(row.end - len - 3, "\ufeff", 3))) &&
	    !memcmp(row.end - len, h->text, len))
		doubt(n, DOUBT_JOINED, line, "'%s' repeats the header, and is taken as a row; %s",
		      shown(row), IF_JOINED);
}
