// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Signs that a file needs --quotes backslash or mysql. Spark and MySQL double each
 * backslash of the text, so a lone one, as in C:\temp\, shows that they did not write it.
 */
#include "columns.h"

/*
 * Whether @cell has quotes that are escaped as Spark does it. One that ends in \" is
 * also good CSV, so that counts only if @misfit says that CSV gives the wrong columns.
 */
static bool is_sparks(struct span cell, char separator, bool misfit)
{
	bool escaped = false, certain = misfit;
	const char *p;

	if (!text_strip_start(&cell, "\""))
		return false;
	for (p = cell.start; p < cell.end && *p != '"'; p++) {
		if (*p != '\\')
			continue;
		if (++p == cell.end || (*p != '"' && *p != '\\'))
			return false;
		certain |= *p == '"' && (escaped || (p + 1 < cell.end && p[1] != separator));
		escaped |= *p == '"';
	}
	return escaped && (p == cell.end ? certain : p + 1 == cell.end);
}

static bool is_sparks_row(const struct picked *p, struct dialect d, bool misfit)
{
	struct cutter c = { p->text, .more = true };

	d.quotes = QUOTES_BACKSLASH;
	while (c.more) {
		if (is_sparks(next_cell(&c, &d), d.separator, misfit))
			return true;
	}
	return false;
}

/* Whether a separator or a line end is escaped. MySQL also writes \N for NULL and \0 for a NUL. */
static bool is_mysqls_row(const struct picked *p, const struct dialect *d)
{
	const struct span row = p->text;
	bool escaped = false;
	const char *s;

	if (d->blanks || (p->quoted && d->separator != '\t'))
		return false;
	for (s = row.start; s < row.end; s++) {
		if (*s != '\\')
			continue;
		if (++s < row.end && strchr("\\N0", *s))
			continue;
		if (s < row.end && !mysql_escapes(s, row.end, d))
			return false;
		/* C:\ is a path. */
		escaped |= s - row.start < 3 || s[-2] != ':' || s[-3] < 'A' || s[-3] > 'Z';
	}
	return escaped;
}

void doubt_escapes(struct columns *c, const struct row *row, const struct dialect *d,
		   const struct picked *p)
{
	const bool usual = p->columns == c->first_columns, misfit = c->first_columns && !usual;

	if (c->options->quotes || !c->options->nr_fields || c->likely_quotes ||
	    (usual && !p->quoted && !is_escaped(p->text.start, p->text.end)) ||
	    !span_has(p->text, '\\'))
		return;
	if (is_sparks_row(p, *d, misfit))
		c->likely_quotes = QUOTES_BACKSLASH;
	else if (is_mysqls_row(p, d))
		c->likely_quotes = QUOTES_MYSQL;
	else
		return;
	doubt(c->notes, DOUBT_ESCAPES, row->line,
	      "'%s' seems to escape with backslashes, as %s; if so, use --quotes %s, %s",
	      shown(p->text), c->likely_quotes == QUOTES_MYSQL ? "MySQL does" : "Spark does",
	      key_quotes_name(c->likely_quotes), "or else --quotes csv");
	/* These would blame the torn rows on something else. */
	c->notes->doubted |= BIT(DOUBT_QUOTES) | BIT(DOUBT_SEPARATOR) | BIT(DOUBT_CUT) |
			     BIT(DOUBT_HEADER) | BIT(DOUBT_NULL);
}
