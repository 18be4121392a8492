// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Signs that the guessed separator is only a part of the text, as the comma in a
 * log's line is. Any text is a key, so no later stage would notice.
 */
#include <ctype.h>

#include "guess.h"

/* The likeliest of the separators that are never guessed, as a word for the shell; or NULL. */
static const char *other_separator(struct span row)
{
	static const struct {
		char c;
		const char *word;
	} others[] = {
		{ '|', "'|'" }, { '\1', "$'\\x01'" }, { '\x1f', "$'\\x1f'" }, { ' ', "blank" },
		{ '^', "'^'" }, { '~', "'~'" }, { ':', ":" },
	};
	const bool is_url = memmem(row.start, span_length(row), "://", 3);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(others); i++) {
		if (span_has(row, others[i].c) && (others[i].c != ':' || !is_url))
			return others[i].word;
	}
	return NULL;
}

/* Whether @text has @pattern at @p, where a 9 stands for any digit. */
static bool has_at(struct span text, const char *p, const char *pattern)
{
	for (; *pattern; p++, pattern++) {
		if (p == text.end || (*pattern == '9' ? !is_digit(*p) : *p != *pattern))
			return false;
	}
	return true;
}

/* Where @pattern ends in @text, or NULL. */
static const char *find(struct span text, const char *pattern)
{
	const char *p;

	for (p = text.start; p < text.end; p++) {
		if (has_at(text, p, pattern))
			return p + strlen(pattern);
	}
	return NULL;
}

/* How many words of @text have @c in them; all of them if @c is 0. */
static u32 count_words(struct span text, char c)
{
	bool counted = false;
	u32 count = 0;

	for (; text.start < text.end; text.start++) {
		const bool counts = *text.start != ' ' && !counted && (!c || *text.start == c);

		count += counts;
		counted = *text.start != ' ' && (counted || counts);
	}
	return count;
}

/* Whether the digits at @p run on into more text, and so are no column of their own. */
static bool ends_a_fraction(struct span row, const char *p)
{
	while (p < row.end && is_digit(*p))
		p++;
	return p < row.end && *p && strchr(" ]Z+|", *p);
}

static bool has_path(struct span text)
{
	const char *p = find(text, " /");

	return p && (p == text.end || *p != ' ');
}

/* @first is the start of @row, up to the first separator. */
static bool is_a_logs_line(struct span row, struct span first)
{
	const char *time = find(first, "99:99:99");

	/* A quoted request, or columns between bars. */
	if (find(first, " \"") || span_has(first, '|'))
		return true;
	/* A time with milliseconds, as in 08:00:01,121 INFO. */
	if (time == first.end && has_at(row, time, ",999") && ends_a_fraction(row, time + 1))
		return true;
	/* Several words, with a path among them, or a decimal comma in the last. */
	if (count_words(first, 0) > 2 && has_path(first))
		return true;
	if (count_words(first, 0) > 2 && has_at(row, first.end - 1, "9,9") &&
	    ends_a_fraction(row, first.end + 1) && !time)
		return true;
	/* More words after a time than a zone and a year, or pairs such as user=ann. */
	if (time && (has_at(first, time, " AM") || has_at(first, time, " PM")))
		time += 3;
	if (time && count_words((struct span){ time, first.end }, 0) > 2 + (*time != ' '))
		return true;
	if (count_words(first, '=') > 1)
		return true;
	/* A sentence. */
	return count_words(first, 0) > 3 && row.end - first.end > 2 && first.end[1] == ' ' &&
	       islower((u8)first.end[2]);
}

void guess_doubt_row(const struct guess *g, const struct picked *p, u32 columns, u64 line,
		     struct notes *n)
{
	const struct key_options *o = g->options;
	const struct span row = p->text;
	const char separator = g->dialect.separator;
	struct span first = row;

	if (!o->has_text || *o->delimiter || o->named || doubted(n, DOUBT_SEPARATOR) ||
	    *row.start == '"')
		return;
	if (p->columns == 1) {
		if (other_separator(row))
			doubt(n, DOUBT_SEPARATOR, line,
			      "no separator was found in '%s', so all of it is the key; %s%s",
			      shown(row), "if it has columns, use --delimiter ",
			      other_separator(row));
		return;
	}
	first.end = memchr(row.start, separator, span_length(row)) ?: row.end;
	if (is_a_logs_line(row, first) ||
	    (p->columns != columns && separator != '\t' && span_has(text_trim(first), ' ')))
		doubt(n, DOUBT_SEPARATOR, line, "'%s' is cut at '%s'; %s%s", shown(row),
		      escaped(&separator, 1), "if that is not its separator, use --delimiter ",
		      span_has(first, '|') ? "'|'" : "blank");
}
