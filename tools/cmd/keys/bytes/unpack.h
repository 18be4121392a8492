/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Unpacking gzip and zstd, on a thread of its own, so that it overlaps with the other stages. */
#ifndef _DTAB_CMD_KEYS_BYTES_UNPACK_H
#define _DTAB_CMD_KEYS_BYTES_UNPACK_H

#include "input.h"

#define GZIP_MARK	"\x1f\x8b\x08"
#define ZSTD_MARK	"\x28\xb5\x2f\xfd"
/* A frame that unpacking skips. Files from pzstd start with one. */
#define ZSTD_SKIP_MARK	"\x50\x2a\x4d\x18"

/* The most that unpack_start() takes over. */
#define UNPACK_BYTES	(256 * 1024)

struct unpacker;

/* Whether @start, the first @len bytes of a file, is one of the marks above. */
bool is_packed(const void *start, size_t len);

/*
 * Takes over @in, whose first @len bytes have been read to @start, and makes it
 * a pipe that gives the unpacked bytes. Returns NULL after setting @in->error.
 */
struct unpacker *unpack_start(struct input *in, const void *start, size_t len);

/* How much of the packed file has been read. */
u64 unpack_progress(const struct unpacker *u);

/* Once the pipe has ended: NULL if the file was whole, or else "cause; remedy". */
const char *unpack_fault(const struct unpacker *u);

/* At any time. It closes the pipe, but not the file. */
void unpack_free(struct unpacker *u);

#endif /* _DTAB_CMD_KEYS_BYTES_UNPACK_H */
