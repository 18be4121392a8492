// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Binary keys, read straight into the batch. */
#include <inttypes.h>
#include <linux/unaligned.h>

#include "binary.h"
#include "bytes/formats.h"
#include "core/function.h"
#include "key/key.h"

/* Turns the file's @b->count keys into the batch's, in place. Stops at one that does not fit. */
static bool convert(const struct binary *f, size_t size, u32 key_bits, struct key_batch *b,
		    struct notes *n)
{
	size_t i;
	u64 key;

	if (size == key_bits / 8 && BYTE_ORDER == LITTLE_ENDIAN)
		return true;
	/* Backwards, as keys may grow. */
	for (i = b->count; size == sizeof(u32) && i--;)
		dtab_put(b->keys, i, key_bits, get_unaligned_le32(b->keys + i * size));
	for (i = 0; size == sizeof(u64) && i < b->count; i++) {
		key = get_unaligned_le64(b->keys + i * size);
		if (key_bits == 32 && key > U32_MAX) {
			file_fault(n, FLAW_FILE, "key number %" PRIu64 ", %" PRIu64 ", %s; %s",
				   f->keys + i + 1, key, "does not fit in 32 bits", KEY_WIDER);
			b->count = i;
			return false;
		}
		dtab_put(b->keys, i, key_bits, key);
	}
	return true;
}

bool binary_take(struct binary *f, struct input *in, size_t size, u32 key_bits,
		 struct key_batch *b, struct notes *n)
{
	const size_t most = min_t(size_t, b->room * size, b->rows ? KEY_MAX_LINE : SIZE_MAX);
	size_t len = f->partial_len, i;

	memcpy(b->keys, f->partial, len);
	while (len < most && !in->eof && !in->error && (len < size || input_ready(in)))
		len += input_read(in, b->keys + len, most - len);
	b->count = len / size;
	f->partial_len = len % size;
	memcpy(f->partial, b->keys + b->count * size, f->partial_len);
	if (!f->keys)
		doubt_format(n, b->keys, len);
	for (i = 0; b->rows && i < b->count; i++)
		b->row_ends[i] = (i + 1) * size;
	if (b->rows)
		memcpy(b->rows, b->keys, b->count * size);
	if (!convert(f, size, key_bits, b, n))
		return false;
	f->keys += b->count;

	/* What stopped the reads is reported once the keys are delivered. */
	if (b->count || (!in->error && !len))
		return true;
	if (in->error)
		file_fault(n, FLAW_FILE, "%s", strerror(in->error));
	else
		file_fault(n, FLAW_FILE,
			   "the file ends inside key number %" PRIu64
			   ", after %zu of its %zu bytes; %s",
			   f->keys + 1, len, size, "check --keys, and that the file is whole");
	return false;
}
