// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Knowing JSON by its first line, and saying how to get its keys out. */
#include <ctype.h>

#include "json.h"

/* More would not fit in a message. */
#define MOST_NAMES	FLOW_FIELDS
#define LONGEST_NAME	60

/* Whether @text starts with a quoted name and a colon. */
static bool starts_a_member(struct span text)
{
	if (!text_strip_start(&text, "\""))
		return false;
	text.start = memchr(text.start, '"', span_length(text));
	if (!text.start)
		return false;
	text.start++;
	text = text_trim(text);
	return text_strip_start(&text, ":");
}

static bool only(struct span text, const char *set)
{
	while (text.start < text.end && *text.start && strchr(set, *text.start))
		text.start++;
	return text.start == text.end;
}

enum json json_of(struct span line)
{
	struct span rest = text_trim(line);
	char first;

	/* This mark begins each record of a JSON sequence. */
	text_strip_start(&rest, "\x1e");
	if (!span_length(rest))
		return JSON_UNKNOWN;
	/* A table may have JSON in its first column, but JSON has no tab inside a line. */
	if (span_has(rest, '\t') || !strchr("{}[],", rest.end[-1]))
		return JSON_NONE;
	first = *rest.start++;
	rest = text_trim(rest);
	if (first == '{')
		return !span_length(rest) || starts_a_member(rest) ? JSON_OBJECTS : JSON_NONE;
	if (first == '[' && (!span_length(rest) || *rest.start == '{'))
		return JSON_ARRAY;
	if (first == '[' && (only(rest, "0123456789,. -]") || strchr("[\"", *rest.start)))
		return JSON_LISTS;
	return JSON_NONE;
}

/* Writes jq's path to @field. A name that the shell or jq would misread is left to the user. */
static char *put_path(char *out, const struct key_field *field)
{
	const char *name = field->name;
	bool plain = name && !is_digit(*name), safe = name && field->name_len <= LONGEST_NAME;
	const int len = field->name_len;
	int i;

	for (i = 0; safe && i < len; i++) {
		plain &= isalnum((u8)name[i]) || name[i] == '_' ||
			 (name[i] == '.' && i && i + 1 < len && isalpha((u8)name[i + 1]));
		safe = (is_plain(name[i]) || name[i] == ' ') && !strchr("'\"\\;", name[i]);
	}
	if (!safe)
		return stpcpy(out, ".NAME");
	/* A dot may be a part of the name, or lead into another object. */
	if (plain && memchr(name, '.', len))
		return out + sprintf(out, ".\"%.*s\" // .%.*s", len, name, len, name);
	return out + sprintf(out, plain ? ".%.*s" : ".\"%.*s\"", len, name);
}

char *json_fault(char text[KEY_FAULT_BYTES], enum json json, const struct key_options *o)
{
	const u32 count = min_t(u32, o->nr_fields ?: 1, MOST_NAMES);
	char *out = stpcpy(text, "the file is JSON, which has no columns to cut; ");
	u32 i;

	out = stpcpy(out, "get its keys out with jq -r '");
	if (json == JSON_LISTS) {
		out = stpcpy(out, ".. | arrays | select(all(type != \"array\"))");
	} else {
		out = stpcpy(out, json == JSON_ARRAY ? ".[] | [" : "[");
		for (i = 0; i < count; i++)
			out = put_path(stpcpy(out, i ? ", " : ""), &o->fields[i]);
		out = stpcpy(out, "]");
	}
	stpcpy(out, " | @csv', and then give their columns by number");
	return text;
}
