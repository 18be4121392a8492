// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The options that say where the keys are. */
#include <linux/string.h>

#include "options.h"

static const char *const formats[] = {
	[KEYS_TEXT] = "text", [KEYS_LINES] = "lines",
	[KEYS_U32LE] = "u32le", [KEYS_U64LE] = "u64le",
};

static const char *const quotes[] = {
	[QUOTES_UNSAID] = "", [QUOTES_CSV] = "csv", [QUOTES_BACKSLASH] = "backslash",
	[QUOTES_NONE] = "none", [QUOTES_MYSQL] = "mysql",
};

static const enum key_type flow_types[] = { TYPE_IP, TYPE_IP, TYPE_U16, TYPE_U16, TYPE_U8 };

const char *key_quotes_name(enum key_quotes rule)
{
	return quotes[rule];
}

/* Takes the type off the end of a column's @text, and returns the length of the rest. */
static size_t take_type(struct key_options *o, struct key_field *field, const char *text,
			size_t len)
{
	const char *colon = memrchr(text, ':', len);
	const size_t type_len = colon ? text + len - colon - 1 : 0;
	const int type = colon ? key_type_named(colon + 1, type_len) : -1;

	if (o->flow) {
		if (type >= 0)
			cmd_usage_error("--flow knows the types of its columns; drop the ':%s'",
					key_type_name(type));
		field->type = flow_types[o->nr_fields % FLOW_FIELDS];
		return len;
	}
	if (!colon)
		return len;
	if (type < 0)
		cmd_usage_error("--field has no type '%s'; choose %s", escaped(colon + 1, type_len),
				KEY_TYPE_NAMES);
	field->type = type;
	o->packed = true;
	return colon - text;
}

static void add_field(struct key_options *o, const char *text, size_t len)
{
	struct key_field field = {};
	char digits[32];

	if (o->nr_fields == KEY_MAX_FIELDS)
		cmd_usage_error("a key has at most %d columns", KEY_MAX_FIELDS);
	len = take_type(o, &field, text, len);
	for (; len && *text == ' '; len--)
		text++;
	while (len && text[len - 1] == ' ')
		len--;
	if (strspn(text, "0123456789") >= len) {
		snprintf(digits, sizeof(digits), "%.*s", (int)len, text);
		field.column = option_number(o->flow ? "a column of --flow" : "a column of --field",
					     digits, 1, KEY_MAX_COLUMN);
	} else {
		field.name = text;
		field.name_len = len;
	}
	o->named |= !!field.name;
	o->packed |= !!o->nr_fields;
	o->fields[o->nr_fields++] = field;
}

static void set_fields(struct key_options *o, const char *list, bool flow)
{
	size_t len;

	if (o->nr_fields && (o->flow || flow))
		cmd_usage_error("give --flow once, and instead of --field");
	if (o->nr_fields)
		cmd_warn("only the last --field counts; %s",
			 "for a key of several columns give one list, such as --field 1,2");
	o->nr_fields = 0;
	o->named = false;
	o->packed = false;
	o->flow = flow;
	do {
		len = strcspn(list, ",");
		add_field(o, list, len);
		list += len;
	} while (*list++);
	if (flow && o->nr_fields != FLOW_FIELDS)
		cmd_usage_error("--flow takes five columns, SRC,DST,SPORT,DPORT,PROTO, not %u",
				o->nr_fields);
}

static void set_delimiter(struct key_options *o, const char *text)
{
	size_t len = strlen(text);
	u32 c;

	o->blanks = !strcmp(text, "blank");
	if (o->blanks || !strcmp(text, "tab") || !strcmp(text, "\\t"))
		text = "\t";
	else if (!len || (len > 1 && utf8_decode(text, len, &c) != len) || strpbrk(text, "\"\r\n"))
		cmd_usage_error("--delimiter takes tab, blank, or one character %s, not '%s'",
				"other than a quote or a line end", escaped_name(text));
	strcpy(o->delimiter, text);
}

bool key_option(struct key_options *o, int opt, const char *value)
{
	int format, rule;

	switch (opt) {
	case OPT_KEYS:
		format = match_string(formats, ARRAY_SIZE(formats), value);
		if (format < 0)
			cmd_usage_error("--keys takes text, lines, u32le or u64le, not '%s'",
					escaped_name(value));
		o->format = format;
		break;
	case OPT_FIELD:
	case OPT_FLOW:
		set_fields(o, value, opt == OPT_FLOW);
		break;
	case OPT_ONE_WAY:
		o->one_way = true;
		break;
	case OPT_QUOTES:
		rule = match_string(quotes, ARRAY_SIZE(quotes), value);
		if (rule <= QUOTES_UNSAID)
			cmd_usage_error("--quotes takes csv, none, backslash or mysql, not '%s'",
					escaped_name(value));
		o->quotes = rule;
		break;
	case OPT_BAD_ROWS:
		if (!*value || !strcmp(value, "-"))
			cmd_usage_error("--bad-rows takes the name of a file, or /dev/null");
		o->bad_rows = value;
		break;
	case OPT_SKIP:
		o->skip = option_number("--skip", value, 0, U64_MAX);
		break;
	case OPT_DELIMITER:
		set_delimiter(o, value);
		break;
	default:
		return false;
	}
	if (key_binary_size(o->format) && (o->nr_fields || o->skip))
		cmd_usage_error("--field, --flow and --skip are for text, not for binary keys");
	return true;
}

void key_options_finish(struct key_options *o)
{
	u32 i;

	if (*o->delimiter && !o->nr_fields)
		cmd_usage_error("--delimiter needs --field or --flow, to name the key's columns");
	if (o->one_way && !o->flow)
		cmd_usage_error("--one-way needs --flow");
	if (key_binary_size(o->format) && (o->quotes || o->bad_rows))
		cmd_usage_error("--quotes and --bad-rows are for text, not for binary keys");
	if (has_escapes(o->quotes) && key_is_whole_line(o))
		cmd_usage_error("--quotes %s is for columns, not for whole lines; %s",
				quotes[o->quotes], "name one, as in --field 1:text");
	if (o->quotes == QUOTES_MYSQL && *o->delimiter == '\\')
		cmd_usage_error("with --quotes mysql, a backslash cannot be the --delimiter");
	if (o->packed)
		o->format = KEYS_LINES;
	o->has_text = false;
	o->like_flow = !o->flow && o->nr_fields == FLOW_FIELDS;
	for (i = 0; i < o->nr_fields; i++) {
		o->has_text |= key_is_string(o) && o->fields[i].type == TYPE_TEXT;
		o->like_flow = o->like_flow && o->fields[i].type == flow_types[i];
	}
}
