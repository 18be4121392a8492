// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Text is hashed as it is. These are the warnings for text that only looks like another. */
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

void doubt_text(struct notes *n, struct span text, u64 line)
{
	const char *p;
	size_t len;
	u32 c;

	if (span_is(text, "\x1a", 1))
		doubt(n, DOUBT_MARK, line, "DOS's end-of-file mark is taken as a key; remove it");
	if (doubted(n, DOUBT_NOT_UTF8) || is_ascii(text))
		return;
	for (p = text.start; p < text.end; p += len) {
		len = utf8_decode(p, text.end - p, &c);
		if (!len) {
			doubt(n, DOUBT_NOT_UTF8, line,
			      "'%s' is not UTF-8, and is hashed as it is; %s", shown(text),
			      "to match the same text in UTF-8, convert it with iconv");
			return;
		}
		if (c == 0xfeff)
			doubt(n, DOUBT_MARK, line, "'%s' is hashed with its byte-order mark; %s",
			      shown(text), IF_JOINED);
	}
}
