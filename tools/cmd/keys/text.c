// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Pieces of the text that is being read. */
#include <ctype.h>
#include <locale.h>
#include <wctype.h>

#include "text.h"

/* Takes a character off @s. A byte that is not UTF-8 is equal only to itself. */
static u32 take_lower(struct span *s)
{
	static locale_t unicode;
	u32 c;
	const size_t len = utf8_decode(s->start, span_length(*s), &c);

	s->start += len ?: 1;
	if (!len)
		return ~(u32)(u8)s->start[-1];
	if (len == 1)
		return tolower(c);
	/* One thread at a time reads keys. */
	unicode = unicode ?: newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	return unicode ? towlower_l(c, unicode) : c;
}

bool text_same_letters(struct span a, struct span b)
{
	while (a.start < a.end && b.start < b.end) {
		if (take_lower(&a) != take_lower(&b))
			return false;
	}
	return a.start == a.end && b.start == b.end;
}

bool text_is_one_of(struct span text, const char *const *words)
{
	while (*words && !text_same_letters(text, span_of(*words)))
		words++;
	return *words;
}
