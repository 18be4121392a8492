// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From columns to a number or a byte string. */
#include <ctype.h>
#include <dtab/flow.h>

#include "key.h"

#define NOT_A_NUMBER	"is not a decimal, 0x hex or IPv4 key; for strings use --keys lines" \
			EVERYWHERE
#define NOT_A_PROTOCOL	"is not an IP protocol; write its number, or a name such as tcp"
#define NOT_A_PORT	"is not a port; write a whole number from 0 to 65535"

/*
 * Returns a copy of @p whose cells have lost their escapes, and text its quotes too.
 * A value never grows, so it fits in @m->values at the place that it has in its row.
 */
static noinline const struct picked *unescape(const struct key_maker *m, const struct picked *p,
					      struct picked *copy)
{
	const struct key_options *o = m->options;
	char *start, *end;
	u32 i;

	memcpy(copy, p, offsetof(struct picked, cell));
	for (i = 0; i < (o->nr_fields ?: 1); i++) {
		copy->cell[i] = p->cell[i];
		if (!span_has(p->cell[i], '\\') && !(o->has_text && o->fields[i].type == TYPE_TEXT))
			continue;
		start = m->values + (p->cell[i].start - p->text.start);
		end = unquote(p->cell[i], &p->dialect, start);
		*end = 0;
		copy->cell[i] = (struct span){ start, end };
	}
	return copy;
}

/* Puts the bytes of a @cell of text or hex at @out. Its escaping backslashes are gone already. */
static noinline char *put_string(const struct key_options *o, enum key_type type, struct span cell,
				 char *out)
{
	char *start = key_string_start(out, o->nr_fields), *end;

	if (type == TYPE_HEX)
		end = key_encode_value(type, key_value(o, cell), start);
	else if (o->quotes <= QUOTES_CSV && *cell.start == '"')
		end = unquote(cell, &(struct dialect){ .quotes = QUOTES_CSV }, start);
	else
		end = mempcpy(start, cell.start, span_length(cell));
	return key_string_finish(out, o->nr_fields, end);
}

/* Makes the string of @p's columns. Returns the field that does not fit, or NULL. */
static const struct key_field *encode(const struct key_maker *m, const struct picked *p, u64 line,
				      u64 *len)
{
	const struct key_options *o = m->options;
	char *out = m->string;
	u32 i;

	*len = sizeof(struct dtab_flow);
	if (o->flow)
		return flow_encode(m, p, line);
	for (i = 0; i < o->nr_fields && out - m->string <= KEY_MAX_LINE; i++) {
		const enum key_type type = o->fields[i].type;

		if (type == TYPE_TEXT || type == TYPE_HEX)
			out = put_string(o, type, p->cell[i], out);
		else
			out = key_encode_value(type, key_value(o, p->cell[i]), out);
		if (!out)
			return &o->fields[i];
	}
	*len = out - m->string;
	return NULL;
}

