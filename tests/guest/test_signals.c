// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Long calls and signals. Suspend freezes a call and a fatal signal ends it. All
 * else waits for its end, and the result is right. The parent outranks its children
 * on the one CPU, so they get on only while it sleeps, however fast the machine is.
 *
 * guest: -k 6.1,6.12 --lib dtab --append sysctl.kernel.sched_rt_runtime_us=-1
 * guest: --program tests/guest/test_signals.c,guest.c
 */
#include <pthread.h>
#include <sched.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/ptrace.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <linux/suspend_ioctls.h>
#include <dtab/dtab.h>

#include "guest.h"

#define CGROUP		"/sys/fs/cgroup/signals/"
#define SNAPSHOT	"/dev/snapshot"
#define KEYS		8192
#define STRINGS		40
#define LONG_STRING	(48 * MIB)

static const struct dtab_params slow = {
	.scheme = DTAB_POLY, .key_bits = 64, .k = 1000, .flags = DTAB_SEEDED,
};

static const struct dtab_params large = {
	.scheme = DTAB_DOUBLE32, .flags = DTAB_SEEDED, .seed = { 42 },
};

/* The children share these with the parent. */
static int fd;
static struct dtab *twin;
static uint64_t *out;
static long long idle_bytes;

static void fresh_keys(void)
{
	for (size_t i = 0; i < KEYS; i++)
		out[i] = i;
}

static bool hashed(const uint64_t *keys, uint64_t first)
{
	uint64_t want;

	for (size_t i = KEYS - 1; i < KEYS; i -= 31) {
		if (dtab_eval(twin, first + i, &want) || keys[i] != want)
			return false;
	}
	return true;
}

static int hash_in_place(void)
{
	return dev_hash(fd, dtab_describe(twin), out, out, KEYS) ?: !hashed(out, 0);
}

static bool amid_keys(void)
{
	return out[0] && out[KEYS - 1] == KEYS - 1;
}

static int hash_strings(void)
{
	const uint64_t lengths[STRINGS] = { [STRINGS - 2] = 5, [STRINGS - 1] = LONG_STRING };
	const char *zeros = map(LONG_STRING + 5);
	uint64_t want;

	must(!dtab_eval_bytes(twin, zeros, LONG_STRING, &want));
	return dev_hash_bytes(fd, dtab_describe(twin), zeros, lengths, out, STRINGS) ?:
	       out[STRINGS - 1] != want;
}

static bool amid_strings(void)
{
	return out[0] && out[STRINGS - 1] == STRINGS - 1;
}

static int build(void)
{
	const struct dtab_info info = { .key_bits = 32, .hash_bits = 32 };

	return dev_create(fd, &large) ?: dev_one(fd, &info, 0xc0a80101) != 0xada73872;
}

static bool amid_building(void)
{
	return stat_of("user_bytes") > idle_bytes + MIB && dev_info(fd, 0).scheme == DTAB_POLY;
}

static const struct work {
	const char *name;
	int (*run)(void);
	bool (*midway)(void);
} works[] = {
	{ "a batch in place", hash_in_place, amid_keys },
	{ "a long string", hash_strings, amid_strings },
	{ "building", build, amid_building },
};

static sig_atomic_t handled;

static void on_signal(int number)
{
	handled = 1;
}

/* It has a handler without SA_RESTART, and keeps another signal blocked. */
static int worker(const void *arg)
{
	const struct sigaction action = { .sa_handler = on_signal };
	const struct work *work = arg;
	sigset_t mask;
	int err;

	must(!sigemptyset(&mask) && !sigaddset(&mask, SIGUSR2));
	must(!sigaction(SIGUSR1, &action, NULL) && !sigprocmask(SIG_SETMASK, &mask, NULL));
	err = work->run();
	must(!sigprocmask(SIG_BLOCK, NULL, &mask));
	return err ?: !handled || sigismember(&mask, SIGUSR1) ||
		      !sigismember(&mask, SIGUSR2);
}

static void wait_for(bool (*midway)(void))
{
	double limit = now() + 60;

	while (!midway() && now() < limit)
		usleep(200);
	must(midway());
}

static pid_t start(int (*body)(const void *arg), const struct work *work)
{
	pid_t child;

	must(!dev_create(fd, &slow));
	fresh_keys();
	idle_bytes = stat_of("user_bytes");
	child = spawn(body, work);
	wait_for(work->midway);
	return child;
}

/* Each of these holds the child for a moment, and returns whether its call was unfinished. */
static bool stop(pid_t child, const struct work *work)
{
	bool midway;

	must(!kill(child, SIGSTOP) && waitpid(child, NULL, WUNTRACED) == child);
	midway = work->midway();
	must(!kill(child, SIGCONT));
	return midway;
}

static bool suspend(pid_t child, const struct work *work)
{
	int snapshot = open(SNAPSHOT, O_WRONLY), other = dev_open();
	bool midway;

	must(snapshot >= 0);
	midway = !call(snapshot, SNAPSHOT_FREEZE, NULL) && work->midway();
	/* This would hang if the frozen task held the lock of the level, or of the descriptor. */
	must(!dev_create(other, work->run == build ? &large : &slow) && dev_info(fd, 0).k);
	close(other);
	close(snapshot);
	return midway;
}

static bool freeze_cgroup(pid_t child, const struct work *work)
{
	bool midway;

	write_text(CGROUP "cgroup.procs", "%d", child);
	write_text(CGROUP "cgroup.freeze", "1");
	while (!read_field(CGROUP "cgroup.events", "frozen "))
		usleep(200);
	midway = work->midway();
	write_text(CGROUP "cgroup.freeze", "0");
	return midway;
}

