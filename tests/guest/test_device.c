// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * /dev/dtab, with the functions that are quick to build. test_large.c has the rest.
 *
 * guest: -k 6.1,6.12,rt,debug,arm64 --lib dtab --module tests/guest/probe
 * guest: --program tests/guest/test_device.c,guest.c,abi.c,agree.c,limits.c
 * guest: --program tests/guest/fuzz_ioctl.c,guest.c
 * guest: --program tests/guest/client.c,guest.c
 * guest: --program32 tests/guest/client.c,guest.c
 */
#include "suites.h"

static void device_functions(void)
{
	int one = dev_open(), other = dev_open();
	struct dtab_info narrow = dev_info(one, 32), wide = dev_info(one, 64);
	const struct dtab_params simple = { .scheme = DTAB_SIMPLE };
	uint64_t hash = dev_one(one, &narrow, 7);

	ok(narrow.scheme == DTAB_COMPACT32 && narrow.k == 100 && !narrow.flags && wide.k >= 100,
	   "a fresh descriptor has compact32, and a 100-independent function of 64 bits");
	ok(dev_one(other, &narrow, 7) == hash && dev_one(other, &wide, 7) == dev_one(one, &wide, 7),
	   "all openers have the same ones");
	must(!dev_create(one, &simple));
	ok(dev_info(one, 0).scheme == DTAB_SIMPLE && dev_one(other, &narrow, 7) == hash,
	   "CREATE changes only its own descriptor");
	is(stat_of("descriptors"), 2, "descriptors are counted");
	close(one);
	close(other);
}

static void counters(void)
{
	static uint32_t keys[2500];
	const uint64_t lengths[] = { 0, 5000, 3 };
	long long device = stat_of("device_keys"), kernel = stat_of("kernel_keys");
	int fd = dev_open();
	struct dtab_info narrow = dev_info(fd, 32), wide = dev_info(fd, 64);
	struct probe_hash exported;
	uint64_t hashes[3];

	must(!dev_hash(fd, &narrow, keys, keys, ARRAY_SIZE(keys)));
	must(!dev_hash_bytes(fd, &wide, keys, lengths, hashes, 3));
	must(dev_hash(fd, &narrow, keys, NULL, 1) == EFAULT);
	must(!probe_hash(NULL, 32, &exported));
	is(stat_of("device_keys") - device, 2503, "device_keys counts the hashes delivered");
	is(stat_of("kernel_keys") - kernel, 2 * PROBE_KEYS, "kernel_keys counts a consumer's keys");
	close(fd);
}

static void known_values(void)
{
	const struct dtab_params params = {
		.scheme = DTAB_DOUBLE32, .flags = DTAB_SEEDED, .key_bits = 32, .hash_bits = 32,
		.seed = { 42 },
	};
	static const uint32_t want[] = {
		0x880eec95, 0xaab9ea7f, 0xdcb27799, 0xada73872, 0x665a905f,
	};
	uint32_t keys[] = { 0, 1, 65536, 0xc0a80101, 0xffffffff };
	int fd = dev_with(&params);
	struct dtab_info info = dev_info(fd, 0);

	ok(!dev_hash(fd, &info, keys, keys, ARRAY_SIZE(keys)) && !memcmp(keys, want, sizeof(want)),
	   "double32 with seed 42 gives the specified values");
	test_function(&params);
	close(fd);
}

static void small_functions(void)
{
	static const struct dtab_params kinds[] = {
		{ .scheme = DTAB_SIMPLE, .key_bits = 32 },
		{ .scheme = DTAB_POLY, .key_bits = 32 },
		{ .scheme = DTAB_POLY, .key_bits = 64 },
		{ .scheme = DTAB_COMPACT32, .key_bits = 32 },
		{ .scheme = DTAB_GRID, .key_bits = 32 },
		{ .scheme = DTAB_WORD, .key_bits = 64 },
		{ .scheme = DTAB_CLMUL, .key_bits = 64 },
		{ .scheme = DTAB_DOUBLE, .key_bits = 64, .k = 4, .shape = { 8, 8, 12, 81 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		struct dtab_params params = kinds[i];

		params.flags = DTAB_SEEDED;
		params.seed[31] = i + 1;
		for (params.hash_bits = 32; params.hash_bits <= 64; params.hash_bits += 32)
			test_function(&params);
	}
}

static void other_programs(void)
{
	ok(!system("cd /tmp && client >64 && client32 >32 && test -s 32 && cmp 32 64"),
	   "a 32-bit program gets the same descriptions and hashes");
	ok(!system("fuzz_ioctl 1 500"), "random ioctls do what a model expects");
}

/* A busy host makes the kernel's clocks complain now and then. */
static void log_stayed_quiet(int log)
{
	int lines = 0, ours = 0;
	char line[2048];
	ssize_t len;

	while ((len = read(log, line, sizeof(line))) > 0) {
		printf("# %.*s", (int)len, line);
		lines++;
		ours += !!memmem(line, len, "dtab", 4);
	}
	ok(errno == EAGAIN && !ours && lines < 8, "none of it, seeds or errors, reached the log");
}

int main(void)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	long long memory;

	must(!load("dtab_probe", ""));
	memory = stat_of("memory_bytes");
	must(log >= 0 && lseek(log, 0, SEEK_END) >= 0);

	device_functions();
	counters();
	known_values();
	small_functions();
	test_abi();
	test_limits();
	other_programs();

	ok(stat_of("memory_bytes") == memory && !stat_of("user_bytes") && !stat_of("descriptors"),
	   "nothing is left");
	log_stayed_quiet(log);
	return done();
}
