// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Taking the ends off a piece of text. */
#include "span.h"

bool text_strip_start(struct span *text, const char *s)
{
	size_t len = strlen(s);

	if (span_length(*text) < len || memcmp(text->start, s, len))
		return false;
	text->start += len;
	return true;
}

bool text_strip_end(struct span *text, const char *s)
{
	size_t len = strlen(s);

	if (span_length(*text) < len || memcmp(text->end - len, s, len))
		return false;
	text->end -= len;
	return true;
}

struct span text_trim_blanks(struct span text)
{
	/* No-break, narrow, zero-width and ideographic spaces; a BOM; DOS's end of file. */
	static const char *const blanks[] = {
		" ", "\t", "\u00a0", "\u202f", "\u200b", "\u3000", "\ufeff", "\x1a",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(blanks) && text.start < text.end && !is_plain(*text.start);)
		i = text_strip_start(&text, blanks[i]) ? 0 : i + 1;
	for (i = 0; i < ARRAY_SIZE(blanks) && text.start < text.end && !is_plain(text.end[-1]);)
		i = text_strip_end(&text, blanks[i]) ? 0 : i + 1;
	return text;
}
