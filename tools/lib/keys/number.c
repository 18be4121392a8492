// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The one grammar of a text key. */
#include <linux/unaligned.h>

#include "core/platform.h"
#include "number.h"

/* Random digits would defeat a branch. */
const u8 key_hex_digits[256] = {
	['0'] = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
	['A'] = 11, 12, 13, 14, 15, 16,
	['a'] = 11, 12, 13, 14, 15, 16,
};

static const char *scan_hex(const char *p, u64 *key)
{
	const char *start = p;
	u64 value = 0;

	for (; hex_digit(*p) >= 0; p++) {
		if (value >> 60)
			return NULL;
		value = value << 4 | hex_digit(*p);
	}
	*key = value;
	return p == start ? NULL : p;
}

/* The value of eight digits, one a byte, the most significant in the lowest. */
static u64 eight_digits(u64 word)
{
	word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ffULL;
	word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffffULL;
	return (u32)(word * 10000 + (word >> 32));
}

/* Adds the digits among the next 8 bytes to @value, with no branch on their number. */
static __always_inline const char *scan_word(const char *p, u64 *value)
{
	static const u32 tens[] = { 1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000 };
	u64 word = get_unaligned_le64(p) ^ EACH_BYTE('0');
	/* A carry out of a byte that is no digit spoils only the bytes after it. */
	u64 others = (word | (word + EACH_BYTE(0x80 - 10))) & EACH_BYTE(0x80);
	unsigned int n = others ? __builtin_ctzll(others) / 8 : 8;

	*value = *value * tens[n] + eight_digits(word << (32 - 4 * n) << (32 - 4 * n));
	return p + n;
}

/* Reads 0 to 255 without leading zeros, with no branch on the number of digits. */
static __always_inline const char *scan_octet(const char *p, u32 *octet)
{
	static const u32 least[] = { U32_MAX, 0, 10, 100 };
	const u32 word = get_unaligned_le32(p) ^ (u32)EACH_BYTE('0');
	/* A fourth digit is left for the caller to stumble on. */
	const u32 others = ((word | (word + 0x767676)) & 0x808080) | BIT(31);
	const u32 n = __builtin_ctz(others) / 8, digits = word << (24 - 8 * n);

	*octet = (u8)digits * 100 + (u8)(digits >> 8) * 10 + (u8)(digits >> 16);
	return *octet >= least[n] && *octet <= U8_MAX ? p + n : NULL;
}

const char *key_scan_ipv4(const char *p, u64 *key)
{
	u32 address = 0, octet;
	int i;

	DTAB_UNROLL()
	for (i = 0; i < 4; i++) {
		p = scan_octet(p, &octet);
		if (!p || (i < 3 ? *p++ != '.' : is_digit(*p)))
			return NULL;
		address = address << 8 | octet;
	}
	*key = address;
	return p;
}

const char *key_scan(const char *p, u64 *key)
{
	const char *end;
	u64 value = 0;

	if (p[0] == '0' && (p[1] | 0x20) == 'x')
		return scan_hex(p + 2, key);
	end = scan_word(p, &value);
	if (*end == '.')
		return key_scan_ipv4(p, key);
	if (end == p + 8)
		end = scan_word(end, &value);
	/* Sixteen digits cannot overflow. */
	for (; is_digit(*end); end++) {
		if (__builtin_mul_overflow(value, 10, &value) ||
		    __builtin_add_overflow(value, *end - '0', &value))
			return NULL;
	}
	*key = value;
	return end == p ? NULL : end;
}

struct span key_unwrap(struct span text)
{
	/* Spreadsheets write ="007" to keep the zeros. */
	static const char *const quotes[][2] = {
		{ "\"", "\"" }, { "'", "'" }, { "=\"", "\"" },
		{ "\u201c", "\u201d" }, { "\u2018", "\u2019" },
	};
	struct span inner;
	size_t i;

	text = text_trim(text);
	for (i = 0; i < ARRAY_SIZE(quotes) && !is_digit(*text.start); i++) {
		inner = text;
		if (text_strip_start(&inner, quotes[i][0]) &&
		    text_strip_end(&inner, quotes[i][1]))
			return text_trim(inner);
	}
	return text;
}

bool key_parse(struct span text, u64 *key)
{
	return key_scan(text.start + (*text.start == '+'), key) == text.end;
}
