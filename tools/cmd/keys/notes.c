// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What the stages have to say about a file. */
#include <inttypes.h>
#include <stdarg.h>

#include "notes.h"

enum row_kind set_fault(struct notes *n, enum row_kind kind, enum flaw flaw, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(n->fault, sizeof(n->fault), fmt, args);
	va_end(args);
	n->flaw = flaw;
	return kind;
}

size_t fault_cause(const struct notes *n)
{
	const char *p = n->fault, *last = p + strlen(p);

	while ((p = strstr(p, "; ")))
		last = p++;
	return last - n->fault;
}

void doubt(struct notes *n, enum doubt kind, u64 line, const char *fmt, ...)
{
	char text[KEY_FAULT_BYTES], place[24] = "";
	va_list args;

	if (doubted(n, kind))
		return;
	n->doubted |= BIT(kind);
	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);
	if (line)
		snprintf(place, sizeof(place), ":%" PRIu64, line);
	cmd_warn("%s%s: %s", n->name, place, text);
}
