// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Guessing the dialect. Whatever could mean two different keys is refused. */
#include "guess.h"

void guess_start(struct guess *g, const struct key_options *o)
{
	*g = (struct guess){
		o, { o->delimiter[0], o->delimiter[1] ? o->delimiter + 1 : NULL, o->blanks },
	};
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
	/* Only options that release 1.0.0 lacked may take it for another character. */
	if (!strchr(KEY_SEPARATORS, c) && !o->named && !o->packed && c != *o->delimiter)
		return false;
	if (o->nr_fields && !*o->delimiter)
		g->dialect.separator = c;
	return true;
}

static u32 columns_by(struct span line, char separator)
{
	const struct dialect d = { separator };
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
		if (columns_by(line, *s) > 1) {
			found = *s;
			kinds++;
		}
	}
	if (kinds)
		g->of_skipped = kinds == 1 ? found : 0;
}

/* By the separator under which the row has every name, or else the most columns. */
struct dialect guess_for_header(const struct guess *g, struct span row)
{
	struct dialect best = g->dialect, d;
	u32 most = 1, columns;
	const char *s;

	for (s = KEY_SEPARATORS; *s && !g->dialect.separator; s++) {
		d = dialect_with(g->dialect, *s);
		columns = columns_by(row, *s);
		if (columns > 1 && !match_names(g->options, row, d).missing)
			return d;
		if (columns > most) {
			most = columns;
			best = d;
		}
	}
	return best;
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
	return g->dialect.separator != '\t' && memcmp(a->cell, b->cell, w->count * sizeof(*a->cell));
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

static bool has_any(struct span s, const char *set)
{
	for (; s.start < s.end; s.start++) {
		if (*s.start && strchr(set, *s.start))
			return true;
	}
	return false;
}

/* A log's line may have a comma or a semicolon, far behind its first column. */
static bool starts_a_log_line(const struct guess *g, struct span row)
{
	const char *end = memchr(row.start, g->dialect.separator, span_length(row)) ?: row.end;

	return *row.start != '"' && (memmem(row.start, end - row.start, " \"", 2) ||
				     memchr(row.start, '|', end - row.start));
}

void guess_doubt_row(const struct guess *g, const struct picked *p, u64 line, bool first,
		     struct notes *n)
{
	const struct key_options *o = g->options;
	const struct span row = p->text;

	if (!o->nr_fields || !key_is_string(o) || *o->delimiter || o->named ||
	    o->fields[0].type != TYPE_TEXT || doubted(n, DOUBT_SEPARATOR))
		return;
	if (p->columns == 1 && *row.start != '"' && has_any(row, " |:^~\1\x1f"))
		doubt(n, DOUBT_SEPARATOR, line,
		      "no separator was found in '%s', so all of it is the key; %s", shown(row),
		      "name one with --delimiter, such as blank or '|'");
	else if (first && starts_a_log_line(g, row))
		doubt(n, DOUBT_SEPARATOR, line, "'%s' is cut at '%s'; %s", shown(row),
		      escaped(&g->dialect.separator, 1),
		      "if that is not the separator, name it with --delimiter");
}
