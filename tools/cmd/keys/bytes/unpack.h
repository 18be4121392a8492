/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Unpacking gzip and zstd, on a thread of its own, so that it overlaps with the other stages. */
#ifndef _DTAB_CMD_KEYS_BYTES_UNPACK_H
#define _DTAB_CMD_KEYS_BYTES_UNPACK_H

#include "input.h"

/* The most that unpack_start() takes over. */
#define UNPACK_BYTES	(256 * 1024)

struct unpacker;

/*
 * Takes over @in, whose first @len bytes have been read to @start, and makes it
 * a pipe that gives the unpacked bytes. Returns NULL after setting @in->error.
 */
struct unpacker *unpack_start(struct input *in, const void *start, size_t len);

/* How much of the packed file has been read. */
u64 unpack_progress(const struct unpacker *u);

/* Once the pipe has ended: NULL if the file was whole, or else "cause; remedy". */
const char *unpack_fault(const struct unpacker *u);

/* Likewise: NULL, or why a file that could be unpacked may still be cut. */
const char *unpack_doubt(const struct unpacker *u);

/* At any time. It closes the pipe, but not the file. */
void unpack_free(struct unpacker *u);

#endif /* _DTAB_CMD_KEYS_BYTES_UNPACK_H */
