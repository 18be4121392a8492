/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Keys in, and their batches out in order, on any number of threads. */
#ifndef _DTAB_CMD_STREAM_H
#define _DTAB_CMD_STREAM_H

#include "../hasher.h"
#include "../leftovers/head.h"

/**
 * struct hashed - a batch with its hashes
 * @batch: its rows, if they were asked for. Its keys are used up.
 * @hashes: an array of @bits-bit hashes
 * @bits: see above
 * @scratch: room for the output; see &struct sink
 * @out: what &sink.prepare has made
 * @out_len: its length
 */
struct hashed {
	struct key_batch batch;
	void *hashes;
	u32 bits;
	char *scratch;
	const void *out;
	size_t out_len;
};

/**
 * struct sink - where the batches go
 * @key_bytes: the scratch that each key needs, besides that for a copy of the rows
 * @prepare: runs on any thread; optional
 * @deliver: runs for one batch at a time, in order. It returns only on success.
 * @finish: optional; runs after the last batch, unless the input was bad
 * @abandon: optional; runs before the process ends for any failure
 * @head: the lines that copied rows go under; run_into() sets it
 */
struct sink {
	size_t key_bytes;
	void (*prepare)(const struct sink *sink, struct hashed *h);
	void (*deliver)(struct sink *sink, const struct hashed *h);
	void (*finish)(struct sink *sink);
	void (*abandon)(struct sink *sink);
	const struct head *head;
};

/*
 * Returns once all keys that @reader gave are delivered. If hashing fails it
 * ends the process, as a thread may be in a read that never returns.
 */
void stream_hashes(struct key_reader *reader, const struct hasher *hasher, struct sink *sink,
		   unsigned int threads);

/* write_all() to standard output, where a failure ends the process. */
void write_output(const void *out, size_t len);

#endif /* _DTAB_CMD_STREAM_H */
