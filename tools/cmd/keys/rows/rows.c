// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Line ends, and quotes that span them. The outcome never depends on how reads cut the input. */
#include "rows.h"

#define BUF_BYTES	(KEY_MAX_LINE + 2 + BYTES_MOST + TEXT_PADDING)

void rows_init(struct rows *r, struct bytes *bytes, bool whole_ends)
{
	*r = (struct rows){ bytes, cmd_alloc(BUF_BYTES, 1), .whole_ends = whole_ends };
	rows_start(r, QUOTES_UNSAID);
}

void rows_free(struct rows *r)
{
	free(r->buf);
}

void rows_start(struct rows *r, enum key_quotes rule)
{
	*r = (struct rows){ r->bytes, r->buf, r->buf, r->buf, .whole_ends = r->whole_ends };
	r->escapes = rule == QUOTES_MYSQL;
	memset(r->end, 0, TEXT_PADDING);
}

void rows_fill(struct rows *r)
{
	size_t kept = r->end - r->pos;
	struct span fresh;

	if (r->pos != r->buf) {
		r->pos = memmove(r->buf, r->pos, kept);
		r->end = r->pos + kept;
	}
	r->end = bytes_read(r->bytes, r->end);
	fresh = (struct span){ r->pos + kept, r->end };
	r->saw_cr = r->saw_cr || span_has(fresh, '\r');
	r->saw_backslash = r->saw_backslash || span_has(fresh, '\\');
	memset(r->end, 0, TEXT_PADDING);
}

/* Takes the LF of a CRLF, once the byte after the CR is there. */
static void finish_cr(struct rows *r)
{
	bool lf = r->pos[r->scanned] == '\n';

	if (!r->after_cr || r->pos + r->scanned == r->end)
		return;
	r->after_cr = false;
	if (r->scanned) {
		r->scanned += lf;
		return;
	}
	r->pos += lf;
	r->saw_lf |= lf;
	if (!lf && !r->first_lone_cr)
		r->first_lone_cr = r->line;
}

static enum rows_status stop(struct notes *n, enum flaw kind, const char *fault)
{
	file_fault(n, kind, "%s", fault);
	return ROWS_FAULT;
}

/* Returns the next line end that is not escaped, or the end of the text. */
static char *scan(struct rows *r)
{
	char *p;

	for (;;) {
		finish_cr(r);
		p = r->pos + r->scanned;
		p = r->saw_cr ? p + strcspn(p, "\r\n") : strchrnul(p, '\n');
		r->scanned = p - r->pos;
		if (p == r->end || (*p && likely(!r->escapes || !is_escaped(r->pos, p))))
			return p;
		/* It is an escaped line end, or a NUL. */
		r->scanned++;
		r->line += !!*p;
		r->after_cr = *p == '\r';
	}
}

/* Takes one more line, behind whatever has been scanned. */
static enum rows_status next_line(struct rows *r, struct row *row, struct notes *n)
{
	const struct bytes *b = r->bytes;
	char *p;

	if (!r->scanned)
		r->row_line = r->line + 1;
	p = scan(r);
	if (r->scanned > KEY_MAX_LINE && !r->open)
		return stop(n, FLAW_FILE,
			    "the line is longer than the limit of 1 MiB; put one key on a line");
	if (r->scanned > KEY_MAX_LINE)
		return stop(n, FLAW_QUOTE,
			    "the row opens a quote that is not closed in 1 MiB; close it");
	if (p == r->end) {
		if (b->fault || b->input.error)
			return stop(n, FLAW_FILE, b->fault ?: strerror(b->input.error));
		if (!b->eof)
			return ROWS_HUNGRY;
		if (!r->scanned)
			return ROWS_END;
	} else if (*p == '\r' && p + 1 == r->end && r->whole_ends && !bytes_ended(b)) {
		return ROWS_HUNGRY;
	}
	row->text = (struct span){ r->pos, p };
	r->pos = p + (p < r->end) + (*p == '\r' && p[1] == '\n');
	r->after_cr = *p == '\r' && p[1] != '\n';
	r->scanned = 0;
	r->line++;
	row->end = r->pos;
	row->line = r->row_line;
	row->joined = r->open;
	row->backslashes = r->saw_backslash;
	return ROWS_ROW;
}

void rows_join(struct rows *r, const struct row *row, const struct dialect *d)
{
	r->open = span_length(row->text);
	r->open_dialect = *d;
	r->scanned = r->pos - row->text.start;
	r->pos -= r->scanned;
}

enum rows_status rows_next(struct rows *r, struct row *row, struct notes *n)
{
	enum rows_status status;

	while ((status = next_line(r, row, n)) == ROWS_ROW && r->open) {
		/* Only the new line is scanned, or a long row would take hours. */
		const struct span line = { row->text.start + r->open, row->text.end };

		if (!stays_open(line, &r->open_dialect)) {
			r->open = 0;
			break;
		}
		if (!row_has_end(row)) {
			file_fault(n, FLAW_QUOTE, "'%s' opens a quote and does not close it; %s",
				   shown(row->text), "check that the file is whole");
			return ROWS_FAULT;
		}
		rows_join(r, row, &r->open_dialect);
	}
	return status;
}

void rows_doubt_line_ends(const struct rows *r, struct notes *n)
{
	if (r->first_lone_cr && r->saw_lf)
		doubt(n, DOUBT_LINE_ENDS, r->first_lone_cr, "line ends are mixed, and %s; %s",
		      "this CR ends a row too", "if it is a stray one, remove it with tr -d '\\r'");
}
