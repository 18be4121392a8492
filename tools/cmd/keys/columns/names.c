// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Finding the columns that were asked for by name in a header. */
#include "names.h"

static bool is_name(struct span text, const struct key_field *field, bool loosely)
{
	const struct span name = { field->name, field->name + field->name_len };

	if (!loosely)
		return span_is(text, field->name, field->name_len);
	if (span_length(text) > 1 && *text.start == '\'' && text.end[-1] == '\'')
		text = (struct span){ text.start + 1, text.end - 1 };
	return text_same_letters(text, name);
}

/* A header's first name may stand behind the # that makes it a comment to other programs. */
static bool has_name(struct span cell, const struct cutter *c, const struct dialect *d,
		     const struct key_field *field, bool loosely)
{
	char text[2 * KEY_HEADER_BYTES];
	struct span name = text_trim(cell);

	if (span_length(name) > sizeof(text))
		return false;
	name = text_trim((struct span){ text, unquote(name, d, text) });
	if (is_name(name, field, loosely))
		return true;
	return c->column == 1 && text_strip_start(&name, "#") &&
	       is_name(text_trim(name), field, loosely);
}

/* Looks for the names that @m does not have yet. */
static void find_names(const struct key_options *o, struct span row, const struct dialect *d,
		       bool loosely, struct match *m)
{
	const struct match before = *m;
	struct cutter c = { row, .more = true };
	u32 i;

	while (c.more) {
		const struct span cell = next_cell(&c, d);

		for (i = 0; i < o->nr_fields; i++) {
			if (before.column[i] || !has_name(cell, &c, d, &o->fields[i], loosely))
				continue;
			if (m->column[i] && !m->doubled) {
				m->doubled = &o->fields[i];
				m->again = c.column;
			}
			m->column[i] = m->column[i] ?: c.column;
		}
	}
	m->columns = c.column;
	m->unclosed = c.unclosed;
}

struct match match_names(const struct key_options *o, struct span row, struct dialect d,
			 bool loosely)
{
	struct match m = {};
	u32 i;

	for (i = 0; i < o->nr_fields; i++)
		m.column[i] = o->fields[i].column;
	find_names(o, row, &d, false, &m);
	if (loosely)
		find_names(o, row, &d, true, &m);
	for (i = o->nr_fields; i--;)
		m.missing = m.column[i] ? m.missing : &o->fields[i];
	return m;
}
