// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Which of Arrow's types hold keys, and what the others are called. */
#include <stdlib.h>
#include <linux/string.h>

#include "arrow.h"

#define EXTENSION_KEY	"ARROW:extension:name"

static const struct {
	const char *format;
	struct arrow_type type;
} readable[] = {
	{ "c", { ARROW_INTEGERS, 1, true } },	{ "C", { ARROW_INTEGERS, 1 } },
	{ "s", { ARROW_INTEGERS, 2, true } },	{ "S", { ARROW_INTEGERS, 2 } },
	{ "i", { ARROW_INTEGERS, 4, true } },	{ "I", { ARROW_INTEGERS, 4 } },
	{ "l", { ARROW_INTEGERS, 8, true } },	{ "L", { ARROW_INTEGERS, 8 } },
	{ "z", { ARROW_OFFSETS, 4 } },		{ "u", { ARROW_OFFSETS, 4, .is_text = true } },
	{ "Z", { ARROW_OFFSETS, 8 } },		{ "U", { ARROW_OFFSETS, 8, .is_text = true } },
	{ "vz", { ARROW_VIEWS, 16 } },		{ "vu", { ARROW_VIEWS, 16, .is_text = true } },
	{ "n", { ARROW_NULLS } },
};

/* A format has the name of the first entry that it starts with. The last two are polars' own. */
static const struct {
	const char *start, *name;
} refused[] = {
	{ "b", "bool" },		{ "e", "float16" },
	{ "f", "float32" },		{ "g", "float64 (double)" },
	{ "d:", "decimal" },		{ "td", "date" },
	{ "tt", "time" },		{ "ts", "timestamp" },
	{ "tD", "duration" },		{ "ti", "interval" },
	{ "+l", "list" },		{ "+L", "large_list" },
	{ "+vl", "list_view" },		{ "+vL", "large_list_view" },
	{ "+w:", "fixed_size_list" },	{ "+m", "map" },
	{ "+u", "union" },		{ "+r", "run_end_encoded" },
	{ "_pli128", "int128" },	{ "_plu128", "uint128" },
};

static enum arrow_fault refuse_format(struct arrow_reader *r, const char *format)
{
	size_t i;

	if (!strcmp(format, "+s"))
		return arrow_fail(r, ARROW_REFUSED,
				  "the Arrow type struct; give its columns to dtab.fields()");
	for (i = 0; i < ARRAY_SIZE(refused); i++) {
		if (!strncmp(format, refused[i].start, strlen(refused[i].start)))
			return arrow_fail(r, ARROW_REFUSED, "the Arrow type %s", refused[i].name);
	}
	return arrow_fail(r, ARROW_REFUSED, "the unknown Arrow format '%s'", format);
}

static enum arrow_fault read_format(struct arrow_reader *r, const char *format,
				    struct arrow_type *type)
{
	unsigned long width;
	char *end;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(readable); i++) {
		if (!strcmp(format, readable[i].format)) {
			*type = readable[i].type;
			return ARROW_OK;
		}
	}
	if (strncmp(format, "w:", 2))
		return refuse_format(r, format);
	width = strtoul(format + 2, &end, 10);
	if (format[2] < '0' || format[2] > '9' || *end || width > INT32_MAX)
		return arrow_fail(r, ARROW_MALFORMED, "the format '%s' has no valid width", format);
	*type = (struct arrow_type){ ARROW_FIXED, width };
	return ARROW_OK;
}

/* Metadata is a count of pairs. Each key and each value is a length, and then its bytes. */
static s32 take_length(const char **at)
{
	s32 length;

	memcpy(&length, *at, sizeof(length));
	*at += sizeof(length);
	return length;
}

static bool is(const char *text, size_t len, const char *word)
{
	return len == strlen(word) && !memcmp(text, word, len);
}

/* An extension type is read as what it stores, unless that stands for a bool or a date. */
static enum arrow_fault check_extension(struct arrow_reader *r, const char *at)
{
	s32 pairs, key_len, len;
	const char *key;

	for (pairs = at ? take_length(&at) : 0; pairs > 0; pairs--, at += len) {
		key_len = take_length(&at);
		if (key_len < 0)
			break;
		key = at;
		at += key_len;
		len = take_length(&at);
		if (len < 0)
			break;
		if (is(key, key_len, EXTENSION_KEY) &&
		    (is(at, len, "arrow.bool8") || is(at, len, "pandas.period")))
			return arrow_fail(r, ARROW_REFUSED, "the Arrow type %.*s", len, at);
	}
	return pairs ? arrow_fail(r, ARROW_MALFORMED, "its metadata has a negative length") : 0;
}

static enum arrow_fault read_type(struct arrow_reader *r, const struct arrow_schema *schema,
				  struct arrow_type *type)
{
	enum arrow_fault fault;

	if (!schema->release || !schema->format)
		return arrow_fail(r, ARROW_MALFORMED, "its schema is released, or has no format");
	fault = check_extension(r, schema->metadata) ?: read_format(r, schema->format, type);
	if (!fault && schema->n_children)
		return arrow_fail(r, ARROW_MALFORMED, "a plain type has children");
	return fault;
}

enum arrow_fault arrow_read_schema(struct arrow_reader *r, const struct arrow_schema *schema)
{
	enum arrow_fault fault;

	if (!schema->release || !schema->dictionary)
		return read_type(r, schema, &r->values);
	fault = read_type(r, schema, &r->indices) ?: read_type(r, schema->dictionary, &r->values);
	if (fault)
		return fault;
	if (r->indices.layout != ARROW_INTEGERS)
		return arrow_fail(r, ARROW_MALFORMED, "a dictionary's indices are no integers");
	if (schema->dictionary->dictionary)
		return arrow_fail(r, ARROW_REFUSED, "the Arrow type dictionary of dictionary");
	return ARROW_OK;
}
