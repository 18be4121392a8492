/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Files that are not text, by their first bytes. */
#ifndef _DTAB_CMD_KEYS_BYTES_FORMATS_H
#define _DTAB_CMD_KEYS_BYTES_FORMATS_H

#include "../notes.h"

#define LONGEST_MARK	4

/* %PACKING_SKIPPED is a frame of zstd that holds no text. */
enum packing { PACKING_NONE, PACKING_GZIP, PACKING_ZSTD, PACKING_SKIPPED };

/* The packing whose mark agrees with the @len bytes at @start. They may be only a part of it. */
enum packing packing_of(const void *start, size_t len);

/* Whether @start, the first @len bytes of a file, has a whole mark. */
bool is_packed(const void *start, size_t len);

/* Warns if @start, the first @len bytes of a file, is that of an archive or a database. */
void doubt_format(struct notes *n, const void *start, size_t len);

/* Whether every second byte is a NUL and the others are text, as in UTF-16 of ASCII. */
bool is_bare_utf16(struct span line);

#endif /* _DTAB_CMD_KEYS_BYTES_FORMATS_H */
