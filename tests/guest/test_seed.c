// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The parameter seed, and the line at load. The largest schemes need
 * DTAB_FULL=1, and then --memory 4096 --timeout 3600.
 *
 * guest: -k uml,6.12 --memory 1024 --no-load --dtab --module tests/guest/probe
 * guest: --program tests/guest/test_seed.c,guest.c
 * guest: --allow '^dtab: seed (must be|is ignored)' --allow 'invalid for parameter'
 */
#include <sys/klog.h>

#include "guest.h"

#define HEX_SEED	"00112233445566778899aabbccddeeffFFEEDDCCBBAA99887766554433221100"
#define TAINT_USER	0x40
#define READ_AND_CLEAR	4

static char parameters[256];

/* The kernel's log since the last call. */
static const char *new_log(void)
{
	static char text[64 * KIB];
	int len = klogctl(READ_AND_CLEAR, text, sizeof(text) - 1);

	must(len >= 0);
	text[len] = 0;
	return text;
}

/* The keys are all letters, so that together they also make one line of text. */
static struct probe_hash exported(uint32_t bits)
{
	struct probe_hash h = { .exported_bits = bits };
	int fd;

	for (size_t i = 0; i < PROBE_KEYS; i++)
		memset(&h.keys[i], 'a' + i, sizeof(h.keys[i]));
	must(!load("dtab_probe", ""));
	fd = probe_open();
	must(!call(fd, PROBE_HASH, &h) && !close(fd) && !unload("dtab_probe"));
	return h;
}

/* The first @n hashes that the command prints for /tmp/keys. */
static void ask_command(const char *scheme, const char *seed, const char *keys, __u64 *hashes,
			size_t n)
{
	char command[256];
	FILE *out;

	snprintf(command, sizeof(command), "dtab hash --scheme %s --seed %s --keys %s /tmp/keys",
		 scheme, seed, keys);
	out = popen(command, "r");
	must(out);
	for (size_t i = 0; i < n; i++)
		must(fscanf(out, "%llx", &hashes[i]) == 1);
	must(!pclose(out));
}

static void equals_the_command(uint32_t bits, const char *scheme, const char *seed)
{
	__u64 want[PROBE_KEYS], line;
	struct probe_hash h;
	FILE *keys;

	snprintf(parameters, sizeof(parameters), "scheme%u=%s seed=%s", bits, scheme, seed);
	must(!load("dtab", parameters));
	h = exported(bits);
	must(!unload("dtab"));

	keys = fopen("/tmp/keys", "w");
	for (size_t i = 0; i < PROBE_KEYS; i++)
		must(keys && fwrite(&h.keys[i], bits / 8, 1, keys));
	must(!fclose(keys));
	ask_command(scheme, seed, bits == 32 ? "u32le" : "u64le", want, PROBE_KEYS);
	ok(!memcmp(h.single, want, sizeof(want)) && !memcmp(h.batch, want, sizeof(want)),
	   "%s: calls and batches equal the command", parameters);
	if (bits == 32)
		return;
	ask_command(scheme, seed, "lines", &line, 1);
	ok(h.bytes == line && h.bytes_batch == line, "and so do strings");
}

static void schemes(void)
{
	static const char *const narrow[] = { "double32", "grid", "poly", "double", "auto" };
	static const char *const wide[] = { "clmul", "poly", "auto" };
	static const char *const large[] = { "recursive", "triple64", "double64", "double" };

	equals_the_command(32, "compact32", "0");
	equals_the_command(64, "word", "18446744073709551615");
	equals_the_command(64, "word", HEX_SEED);
	/* The others are quick only where the kernel runs natively. */
	if (strcmp(getenv("DTAB_KERNEL"), "uml"))
		return;
	for (size_t i = 0; i < ARRAY_SIZE(narrow); i++)
		equals_the_command(32, narrow[i], "42");
	for (size_t i = 0; i < ARRAY_SIZE(wide); i++)
		equals_the_command(64, wide[i], "010");
	for (size_t i = 0; full_size() && i < ARRAY_SIZE(large); i++)
		equals_the_command(64, large[i], "42");
}

static bool has_taint(void)
{
	return read_number("/proc/sys/kernel/tainted") & TAINT_USER;
}

static void without_a_seed(void)
{
	const char *line;

	new_log();
	must(!load("dtab", "scheme64=poly"));
	line = strstr(new_log(), "dtab: version ");
	must(line);
	ok(strstr(line, DTAB_VERSION ", schemes compact32 and poly, instruction sets: scalar") &&
	   !strstr(line + 1, "dtab: "), "loading logs one line: %.*s", (int)strcspn(line, "\n"),
	   line);
	/* UML gives the kernel no vector registers. */
	is(!!strstr(line, " avx2"),
	   strcmp(getenv("DTAB_KERNEL"), "uml") && __builtin_cpu_supports("avx2"),
	   "which names AVX2 only if that is in use");
	ok(!read_number(SYSFS "seeded") && !has_taint(), "seeded is 0, and there is no taint");
	must(!unload("dtab"));
}

/* Which of the four functions are the same at two loads, as a bit for each. */
static unsigned int repeated(const char *with, int seeded)
{
	uint64_t values[2][4];
	unsigned int same = 0;

	for (int round = 0; round < 2; round++) {
		int fd;

		must(!load("dtab", with) && read_number(SYSFS "seeded") == seeded);
		fd = dev_open();
		for (int i = 0; i < 2; i++) {
			struct dtab_info info = dev_info(fd, 32 << i);
			struct probe_hash h = exported(32 << i);

			values[round][i] = h.single[0] ^ h.single[1] << 32;
			values[round][2 + i] = dev_one(fd, &info, 0) ^ dev_one(fd, &info, 1) << 32;
		}
		must(!close(fd) && !unload("dtab"));
	}
	for (int i = 0; i < 4; i++)
		same |= (values[0][i] == values[1][i]) << i;
	return same;
}

static void with_a_seed(void)
{
	const char *log;

	must(!load("dtab", "seed=" HEX_SEED));
	log = new_log();
	ok(read_number(SYSFS "seeded") == 1 && has_taint(), "a seed shows in seeded, and taints");
	ok(strstr(log, "compact32 and word (seeded), "), "the line at load tells of it");
	ok(access(PARAMETERS "seed", F_OK) && !strstr(log, HEX_SEED), "the seed is not shown");
	must(!unload("dtab"));
	is(repeated("seed=1", 1), 0x3, "the exported functions repeat, and the device's do not");

	is(repeated("seed=1 scheme32=fastest", 0), 0, "scheme32=fastest ignores the seed");
	ok(strstr(new_log(), "seed is ignored, because the scheme fastest"), "and says so");
	is(repeated("scheme64=fastest seed=1", 0), 0, "scheme64=fastest ignores the seed");
	ok(strstr(new_log(), "seed is ignored, because the scheme fastest"), "and says so");
}

static void malformed(void)
{
	static const char *const bad[] = {
		"", "-1", "+1", "0x10", "ff", "1.5", "\"1 \"", "18446744073709551616",
		"99999999999999999999", "000000000000000000001", HEX_SEED "0", &HEX_SEED[1],
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		snprintf(parameters, sizeof(parameters), "seed=%s", bad[i]);
		ok(load("dtab", parameters) == EINVAL && strstr(new_log(), "seed must be 64 hex"),
		   "%s: EINVAL, with the forms that a seed has", parameters);
	}
	is(load("dtab", "seed"), EINVAL, "seed without a value: EINVAL");
}

int main(void)
{
	without_a_seed();
	with_a_seed();
	malformed();
	schemes();
	return done();
}
