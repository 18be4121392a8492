// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What the sketches share: the demands on their function, and their memory. */
#include "sketch.h"

size_t dtab_sketch_hash(struct dtab_sketch *s, const u64 *keys, const struct dtab_string *strings,
			size_t from, size_t n)
{
	const size_t count = min_t(size_t, n - from, DTAB_SKETCH_CHUNK);

	if (keys)
		dtab_core_batch(s->fn, keys + from, s->hashes, count);
	else
		dtab_core_batch_bytes(s->fn, strings + from, s->hashes, count);
	return count;
}

static const char *bad_shape(const struct dtab_sketch_info *info)
{
	if (info->kind == DTAB_SKETCH_DISTINCT)
		return info->size < DTAB_DISTINCT_MIN_SIZE || info->size > DTAB_DISTINCT_MAX_SIZE ?
		       "the size of a sketch is from 2 to 16777216" : NULL;
	if (!info->width_bits || info->width_bits > DTAB_COUNTS_MAX_WIDTH_BITS)
		return "a row of counts has a width of 1 to 24 bits";
	if (!info->rows)
		return "a sketch of counts needs a row";
	if (info->rows > 64 / info->width_bits)
		return "the rows share one 64-bit hash, so rows times width_bits is at most 64";
	return NULL;
}

int dtab_sketch_check(const struct dtab_sketch_info *info, const char **why)
{
	if (bad_shape(info))
		return dtab_sketch_refuse(why, -EINVAL, bad_shape(info));
	if (info->kind == DTAB_SKETCH_DISTINCT && info->k < 2)
		return dtab_sketch_refuse(why, -ERANGE,
					  "counting distinct keys needs a k of at least 2");
	if (info->k <= info->rows)
		return dtab_sketch_refuse(why, -ERANGE,
					  "a sketch of counts needs a k of at least its rows + 1");
	return 0;
}

int dtab_sketch_check_widths(const struct dtab_info *of, const char **why)
{
	if (of->key_bits == 64 && of->hash_bits == 64)
		return 0;
	return dtab_sketch_refuse(why, -EINVAL,
				  "a sketch needs 64-bit keys and 64-bit hashes, as word has");
}

void *dtab_sketch_new(size_t size, const struct dtab *fn, const struct dtab_sketch_info *info,
		      size_t (*bytes_for)(const struct dtab_sketch_info *info), int *err,
		      const char **why)
{
	struct dtab_sketch *s;
	size_t bytes;

	*err = dtab_sketch_check(info, why);
	if (*err)
		return NULL;
	bytes = bytes_for(info);
	s = !DTAB_HAVE_GUARDS || dtab_mem_fits(bytes) ? kzalloc(size, GFP_KERNEL) : NULL;
	if (s)
		s->memory = dtab_mem_alloc(bytes, GFP_KERNEL);
	if (!s || !s->memory) {
		kfree(s);
		*err = dtab_sketch_refuse(why, -ENOMEM, DTAB_SKETCH_NO_MEMORY);
		return NULL;
	}
	s->fn = fn;
	s->bytes = bytes;
	s->info = *info;
	s->info.held = 0;
	s->info.total = 0;
	s->empty = s->info;
	return s;
}

/* Values and the places of counters are hashes, which tell of the function. */
void dtab_sketch_free(struct dtab_sketch *s, size_t used)
{
	dtab_wipe(s->memory, used);
	dtab_mem_free(s->memory, s->bytes);
	memzero_explicit(s, sizeof(*s));
	kfree(s);
}

int dtab_sketch_join(struct dtab_sketch *into, const struct dtab_sketch *from, const char **why)
{
	if (into->spoiled || from->spoiled)
		return dtab_sketch_refuse(why, -EINVAL, DTAB_SKETCH_SPOILED);
	if (into->info.fingerprint != from->info.fingerprint)
		return dtab_sketch_refuse(why, -EINVAL, "the sketches are of different functions");
	if (into->info.rows != from->info.rows || into->info.width_bits != from->info.width_bits)
		return dtab_sketch_refuse(why, -EINVAL, "the sketches differ in rows or width");
	into->info.k = min(into->info.k, from->info.k);
	return 0;
}
