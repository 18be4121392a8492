// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Decoding. The outcome never depends on how read() cuts the input. UTF-16 is
 * decoded here because iconv() needs modules that a static program or an
 * initramfs lacks.
 */
#include <time.h>

#include "bytes.h"
#include "formats.h"

#define UTF32		"the file is UTF-32; save it as UTF-8"
#define XZ		"the file is compressed by xz; pipe it from xzcat"
#define PACKED_TWICE	"the file is packed twice; pipe it from zcat or zstdcat"
#define WORKBOOK	"the file is an archive or a workbook; unpack it, or save it as CSV"

/* When reading on after a fault: the longest wait for input, and the longest time in all. */
#define PATIENCE_MS	100
#define MOST_SECONDS	2

/* A mark comes before those that are its prefix. The last matches every file. */
static const struct mark {
	const char *bytes;
	size_t len;
	enum encoding encoding;
	const char *fault;
} marks[] = {
	{ "\xff\xfe\0\0", 4, .fault = UTF32 },
	{ "\0\0\xfe\xff", 4, .fault = UTF32 },
	{ "\xfd\x37zXZ\0", 6, .fault = XZ },
	{ "PK\3\4", 4, .fault = WORKBOOK },
	{ "\xd0\xcf\x11\xe0", 4, .fault = WORKBOOK },
	{ "\xef\xbb\xbf", 3, ENCODING_BYTES },
	{ "\xff\xfe", 2, ENCODING_UTF16LE },
	{ "\xfe\xff", 2, ENCODING_UTF16BE },
	{ "", 0, ENCODING_BYTES },
};

void bytes_init(struct bytes *b)
{
	*b = (struct bytes){
		.input.fd = -1,
		.raw = cmd_alloc(BYTES_RAW, 1),
		.sample = cmd_alloc(BYTES_SAMPLE, 1),
	};
}

void bytes_free(struct bytes *b)
{
	unpack_free(b->unpacker);
	free(b->raw);
	free(b->sample);
}

void bytes_start(struct bytes *b, int fd)
{
	unpack_free(b->unpacker);
	*b = (struct bytes){ .input.fd = fd, .raw = b->raw, .sample = b->sample };
}

void bytes_start_text(struct bytes *b, struct span text)
{
	bytes_start(b, -1);
	b->given = text;
}

static void drop_raw(struct bytes *b, size_t len)
{
	b->raw_len -= len;
	memmove(b->raw, b->raw + len, b->raw_len);
}

/* Waits for more only while the input could still become a mark, so never at a line end. */
static void find_encoding(struct bytes *b)
{
	const bool packed = is_packed(b->raw, b->raw_len);
	const struct mark *m = marks;

	while (memcmp(b->raw, m->bytes, min(m->len, b->raw_len)) || (b->eof && m->len > b->raw_len))
		m++;
	if (m->len > b->raw_len || (!packed && !b->eof && packing_of(b->raw, b->raw_len)))
		return;
	if (packed && b->unpacker) {
		b->fault = b->fault ?: PACKED_TWICE;
		return;
	}
	if (packed) {
		b->unpacker = unpack_start(&b->input, b->raw, b->raw_len);
		b->raw_len = 0;
		b->eof = false;
		return;
	}
	b->encoding = m->encoding;
	b->fault = b->fault ?: m->fault;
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
	if (b->eof && b->raw_len && !b->fault)
		b->fault = "the UTF-16 ends inside a character; check that the file is whole";
	return out;
}

static size_t read_raw(struct bytes *b, void *buf, size_t len)
{
	len = input_read(&b->input, buf, len);
	b->eof = b->input.eof;
	if (b->eof && b->unpacker)
		b->fault = unpack_fault(b->unpacker);
	return len;
}

static char *read_text(struct bytes *b, char *out)
{
	if (b->given.start) {
		b->eof = true;
		return mempcpy(out, b->given.start, span_length(b->given));
	}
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

char *bytes_read(struct bytes *b, char *out)
{
	char *end = read_text(b, out);

	if (b->text_bytes < BYTES_SAMPLE)
		memcpy(b->sample + b->text_bytes, out,
		       min_t(size_t, end - out, BYTES_SAMPLE - b->text_bytes));
	b->text_bytes += end - out;
	return end;
}

/* Until there are @enough bytes of text, or the input ends or pauses. */
static void read_on(struct bytes *b, u64 enough)
{
	const time_t start = time(NULL);
	char *text = cmd_alloc(BYTES_MOST, 1);

	while (b->text_bytes < enough && !bytes_ended(b) && time(NULL) - start <= MOST_SECONDS &&
	       input_ready_within(&b->input, PATIENCE_MS))
		bytes_read(b, text);
	free(text);
}

struct span bytes_sample(struct bytes *b)
{
	struct span s;

	read_on(b, BYTES_SAMPLE + 1);
	s = (struct span){ b->sample, b->sample + min_t(u64, b->text_bytes, BYTES_SAMPLE) };
	while (!bytes_sample_is_all(b) && s.end > s.start && s.end[-1] != '\n' && s.end[-1] != '\r')
		s.end--;
	return s;
}

const char *bytes_find_damage(struct bytes *b)
{
	if (!b->unpacker)
		return NULL;
	read_on(b, U64_MAX);
	return b->eof ? unpack_fault(b->unpacker) : NULL;
}

void bytes_doubt_end(const struct bytes *b, struct notes *n, u64 lines)
{
	const u32 last = b->last_units;

	if (b->unpacker && unpack_doubt(b->unpacker))
		doubt(n, DOUBT_ARCHIVE, 0, "%s", unpack_doubt(b->unpacker));
	/* Three bytes of ASCII and a line end, none of them a NUL. */
	if ((u8)last == '\n' && !((last | (last - 0x01010101)) & 0x80808080))
		doubt(n, DOUBT_JOINED, lines,
		      "the file starts as UTF-16, but does not end so; " IF_JOINED);
}
