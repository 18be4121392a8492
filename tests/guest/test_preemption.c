// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Under every preemption model, hashing from any context gives the right values
 * and leaves the vector registers of the interrupted process alone.
 *
 * guest: -k rt,6.12 --cpus 2 --module tests/guest/probe
 * guest: --program tests/guest/test_preemption.c,guest.c,storm.c
 */
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include "suites.h"

#define MODEL	"/sys/kernel/debug/sched/preempt"

static int keep_interrupting(const void *unused)
{
	int probe = probe_open();

	run_on(1);
	while (!ioctl(probe, PROBE_POKE, 0))
		usleep(200);
	return errno;
}

static void on_signal(int number)
{
}

/* A signal has the kernel save and restore the registers, where an interrupt can come between. */
static bool survives_a_signal(long pid, uint64_t mark)
{
	register uint64_t held asm("xmm1") = mark;
	long nr = SYS_kill;

	asm volatile("syscall" : "+a"(nr), "+x"(held) : "D"(pid), "S"(SIGUSR1)
		     : "rcx", "r11", "memory");
	return held == mark;
}

static void test_model(const char *model, int signals)
{
	struct probe_tally tally;
	int changed = 0, probe;
	pid_t child;

	test_storm();
	must(!load("dtab_probe", ""));
	child = spawn(keep_interrupting, NULL);
	for (int i = 1; i <= signals; i++)
		changed += !survives_a_signal(getpid(), i);
	must(!kill(child, SIGKILL) && reap(child) == 128 + SIGKILL);

	probe = probe_open();
	must(!call(probe, PROBE_TALLY, &tally) && !close(probe) && !unload("dtab_probe"));
	ok(tally.runs[PROBE_HARDIRQ] && !tally.wrong && !changed,
	   "%s: %llu interrupts changed the registers in %d of %d signals", model,
	   tally.runs[PROBE_HARDIRQ], changed, signals);
}

int main(void)
{
	static const char *const models[] = { "none", "voluntary", "full", "lazy" };

	signal(SIGUSR1, on_signal);
	run_on(0);
	if (!strcmp(getenv("DTAB_KERNEL"), "rt")) {
		test_model("PREEMPT_RT", 30000);
		return done();
	}
	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		/* Each kernel offers only some. */
		if (!strstr(read_text(MODEL), models[i]))
			continue;
		write_text(MODEL, "%s", models[i]);
		test_model(models[i], 3000);
	}
	return done();
}
