// SPDX-License-Identifier: GPL-2.0 OR MIT
/* libdtab gives the values of docs/spec.md, on any byte order and word size. */
#include <errno.h>
#include <dtab/dtab.h>

#include "core/function.h"
#include "tap.h"
#include "kunit/vectors.h"

static bool same(const char *how, u64 input, u64 got, u64 want)
{
	if (got != want)
		printf("# %s of %#llx is %#llx, not %#llx\n", how, (unsigned long long)input,
		       (unsigned long long)got, (unsigned long long)want);
	return got == want;
}

static bool keys_agree(const struct dtab *fn, const struct dtab_vector *v)
{
	u32 key_bits = v->params.key_bits, hash_bits = v->params.hash_bits;
	u64 keys[DTAB_VECTOR_KEYS], hashes[DTAB_VECTOR_KEYS], hash = 0;
	bool ok;
	int i;

	for (i = 0; i < DTAB_VECTOR_KEYS; i++)
		dtab_put(keys, i, key_bits, v->keys[i]);
	ok = !dtab_eval_array(fn, keys, key_bits / 8, hashes, hash_bits / 8, DTAB_VECTOR_KEYS);

	for (i = 0; i < DTAB_VECTOR_KEYS; i++) {
		u64 key = v->keys[i], want = v->hashes[i];

		ok &= !dtab_eval(fn, key, &hash);
		ok &= same("hash", key, hash, want);
		ok &= same("batch hash", key, dtab_get(hashes, i, hash_bits), want);
		ok &= same("reference hash", key, dtab_core_reference(fn, key), want);
	}
	return ok;
}

static bool strings_agree(const struct dtab *fn, const struct dtab_vector *v)
{
	u8 data[DTAB_VECTOR_MAX_LEN];
	bool ok = true;
	unsigned int i;
	u64 hash = 0;

	for (i = 0; i < sizeof(data); i++)
		data[i] = DTAB_VECTOR_BYTE(i);
	for (i = 0; i < v->nr_strings; i++) {
		const struct dtab_string_vector *s = &v->strings[i];

		ok &= !dtab_eval_bytes(fn, data, s->len, &hash);
		ok &= same("key, length", s->len, dtab_reduce(&fn->reducer, data, s->len), s->key);
		ok &= same("hash, length", s->len, hash, s->hash);
	}
	return ok;
}

/* The number on the first line of @path that has the @format, or else a huge one. */
static u64 number_in(const char *path, const char *format)
{
	unsigned long long number = 1ULL << 50;
	FILE *file = fopen(path, "r");
	char line[128];

	while (file && fgets(line, sizeof(line), file) && sscanf(line, format, &number) != 1)
		;
	if (file)
		fclose(file);
	return number;
}

/* By the system's own figures, and those of a container, and not by dtab's. */
static bool memory_is_short(u64 bytes)
{
	bytes += bytes / 4;
	return bytes > SIZE_MAX / 2 ||
	       bytes > number_in("/proc/meminfo", "MemAvailable: %llu") * SZ_1K ||
	       bytes > number_in("/proc/self/limits", "Max address space %llu") ||
	       bytes > number_in("/sys/fs/cgroup/memory.max", "%llu") ||
	       bytes > number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", "%llu");
}

int main(void)
{
	const struct dtab_vector *v;

	for (v = dtab_vectors; v < dtab_vectors + ARRAY_SIZE(dtab_vectors); v++) {
		const char *why;
		struct dtab *fn;
		int err = dtab_create(&v->params, &fn, &why);

		if (err == -ENOMEM && memory_is_short(v->bytes))
			tap_skip(v->name, why);
		else if (err)
			tap_ok(false, "%s: %s", v->name, why);
		else
			tap_ok(keys_agree(fn, v) && strings_agree(fn, v) &&
			       dtab_describe(fn)->table_bytes >= v->bytes, "%s", v->name);
		dtab_destroy(fn);
	}
	return tap_done();
}
