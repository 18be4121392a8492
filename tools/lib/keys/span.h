/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Pieces of text. This folder turns text into keys, for the command and the Python package,
 * which must agree. It is not part of libdtab.
 */
#ifndef _DTAB_LIB_KEYS_SPAN_H
#define _DTAB_LIB_KEYS_SPAN_H

#include <string.h>
#include <linux/kernel.h>
#include <linux/sizes.h>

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

static inline bool is_digit(char c)
{
	return (u8)(c - '0') < 10;
}

/* Each takes @s off that end of @text, and returns whether it was there. */
bool text_strip_start(struct span *text, const char *s);
bool text_strip_end(struct span *text, const char *s);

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

#endif /* _DTAB_LIB_KEYS_SPAN_H */
