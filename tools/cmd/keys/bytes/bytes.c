// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Decoding. The outcome never depends on how read() cuts the input. UTF-16 is
 * decoded here because iconv() needs modules that a static program or an
 * initramfs lacks.
 */
#include "bytes.h"

#define UTF32		"the file is UTF-32; save it as UTF-8"
#define COMPRESSED	"the file is compressed; unpack it into a pipe"
#define WORKBOOK	"the file is an archive or a workbook; unpack it, or save it as CSV"

/* A mark comes before those that are its prefix. The last matches every file. */
static const struct mark {
	const char *bytes;
	size_t len;
	enum encoding encoding;
	const char *fault;
} marks[] = {
	{ "\xff\xfe\0\0", 4, .fault = UTF32 },
	{ "\0\0\xfe\xff", 4, .fault = UTF32 },
	{ "\x1f\x8b\x08", 3, .fault = COMPRESSED },
	{ "\xfd\x37zXZ\0", 6, .fault = COMPRESSED },
	{ "\x28\xb5\x2f\xfd", 4, .fault = COMPRESSED },
	{ "PK\3\4", 4, .fault = WORKBOOK },
	{ "\xd0\xcf\x11\xe0", 4, .fault = WORKBOOK },
	{ "\xef\xbb\xbf", 3, ENCODING_BYTES },
	{ "\xff\xfe", 2, ENCODING_UTF16LE },
	{ "\xfe\xff", 2, ENCODING_UTF16BE },
	{ "", 0, ENCODING_BYTES },
};

void bytes_init(struct bytes *b)
{
	*b = (struct bytes){ .input.fd = -1, .raw = cmd_alloc(BYTES_RAW, 1) };
}

void bytes_free(struct bytes *b)
{
	free(b->raw);
}

void bytes_start(struct bytes *b, int fd)
{
	*b = (struct bytes){ .input.fd = fd, .raw = b->raw };
}

static void drop_raw(struct bytes *b, size_t len)
{
	b->raw_len -= len;
	memmove(b->raw, b->raw + len, b->raw_len);
}

/* Waits for more only while the input could still become a mark, so never at a line end. */
static void find_encoding(struct bytes *b)
{
	const struct mark *m = marks;

	while (memcmp(b->raw, m->bytes, min(m->len, b->raw_len)) || (b->eof && m->len > b->raw_len))
		m++;
	if (m->len > b->raw_len)
		return;
	b->encoding = m->encoding;
	b->fault = m->fault;
	b->utf8_bom = m->encoding == ENCODING_BYTES && m->len;
	drop_raw(b, m->len);
}

static u32 utf16_unit(const struct bytes *b, size_t at)
{
	bool big = b->encoding == ENCODING_UTF16BE;

	return b->raw[at + big] | b->raw[at + !big] << 8;
}

static char *put_utf8(char *out, u32 c)
{
	int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);

	*out++ = more ? 0xff80 >> more | c >> (6 * more) : c;
	while (more--)
		*out++ = 0x80 | (c >> (6 * more) & 0x3f);
	return out;
}

static char *decode_utf16(struct bytes *b, char *out)
{
	size_t at = 0, i;
	u32 c, low;

	for (; at + 2 <= b->raw_len; at += 2) {
		c = utf16_unit(b, at);
		if (c >= 0xd800 && c < 0xe000) {
			if (at + 4 > b->raw_len)
				break;
			low = utf16_unit(b, at + 2) - 0xdc00;
			if (c >= 0xdc00 || low >= 0x400) {
				b->fault = "the UTF-16 has a lone surrogate; save the file again";
				return out;
			}
			c = 0x10000 + ((c - 0xd800) << 10) + low;
			at += 2;
		}
		out = put_utf8(out, c);
	}
	for (i = at - min_t(size_t, at, sizeof(b->last_units)); i < at; i++)
		b->last_units = b->last_units << 8 | b->raw[i];
	drop_raw(b, at);
	if (b->eof && b->raw_len)
		b->fault = "the UTF-16 ends inside a character; check that the file is whole";
	return out;
}

static size_t read_raw(struct bytes *b, void *buf, size_t len)
{
	len = input_read(&b->input, buf, len);
	b->eof = b->input.eof;
	return len;
}

char *bytes_read(struct bytes *b, char *out)
{
	if (b->encoding == ENCODING_BYTES)
		return out + read_raw(b, out, BYTES_RAW);
	b->raw_len += read_raw(b, b->raw + b->raw_len, BYTES_RAW - b->raw_len);
	if (b->input.error)
		return out;
	if (b->encoding == ENCODING_UNKNOWN)
		find_encoding(b);
	if (b->encoding == ENCODING_BYTES)
		return mempcpy(out, b->raw, b->raw_len);
	return b->encoding == ENCODING_UNKNOWN ? out : decode_utf16(b, out);
}

void bytes_doubt_end(const struct bytes *b, struct notes *n, u64 lines)
{
	const u32 last = b->last_units;

	/* Three bytes of ASCII and a line end, none of them a NUL. */
	if ((u8)last == '\n' && !((last | (last - 0x01010101)) & 0x80808080))
		doubt(n, DOUBT_JOINED, lines,
		      "the file starts as UTF-16, but does not end so; " IF_JOINED);
}
