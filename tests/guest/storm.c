// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Every CPU hashes from every context at once, and through the device besides. */
#include <sys/ioctl.h>
#include <sys/sysinfo.h>

#include "suites.h"

#define TURNS	20
#define ROUNDS	21
#define KEYS	100

static const char *const contexts[PROBE_CONTEXTS] = {
	[PROBE_PROCESS] = "in a process", [PROBE_FPU] = "inside kernel_fpu_begin()",
	[PROBE_SOFTIRQ] = "in a softirq", [PROBE_HARDIRQ] = "in a hardirq",
	[PROBE_NMI] = "in an NMI",
};

static int storm_on(const void *arg)
{
	int probe = probe_open(), fd = dev_open();
	struct dtab_info info = dev_info(fd, 64);
	uint64_t want = dev_one(fd, &info, 0);

	run_on(*(const int *)arg);
	for (int turn = 0; turn < TURNS; turn++) {
		uint64_t keys[KEYS] = {};

		must(!ioctl(probe, PROBE_STORM, ROUNDS));
		must(!dev_hash(fd, &info, keys, keys, KEYS));
		for (int i = 0; i < KEYS; i++)
			must(keys[i] == want);
	}
	return 0;
}

void test_storm(void)
{
	long long kernel, device = stat_of("device_keys");
	int cpus = get_nprocs(), failed = 0, probe;
	struct probe_tally tally;
	pid_t children[64];

	must(cpus > 1 && cpus <= 64 && !load("dtab_probe", ""));
	kernel = stat_of("kernel_keys");
	for (int cpu = 0; cpu < cpus; cpu++)
		children[cpu] = spawn(storm_on, &cpu);
	for (int cpu = 0; cpu < cpus; cpu++)
		failed += !!reap(children[cpu]);
	probe = probe_open();
	must(!call(probe, PROBE_TALLY, &tally));
	close(probe);

	for (int i = 0; i < PROBE_CONTEXTS; i++)
		ok(tally.runs[i], "hashed %s: %llu times", contexts[i], tally.runs[i]);
	is(tally.wrong + failed, 0, "every hash was right");
	is(stat_of("kernel_keys") - kernel, tally.keys, "kernel_keys equals the work done");
	is(stat_of("device_keys") - device, cpus * (TURNS * KEYS + 1), "and so does device_keys");
	must(!unload("dtab_probe"));
}
