// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From columns to a number or a byte string. */
#include "key.h"
#include "number.h"

/* Makes the string of @p's columns. Returns the field that does not fit, or NULL. */
static const struct key_field *encode(const struct key_maker *m, const struct picked *p, u64 *len)
{
	const struct key_options *o = m->options;
	char *out = m->string;
	u32 i;

	for (i = 0; i < o->nr_fields && out - m->string <= KEY_MAX_LINE; i++) {
		out = key_encode(o->fields[i].type, p->cell[i], o->nr_fields == 1, out);
		if (!out)
			return &o->fields[i];
	}
	*len = out - m->string;
	return NULL;
}

static bool fits(void *context, const struct picked *p, u64 *key)
{
	const struct key_maker *m = context;

	if (key_is_string(m->options))
		return !encode(m, p, key);
	return key_parse(key_unwrap(p->cell[0]), key);
}

static bool is_number(struct span text)
{
	u64 key;

	return key_parse(text, &key);
}

struct judge key_judge(struct key_maker *m)
{
	return (struct judge){ fits, is_number, m };
}

static enum row_kind misfit(const struct key_maker *m, const struct wanted *w,
			    const struct key_field *field, struct span value, const char *why,
			    bool maybe_header)
{
	const struct wanted_column *at = w->at;
	char column[ESCAPED_BYTES + 32] = "";

	while (m->options->fields + at->field != field)
		at++;
	if (field->name)
		snprintf(column, sizeof(column), "column %u (%s): ", at->column,
			 escaped(field->name, field->name_len));
	else if (m->options->packed)
		snprintf(column, sizeof(column), "column %u: ", at->column);
	return bad_row(m->notes, maybe_header, "%s'%s' %s", column, shown(value), why);
}

static enum row_kind make_number(struct key_maker *m, const struct picked *p,
				 const struct wanted *w, u64 *key)
{
	const struct key_field *field = m->options->fields;
	const struct span value = key_unwrap(p->cell[0]);
	const char *why;

	if (key_parse(value, key)) {
		if (m->key_bits == 32 && *key > U32_MAX)
			return misfit(m, w, field, value, "does not fit in 32 bits; " KEY_WIDER,
				      false);
		return ROW_KEY;
	}
	if (!span_length(value) && !field->name)
		return bad_row(m->notes, true, "the key in '%s' is empty; %s", shown(p->text),
			       "fill it in or remove the line");
	why = key_diagnose(value);
	return misfit(m, w, field, value,
		      why ?: "is not a decimal, 0x hex or IPv4 key; for strings use --keys lines",
		      !why);
}

static enum row_kind make_string(struct key_maker *m, const struct picked *p,
				 const struct wanted *w, u64 line, u64 *len)
{
	const struct key_options *o = m->options;
	const struct key_field *bad = encode(m, p, len);
	u32 i;

	if (bad)
		return misfit(m, w, bad, p->cell[bad - o->fields],
			      key_misfit(bad->type, p->cell[bad - o->fields]), true);
	if (*len > KEY_MAX_LINE)
		return bad_row(m->notes, false,
			       "the key is over the limit of 1 MiB; take fewer columns");
	for (i = 0; i < o->nr_fields; i++) {
		if (o->fields[i].type == TYPE_TEXT)
			doubt_text(m->notes, p->cell[i], line);
	}
	return ROW_KEY;
}

enum row_kind key_make(struct key_maker *m, const struct picked *p, const struct wanted *w,
		       u64 line, u64 *key)
{
	if (!key_is_string(m->options))
		return make_number(m, p, w, key);
	if (m->options->nr_fields)
		return make_string(m, p, w, line, key);
	*key = span_length(p->text);
	memcpy(m->string, p->text.start, *key);
	doubt_text(m->notes, p->text, line);
	return ROW_KEY;
}
