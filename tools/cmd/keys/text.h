/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Pieces of the text that is being read, which every stage handles. */
#ifndef _DTAB_CMD_KEYS_TEXT_H
#define _DTAB_CMD_KEYS_TEXT_H

#include <string.h>
#include <linux/sizes.h>

#include "../cmd.h"

/* The longest row, and the longest key. */
#define KEY_MAX_LINE	SZ_1M

/* After the text come this many zeros, so that a scanner may load a word at any place. */
#define TEXT_PADDING	8

#define EACH_BYTE(b)	(0x0101010101010101ULL * (b))

struct span {
	const char *start, *end;
};

static inline size_t span_length(struct span s)
{
	return s.end - s.start;
}

static inline struct span span_of(const char *string)
{
	return (struct span){ string, string + strlen(string) };
}

static inline bool span_has(struct span s, char c)
{
	return memchr(s.start, c, span_length(s));
}

static inline bool span_is(struct span s, const char *text, size_t len)
{
	return span_length(s) == len && !memcmp(s.start, text, len);
}

/* As escaped(). */
#define shown(text)	escape_span((char [ESCAPED_BYTES]) {}, text)

static inline char *escape_span(char buf[ESCAPED_BYTES], struct span text)
{
	return escape_into(buf, ESCAPED_BYTES, text.start, span_length(text));
}

static inline bool is_digit(char c)
{
	return (u8)(c - '0') < 10;
}

/* Whether @a and @b differ at most in the case of their letters. */
bool text_same_letters(struct span a, struct span b);
/* The same for any of @words, which ends with %NULL. */
bool text_is_one_of(struct span text, const char *const *words);

/* Each takes @s off that end of @text, and returns whether it was there. */
bool text_strip_start(struct span *text, const char *s);
bool text_strip_end(struct span *text, const char *s);

/* @text without the double quotes around it, if it has both. */
static inline struct span text_unquoted(struct span text)
{
	if (span_length(text) > 1 && *text.start == '"' && text.end[-1] == '"')
		return (struct span){ text.start + 1, text.end - 1 };
	return text;
}

struct span text_trim_blanks(struct span text);

/* Printable ASCII but for the space. */
static inline bool is_plain(char c)
{
	return c > ' ' && c < 0x7f;
}

/* @text without the blanks around it, such as no-break spaces and a stray BOM. */
static inline struct span text_trim(struct span text)
{
	if (text.start < text.end && is_plain(*text.start) && is_plain(text.end[-1]))
		return text;
	return text_trim_blanks(text);
}

/* A name or a value without its blanks and quotes, for comparing it loosely. */
static inline struct span text_bare(struct span text)
{
	return text_trim(text_unquoted(text_trim(text)));
}

#endif /* _DTAB_CMD_KEYS_TEXT_H */
