// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A program that treats libdtab as hosts do: "host SCENARIO" exits with 0 if
 * the library bears it. Each scenario needs a process that has not hashed yet.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <dtab/dtab.h>

#define CHECK(condition)	check(condition, #condition, __LINE__)
#define SKIPPED			77
#define BIG_BATCH		70000
/* The hash of 1 under @seeded. */
#define VECTOR			0xaab9ea7f

static const struct dtab_params seeded = { DTAB_DOUBLE32, DTAB_SEEDED, .seed = { 42 } };
static const struct dtab_params fresh = { DTAB_DOUBLE32 };
static const char *scenario;
static atomic_int rounds;

static void check(bool holds, const char *text, int line)
{
	if (!holds) {
		fprintf(stderr, "line %d: %s\n", line, text);
		_exit(1);
	}
}

static uint64_t hash_of_1(const struct dtab_params *params)
{
	struct dtab *fn;
	uint64_t hash;

	CHECK(!dtab_create(params, &fn, NULL));
	hash = dtab_eval32(fn, 1);
	dtab_destroy(fn);
	return hash;
}

static uint64_t ready_made(void)
{
	return ((uint64_t)dtab_hash(1) << 32 | dtab_hash(~0U)) ^ dtab_hash64(2) ^
	       dtab_hash_bytes("three", 5);
}

/* A function whose tables are large enough to be mapped. */
static struct dtab *mapping;

static void big_batch_in(uint32_t *keys)
{
	memset(keys, 0, BIG_BATCH * sizeof(*keys));
	keys[BIG_BATCH - 1] = 7;
	dtab_hash_batch(keys, keys, BIG_BATCH);
	CHECK(keys[0] == dtab_hash(0) && keys[BIG_BATCH - 1] == dtab_hash(7));
	if (!mapping)
		return;
	keys[0] = 7;
	CHECK(!dtab_eval_batch(mapping, keys, keys, BIG_BATCH));
	CHECK(keys[0] == dtab_eval32(mapping, 7));
}

static void big_batch(void)
{
	uint32_t *keys = calloc(BIG_BATCH, sizeof(*keys));

	big_batch_in(keys);
	free(keys);
}

static void use_all(void)
{
	CHECK(hash_of_1(&seeded) == VECTOR);
	hash_of_1(&fresh);
	ready_made();
	big_batch();
}

static pthread_t start(void *(*run)(void *), const void *arg)
{
	pthread_t thread;

	CHECK(!pthread_create(&thread, NULL, run, (void *)arg));
	return thread;
}

static void reap(pid_t child)
{
	int status;

	CHECK(child > 0 && TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) == child && !status);
}

/* Forks a child that uses everything, and gives its ready-made values. */
static uint64_t in_child(pid_t (*split)(void))
{
	uint64_t values;
	int ends[2];
	pid_t child;

	CHECK(!pipe(ends));
	child = split();
	if (!child) {
		use_all();
		values = ready_made();
		_exit(write(ends[1], &values, sizeof(values)) != sizeof(values));
	}
	reap(child);
	CHECK(read(ends[0], &values, sizeof(values)) == sizeof(values));
	close(ends[0]);
	close(ends[1]);
	return values;
}

static pid_t raw_clone(void)
{
	return syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0);
}

static void workers(void)
{
	uint64_t first = in_child(fork), second = in_child(fork);

	CHECK(first == second && first == ready_made());
}

static void cloned_workers(void)
{
	uint64_t values = in_child(raw_clone);

	CHECK(values == ready_made());
}

static void print(void)
{
	printf("%llx\n", (unsigned long long)ready_made());
}

static void *use_once(void *unused)
{
	rounds++;
	ready_made();
	return NULL;
}

static void fork_in_first_use(void)
{
	uint64_t values;

	start(use_once, NULL);
	while (!rounds)
		sched_yield();
	usleep(1000);
	values = in_child(fork);
	CHECK(values == ready_made());
}

