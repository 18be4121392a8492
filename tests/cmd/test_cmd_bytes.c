// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * dtab hash reads and writes the same bytes on every byte order and word size.
 * This is in C so that it runs on the other architectures too.
 */
#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <dtab/dtab.h>

#include "tools/cmd/cmd.h"
#include "tap.h"

#define ARGC	10

struct bytes {
	char data[64];
	size_t len;
};

/* All of these hold the same keys. */
static const u64 keys[] = { 1, 0xc0a80102 };
static const struct {
	char *name, *format;
	struct bytes bytes;
} files[] = {
	{ "decimal", "text", { "1\n3232235778\n", 13 } },
	{ "hex and IPv4", "text", { "0x1\n192.168.1.2", 15 } },
	{ "UTF-16", "text",
	  { "\xfe\xff\0001\0\n\0000\0x\0c\0000\0a\0008\0000\0001\0000\0002", 26 } },
	{ "u32le", "u32le", { "\1\0\0\0\2\1\xa8\xc0", 8 } },
	{ "u64le", "u64le", { "\1\0\0\0\0\0\0\0\2\1\xa8\xc0\0\0\0\0", 16 } },
};

static struct bytes expected(u32 key_bits, u32 hash_bits, bool raw)
{
	struct dtab_params params = {
		DTAB_SIMPLE, DTAB_SEEDED, key_bits, hash_bits, .seed = { 2, 1 },
	};
	struct bytes out = {};
	struct dtab *fn;
	size_t i, bit;

	if (dtab_create(&params, &fn, NULL))
		abort();
	for (i = 0; i < ARRAY_SIZE(keys); i++) {
		u64 hash = dtab_eval32(fn, keys[i]);

		for (bit = 0; raw && bit < hash_bits; bit += 8)
			out.data[out.len++] = hash >> bit;
		if (!raw)
			out.len += sprintf(out.data + out.len, "%0*" PRIx64 "\n",
					   hash_bits / 4, hash);
	}
	dtab_destroy(fn);
	return out;
}

static bool prints(char **argv, const struct bytes *in, struct bytes want)
{
	int input = memfd_create("keys", 0), output = memfd_create("hashes", 0);
	int tap = dup(STDOUT_FILENO);
	struct bytes got;
	int status;

	if (pwrite(input, in->data, in->len, 0) != (ssize_t)in->len)
		abort();
	dup2(input, STDIN_FILENO);
	dup2(output, STDOUT_FILENO);
	optind = 0;
	status = cmd_hash(ARGC, argv);
	dup2(tap, STDOUT_FILENO);
	got.len = pread(output, got.data, sizeof(got.data), 0);
	close(input);
	close(output);
	close(tap);
	return !status && got.len == want.len && !memcmp(got.data, want.data, want.len);
}

int main(void)
{
	static char *const widths[] = { "32", "64" };
	unsigned int way;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(files); i++) {
		bool same = true;

		for (way = 0; way < 8; way++) {
			bool keys64 = way & 1, hashes64 = way & 2, raw = way & 4;
			char *argv[ARGC + 1] = {
				"hash", "--scheme=simple", "--seed=258", "--keys", files[i].format,
				"--key-bits", widths[keys64], "--hash-bits", widths[hashes64],
				raw ? "--raw" : "-", NULL
			};

			same &= prints(argv, &files[i].bytes,
				       expected(32 << keys64, 32 << hashes64, raw));
		}
		tap_ok(same, "%s, at every width, to hex and to binary", files[i].name);
	}
	return tap_done();
}