static bool trace(pid_t child, const struct work *work)
{
	bool midway;

	must(!ptrace(PTRACE_SEIZE, child, 0, 0) && !ptrace(PTRACE_INTERRUPT, child, 0, 0));
	must(waitpid(child, NULL, 0) == child);
	midway = work->midway();
	must(!ptrace(PTRACE_DETACH, child, 0, 0));
	return midway;
}

static unsigned long long blocked_in(pid_t child)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/%d/status", child);
	return strtoull(strstr(read_text(path), "SigBlk:") + strlen("SigBlk:"), NULL, 16);
}

/* The debug kernel has no power management. */
static bool can_suspend(void)
{
	return strcmp(getenv("DTAB_KERNEL"), "debug");
}

static void test_work(const struct work *work, const char *holder,
		      bool (*hold)(pid_t child, const struct work *work))
{
	pid_t child = start(worker, work);

	must(!kill(child, SIGUSR1));
	usleep(200);
	ok(blocked_in(child) == 1 << (SIGUSR2 - 1) && work->midway(),
	   "amid %s, the signal mask is the caller's own", work->name);
	if (can_suspend())
		ok(suspend(child, work), "suspend freezes the call, which holds up nobody");
	ok(!hold(child, work), "%s waits for its end", holder);
	is(reap(child), 0, "the caller gets the right result, and then its signal");

	child = start(worker, work);
	must(!kill(child, SIGTERM));
	ok(reap(child) == 128 + SIGTERM && stat_of("user_bytes") == idle_bytes &&
	   (work->run == build || work->midway()),
	   "SIGTERM ends %s, and the descriptor keeps nothing of it", work->name);
}

static int builder(const void *unused)
{
	return build();
}

static void test_killed_builder(void)
{
	pid_t first = start(worker, &works[2]);
	pid_t second = spawn(builder, NULL);

	usleep(2000);
	must(!kill(first, SIGKILL) && reap(first) == 128 + SIGKILL);
	is(reap(second), 0, "another finishes the level of a builder that is killed");
}

static sigjmp_buf escape;

static void jump(int number)
{
	siglongjmp(escape, 1);
}

/* It leaves the first call by siglongjmp(), and makes another with the same argument. */
static int jumper(const void *unused)
{
	static uint64_t *keys, abandoned[KEYS];

	keys = out;
	signal(SIGTRAP, jump);
	if (sigsetjmp(escape, 1)) {
		memcpy(abandoned, out, sizeof(abandoned));
		keys = map(sizeof(abandoned));
		for (size_t i = 0; i < KEYS; i++)
			keys[i] = KEYS + i;
	}
	must(!dev_hash(fd, dtab_describe(twin), keys, keys, KEYS));
	return keys == out || memcmp(abandoned, out, sizeof(abandoned)) || !hashed(keys, KEYS);
}

static void test_jump(void)
{
	pid_t child = start(jumper, &works[0]);

	must(!kill(child, SIGSTOP) && waitpid(child, NULL, WUNTRACED) == child);
	must(!kill(child, SIGTRAP) && !kill(child, SIGCONT));
	is(reap(child), 0, "after a siglongjmp(), the same call is a new one");
}

/* What another thread puts in place of the descriptor, or -1 to close it. */
static int replacement;

static void *replace_and_stop(void *unused)
{
	wait_for(amid_keys);
	must(replacement < 0 ? !close(fd) : dup2(replacement, fd) == fd);
	must(amid_keys() && !kill(getpid(), SIGSTOP));
	return NULL;
}

static int loser_of_descriptor(const void *work)
{
	const struct sched_param high = { .sched_priority = 1 };
	pthread_t thread;

	handled = 1;
	must(!pthread_create(&thread, NULL, replace_and_stop, NULL));
	must(!pthread_setschedparam(thread, SCHED_FIFO, &high));
	return worker(work);
}

static void test_lost_descriptor(const char *how, int other)
{
	pid_t child;

	replacement = other;
	child = start(loser_of_descriptor, &works[0]);
	must(waitpid(child, NULL, WUNTRACED) == child && !kill(child, SIGCONT));
	is(reap(child), 0, "%s in another thread changes neither the result nor the mask", how);
}

static int load_large(const void *unused)
{
	return load("dtab", "scheme64=triple64");
}

static void test_loading(void)
{
	long long before;
	int snapshot;
	pid_t child;

	must(!unload("dtab"));
	before = read_field("/proc/meminfo", "MemFree:");
	child = spawn(load_large, NULL);
	while (read_field("/proc/meminfo", "MemFree:") > before - 8 * KIB)
		usleep(200);
	snapshot = open(SNAPSHOT, O_WRONLY);
	ok(!call(snapshot, SNAPSHOT_FREEZE, NULL) && access(SYSFS, F_OK),
	   "amid loading the module, a task is frozen for suspend");
	must(!close(snapshot) && !kill(child, SIGKILL) && reap(child));
}

int main(void)
{
	const struct sched_param high = { .sched_priority = 1 };
	int other;

	out = mmap(NULL, KEYS * sizeof(*out), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		   -1, 0);
	must(out != MAP_FAILED && !mkdir(CGROUP, 0755) && !dtab_create(&slow, &twin, NULL));
	must(!sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &high));
	fd = dev_open();

	test_work(&works[0], "SIGSTOP", stop);
	test_work(&works[1], "the cgroup freezer", freeze_cgroup);
	test_work(&works[2], "a tracer", trace);
	test_killed_builder();
	test_jump();
	other = dev_with(&slow);
	test_lost_descriptor("dup2()", other);
	test_lost_descriptor("close()", -1);
	close(other);
	close(fd);
	if (can_suspend())
		test_loading();
	return done();
}
