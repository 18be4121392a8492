// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Long work yields and can be killed. With one CPU and no preemption, nothing
 * else runs unless it does, and the watchdog reports 2 seconds without a break.
 * The kernel's own clearing of a new table yields too, but cannot be killed, and
 * emulation makes it last a second; so that is turned off.
 * With DTAB_FULL=1, double64 is also built, used and freed to the end.
 *
 * guest: -k 6.12,6.1 --alone --memory 2048 --timeout 1800 --no-load
 * guest: --append 'preempt=none init_on_alloc=0' --program tests/guest/test_latency.c,guest.c
 */
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "guest.h"

/* Past the watchdog's 2 seconds, and the 0.4 between its looks. */
#define LONG_ENOUGH	2.5
#define BRIEFLY		0.3

static const struct dtab_params double64 = { .scheme = DTAB_DOUBLE64 };

static int create(const void *params)
{
	return dev_create(dev_open(), params);
}

static int load_with(const void *parameters)
{
	return load("dtab", parameters);
}

/* A batch without end: every page of its keys is the zero page until it is hashed in place. */
static int hash_keys(const void *params)
{
	int fd = dev_with(params);
	struct dtab_info info = dev_info(fd, 0);
	void *keys = map(GIB);

	return dev_hash(fd, &info, keys, keys, GIB / (info.key_bits / 8));
}

static int hash_one_string(const void *size)
{
	const struct dtab_info info = { .hash_bits = 64 };
	uint64_t hash;

	return dev_hash_bytes(dev_open(), &info, map(*(const uint64_t *)size), size, &hash, 1);
}

static int hash_empty_strings(const void *params)
{
	int fd = dev_with(params);
	struct dtab_ioc_hash_bytes req = {
		.lengths = (uintptr_t)map(GIB), .hashes = (uintptr_t)map(GIB), .count = GIB / 8,
		.hash_bits = 64,
	};

	return call(fd, DTAB_IOC_HASH_BYTES, &req);
}

/* The time counts from when the kill was due, so it includes any wait for the CPU. */
static void kill_during(const char *what, int (*work)(const void *), const void *arg, double after)
{
	double due = now() + after;
	pid_t child = spawn(work, arg);
	int status;

	usleep(after * 1e6);
	must(!kill(child, SIGKILL));
	status = reap(child);
	ok(status == 128 + SIGKILL && now() - due < 1,
	   "killed during %s, a process ends in %.0f ms", what, 1e3 * (now() - due));
}

static int use_to_the_end(const void *params)
{
	int fd = dev_with(params);
	struct dtab_info info = dev_info(fd, 0);
	void *keys = map(128 * MIB);

	for (size_t i = 0; i < 16 * MIB; i++)
		put(keys, i, 64, test_key(i, 64));
	return dev_hash(fd, &info, keys, keys, 16 * MIB);
}

static void watch_to_the_end(void)
{
	pid_t child = spawn(use_to_the_end, &double64);
	double longest = 0, start = now();
	int status;

	for (double last = start; !waitpid(child, &status, WNOHANG); last = now()) {
		usleep(10000);
		if (now() - last > longest)
			longest = now() - last;
	}
	ok(!status && longest < 1, "double64 and 2^24 keys take %.0f s, and others wait %.0f ms",
	   now() - start, 1e3 * longest);
}

int main(void)
{
	const struct dtab_params slowest = { .scheme = DTAB_POLY, .key_bits = 64, .k = DTAB_MAX_K };
	const uint64_t huge = 64 * GIB;
	long long before;

	/* Not at boot, which is slow enough under emulation to trip it. */
	write_text("/proc/sys/kernel/watchdog_thresh", "1");
	must(read_number("/proc/sys/kernel/soft_watchdog") == 1);
	must(strstr(read_text("/sys/kernel/debug/sched/preempt"), "(none)"));

	before = kernel_bytes();
	kill_during("a load with scheme64=double64", load_with, "scheme64=double64", 1);
	ok(kernel_bytes() - before < 2 * MIB && access(SYSFS, F_OK), "nothing stays");

	must(!load("dtab", "max_user_bytes=2000000000"));
	before = kernel_bytes();
	kill_during("the building of double64", create, &double64, LONG_ENOUGH);
	kill_during("a batch of the slowest function", hash_keys, &slowest, LONG_ENOUGH);
	ok(stat_of("device_keys") > 0, "the batch had begun");
	kill_during("a string of 64 GiB", hash_one_string, &huge, BRIEFLY);
	kill_during("2^27 empty strings", hash_empty_strings, &slowest, BRIEFLY);
	if (full_size())
		watch_to_the_end();
	ok(kernel_bytes() - before < 4 * MIB && !stat_of("user_bytes"), "nothing stays");
	return done();
}