static void *churn(void *params)
{
	for (;; rounds++) {
		if (params)
			hash_of_1(params);
		else
			big_batch();
	}
	return NULL;
}

static void start_churning(void)
{
	start(churn, &seeded);
	start(churn, &fresh);
	start(churn, NULL);
}

static void fork_in_churn(void)
{
	int i;

	start_churning();
	for (i = 0; i < 8; i++) {
		uint64_t values;

		usleep(1000 * i);
		values = in_child(fork);
		CHECK(values == ready_made());
	}
}

static void fork_handlers(void)
{
	pthread_atfork(use_all, use_all, use_all);
	start(churn, &seeded);
	workers();
}

static pthread_mutex_t host_lock = PTHREAD_MUTEX_INITIALIZER;

static void lock_host(void)
{
	pthread_mutex_lock(&host_lock);
}

static void unlock_host(void)
{
	pthread_mutex_unlock(&host_lock);
}

static void *create_under_lock(void *unused)
{
	lock_host();
	rounds++;
	use_all();
	unlock_host();
	return NULL;
}

static void fork_with_host_lock(void)
{
	start(create_under_lock, NULL);
	while (!rounds)
		sched_yield();
	in_child(fork);
}

static void *use_cancelled(void *unused)
{
	pthread_cancel(pthread_self());
	use_all();
	rounds++;
	pthread_testcancel();
	return NULL;
}

static void cancel(void)
{
	void *result;

	pthread_join(start(use_cancelled, NULL), &result);
	CHECK(rounds == 1 && result == PTHREAD_CANCELED);
	use_all();
}

static void exit_in_churn(void)
{
	atexit(use_all);
	start_churning();
	while (rounds < 6)
		usleep(1000);
}

static void on_tick(int signal)
{
	pid_t child;
	int error = errno;

	child = fork();
	if (!child)
		_exit(0);
	reap(child);
	rounds++;
	ualarm(1000, 0);
	errno = error;
}

static void fork_in_signal_handler(void)
{
	signal(SIGALRM, on_tick);
	ualarm(1000, 0);
	while (rounds < 50)
		use_all();
	signal(SIGALRM, SIG_IGN);
}

static void on_signal(int signal)
{
	static uint32_t keys[BIG_BATCH];

	big_batch_in(keys);
	rounds++;
	ualarm(2000, 0);
}

static void hash_in_signal_handler(void)
{
	sigset_t mask;

	CHECK(!dtab_init() && !dtab_create(&fresh, &mapping, NULL));
	sigemptyset(&mask);
	sigaddset(&mask, SIGUSR1);
	sigprocmask(SIG_SETMASK, &mask, NULL);
	signal(SIGALRM, on_signal);
	ualarm(1000, 0);
	while (rounds < 20)
		use_all();
	signal(SIGALRM, SIG_IGN);
	sigprocmask(SIG_SETMASK, NULL, &mask);
	CHECK(sigismember(&mask, SIGUSR1) && !sigismember(&mask, SIGTERM));
}

static void keep_errno(void)
{
	static uint32_t keys[BIG_BATCH];
	struct dtab *fn;

	/* Every open() fails, and then every mmap(). */
	CHECK(!setrlimit(RLIMIT_NOFILE, &(struct rlimit){}));
	errno = EDOM;
	ready_made();
	hash_of_1(&seeded);
	CHECK(!dtab_create(&fresh, &mapping, NULL) && errno == EDOM);
	CHECK(!setrlimit(RLIMIT_AS, &(struct rlimit){}));
	big_batch_in(keys);
	CHECK(dtab_create(&seeded, &fn, NULL) == -ENOMEM && errno == EDOM);
}

/* From now on, this process's system call @number fails with @error. */
static void refuse(int number, int error)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | error),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
	};
	struct sock_fprog filter = { 4, code };

	if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) ||
	    prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter))
		_exit(SKIPPED);
}

static void no_getrandom(void)
{
	refuse(SYS_getrandom, EPERM);
	close(STDIN_FILENO);
	use_all();
	CHECK(hash_of_1(&fresh) != hash_of_1(&fresh) || hash_of_1(&fresh) != hash_of_1(&fresh));
	CHECK(fcntl(STDIN_FILENO, F_GETFD) < 0);
}

