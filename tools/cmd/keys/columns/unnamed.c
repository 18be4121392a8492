// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A header differs from the rows below it: it has words where they have numbers or addresses. */
#include <inttypes.h>

#include "unnamed.h"

enum look {
	BLANK,
	WORD,	/* no digits */
	CODE,	/* some digits, but not at the start */
	VALUE,	/* a number, a date, an address, a mail address, a URL or a path */
};

static enum look look_of(struct span cell)
{
	const char *p = cell.start;

	if (!span_length(cell))
		return BLANK;
	p += span_length(cell) > 1 && *p && strchr("+-.$", *p);
	if (is_digit(*p) || *p == '/' || memchr(cell.start + 1, '@', span_length(cell) - 1) ||
	    memmem(cell.start, span_length(cell), "://", 3))
		return VALUE;
	while (p < cell.end && !is_digit(*p))
		p++;
	return p < cell.end ? CODE : WORD;
}

static bool is_usual_name(struct span cell)
{
	static const char *const names[] = {
		"id", "key", "name", "user", "username", "userid", "login", "email", "e-mail",
		"mail", "url", "host", "hostname", "domain", "ip", "address", "uuid", "customer",
		"account", "city", "country", "product", "item", "title", "label", "category",
		"sku", "code", NULL,
	};
	static const char *const endings[] = { "_id", "_ID", " id", " ID", "Id", "_name", "_key" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(endings); i++) {
		if (text_strip_end(&(struct span){ cell.start, cell.end }, endings[i]))
			return true;
	}
	return text_is_one_of(cell, names);
}

static void add_cell(struct unnamed *u, u64 bit, enum look look)
{
	if (!u->rows) {
		u->values |= look == WORD || look == CODE ? bit : 0;
		u->codes |= look == WORD ? bit : 0;
	} else if (look != BLANK) {
		u->filled |= bit;
		u->values &= look == VALUE ? ~0ULL : ~bit;
		u->codes &= look != WORD ? ~0ULL : ~bit;
	}
}

void unnamed_add(struct unnamed *u, const struct row *row, const struct picked *p,
		 const struct key_options *o, const struct dialect *d, struct notes *n)
{
	const bool usual = is_usual_name(text_bare(o->nr_fields ? p->cell[0] : p->text));
	struct cutter c = { p->text, .more = true };
	bool has_value = false;

	while (c.more && c.column < 64) {
		const enum look look = look_of(text_bare(next_cell(&c, d)));

		add_cell(u, BIT_ULL(c.column - 1), look);
		has_value |= look == VALUE;
	}
	if (!u->rows++) {
		escape_span(u->text, p->text);
		u->line = row->line;
		u->columns = c.column;
		u->usual = usual;
		u->whole_lines = !o->nr_fields;
		u->values = has_value ? 0 : u->values;
		u->codes = has_value ? 0 : u->codes;
	} else if (usual) {
		/* Such words are this column's data. */
		u->usual = false;
	}
	if (u->whole_lines && c.column != u->columns)
		u->line = 0;
	if (u->rows > UNNAMED_ROWS)
		unnamed_end(u, n);
}

void unnamed_end(struct unnamed *u, struct notes *n)
{
	const bool values = u->values & u->filled, codes = u->codes & u->filled;
	bool header = u->usual || values || (codes && u->rows > 3);

	if (u->whole_lines)
		header = u->usual ? values || codes : values && u->columns > 1 && u->rows > 2;
	if (u->line && u->rows > 1 && header)
		doubt(n, DOUBT_HEADER, u->line,
		      "'%s' looks like a header, but is taken as a row; if it is one, use --skip %"
		      PRIu64, u->text, u->line);
	u->line = 0;
}
