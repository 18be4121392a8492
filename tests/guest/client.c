// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Prints what every ioctl answers. Built for 32 and for 64 bits, it must print the same. */
#include "guest.h"

#define KEYS	4

static void print_bytes(const char *what, const void *data, size_t len)
{
	printf("%s ", what);
	for (size_t i = 0; i < len; i++)
		printf("%02x", ((const uint8_t *)data)[i]);
	putchar('\n');
}

static void print_function(int fd, uint32_t key_bits)
{
	static const uint64_t lengths[KEYS] = { 0, 1, 9, 22 };
	struct dtab_info info = dev_info(fd, key_bits);
	uint64_t keys[KEYS], hashes[KEYS];

	for (size_t i = 0; i < KEYS; i++)
		keys[i] = test_key(i + 1, 64);
	print_bytes("info", &info, sizeof(info));
	must(!dev_hash(fd, &info, keys, hashes, KEYS));
	print_bytes("keys", hashes, KEYS * info.hash_bits / 8);
	if (key_bits == 32)
		return;
	must(!dev_hash_bytes(fd, &info, keys, lengths, hashes, KEYS));
	print_bytes("strings", hashes, KEYS * info.hash_bits / 8);
}

int main(void)
{
	struct dtab_params params = {
		.scheme = DTAB_POLY, .flags = DTAB_SEEDED, .key_bits = 64, .hash_bits = 32,
		.max_bytes = (1ULL << 32) + 1, .seed = { 1, [31] = 2 },
	};
	uint32_t key = 0;
	struct dtab_ioc_hash high = {
		.keys = (uintptr_t)&key | 1ULL << 62, .hashes = (uintptr_t)&key, .count = 1,
		.key_bits = 32, .hash_bits = 32,
	};
	int fd = dev_open();

	/* The upper half of an address counts for a 32-bit caller too. */
	must(call(fd, DTAB_IOC_HASH, &high) == EFAULT);
	print_function(fd, 32);
	print_function(fd, 64);
	must(!dev_create(fd, &params));
	print_function(fd, 64);
	return 0;
}
