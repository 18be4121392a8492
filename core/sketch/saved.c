// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The head and the checksum of a saved sketch; docs/formats.md specifies them. */
#include <linux/export.h>
#include <linux/siphash.h>

#include "sketch.h"

#define FORMAT_VERSION	2
#define SUM_BYTES	sizeof(u64)
#define SUM_BLOCK	SZ_64K

#define DAMAGED		"the sketch is damaged: "

/* A transfer as text would change the first byte or the line end. */
static const u8 magic[8] = { 0x89, 'd', 't', 'a', 'b', 's', '\r', '\n' };

/* Where the members of the head are. Its two u32 at SHAPE are by kind. */
enum { VERSION = 8, KIND = 12, FINGERPRINT = 16, K = 24, SHAPE = 28, ZERO = 36, TOTAL = 40 };

/* SipHash is in every kernel, which CRC-32 is not. This guards against accidents only. */
static u64 checksum(const void *buf, size_t len)
{
	siphash_key_t key = {};
	size_t done;

	for (done = 0; done < len; done += SUM_BLOCK) {
		key.key[0] = siphash(buf + done, min_t(size_t, len - done, SUM_BLOCK), &key);
		dtab_yield();
	}
	return key.key[0];
}

size_t dtab_sketch_saved_bytes(const struct dtab_sketch_info *info)
{
	const size_t words = info->held + ((size_t)info->rows << info->width_bits);

	return DTAB_SKETCH_HEAD_BYTES + words * sizeof(u64) + SUM_BYTES;
}
EXPORT_SYMBOL_GPL(dtab_sketch_saved_bytes);

int dtab_saved_begin(const struct dtab_sketch *s, size_t room)
{
	if (s->spoiled)
		return -EINVAL;
	return room < dtab_sketch_saved_bytes(&s->info) ? -ENOSPC : 0;
}

void dtab_saved_seal(const struct dtab_sketch *s, void *buf)
{
	const struct dtab_sketch_info *info = &s->info;
	const size_t summed = dtab_sketch_saved_bytes(info) - SUM_BYTES;
	const bool distinct = info->kind == DTAB_SKETCH_DISTINCT;

	memcpy(buf, magic, sizeof(magic));
	put_unaligned_le32(FORMAT_VERSION, buf + VERSION);
	put_unaligned_le32(info->kind, buf + KIND);
	put_unaligned_le64(info->fingerprint, buf + FINGERPRINT);
	put_unaligned_le32(info->k, buf + K);
	put_unaligned_le32(distinct ? info->size : info->rows, buf + SHAPE);
	put_unaligned_le32(distinct ? info->held : info->width_bits, buf + SHAPE + 4);
	put_unaligned_le32(0, buf + ZERO);
	put_unaligned_le64(info->total, buf + TOTAL);
	put_unaligned_le64(checksum(buf, summed), buf + summed);
}

static int read_head(const void *buf, struct dtab_sketch_info *info, const char **why)
{
	const u32 first = get_unaligned_le32(buf + SHAPE);
	const u32 second = get_unaligned_le32(buf + SHAPE + 4);

	*info = (struct dtab_sketch_info){
		.kind = get_unaligned_le32(buf + KIND),
		.k = get_unaligned_le32(buf + K),
		.fingerprint = get_unaligned_le64(buf + FINGERPRINT),
		.total = get_unaligned_le64(buf + TOTAL),
	};
	if (info->kind == DTAB_SKETCH_DISTINCT) {
		info->size = first;
		info->held = second;
	} else if (info->kind == DTAB_SKETCH_COUNTS) {
		info->rows = first;
		info->width_bits = second;
	} else {
		return dtab_sketch_refuse(why, -EOPNOTSUPP,
					  "the sketch is of a later release's kind, or is damaged");
	}
	if (dtab_sketch_check(info, NULL) || info->k > DTAB_MAX_K || info->held > info->size)
		return dtab_sketch_refuse(why, -EBADMSG, DAMAGED "its size or k is out of range");
	if (get_unaligned_le32(buf + ZERO) || (info->size && info->total))
		return dtab_sketch_refuse(why, -EBADMSG, DAMAGED "an unused field is not zero");
	return 0;
}

int dtab_sketch_peek(const void *buf, size_t len, struct dtab_sketch_info *info, const char **why)
{
	if (!len)
		return dtab_sketch_refuse(why, -EBADMSG, "it is empty, and so is no saved sketch");
	if (memcmp(buf, magic, min(len, sizeof(magic))))
		return dtab_sketch_refuse(why, -EBADMSG, len > 5 && !memcmp(buf + 1, magic + 1, 5) ?
					  DAMAGED "it was copied as text" :
					  "it is not a saved sketch");
	if (len >= KIND && get_unaligned_le32(buf + VERSION) > FORMAT_VERSION)
		return dtab_sketch_refuse(why, -EOPNOTSUPP,
					  "the sketch is in a later format; upgrade dtab");
	if (len < DTAB_SKETCH_HEAD_BYTES)
		return dtab_sketch_refuse(why, -EBADMSG, "the sketch is cut short");
	if (get_unaligned_le32(buf + VERSION) != FORMAT_VERSION)
		return dtab_sketch_refuse(why, -EBADMSG, DAMAGED "no format has its version");
	return read_head(buf, info, why);
}
EXPORT_SYMBOL_GPL(dtab_sketch_peek);

int dtab_saved_open(const struct dtab *fn, const void *buf, size_t len, enum dtab_sketch_kind kind,
		    struct dtab_sketch_info *info, const char **why)
{
	int err = dtab_sketch_peek(buf, len, info, why);

	if (err)
		return err;
	if (len != dtab_sketch_saved_bytes(info))
		return dtab_sketch_refuse(why, -EBADMSG, len < dtab_sketch_saved_bytes(info) ?
					  "the sketch is cut short" :
					  DAMAGED "more bytes follow its end");
	if (checksum(buf, len - SUM_BYTES) != get_unaligned_le64(buf + len - SUM_BYTES))
		return dtab_sketch_refuse(why, -EBADMSG, DAMAGED "its checksum is wrong");
	if (info->kind != kind)
		return dtab_sketch_refuse(why, -EINVAL, kind == DTAB_SKETCH_COUNTS ?
					  "it is a sketch of distinct keys, not of counts" :
					  "it is a sketch of counts, not of distinct keys");
	if (!fn)
		return 0;
	if (fn->fingerprint != info->fingerprint)
		return dtab_sketch_refuse(why, -EINVAL, "the sketch is of another function");
	info->k = min(info->k, fn->info.k);
	return dtab_sketch_check_widths(&fn->info, why);
}
