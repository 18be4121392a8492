/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Keys in, hashes out to standard output, in order, on any number of threads. */
#ifndef _DTAB_CMD_STREAM_H
#define _DTAB_CMD_STREAM_H

#include "hasher.h"

/*
 * Returns once the hashes of all keys that @reader gave are written. If
 * hashing or writing fails it ends the process, as a thread may be in a read
 * that never returns.
 */
void stream_hashes(struct key_reader *reader, const struct hasher *hasher, bool raw,
		   unsigned int threads);

#endif /* _DTAB_CMD_STREAM_H */
