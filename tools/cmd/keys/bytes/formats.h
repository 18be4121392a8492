/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Files that are not text, and would be misread as such. */
#ifndef _DTAB_CMD_KEYS_BYTES_FORMATS_H
#define _DTAB_CMD_KEYS_BYTES_FORMATS_H

#include "../notes.h"

/* Warns if @start, the first @len bytes of a file, is that of an archive or a database. */
void doubt_format(struct notes *n, const void *start, size_t len);

/* Whether every second byte is a NUL and the others are text, as in UTF-16 of ASCII. */
bool is_bare_utf16(struct span line);

#endif /* _DTAB_CMD_KEYS_BYTES_FORMATS_H */
