// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Finding the columns that were asked for by name in a header. */
#include "names.h"

/* A header's first name may stand behind the # that makes it a comment to other programs. */
static bool has_name(struct span cell, bool first, const struct key_field *field)
{
	char text[2 * KEY_HEADER_BYTES];
	struct span name;

	cell = text_trim(cell);
	if (!field->name || span_length(cell) > sizeof(text))
		return false;
	name = text_trim((struct span){ text, unquote(cell, text) });
	if (span_is(name, field->name, field->name_len))
		return true;
	return first && span_length(name) && *name.start++ == '#' &&
	       span_is(text_trim(name), field->name, field->name_len);
}

struct match match_names(const struct key_options *o, struct span row, struct dialect d)
{
	struct cutter c = { row, .more = true };
	struct match m = {};
	u32 i;

	while (c.more) {
		struct span cell = next_cell(&c, &d);

		for (i = 0; i < o->nr_fields; i++) {
			if (!has_name(cell, c.column == 1, &o->fields[i]))
				continue;
			if (m.column[i] && !m.doubled) {
				m.doubled = &o->fields[i];
				m.again = c.column;
			}
			m.column[i] = m.column[i] ?: c.column;
		}
	}
	for (i = o->nr_fields; i--;) {
		m.column[i] = m.column[i] ?: o->fields[i].column;
		m.missing = m.column[i] ? m.missing : &o->fields[i];
	}
	m.columns = c.column;
	m.unclosed = c.unclosed;
	return m;
}
