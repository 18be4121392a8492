// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Text is hashed as it is. These are the warnings for text that only looks like another. */
#include <ctype.h>
#include <linux/unaligned.h>

#include "key.h"

static bool is_ascii(struct span s)
{
	u64 all = 0;

	for (; span_length(s) >= sizeof(u64); s.start += sizeof(u64))
		all |= get_unaligned_le64(s.start);
	/* The text's padding allows this load. */
	all |= get_unaligned_le64(s.start) & (BIT_ULL(8 * span_length(s)) - 1);
	return !(all & EACH_BYTE(0x80));
}

/* Whether @c is a mark that Unicode's composed form, NFC, would join to the character @before. */
static bool composes(u32 before, u32 c)
{
	const bool accent = (c >= 0x300 && c <= 0x30c) || c == 0x31b || c == 0x323 || c == 0x327 ||
			    c == 0x328;

	if (before < 0x80)
		return accent && isalpha(before);
	/* Greek letters, and the Cyrillic ones that take a breve or a diaeresis. */
	if (before >= 0x391 && before <= 0x44f)
		return before < 0x400 ? c == 0x301 || c == 0x308 : c == 0x306 || c == 0x308;
	/* A Hangul vowel after its consonant, and the voicing marks of kana. */
	return (before >= 0x1100 && before <= 0x1112 && c >= 0x1161 && c <= 0x1175) ||
	       (before >= 0x3041 && before <= 0x30fd && (c == 0x3099 || c == 0x309a));
}

static void doubt_character(struct notes *n, struct span text, u64 line, u32 before, u32 c)
{
	if (c == 0xfeff && !doubted(n, DOUBT_MARK))
		doubt(n, DOUBT_MARK, line, "'%s' is hashed with its byte-order mark; %s",
		      shown(text), IF_JOINED);
	if ((c == 0xa0 || c == 0x202f || c == 0x2007) && !doubted(n, DOUBT_SPACE))
		doubt(n, DOUBT_SPACE, line, "'%s' has a no-break space, and is hashed with it; %s",
		      shown(text), "to match a plain space, replace it" EVERYWHERE);
	if (c == 0x200b && !doubted(n, DOUBT_SPACE))
		doubt(n, DOUBT_SPACE, line,
		      "'%s' has a zero-width space, and is hashed with it; %s",
		      shown(text), "to match the text without it, remove it" EVERYWHERE);
	if (c >= 0x300 && !doubted(n, DOUBT_DECOMPOSED) && composes(before, c))
		doubt(n, DOUBT_DECOMPOSED, line,
		      "'%s' has a combining character, and is hashed without normalisation; %s",
		      shown(text),
		      "to match the usual form, run it through uconv -x nfc" EVERYWHERE);
}

static noinline void doubt_unicode(struct notes *n, struct span text, u64 line)
{
	u32 c, before = 0;
	const char *p;
	size_t len;

	for (p = text.start; p < text.end; p += len, before = c) {
		len = utf8_decode(p, text.end - p, &c);
		if (!len) {
			doubt(n, DOUBT_NOT_UTF8, line,
			      "'%s' is not UTF-8, and is hashed as it is; %s", shown(text),
			      "to match the same text in UTF-8, convert it with iconv");
			return;
		}
		if (len > 1)
			doubt_character(n, text, line, before, c);
	}
}

void doubt_text(struct notes *n, struct span text, u64 line)
{
	if (span_is(text, "\x1a", 1))
		doubt(n, DOUBT_MARK, line, "DOS's end-of-file mark is taken as a key; remove it");
	else if (!doubted(n, DOUBT_NOT_UTF8) && !is_ascii(text))
		doubt_unicode(n, text, line);
}
