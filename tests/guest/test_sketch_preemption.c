// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * BPF programs that preempt each other lose no key. The distribution's libbpf loads
 * them, since on Debian 12 that is older than bpf_ksym_exists().
 *
 * guest: -k 6.12,rt --cpus 1 --append preempt=full --lib dtab --lib bpf
 * guest: --program tests/guest/test_sketch_preemption.c,guest.c
 * guest: --bpf tests/guest/preempted.bpf.c
 */
#include <pthread.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <dtab/sketch_libbpf.h>

#include "guest.h"
#include "sketches.h"

/* So large that the sketch never fills, and every key needs the trie. */
#define SIZE		262144
#define PREEMPTIONS	40

static const struct dtab_params params = { .scheme = DTAB_WORD, .k = 5, .flags = DTAB_SEEDED };
static struct bpf_object *object;
static _Atomic bool stop;
static struct dtab *fn;
static int device, sockets[2];

static int program(const char *name)
{
	return bpf_program__fd(bpf_object__find_program_by_name(object, name));
}

static void run(const char *name)
{
	struct bpf_test_run_opts options = { .sz = sizeof(options) };

	if (!strcmp(name, "filter"))
		must(send(sockets[0], "x", 1, 0) == 1);
	else
		must(!bpf_prog_test_run_opts(program(name), &options));
}

static void *run_often(void *name)
{
	while (!stop)
		run(name);
	return NULL;
}

/* Every time that this thread wakes up, it preempts the other. */
static void preempt(const char *low, const char *high, const struct race *race)
{
	struct sched_param priority = { .sched_priority = 1 };
	pthread_t thread;

	stop = false;
	must(!pthread_create(&thread, NULL, run_often, (void *)low));
	must(!pthread_setschedparam(pthread_self(), SCHED_FIFO, &priority));
	while (race->preempted < PREEMPTIONS && race->next < SIZE / 2) {
		usleep(500);
		run(high);
	}
	stop = true;
	pthread_join(thread, NULL);
	priority.sched_priority = 0;
	must(!pthread_setschedparam(pthread_self(), SCHED_OTHER, &priority));
}

/* Each returns the reader's error, or else how far the sketch is from that of @n keys. */
static long long distinct_error(uint64_t n)
{
	struct dtab_distinct *got;
	long long err = dtab_bpf_distinct_read(bpf_object__find_map_fd_by_name(object, "distinct"),
					       device, &got, NULL);

	err = err ?: llabs((long long)(dtab_distinct_estimate(got) - 2 * n));
	dtab_distinct_destroy(got);
	return err;
}

static long long counts_error(uint64_t n)
{
	struct dtab_counts *got, *sum, *want;
	long long err = dtab_bpf_counts_read(bpf_object__find_map_fd_by_name(object, "counts"),
					     device, &got, NULL);

	if (err)
		return err;
	must(!dtab_counts_create(fn, 4, 2, &sum, NULL) && !dtab_counts_merge(sum, got, NULL));
	must(!dtab_counts_create(fn, 4, 2, &want, NULL));
	for (uint64_t key = 0; key < n; key++) {
		dtab_counts_add(want, key, 1);
		dtab_counts_add_bytes(want, &key, sizeof(key), 1);
	}
	for (uint64_t key = 0; key < n; key++)
		err += dtab_counts_estimate(sum, key) != dtab_counts_estimate(want, key);
	dtab_counts_destroy(want);
	dtab_counts_destroy(sum);
	dtab_counts_destroy(got);
	return err;
}

static void test(const char *low, const char *high)
{
	struct race *race;
	int filter;

	object = bpf_object__open_file("/data/preempted.bpf.o", NULL);
	must(object);
	must(!dtab_bpf_distinct_setup(bpf_object__find_map_by_name(object, "distinct"), device, 0,
				      SIZE, NULL));
	must(!dtab_bpf_counts_setup(bpf_object__find_map_by_name(object, "counts"), device, 0, 4, 2,
				    NULL));
	must(!bpf_object__load(object));
	race = mmap(NULL, sizeof(*race), PROT_READ, MAP_SHARED,
		    bpf_object__find_map_fd_by_name(object, ".bss"), 0);
	must(race != MAP_FAILED);
	filter = program("filter");
	must(!setsockopt(sockets[1], SOL_SOCKET, SO_ATTACH_BPF, &filter, sizeof(filter)));

	preempt(low, high, race);
	ok(race->preempted >= PREEMPTIONS, "%s is preempted by %s", low, high);
	is(distinct_error(race->next), 0, "distinct: no key is lost");
	is(counts_error(race->next), 0, "counts: no key is lost");
	munmap(race, sizeof(*race));
	bpf_object__close(object);
}

int main(void)
{
	device = dev_open();
	must(!dev_publish(device, 0, &params) && !dtab_create(&params, &fn, NULL));
	must(!socketpair(AF_UNIX, SOCK_DGRAM, 0, sockets));
	test("filter", "filter");
	test("filter", "sleepable");
	test("sleepable", "filter");
	test("sleepable", "sleepable");
	close(sockets[0]);
	close(sockets[1]);
	return done();
}
