/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Pieces of the text that is being read, which every stage handles. */
#ifndef _DTAB_CMD_KEYS_TEXT_H
#define _DTAB_CMD_KEYS_TEXT_H

#include "../cmd.h"
#include "tools/lib/keys/span.h"

/* As escaped(). */
#define shown(text)	escape_span((char [ESCAPED_BYTES]) {}, text)

static inline char *escape_span(char buf[ESCAPED_BYTES], struct span text)
{
	return escape_into(buf, ESCAPED_BYTES, text.start, span_length(text));
}

/* Whether @a and @b differ at most in the case of their letters. */
bool text_same_letters(struct span a, struct span b);
/* The same for any of @words, which ends with %NULL. */
bool text_is_one_of(struct span text, const char *const *words);

/* @text without the double quotes around it, if it has both. */
static inline struct span text_unquoted(struct span text)
{
	if (span_length(text) > 1 && *text.start == '"' && text.end[-1] == '"')
		return (struct span){ text.start + 1, text.end - 1 };
	return text;
}

/* A name or a value without its blanks and quotes, for comparing it loosely. */
static inline struct span text_bare(struct span text)
{
	return text_trim(text_unquoted(text_trim(text)));
}

#endif /* _DTAB_CMD_KEYS_TEXT_H */
