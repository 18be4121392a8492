// SPDX-License-Identifier: GPL-2.0 OR MIT
/* /dev/dtab: batches of any length, taken from userspace a chunk at a time. */
#include <linux/minmax.h>
#include <linux/overflow.h>
#include <linux/uaccess.h>

#include "dtab_mod.h"

/* A chunk has at most this many keys, and about this many lookups or terms. */
#define CHUNK_KEYS	1024U
#define CHUNK_WORK	32768U
/* The vector path takes this many keys at a time. */
#define CHUNK_STEP	32U

#define PIECE_BYTES	(4 * DTAB_BYTES_BLOCK)

/* An array in userspace. Its members step forward as it is read or written. */
struct user_array {
	u64 address;
	u64 bytes;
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

/* The kernel's side of one chunk. */
struct chunk {
	size_t room, bytes;
	u64 *keys, *hashes;
	void *piece;
};

static int chunk_alloc(struct chunk *c, const struct dtab *fn, u64 count, size_t piece_bytes)
{
	u32 keys = CHUNK_WORK / (fn->info.lookups ?: fn->info.k);

	c->room = min_t(u64, count, clamp(round_down(keys, CHUNK_STEP), CHUNK_STEP, CHUNK_KEYS));
	c->bytes = 2 * c->room * sizeof(u64) + piece_bytes;
	/* Several pages, which a fragmented machine may not have side by side. */
	c->keys = kvmalloc(c->bytes, GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (!c->keys)
		return -ENOMEM;
	c->hashes = c->keys + c->room;
	c->piece = c->hashes + c->room;
	return 0;
}

/* Hashes the first @n keys of @c and hands them over. */
static int chunk_finish(struct chunk *c, const struct dtab *fn, size_t n, struct user_array *out)
{
	size_t bytes = n * (fn->info.hash_bits / 8);

	dtab_core_batch(fn, c->keys, c->hashes, n);
	if (copy_to_user(advance(out, bytes), c->hashes, bytes))
		return -EFAULT;
	dtab_count(DTAB_DEVICE_KEYS, n);
	return dtab_yield();
}

int dtab_dev_hash(const struct dtab *fn, const struct dtab_ioc_hash *req)
{
	bool in_place = req->keys == req->hashes && req->key_bits == req->hash_bits;
	struct user_array keys, hashes;
	struct chunk c;
	size_t n;
	u64 left;
	int err;

	err = user_array_init(&keys, req->keys, req->count, req->key_bits / 8) ?:
	      user_array_init(&hashes, req->hashes, req->count, req->hash_bits / 8);
	if (err || !req->count)
		return err;
	if (!in_place && overlap(&keys, &hashes))
		return -EINVAL;

	err = chunk_alloc(&c, fn, req->count, 0);
	for (left = req->count; left && !err; left -= n) {
		n = min_t(u64, left, c.room);
		err = take(&keys, c.keys, n * (req->key_bits / 8)) ?:
		      chunk_finish(&c, fn, n, &hashes);
	}
	kvfree(c.keys);
	return err;
}

/* Replaces the length at @key by the reduction of the next string in @data. */
static int reduce(const struct dtab *fn, struct user_array *data, void *piece, u64 *key)
{
	struct dtab_fe state = dtab_reduce_begin(*key);
	u64 left = *key;
	size_t n;
	int err;

	if (left > data->bytes)
		return -EINVAL;
	for (; left; left -= n) {
		n = min_t(u64, left, PIECE_BYTES);
		err = take(data, piece, n) ?: dtab_yield();
		if (err)
			return err;
		state = dtab_reduce_more(&fn->reducer, state, piece, n);
	}
	*key = dtab_reduce_end(&fn->reducer, state);
	return 0;
}

int dtab_dev_hash_bytes(const struct dtab *fn, const struct dtab_ioc_hash_bytes *req)
{
	struct user_array data, lengths, hashes;
	struct chunk c;
	size_t n, i;
	u64 left;
	int err;

	err = user_array_init(&data, req->data, req->size, 1) ?:
	      user_array_init(&lengths, req->lengths, req->count, sizeof(u64)) ?:
	      user_array_init(&hashes, req->hashes, req->count, req->hash_bits / 8);
	if (err)
		return err;
	if (overlap(&hashes, &data) || overlap(&hashes, &lengths))
		return -EINVAL;

	err = chunk_alloc(&c, fn, req->count, PIECE_BYTES);
	for (left = req->count; left && !err; left -= n) {
		n = min_t(u64, left, c.room);
		err = take(&lengths, c.keys, n * sizeof(u64));
		for (i = 0; i < n && !err; i++)
			err = reduce(fn, &data, c.piece, &c.keys[i]);
		if (!err)
			err = chunk_finish(&c, fn, n, &hashes);
	}
	/* The keys are values of the reduction, which tell of its key. */
	kvfree_sensitive(c.keys, c.bytes);
	return err ?: data.bytes ? -EINVAL : 0;
}
