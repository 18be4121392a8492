/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Files that are not text, by their first bytes. */
#ifndef _DTAB_CMD_KEYS_BYTES_FORMATS_H
#define _DTAB_CMD_KEYS_BYTES_FORMATS_H

#include "../notes.h"

#define GZIP_MARK	"\x1f\x8b\x08"
#define ZSTD_MARK	"\x28\xb5\x2f\xfd"
/* A frame that unpacking skips. Files from pzstd start with one. */
#define ZSTD_SKIP_MARK	"\x50\x2a\x4d\x18"

/* Whether @start, the first @len bytes of a file, is one of the marks above. */
bool is_packed(const void *start, size_t len);

/* Warns if @start, the first @len bytes of a file, is that of an archive or a database. */
void doubt_format(struct notes *n, const void *start, size_t len);

/* Whether every second byte is a NUL and the others are text, as in UTF-16 of ASCII. */
bool is_bare_utf16(struct span line);

#endif /* _DTAB_CMD_KEYS_BYTES_FORMATS_H */
