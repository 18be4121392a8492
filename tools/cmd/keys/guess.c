// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Guessing the dialect. Whatever could mean two different keys is refused. */
#include <ctype.h>

#include "guess.h"

void guess_start(struct guess *g, const struct key_options *o)
{
	*g = (struct guess){ o };
	g->dialect.separator = o->delimiter[0];
	g->dialect.rest = o->delimiter[1] ? o->delimiter + 1 : NULL;
	g->dialect.blanks = o->blanks;
	g->dialect.quotes = o->quotes;
}

bool guess_from_sep_line(struct guess *g, struct span line, struct notes *n)
{
	const struct key_options *o = g->options;
	const char c = is_sep_line(line) ? line.start[4] : 0;

	if (is_sep_line(line) && o->skip == 1 && key_is_string(o) && !o->named)
		doubt(n, DOUBT_SEP_LINE, 1, "'%s' uses up --skip 1, so %s; %s", shown(line),
		      "a header after it is taken as a row",
		      "use --skip 2, or name the column in --field");
	if (key_is_whole_line(o) || !c || c == '"')
		return false;
	/* With the options of release 1.0.0, a line that names a rarer separator stays a row. */
	if (!strchr(KEY_SEPARATORS, c) && !o->named && !o->packed && c != *o->delimiter)
		return false;
	if (o->nr_fields && !*o->delimiter)
		g->dialect.separator = c;
	return true;
}

char resaved_separator(struct span line)
{
	const char *p;
	char separator;

	/* The separator that is named may be a tab, so only the start is trimmed. */
	text_strip_start(&line, "\"");
	if (span_length(line) < 5 ||
	    !text_same_letters((struct span){ line.start, line.start + 4 }, span_of("sep=")))
		return 0;
	line.start += 4;
	separator = text_strip_start(&line, "\\t") ? '\t' : *line.start++;
	for (p = line.start; p < line.end; p++) {
		if (*p != separator && (!*p || !strchr(KEY_SEPARATORS "\" ", *p)))
			return 0;
	}
	return separator == '"' || isalnum((u8)separator) || (u8)separator > 0x7f ? 0 : separator;
}

bool guess_from_resaved_sep_line(struct guess *g, struct span line)
{
	const char separator = resaved_separator(line);

	if (separator && g->options->nr_fields && !*g->options->delimiter)
		g->dialect.separator = separator;
	return separator;
}

static u32 columns_by(const struct guess *g, struct span line, char separator)
{
	const struct dialect d = { separator, .quotes = g->dialect.quotes };
	struct picked p;

	pick(line, &d, &first_column, &p);
	return p.used;
}

void guess_from_skipped(struct guess *g, struct span line)
{
	unsigned int kinds = 0;
	char found = 0;
	const char *s;

	for (s = KEY_SEPARATORS; *s; s++) {
		if (columns_by(g, line, *s) > 1) {
			found = *s;
			kinds++;
		}
	}
	if (kinds)
		g->of_skipped = kinds == 1 ? found : 0;
}

struct dialect guess_for_header(const struct guess *g, struct span row)
{
	struct dialect best = g->dialect, d;
	u32 most = 1, columns;
	const char *s;

	for (s = KEY_SEPARATORS; *s && !g->dialect.separator; s++) {
		d = dialect_with(g->dialect, *s);
		columns = columns_by(g, row, *s);
		if (columns > 1 && !match_names(g->options, row, d, false).missing)
			return d;
		if (columns > most) {
			most = columns;
			best = d;
		}
	}
	return best;
}

static bool has_names(const struct guess *g, struct span row, struct dialect by, u32 least_columns,
		      struct dialect *d, struct match *m)
{
	const struct match found = match_names(g->options, row, by, true);

	if (found.missing || found.unclosed || found.columns < least_columns)
		return false;
	*d = by;
	*m = found;
	return true;
}

bool guess_header_loosely(const struct guess *g, struct span row, struct dialect *d,
			  struct match *m)
{
	struct dialect blanks = dialect_with(g->dialect, '\t');
	const char *s;

	if (g->dialect.separator)
		return has_names(g, row, g->dialect, 1, d, m);
	for (s = KEY_SEPARATORS KEY_RARE_SEPARATORS; *s; s++) {
		if (has_names(g, row, dialect_with(g->dialect, *s), 2, d, m))
			return true;
	}
	if (has_names(g, row, *d, 1, d, m))
		return true;
	/* "first name" may be one column, and then "Ann Marie" would pass for a row of two. */
	blanks.blanks = true;
	return !d->separator &&
	       has_names(g, text_trim(row), blanks, g->options->has_text ? 3 : 2, d, m);
}

/* Whether @a, by the separator chosen so far, and @b give two different keys. */
static bool conflict(const struct guess *g, const struct picked *a, const struct picked *b,
		     const struct wanted *w, const struct judge *judge)
{
	u64 first, second;

	if (!has_key(judge, w, a, &first) || !has_key(judge, w, b, &second))
		return false;
	if (!key_is_string(g->options))
		return first != second;
	return g->dialect.separator != '\t' &&
	       memcmp(a->cell, b->cell, w->count * sizeof(*a->cell));
}

static bool splits(const struct guess *g, struct span row, char separator, const struct wanted *w,
		   struct picked *p)
{
	const struct dialect d = dialect_with(g->dialect, separator);

	pick(row, &d, w, p);
	return p->used > 1;
}

bool guess_from_row(struct guess *g, struct span row, const struct wanted *w,
		    const struct judge *judge)
{
	struct picked chosen, other;
	const char *s;
	u64 key;

	g->by_row = true;
	if (g->of_skipped && splits(g, row, g->of_skipped, w, &other)) {
		g->dialect.separator = g->of_skipped;
		return true;
	}
	for (s = KEY_SEPARATORS; *s; s++) {
		if (!splits(g, row, *s, w, &other))
			continue;
		if (g->dialect.separator && conflict(g, &chosen, &other, w, judge)) {
			g->dialect.separator = 0;
			return false;
		}
		/* Types can tell which separator is meant. */
		if (!g->dialect.separator ||
		    (g->options->packed && !has_key(judge, w, &chosen, &key) &&
		     has_key(judge, w, &other, &key))) {
			g->dialect.separator = *s;
			chosen = other;
		}
	}
	return true;
}
