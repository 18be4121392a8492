// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From a value to the bytes of its type. Each usual spelling of a value gives the same. */
#include <arpa/inet.h>
#include <strings.h>

#include "types.h"

#define MAPPED_IPV4	"\0\0\0\0\0\0\0\0\0\0\xff\xff"

static const char *const types[] = {
	[TYPE_TEXT] = "text", [TYPE_HEX] = "hex", [TYPE_IP] = "ip", [TYPE_MAC] = "mac",
	[TYPE_UUID] = "uuid", [TYPE_U8] = "u8", [TYPE_U16] = "u16", [TYPE_U32] = "u32",
	[TYPE_U64] = "u64", [TYPE_I64] = "i64",
};

const char *key_type_name(enum key_type type)
{
	return types[type];
}

int key_type_named(const char *name, size_t len)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(types); i++) {
		if (span_is(span_of(types[i]), name, len))
			return i;
	}
	return -1;
}

static char *put_big_endian(char *out, u64 value, size_t bytes)
{
	while (bytes--)
		*out++ = value >> 8 * bytes;
	return out;
}

static void strip_prefix(struct span *s, const char *prefix)
{
	size_t len = strlen(prefix);

	if (span_length(*s) >= len && !strncasecmp(s->start, prefix, len))
		s->start += len;
}

static bool strip_pair(struct span *s, const char *pair)
{
	bool has = span_length(*s) >= 2 && *s->start == pair[0] && s->end[-1] == pair[1];

	s->start += has;
	s->end -= has;
	return has;
}

static char *put_hex(char *out, const char *p, size_t digits)
{
	if (!out || digits % 2)
		return NULL;
	for (; digits; digits -= 2, p += 2) {
		if (hex_digit(p[0]) < 0 || hex_digit(p[1]) < 0)
			return NULL;
		*out++ = hex_digit(p[0]) << 4 | hex_digit(p[1]);
	}
	return out;
}

char *key_encode_ip(struct span s, char *out)
{
	char text[INET6_ADDRSTRLEN];
	u64 address;

	if (key_scan_ipv4(s.start, &address) == s.end)
		return put_big_endian(mempcpy(out, MAPPED_IPV4, 12), address, 4);
	strip_pair(&s, "[]");
	if (span_length(s) >= sizeof(text) || memchr(s.start, 0, span_length(s)))
		return NULL;
	*(char *)mempcpy(text, s.start, span_length(s)) = 0;
	return inet_pton(AF_INET6, text, out) == 1 ? out + 16 : NULL;
}

/* One, two, three or six groups. Only among six may a group lack its leading zero. */
static noinline char *put_mac(char *out, struct span s)
{
	const char *p = s.start;
	size_t groups = 1, digits, width;
	char separator;
	u64 value;

	while (p < s.end && hex_digit(*p) >= 0)
		p++;
	separator = p < s.end ? *p : ':';
	for (; p < s.end; p++)
		groups += *p == separator;
	if (!separator || !strchr(":-. ", separator) || 6 % groups)
		return NULL;
	width = 12 / groups;
	for (p = s.start; groups--; p++) {
		for (value = 0, digits = 0; p < s.end && *p != separator; p++, digits++) {
			if (hex_digit(*p) < 0)
				return NULL;
			value = value << 4 | hex_digit(*p);
		}
		if (digits != width && (width != 2 || digits != 1))
			return NULL;
		out = put_big_endian(out, value, width / 2);
	}
	return out;
}

static noinline char *put_uuid(char *out, struct span s)
{
	static const u8 groups[] = { 8, 4, 4, 4, 12 };
	size_t i;

	if (!strip_pair(&s, "{}") && !strip_pair(&s, "()"))
		strip_prefix(&s, "urn:uuid:");
	if (span_length(s) == 32)
		return put_hex(out, s.start, 32);
	if (span_length(s) != 36)
		return NULL;
	for (i = 0; i < ARRAY_SIZE(groups); s.start += groups[i++] + 1) {
		if (i && s.start[-1] != '-')
			return NULL;
		out = put_hex(out, s.start, groups[i]);
	}
	return out;
}

char *key_encode_integer(enum key_type type, u64 magnitude, bool negative, char *out)
{
	const size_t bytes = type == TYPE_I64 ? sizeof(u64) : BIT(type - TYPE_U8);

	if (type == TYPE_I64 ? magnitude > BIT_ULL(63) - !negative :
			       negative || magnitude > U64_MAX >> (64 - 8 * bytes))
		return NULL;
	return put_big_endian(out, negative ? -magnitude : magnitude, bytes);
}

static noinline char *put_integer(char *out, struct span s, enum key_type type)
{
	const char *start = s.start;
	u64 value;

	if (type == TYPE_I64) {
		strip_prefix(&s, *s.start == '-' ? "-" : "\u2212");
		if (s.start != start && !is_digit(*s.start))
			return NULL;
	}
	if (!key_parse(s, &value))
		return NULL;
	/* A dotted quad is a number only where an address fits. */
	if (type != TYPE_U32 && type != TYPE_U64 && span_length(s) > 6 &&
	    memchr(s.start, '.', span_length(s)))
		return NULL;
	return key_encode_integer(type, value, s.start != start, out);
}

static noinline char *put_digits(char *out, struct span s)
{
	strip_prefix(&s, *s.start == '0' ? "0x" : "\\x");
	return put_hex(out, s.start, span_length(s));
}

char *key_encode_value(enum key_type type, struct span value, char *out)
{
	if (key_type_is_integer(type))
		return put_integer(out, value, type);
	if (type == TYPE_IP)
		return key_encode_ip(value, out);
	if (type == TYPE_MAC)
		return put_mac(out, value);
	return type == TYPE_UUID ? put_uuid(out, value) : put_digits(out, value);
}

const char *key_misfit(enum key_type type)
{
	static const char *const misfits[] = {
		[TYPE_HEX] = "is not hex; write two digits for each byte",
		[TYPE_IP] = "is not an ip address; give no port, prefix, zone or leading zero",
		[TYPE_MAC] = "is not a mac address; write six bytes in hex",
		[TYPE_UUID] = "is not a uuid; write 32 hex digits, plain or grouped 8-4-4-4-12",
		[TYPE_U8] = "is not a u8; write a whole number from 0 to 255",
		[TYPE_U16] = "is not a u16; write a whole number from 0 to 65535",
		[TYPE_U32] = "is not a u32; write a whole number from 0 to 4294967295",
		[TYPE_U64] = "is not a u64; write a whole number from 0 to 2^64 - 1",
		[TYPE_I64] = "is not an i64; write a whole number from -2^63 to 2^63 - 1",
	};

	return misfits[type];
}