static void no_randomness(void)
{
	struct dtab *fn;

	refuse(SYS_getrandom, EPERM);
	refuse(SYS_openat, ENOENT);
	CHECK(hash_of_1(&seeded) == VECTOR);
	CHECK(dtab_create(&fresh, &fn, NULL) == -EPERM);
	CHECK(!dtab_init());
	big_batch();
}

/* The library is loaded anew where getrandom() says that the generator is not ready. */
static void early_boot(void)
{
	refuse(SYS_getrandom, EAGAIN);
	execl("/proc/self/exe", "host", "without_key", NULL);
	CHECK(false);
}

static void without_key(void)
{
	CHECK(hash_of_1(&seeded) == VECTOR);
	CHECK(dtab_init() == -EAGAIN);
}

/* Stands in for libc's. In one scenario, only a caller that waits gets an answer. */
ssize_t getrandom(void *buf, size_t len, unsigned int flags)
{
	pthread_testcancel();
	if (flags & GRND_NONBLOCK && !strcmp(scenario, "workers_at_boot")) {
		errno = EAGAIN;
		return -1;
	}
	return syscall(SYS_getrandom, buf, len, flags);
}

static void *use_every_path(void *unused)
{
	/* The host has frames of its own. */
	char own[4096];
	uint64_t keys[64] = {};

	explicit_bzero(own, sizeof(own));
	use_all();
	dtab_hash64_batch(keys, keys, 64);
	CHECK(!dtab_check(&(struct dtab_params){ DTAB_AUTO, .k = 256 }, NULL, NULL));
	return NULL;
}

static void small_stack(void)
{
	pthread_attr_t attr;
	pthread_t thread;

	pthread_attr_init(&attr);
	CHECK(!pthread_attr_setstacksize(&attr, PTHREAD_STACK_MIN));
	CHECK(!pthread_create(&thread, &attr, use_every_path, NULL));
	pthread_join(thread, NULL);
}

static uint64_t before_library;

/* Runs before any constructor, the library's included. */
static void preinit(int argc, char **argv, char **env)
{
	scenario = argc > 1 ? argv[1] : "";
	if (!strcmp(scenario, "fork_handlers"))
		pthread_atfork(use_all, use_all, use_all);
	if (!strcmp(scenario, "constructors"))
		before_library = ready_made();
}

static typeof(preinit) *first __attribute__((__section__(".preinit_array"), __used__)) = preinit;

static void __attribute__((__constructor__)) construct(void)
{
	if (!strcmp(scenario, "fork_with_host_lock"))
		pthread_atfork(lock_host, unlock_host, unlock_host);
}

static void __attribute__((__destructor__)) destruct(void)
{
	if (before_library) {
		use_all();
		CHECK(ready_made() == before_library);
	}
}

static void constructors(void)
{
	CHECK(ready_made() == before_library);
}

#define SCENARIO(run)	{ #run, run }

int main(void)
{
	static const struct {
		const char *name;
		void (*run)(void);
	} all[] = {
		SCENARIO(workers), SCENARIO(cloned_workers), SCENARIO(print),
		SCENARIO(fork_in_first_use), SCENARIO(fork_in_churn), SCENARIO(fork_handlers),
		SCENARIO(fork_with_host_lock), SCENARIO(cancel), SCENARIO(exit_in_churn),
		SCENARIO(fork_in_signal_handler), SCENARIO(hash_in_signal_handler),
		SCENARIO(keep_errno), SCENARIO(no_getrandom), SCENARIO(no_randomness),
		SCENARIO(early_boot), SCENARIO(without_key), SCENARIO(small_stack),
		SCENARIO(constructors), { "workers_at_boot", workers }, {}
	}, *s;

	for (s = all; s->name && strcmp(s->name, scenario); s++)
		;
	CHECK(s->name);
	s->run();
	return 0;
}
