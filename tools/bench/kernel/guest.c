// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Rounds of the in-kernel benchmark, for a guest. Each loads dtab, reads a round
 * from dtab_bench.ko, times /dev/dtab and unloads both, so each has new tables
 * in new pages. The output is lines "name nanoseconds units".
 *
 * guest: -k uml --no-load --module tools/bench/kernel
 */
#include <err.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>
#include <dtab/ioctl.h>

#include "../random.h"

#define BATCH_KEYS	65536
#define WARM_BATCHES	5
#define TIMED_BATCHES	5
#define CHECK_STEP	4099
#define PARAMETER_BYTES	160

static __u32 keys[BATCH_KEYS] __attribute__((__aligned__(64))), hashes[BATCH_KEYS];

static __u64 now(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1000000000ULL + t.tv_nsec;
}

/* Under UML a reading of the clock is a slow system call, so one is taken off. */
static __u64 since(__u64 start)
{
	__u64 end = now(), clock_ns = now() - end;

	return end - start > 2 * clock_ns ? end - start - clock_ns : end - start;
}

static int must_open(const char *path)
{
	int fd = open(path, O_RDONLY);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static const char *contents(const char *path)
{
	static char text[4096];
	int fd = must_open(path);
	ssize_t got = read(fd, text, sizeof(text));

	if (got < 0)
		err(1, "%s", path);
	if (got == sizeof(text))
		errx(1, "%s is too long", path);
	text[got] = 0;
	close(fd);
	return text;
}

/* Returns the time that it took. */
static __u64 insert_module(const char *path, const char *parameters)
{
	int fd = must_open(path);
	__u64 ns = now();

	if (syscall(SYS_finit_module, fd, parameters, 0))
		err(1, "cannot load %s", path);
	ns = since(ns);
	close(fd);
	return ns;
}

static void remove_module(const char *name)
{
	if (syscall(SYS_delete_module, name, 0))
		err(1, "cannot unload %s", name);
}

static void hash(int fd, const __u32 *from, __u32 *to, __u64 count)
{
	struct dtab_ioc_hash req = {
		.keys = (uintptr_t)from,
		.hashes = (uintptr_t)to,
		.count = count,
		.key_bits = 32,
		.hash_bits = 32,
	};

	if (ioctl(fd, DTAB_IOC_HASH, &req))
		err(1, DTAB_DEVICE_PATH);
}

static __u64 time_batch(int fd)
{
	static __u64 counter;
	__u64 start;

	counter = bench_random(keys, sizeof(keys), counter);
	start = now();
	hash(fd, keys, hashes, BATCH_KEYS);
	return since(start);
}

static int compare(const void *a, const void *b)
{
	return (*(const __u64 *)a > *(const __u64 *)b) - (*(const __u64 *)a < *(const __u64 *)b);
}

/* The median batch counts, as it does in the kernel's rows. */
static void device_row(void)
{
	int fd = must_open(DTAB_DEVICE_PATH), i;
	__u64 ns[TIMED_BATCHES];
	__u32 alone;

	for (i = 0; i < WARM_BATCHES; i++)
		time_batch(fd);
	for (i = 0; i < TIMED_BATCHES; i++)
		ns[i] = time_batch(fd);
	for (i = 0; i < BATCH_KEYS; i += CHECK_STEP) {
		hash(fd, &keys[i], &alone, 1);
		if (alone != hashes[i])
			errx(1, "a key has one hash in a batch and another alone");
	}
	qsort(ns, TIMED_BATCHES, sizeof(*ns), compare);
	printf("random32/batch/device %llu %d\n", ns[TIMED_BATCHES / 2], BATCH_KEYS);
	close(fd);
}

/* @keys_option is the benchmark's parameter that names real keys, or is empty. */
static void variant_rows(const char *scheme, const char *keys_option)
{
	char parameters[PARAMETER_BYTES];

	snprintf(parameters, sizeof(parameters), "scheme32=%s", scheme);
	printf("module/load/%s %llu 1\n", scheme, insert_module("/modules/dtab.ko", parameters));
	snprintf(parameters, sizeof(parameters), "variant=dtab-%s %s", scheme, keys_option);
	insert_module("/modules/dtab_bench.ko", parameters);
	fputs(contents("/sys/kernel/debug/dtab_bench"), stdout);
	remove_module("dtab_bench");
	remove_module("dtab");
}

static void one_round(const char *keys_option)
{
	printf("module/load/compact32 %llu 1\n", insert_module("/modules/dtab.ko", ""));
	insert_module("/modules/dtab_bench.ko", keys_option);
	fputs(contents("/sys/kernel/debug/dtab_bench"), stdout);
	device_row();
	remove_module("dtab_bench");
	remove_module("dtab");

	variant_rows("double32", keys_option);
	variant_rows("grid", keys_option);
}

int main(int argc, char **argv)
{
	long rounds = argc == 2 || argc == 3 ? strtol(argv[1], NULL, 10) : 0;
	static char output[1 << 20];
	char keys_option[96] = "";

	if (rounds < 1)
		errx(2, "usage: guest ROUNDS [FILE IN /data, OF BINARY IPV4 KEYS]");
	if (argc == 3)
		snprintf(keys_option, sizeof(keys_option), "ipv4=/data/%s", argv[2]);
	/* The console's work would fall into someone's slice. */
	setvbuf(stdout, output, _IOFBF, sizeof(output));
	/* The first load may wait for the generator, and is the first to touch its pages. */
	insert_module("/modules/dtab.ko", "scheme32=double32");
	remove_module("dtab");
	while (rounds--)
		one_round(keys_option);
	return fclose(stdout) ? 1 : 0;
}
