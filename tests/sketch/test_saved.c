// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Saved sketches have the same bytes on every machine, and no damaged one is read. */
#include "common.h"
#include "kunit/sketch_vectors.h"

static struct dtab *fn;

static struct saved copy(const void *bytes, size_t len, size_t room)
{
	return (struct saved){ memcpy(calloc(room ?: 1, 1), bytes, min(len, room)), room };
}

/* Loads @s as the kind that @distinct says, and frees it. */
static int load(struct saved s, bool distinct, const struct dtab *by, const char **why)
{
	struct dtab_distinct *d = NULL;
	struct dtab_counts *c = NULL;
	int err = distinct ? dtab_distinct_load(by, s.bytes, s.len, &d, why) :
			     dtab_counts_load(by, s.bytes, s.len, &c, why);

	must(!err == (d || c));
	dtab_distinct_destroy(d);
	dtab_counts_destroy(c);
	free(s.bytes);
	return err;
}

static void test_vectors(void)
{
	struct dtab_distinct *d = distinct(fn, 3);
	struct dtab_counts *c = counts(fn, 2, 1);
	u8 small[sizeof(saved_distinct) - 1];

	for (u64 key = 1; key <= 10; key++) {
		dtab_distinct_add(d, key);
		dtab_counts_add(c, key, key);
	}
	tap_ok(same_bytes(save_distinct(d), copy(saved_distinct, SIZE_MAX, sizeof(saved_distinct))),
	       "the vector of distinct keys");
	tap_ok(same_bytes(save_counts(c), copy(saved_counts, SIZE_MAX, sizeof(saved_counts))),
	       "the vector of counts");
	tap_ok(dtab_distinct_save(d, small, sizeof(small)) == -ENOSPC, "too little room");
	dtab_distinct_destroy(d);
	dtab_counts_destroy(c);
}

static void test_damage(const u8 *bytes, size_t len, bool distinct)
{
	struct dtab *other = function(DTAB_WORD, 11, 42);
	unsigned int read = 0;
	const char *why;
	size_t i;

	tap_ok(!load(copy(bytes, len, len), distinct, fn, NULL), "the vector loads");
	tap_ok(load(copy(bytes, len, len), distinct, other, NULL) == -EINVAL &&
	       load(copy(bytes, len, len), !distinct, fn, NULL) == -EINVAL,
	       "but not for another function, or as the other kind");
	for (i = 0; i < 8 * len; i++) {
		struct saved s = copy(bytes, len, len);

		((u8 *)s.bytes)[i / 8] ^= BIT(i % 8);
		read += !load(s, distinct, NULL, NULL);
	}
	tap_ok(!read, "nor with any bit flipped");
	for (i = 1; i < len; i++)
		read += load(copy(bytes, len, i), distinct, NULL, &why) != -EBADMSG ||
			!strstr(why, "cut short");
	tap_ok(!read, "nor cut anywhere");
	tap_ok(load(copy(bytes, len, len + 1), distinct, NULL, &why) && strstr(why, "more bytes"),
	       "nor with more behind it");
	dtab_destroy(other);
}

int main(void)
{
	fn = function(DTAB_WORD, 10, 42);
	test_vectors();
	test_damage(saved_distinct, sizeof(saved_distinct), true);
	test_damage(saved_counts, sizeof(saved_counts), false);
	dtab_destroy(fn);
	return tap_done();
}
