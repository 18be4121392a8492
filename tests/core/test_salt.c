// SPDX-License-Identifier: GPL-2.0 OR MIT
/* <dtab/salt.h> computes its definition, and reads only its data. */
#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/salt.h"
#include "kunit/salt_model.h"
#include "tap.h"

#define SALTS	200

static u64 state = 1;
static bool no_generator;

typeof(dtab_random) __real_dtab_random, __wrap_dtab_random;

int __wrap_dtab_random(void *buf, size_t len)
{
	return no_generator ? -EPERM : __real_dtab_random(buf, len);
}

/* A third of the words are extremes, where a carry or a reduction would go wrong. */
static void fill(void *words, size_t bytes)
{
	static const u64 extremes[] = { 0, 1, U64_MAX - 1, U64_MAX, U64_MAX, U64_MAX };

	for (u64 *word = words; bytes; bytes -= sizeof(*word)) {
		const u64 pick = tap_random(&state) % (3 * ARRAY_SIZE(extremes));

		*word++ = pick < ARRAY_SIZE(extremes) ? extremes[pick] : tap_random(&state);
	}
}

static void draw(struct dtab_salt *salt)
{
	fill(salt, sizeof(*salt));
	dtab_salt_trim(salt);
}

#define FIXED(len)	(dtab_salted_k2(end - (len), len, salt) == \
			 model_k2(end - (len), len, len, salt))
#define FIXED_4(len)	(FIXED(len) && FIXED((len) + 1) && FIXED((len) + 2) && FIXED((len) + 3))
#define FIXED_16(len)	(FIXED_4(len) && FIXED_4((len) + 4) && FIXED_4((len) + 8) && \
			 FIXED_4((len) + 12))

static bool every_constant_length(const u8 *end, const struct dtab_salt *salt)
{
	return FIXED_16(0) && FIXED_16(16) && FIXED_16(32) && FIXED_16(48) && FIXED(64);
}

/* The data touches a page that cannot be read, at its start or at its end. */
static void every_length(void)
{
	const size_t page = sysconf(_SC_PAGESIZE);
	u8 *start = mmap(NULL, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + page;
	bool any = true, fixed = true;
	struct dtab_salt salt;

	if (mprotect(start, page, PROT_READ | PROT_WRITE))
		abort();
	for (int i = 0; i < SALTS; i++) {
		draw(&salt);
		fill(start, page);
		for (size_t len = 0; len <= DTAB_SALT_SHORT; len++)
			any &= model_agrees(start, len, &salt) &&
			       model_agrees(start + i % 8, len, &salt) &&
			       model_agrees(start + page - len, len, &salt);
		fixed &= every_constant_length(start + page, &salt);
	}
	tap_ok(any, "every length and alignment gives the definition's hashes");
	tap_ok(fixed, "so does every constant length");
	tap_ok(model_agrees(NULL, 0, &salt), "empty data needs no address");
}

/* Under this salt, a word is its own k2. */
static bool quartic_is_right(u32 x, struct dtab_salt *salt)
{
	const u32 word = htole32(x);

	salt->offset = 0;
	salt->of_length = 0;
	salt->of_word[0] = BIT_ULL(32);
	return dtab_salted_k5(&word, sizeof(word), salt) == model_k5(x, salt);
}

static u32 square_root(u64 n)
{
	u32 root = 0;

	for (u32 bit = BIT(31); bit; bit /= 2)
		root |= (u64)(root | bit) * (root | bit) <= n ? bit : 0;
	return root;
}

static void quartic(void)
{
	bool short_square = true, right = true;
	struct dtab_salt salt;

	/* Among squares with the same bits from 61 on, the largest stays largest when shortened. */
	for (u64 top = 0; top < 8; top++) {
		const u64 x = square_root(top << 61 | MODEL_PRIME);

		short_square &= (x * x & MODEL_PRIME) + (x * x >> 61) <= MODEL_PRIME;
		for (int i = 0; i < 10 * SALTS; i++) {
			draw(&salt);
			right &= quartic_is_right(x + i % 2, &salt) &&
				 quartic_is_right(i % 3, &salt);
		}
	}
	tap_ok(short_square, "no shortened square of 32 bits reaches 2^61");
	tap_ok(right, "the polynomial is right at the extremes");
}

static void long_data(void)
{
	struct dtab_salt salt;
	bool right = true;

	for (size_t len = DTAB_SALT_SHORT + 1; len < 5000; len += len / 50) {
		u8 *data = malloc(len);

		for (size_t i = 0; i < len; i++)
			data[i] = tap_random(&state);
		draw(&salt);
		right &= model_agrees_long(data, len, &salt);
		free(data);
	}
	tap_ok(right, "long data is hashed as the key of dtab_hash_bytes(), with the length 65");
}

static void words(void)
{
	const u32 array[] = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16 };
	const struct { unsigned int field : 3; u8 byte; } narrow = { 2, 3 };
	struct dtab_salt salt;
	u32 n = 0;

	draw(&salt);
	tap_ok(dtab_salted_k5(DTAB_WORDS(++n, narrow.field, narrow.byte), &salt) ==
	       dtab_salted_k5(array, 12, &salt) && n == 1,
	       "DTAB_WORDS() widens each argument, and evaluates it once");
	tap_ok(dtab_salted_k2(DTAB_WORDS(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16),
			      &salt) == dtab_salted_k2(array, sizeof(array), &salt) &&
	       dtab_salted_k2(DTAB_WORDS(1), &salt) == dtab_salted_k2(array, 4, &salt),
	       "it takes 1 to 16");
}

static bool unrelated(const struct dtab_salt *a, const struct dtab_salt *b)
{
	for (size_t i = 0; i < sizeof(*a) / sizeof(u64); i++) {
		if (((const u64 *)a)[i] == ((const u64 *)b)[i])
			return false;
	}
	return a->coef[0] <= MODEL_PRIME && a->coef[4] <= MODEL_PRIME;
}

static void drawing(const char *when)
{
	struct dtab_salt *salt = mmap(NULL, 3 * sizeof(*salt), PROT_READ | PROT_WRITE,
				      MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (!fork()) {
		dtab_salt_init(&salt[0]);
		_exit(0);
	}
	wait(NULL);
	dtab_salt_init(&salt[1]);
	dtab_salt_init(&salt[2]);
	tap_ok(salt[0].offset && unrelated(&salt[0], &salt[1]) && unrelated(&salt[1], &salt[2]),
	       "each draw differs, a child's too, %s", when);
}

int main(void)
{
	every_length();
	quartic();
	long_data();
	words();
	drawing("with a generator");
	no_generator = true;
	drawing("once the generator is shut out");
	return tap_done();
}
