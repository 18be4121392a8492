// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The device, the kernel API and libdtab have the same functions. */
#include <dtab/dtab.h>

#include "suites.h"

/* More than the device takes in one chunk, and no whole number of them. */
#define KEYS	1100

/* Around the reduction's blocks, and the pieces that the device copies. */
static const uint64_t lengths[] = { 0, 1, 7, 0, 16, 1023, 1024, 1025, 4095, 4096, 4097, 9000 };
static uint8_t text[24 * KIB];

#define expect(condition) \
	((condition) || (printf("# %s:%d: %s\n", __FILE__, __LINE__, #condition), false))

static bool keys_agree(int fd, const struct dtab_info *info, const struct dtab *library)
{
	uint64_t keys[KEYS], hashes[KEYS], want[KEYS], some = 0, all = ~0ULL;
	uint32_t bits = info->hash_bits;
	bool good;

	for (size_t i = 0; i < KEYS; i++)
		put(keys, i, info->key_bits, test_key(i, info->key_bits));
	good = expect(!dev_hash(fd, info, keys, hashes, KEYS));
	for (size_t i = 0; i < KEYS; i++) {
		some |= get(hashes, i, bits);
		all &= get(hashes, i, bits);
	}
	good &= expect(some == ~0ULL >> (64 - bits) && !all);
	for (size_t i = 0; i < KEYS; i += 157)
		good &= expect(dev_one(fd, info, get(keys, i, info->key_bits)) ==
			       get(hashes, i, bits));
	if (!library)
		return good;
	must(!dtab_eval_array(library, keys, info->key_bits / 8, want, bits / 8, KEYS));
	return expect(!memcmp(hashes, want, KEYS * bits / 8)) && good;
}

static bool strings_agree(int fd, const struct dtab_info *info, const struct dtab *library)
{
	uint64_t hashes[ARRAY_SIZE(lengths)];
	const uint8_t *string = text;
	bool good;

	for (size_t i = 0; i < sizeof(text); i++)
		text[i] = i % 251;
	good = expect(!dev_hash_bytes(fd, info, text, lengths, hashes, ARRAY_SIZE(lengths)));
	for (size_t i = 0; i < ARRAY_SIZE(lengths); string += lengths[i++]) {
		uint64_t alone = 0, want;

		good &= expect(!dev_hash_bytes(fd, info, string, &lengths[i], &alone, 1));
		good &= expect(alone == get(hashes, i, info->hash_bits));
		good &= expect(!i || alone != get(hashes, i - 1, info->hash_bits));
		if (library)
			good &= expect(!dtab_eval_bytes(library, string, lengths[i], &want) &&
				       alone == want);
	}
	return good;
}

static bool kernel_agrees(int fd, const struct dtab_info *info, const struct dtab_params *params)
{
	struct probe_hash kernel;
	uint64_t size = sizeof(kernel.keys), hash = 0;
	bool good = expect(!probe_hash(params, info->key_bits, &kernel));

	for (size_t i = 0; i < PROBE_KEYS && good; i++)
		good = expect(dev_one(fd, info, kernel.keys[i]) == kernel.single[i] &&
			      kernel.single[i] == kernel.batch[i]);
	if (info->key_bits == 64)
		good &= expect(!dev_hash_bytes(fd, info, kernel.keys, &size, &hash, 1) &&
			       hash == kernel.bytes);
	return good;
}

void test_function(const struct dtab_params *params)
{
	bool seeded = params->flags & DTAB_SEEDED, good;
	struct dtab *library = NULL;
	struct dtab_info info, want;
	int fd = dev_open();

	must(!dtab_check(params, &want, NULL));
	must(!seeded || !dtab_create(params, &library, NULL));
	good = expect(!dev_create(fd, params));
	if (good) {
		info = dev_info(fd, 0);
		good &= expect(!memcmp(&info, &want, sizeof(info)));
		good &= keys_agree(fd, &info, library);
		good &= info.key_bits == 32 || strings_agree(fd, &info, library);
	}
	dtab_destroy(library);
	good = good && (!seeded || kernel_agrees(fd, &info, params));
	close(fd);
	ok(good, "%s, %u to %u bits, k=%u: %s", dtab_scheme_name(params->scheme), want.key_bits,
	   want.hash_bits, want.k, seeded ? "device, kernel and library agree" : "works unseeded");
}