static bool fits(void *context, const struct picked *p, u64 *key)
{
	const struct key_maker *m = context;
	struct picked copy;

	if (has_escapes(m->options->quotes))
		p = unescape(m, p, &copy);
	if (key_is_string(m->options))
		return !encode(m, p, 0, key);
	return key_parse(key_value(m->options, p->cell[0]), key);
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

/* What databases, logs and spreadsheets write where there is no value. */
static bool is_null(struct span value)
{
	static const char *const nulls[] = {
		"", "-", "?", "null", "(null)", "\\N", "nil", "none", "undefined", "NA", "<NA>",
		"N/A", "#N/A", "NaN", "(empty)", "unknown_transport", NULL,
	};

	return text_is_one_of(value, nulls);
}

/* Only the few that are hardly ever real text, unlike "NA" or "-". */
static bool is_null_text(const struct key_options *o, struct span cell)
{
	if (span_length(cell) > strlen("\"NULL\""))
		return false;
	if (*cell.start == '"' && o->quotes <= QUOTES_CSV)
		cell = text_unquoted(cell);
	return !span_length(cell) || span_is(cell, "NULL", 4) || span_is(cell, "null", 4) ||
	       span_is(cell, "\\N", 2);
}

/* Whether @value could be a number or an address that is merely wrong. */
static bool is_near_miss(struct span value)
{
	bool digits = false;

	for (; value.start < value.end; value.start++) {
		if (!isxdigit((u8)*value.start) && !strchr(".,:/-+[]x", *value.start))
			return false;
		digits |= is_digit(*value.start);
	}
	return digits;
}

static noinline enum row_kind misfit(const struct key_maker *m, const struct picked *p,
				     const struct wanted *w, const struct key_field *field,
				     const char *why, enum flaw flaw)
{
	const struct key_options *o = m->options;
	const struct span value = key_value(o, p->cell[field - o->fields]);
	const struct wanted_column *at = w->at;
	char column[ESCAPED_BYTES + 32] = "";

	while (o->fields + at->field != field)
		at++;
	if (field->name)
		snprintf(column, sizeof(column), "column %u (%s): ", at->column,
			 escaped(field->name, field->name_len));
	else if (o->packed)
		snprintf(column, sizeof(column), "column %u: ", at->column);
	if (o->flow && field->type == TYPE_U16 && is_null(value))
		return bad_row(m->notes, FLAW_VALUE,
			       "%s'%s' is empty, but its protocol has ports; %s", column,
			       shown(value), "name columns that have the ports of every protocol");
	if (!span_length(value) && !*column)
		return bad_row(m->notes, FLAW_NO_VALUE, "the key in '%s' is empty; fill it in",
			       shown(p->text));
	if (is_null(value))
		return bad_row(m->notes, FLAW_NO_VALUE, "%s'%s' is %s; fill it in", column,
			       shown(value), span_length(value) ? "not a value" : "empty");
	return bad_row(m->notes, flaw, "%s'%s' %s", column, shown(value), why);
}

static noinline enum row_kind make_number(struct key_maker *m, const struct picked *p,
					  const struct wanted *w, u64 *key)
{
	const struct key_field *field = m->options->fields;
	const struct span value = key_value(m->options, p->cell[0]);
	const char *why;

	if (key_parse(value, key)) {
		if (m->key_bits == 32 && *key > U32_MAX)
			return misfit(m, p, w, field, "does not fit in 32 bits; " KEY_WIDER,
				      FLAW_VALUE);
		return ROW_KEY;
	}
	why = is_null(value) ? NULL : key_diagnose(value);
	return misfit(m, p, w, field, why ?: NOT_A_NUMBER, why ? FLAW_VALUE : FLAW_LAYOUT);
}

static const char *why_not(const struct key_options *o, const struct key_field *field,
			   struct span value)
{
	u64 number;

	/* Many logs have each port beside its address. */
	if (o->flow && field == &o->fields[FLOW_DEST] && key_parse(value, &number) &&
	    number <= U16_MAX)
		return "is not an ip address; --flow takes SRC,DST,SPORT,DPORT,PROTO in that order";
	if (o->flow && field->type != TYPE_IP)
		return field == &o->fields[FLOW_PROTOCOL] ? NOT_A_PROTOCOL : NOT_A_PORT;
	return key_misfit(field->type);
}

static noinline enum row_kind make_string(struct key_maker *m, const struct picked *p,
					  const struct wanted *w, u64 line, u64 *len)
{
	const struct key_options *o = m->options;
	const struct key_field *bad = encode(m, p, line, len);
	u32 i;

	if (bad)
		return misfit(m, p, w, bad, why_not(o, bad, key_value(o, p->cell[bad - o->fields])),
			      is_near_miss(key_value(o, p->cell[bad - o->fields])) ? FLAW_VALUE :
										     FLAW_LAYOUT);
	if (*len > KEY_MAX_LINE)
		return bad_row(m->notes, FLAW_VALUE,
			       "the key is over the limit of 1 MiB; take fewer columns" EVERYWHERE);
	if (o->like_flow)
		doubt_five_fields(m, line);
	for (i = 0; i < o->nr_fields && o->has_text; i++) {
		if (o->fields[i].type != TYPE_TEXT)
			continue;
		doubt_text(m->notes, p->cell[i], line);
		if (unlikely(is_null_text(o, p->cell[i])) && !doubted(m->notes, DOUBT_NULL))
			doubt(m->notes, DOUBT_NULL, line,
			      "'%s' has an empty or NULL text, which is a key like any other; %s",
			      shown(p->text), "if it means that there is none, remove such rows");
	}
	return ROW_KEY;
}

static __always_inline enum row_kind make(struct key_maker *m, const struct picked *p,
					  const struct wanted *w, u64 line, u64 *key)
{
	return key_is_string(m->options) ? make_string(m, p, w, line, key) :
					   make_number(m, p, w, key);
}

/* Apart, to keep the large copy out of the common path's stack frame. */
static noinline enum row_kind make_unescaped(struct key_maker *m, const struct picked *p,
					     const struct wanted *w, u64 line, u64 *key)
{
	struct picked copy;

	return make(m, unescape(m, p, &copy), w, line, key);
}

enum row_kind key_make(struct key_maker *m, const struct picked *p, const struct wanted *w,
		       u64 line, u64 *key)
{
	if (!key_is_whole_line(m->options))
		return has_escapes(m->options->quotes) ? make_unescaped(m, p, w, line, key) :
							 make(m, p, w, line, key);
	*key = span_length(p->text);
	memcpy(m->string, p->text.start, *key);
	doubt_text(m->notes, p->text, line);
	return ROW_KEY;
}
