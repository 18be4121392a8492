// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * From the bytes of a function file to its words. A file is written in ASCII, and
 * has no '=' and no '>'. So each trace of an encoding or of quoting has only one
 * reading, and the check value would catch a wrong one. No step lengthens the text.
 */
#include <sodium.h>

#include "file.h"

#define FOREIGN		'?'
#define DOS_END		0x1a

/* The blanks that editors and web mail put in, with their UTF-8. The first two have no width. */
static const struct blank {
	u16 code;
	const char *utf8;
} blanks[] = {
	{ 0xfeff, "\xef\xbb\xbf" }, { 0x200b, "\xe2\x80\x8b" },
	{ 0x00a0, "\xc2\xa0" }, { 0x2007, "\xe2\x80\x87" }, { 0x2009, "\xe2\x80\x89" },
	{ 0x202f, "\xe2\x80\xaf" }, { 0x3000, "\xe3\x80\x80" },
	/* The no-break space of Latin-1. */
	{ 0x00a0, "\xa0" },
};

static u8 *put_blank(u8 *out, const struct blank *blank)
{
	if (blank >= blanks + 2)
		*out++ = ' ';
	return out;
}

static u8 *put_unit(u8 *out, u16 code)
{
	const struct blank *blank;

	for (blank = blanks; blank < blanks + ARRAY_SIZE(blanks); blank++) {
		if (code == blank->code)
			return put_blank(out, blank);
	}
	*out++ = code < 0x80 ? code : FOREIGN;
	return out;
}

/* Without a byte order mark, UTF-16 shows by the zero byte of its first character. */
static u8 *undo_utf16(const u8 *in, size_t len, u8 *out)
{
	const bool big = len >= 2 && (!in[0] || (in[0] == 0xfe && in[1] == 0xff));
	const bool little = len >= 2 && (!in[1] || (in[0] == 0xff && in[1] == 0xfe));

	if (!big && !little)
		return len ? mempcpy(out, in, len) : out;
	for (; len >= 2; in += 2, len -= 2)
		out = put_unit(out, in[!big] << 8 | in[big]);
	if (len)
		*out++ = FOREIGN;
	return out;
}

static bool is_line_end(u8 c)
{
	return c == '\n' || c == '\r';
}

static bool is_blank(u8 c)
{
	return c == ' ' || c == '\t';
}

/* The end of the soft line break that follows an '=' at @in, or NULL. */
static const u8 *soft_break(const u8 *in, const u8 *end)
{
	while (in < end && is_blank(*in))
		in++;
	if (in == end)
		return in;
	if (!is_line_end(*in))
		return NULL;
	return in + (end - in >= 2 && in[0] == '\r' && in[1] == '\n' ? 2 : 1);
}

static u8 *undo_quoted_printable(u8 *out, const u8 *end)
{
	const u8 *in = out, *next;
	u8 c, byte;

	while (in < end) {
		c = *in++;
		next = c == '=' ? soft_break(in, end) : NULL;
		if (next) {
			in = next;
			continue;
		}
		if (c == '=' && end - in >= 2 &&
		    !sodium_hex2bin(&byte, 1, (const char *)in, 2, NULL, NULL, NULL)) {
			c = byte;
			in += 2;
		}
		*out++ = c;
	}
	return out;
}

static const struct blank *blank_at(const u8 *in, const u8 *end)
{
	const struct blank *blank;

	for (blank = blanks; blank < blanks + ARRAY_SIZE(blanks); blank++) {
		const size_t len = strlen(blank->utf8);

		if ((size_t)(end - in) >= len && !memcmp(in, blank->utf8, len))
			return blank;
	}
	return NULL;
}

/* The locale has no say in this. */
static u8 folded(u8 c)
{
	if (c >= 'A' && c <= 'Z')
		return c - 'A' + 'a';
	return c > ' ' && c < 0x7f ? c : FOREIGN;
}

/* Line ends become spaces too, so a mailer may wrap the lines or join them. */
static u8 *undo_layout(u8 *out, const u8 *end)
{
	const struct blank *blank;
	bool in_margin = true;
	const u8 *in = out;

	while (in < end) {
		blank = blank_at(in, end);
		if (blank) {
			in += strlen(blank->utf8);
			out = put_blank(out, blank);
		} else if (is_blank(*in) || is_line_end(*in) || (*in == '>' && in_margin) ||
			   (*in == DOS_END && in + 1 == end)) {
			in_margin |= is_line_end(*in++);
			*out++ = ' ';
		} else {
			in_margin = false;
			*out++ = folded(*in++);
		}
	}
	return out;
}

void dtab_file_words(const u8 *text, size_t len, char *words)
{
	u8 *start = (u8 *)words, *end;

	end = undo_utf16(text, len, start);
	end = undo_quoted_printable(start, end);
	end = undo_layout(start, end);
	*end = '\0';
}
