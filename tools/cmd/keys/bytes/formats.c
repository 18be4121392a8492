// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Files that are not text, by their first bytes. */
#include "formats.h"

#define GZIP_MARK_BYTES	3

enum packing packing_of(const void *start, size_t len)
{
	const u8 *p = start;

	len = min_t(size_t, len, LONGEST_MARK);
	if (!len)
		return PACKING_NONE;
	if (!memcmp(p, "\x1f\x8b\x08", min_t(size_t, len, GZIP_MARK_BYTES)))
		return PACKING_GZIP;
	if (!memcmp(p, "\x28\xb5\x2f\xfd", len))
		return PACKING_ZSTD;
	if ((*p & 0xf0) == 0x50 && !memcmp(p + 1, "\x2a\x4d\x18", len - 1))
		return PACKING_SKIPPED;
	return PACKING_NONE;
}

bool is_packed(const void *start, size_t len)
{
	const enum packing packing = packing_of(start, len);

	return packing && len >= (packing == PACKING_GZIP ? GZIP_MARK_BYTES : LONGEST_MARK);
}

void doubt_format(struct notes *n, const void *start, size_t len)
{
	static const struct {
		size_t at, len;
		const char *bytes, *name;
	} marks[] = {
		{ 0, 6, "\xfd\x37zXZ", "xz" }, { 0, 4, "PK\3\4", "zip" },
		{ 4, 6, "1AY&SY", "bzip2" }, { 0, 4, "\x04\x22\x4d\x18", "lz4" },
		{ 0, 6, "7z\xbc\xaf\x27\x1c", "7z" }, { 0, 3, "\x1f\x9d\x90", "compress" },
		{ 257, 5, "ustar", "tar" }, { 0, 5, "PAR1\x15", "Parquet" },
		{ 0, 16, "SQLite format 3", "SQLite" }, { 0, 5, "%PDF-", "PDF" },
		{ 0, 4, "\xd4\xc3\xb2\xa1", "pcap" }, { 0, 4, "\xa1\xb2\xc3\xd4", "pcap" },
		{ 0, 4, "\x4d\x3c\xb2\xa1", "pcap" }, { 8, 4, "\x4d\x3c\x2b\x1a", "pcapng" },
	};
	const enum packing packing = packing_of(start, len);
	const bool cut = packing && !is_packed(start, len);
	const char *name = NULL;
	size_t i;

	/* One printable byte is no evidence. */
	if (packing && (len > 1 || packing == PACKING_GZIP))
		name = packing == PACKING_GZIP ? "gzip" : "zstd";
	for (i = 0; i < ARRAY_SIZE(marks) && !name; i++) {
		if (marks[i].at + marks[i].len <= len &&
		    !memcmp(start + marks[i].at, marks[i].bytes, marks[i].len))
			name = marks[i].name;
	}
	if (name)
		doubt(n, DOUBT_FORMAT, 0, "this looks like a %s file, but is read as it is; %s",
		      name, cut ? "get a whole copy of it" : "unpack or export it into a pipe");
}

bool is_bare_utf16(struct span line)
{
	size_t i;

	for (i = 0; i < span_length(line); i++) {
		if (i % 2 == !!*line.start ? line.start[i] : (u8)line.start[i] < '\t')
			return false;
	}
	return i >= 4;
}
