// SPDX-License-Identifier: GPL-2.0 OR MIT
/* /dev/dtab: batches of any length, taken from userspace a chunk at a time. */
#include <linux/minmax.h>
#include <linux/overflow.h>
#include <linux/uaccess.h>

#include "batch.h"
#include "yield.h"

/* A chunk has at most this many keys, and about this many lookups or terms. */
#define CHUNK_KEYS	1024U
#define CHUNK_WORK	32768U
/* The vector path takes this many keys at a time. */
#define CHUNK_STEP	32U

#define PIECE_BYTES	(4 * DTAB_BYTES_BLOCK)

/* What is left of an array in userspace. */
struct user_array {
	u64 address;
	u64 bytes;
};

/**
 * struct chunk - the part of a batch that is in the kernel
 * @room: how many keys it takes
 * @bytes: the size of the buffer that the rest lie in
 * @keys: its keys
 * @hashes: their hashes
 * @piece: for strings, room for several short ones or a part of a long one
 * @strings: where the short ones are in @piece
 */
struct chunk {
	size_t room, bytes;
	u64 *keys, *hashes;
	void *piece;
	struct dtab_string *strings;
};

static int user_array_init(struct user_array *a, u64 address, u64 count, u64 size)
{
	a->address = address;
	if (check_mul_overflow(count, size, &a->bytes))
		return -EOVERFLOW;
	if (!a->bytes)
		return 0;
	if (address != (unsigned long)address || a->bytes > ULONG_MAX - address ||
	    !access_ok(u64_to_user_ptr(address), (unsigned long)a->bytes))
		return -EFAULT;
	return 0;
}

static bool overlap(const struct user_array *a, const struct user_array *b)
{
	return dtab_overlap(a->address, a->bytes, b->address, b->bytes);
}

static void __user *advance(struct user_array *a, size_t bytes)
{
	void __user *start = u64_to_user_ptr(a->address);

	a->address += bytes;
	a->bytes -= bytes;
	return start;
}

static int take(struct user_array *a, void *buf, size_t bytes)
{
	return copy_from_user(buf, advance(a, bytes), bytes) ? -EFAULT : 0;
}

static int chunk_alloc(struct chunk *c, const struct dtab *fn, u64 count, bool strings)
{
	u32 keys = CHUNK_WORK / (fn->info.lookups ?: fn->info.k);

	c->room = min_t(u64, count, clamp(round_down(keys, CHUNK_STEP), CHUNK_STEP, CHUNK_KEYS));
	c->bytes = 2 * c->room * sizeof(u64);
	if (strings)
		c->bytes += PIECE_BYTES + c->room * sizeof(*c->strings);
	/* Several pages, which a fragmented machine may not have side by side. */
	c->keys = kvmalloc(c->bytes, GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (!c->keys)
		return -ENOMEM;
	c->hashes = c->keys + c->room;
	c->piece = strings ? c->hashes + c->room : NULL;
	c->strings = strings ? c->piece + PIECE_BYTES : NULL;
	return 0;
}

/* Hashes the first @n keys of @c into the caller's array. */
static int deliver(const struct dtab *fn, const struct chunk *c, size_t n, struct user_array *out)
{
	const size_t bytes = n * (fn->info.hash_bits / 8);

	dtab_core_many(fn, c->keys, c->hashes, n, true);
	if (copy_to_user(advance(out, bytes), c->hashes, bytes))
		return -EFAULT;
	dtab_count(DTAB_DEVICE_KEYS, n);
	return out->bytes ? dtab_yield_or_freeze() : 0;
}

int dtab_batch_keys(const struct dtab *fn, const struct dtab_ioc_hash *req)
{
	const bool in_place = req->keys == req->hashes && req->key_bits == req->hash_bits;
	const size_t key_size = req->key_bits / 8;
	struct user_array in, out;
	struct chunk c;
	size_t n;
	u64 left;
	int err;

	err = user_array_init(&in, req->keys, req->count, key_size) ?:
	      user_array_init(&out, req->hashes, req->count, req->hash_bits / 8);
	if (err || !req->count)
		return err;
	if (!in_place && overlap(&in, &out))
		return -EINVAL;
	err = chunk_alloc(&c, fn, req->count, false);
	if (err)
		return err;

	for (left = req->count; left && !err; left -= n) {
		n = min_t(u64, left, c.room);
		err = take(&in, c.keys, n * key_size) ?: deliver(fn, &c, n, &out);
	}
	kvfree(c.keys);
	return err;
}

/* Takes a string that is longer than a piece. @key has its length, and gets its key instead. */
static int reduce_long(const struct dtab_reducer *r, struct user_array *data, void *piece, u64 *key)
{
	struct dtab_reduction state;
	u64 left = *key;
	int err = 0;
	size_t n;

	if (left > data->bytes)
		return -EINVAL;
	dtab_reduce_begin(&state, left);
	for (; left && !err; left -= n) {
		n = min_t(u64, left, PIECE_BYTES);
		err = take(data, piece, n) ?: dtab_yield_or_freeze();
		if (!err)
			dtab_reduce_more(r, &state, piece, n);
	}
	*key = dtab_reduce_end(r, &state);
	memzero_explicit(&state, sizeof(state));
	return err;
}

/* Takes the next @n strings from @data. @c has their lengths, and gets their keys instead. */
static int reduce_strings(const struct dtab_reducer *r, struct user_array *data,
			  const struct chunk *c, size_t n)
{
	size_t done, count, bytes;
	int err = 0;

	for (done = 0; done < n && !err; done += count ?: 1) {
		u64 *keys = c->keys + done;

		/* As many as fit the piece come in one copy, and are one batch. */
		for (count = 0, bytes = 0; done + count < n && keys[count] <= PIECE_BYTES - bytes;
		     bytes += keys[count++])
			c->strings[count] = (struct dtab_string){ c->piece + bytes, keys[count] };
		if (!count) {
			err = reduce_long(r, data, c->piece, keys);
			continue;
		}
		if (bytes > data->bytes)
			return -EINVAL;
		err = take(data, c->piece, bytes) ?: dtab_yield_or_freeze();
		if (!err)
			dtab_reduce_many(r, c->strings, keys, count);
	}
	return err;
}

int dtab_batch_strings(const struct dtab *fn, const struct dtab_ioc_hash_bytes *req)
{
	struct user_array data, lengths, out;
	struct chunk c;
	size_t n;
	u64 left;
	int err;

	err = user_array_init(&data, req->data, req->size, 1) ?:
	      user_array_init(&lengths, req->lengths, req->count, sizeof(u64)) ?:
	      user_array_init(&out, req->hashes, req->count, req->hash_bits / 8);
	if (err)
		return err;
	if (overlap(&out, &data) || overlap(&out, &lengths))
		return -EINVAL;
	if (!req->count)
		return req->size ? -EINVAL : 0;
	err = chunk_alloc(&c, fn, req->count, true);
	if (err)
		return err;

	for (left = req->count; left && !err; left -= n) {
		n = min_t(u64, left, c.room);
		err = take(&lengths, c.keys, n * sizeof(u64)) ?:
		      reduce_strings(&fn->reducer, &data, &c, n) ?: deliver(fn, &c, n, &out);
	}
	/* The keys of strings are values of the reduction, which tell of its key. */
	kvfree_sensitive(c.keys, c.bytes);
	return err ?: data.bytes ? -EINVAL : 0;
}
