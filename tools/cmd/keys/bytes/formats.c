// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Files that are not text, by their first bytes. */
#include "formats.h"

static bool starts_with(const void *start, size_t len, const char *mark)
{
	return len >= strlen(mark) && !memcmp(start, mark, strlen(mark));
}

bool is_packed(const void *start, size_t len)
{
	return starts_with(start, len, GZIP_MARK) || starts_with(start, len, ZSTD_MARK) ||
	       starts_with(start, len, ZSTD_SKIP_MARK);
}

void doubt_format(struct notes *n, const void *start, size_t len)
{
	static const struct {
		size_t at, len;
		const char *bytes, *name;
	} marks[] = {
		{ 0, 3, GZIP_MARK, "gzip" }, { 0, 6, "\xfd\x37zXZ", "xz" },
		{ 0, 4, ZSTD_MARK, "zstd" }, { 0, 4, "PK\3\4", "zip" },
		{ 4, 6, "1AY&SY", "bzip2" }, { 0, 4, "\x04\x22\x4d\x18", "lz4" },
		{ 0, 6, "7z\xbc\xaf\x27\x1c", "7z" }, { 0, 3, "\x1f\x9d\x90", "compress" },
		{ 257, 5, "ustar", "tar" }, { 0, 5, "PAR1\x15", "Parquet" },
		{ 0, 16, "SQLite format 3", "SQLite" }, { 0, 5, "%PDF-", "PDF" },
		{ 0, 4, "\xd4\xc3\xb2\xa1", "pcap" }, { 0, 4, "\xa1\xb2\xc3\xd4", "pcap" },
		{ 0, 4, "\x4d\x3c\xb2\xa1", "pcap" }, { 8, 4, "\x4d\x3c\x2b\x1a", "pcapng" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(marks); i++) {
		if (marks[i].at + marks[i].len <= len &&
		    !memcmp(start + marks[i].at, marks[i].bytes, marks[i].len))
			doubt(n, DOUBT_FORMAT, 0,
			      "this looks like a %s file, but is read as it is; %s",
			      marks[i].name, "unpack or export it into a pipe");
	}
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
