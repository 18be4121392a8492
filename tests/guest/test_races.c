// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Races, on several CPUs. With DTAB_FULL=1 the module is loaded 200 times.
 *
 * guest: -k 6.12,debug --cpus 4 --timeout 900 --lib dtab --module tests/guest/probe
 * guest: --program tests/guest/test_races.c,guest.c,storm.c
 */
#include <glob.h>
#include <pthread.h>
#include <stdatomic.h>
#include <dtab/dtab.h>

#include "suites.h"

#define THREADS	3
/* Several of the device's chunks. */
#define KEYS	5000

static atomic_bool stop;
static atomic_long wrong, delivered, seen[2];

static void run_beside(void *(*worker)(void *), void (*leader)(void))
{
	pthread_t threads[THREADS];

	stop = false;
	wrong = 0;
	seen[0] = 0;
	seen[1] = 0;
	for (long i = 0; i < THREADS; i++)
		must(!pthread_create(&threads[i], NULL, worker, (void *)i));
	leader();
	stop = true;
	for (int i = 0; i < THREADS; i++)
		pthread_join(threads[i], NULL);
}

static const struct dtab_params rivals[2] = {
	{ .scheme = DTAB_SIMPLE, .flags = DTAB_SEEDED, .seed = { 1 } },
	{ .scheme = DTAB_POLY, .flags = DTAB_SEEDED, .k = 20, .seed = { 2 } },
};

static const struct dtab_info widths = { .key_bits = 32, .hash_bits = 32 };
static uint32_t keys[KEYS], answers[2][KEYS];
static int shared;

static void *hash_on_shared(void *unused)
{
	uint32_t hashes[KEYS];

	(void)unused;
	while (!stop) {
		int which;

		must(!dev_hash(shared, &widths, keys, hashes, KEYS));
		delivered += KEYS;
		which = hashes[0] == answers[1][0];
		seen[which]++;
		wrong += !!memcmp(hashes, answers[which], sizeof(hashes));
	}
	return NULL;
}

/* Each function stays until a batch has ended, so that others are in the middle of theirs. */
static void replace_shared(void)
{
	for (int i = 0; i < 60 || !seen[0] || !seen[1]; i++) {
		long before = delivered;

		must(!dev_create(shared, &rivals[i % 2]));
		while (delivered == before)
			usleep(100);
	}
}

static void replacing_under_batches(void)
{
	long long counted = stat_of("device_keys");

	for (size_t i = 0; i < KEYS; i++)
		keys[i] = test_key(i, 32);
	for (int i = 0; i < 2; i++) {
		struct dtab *fn;

		must(!dtab_create(&rivals[i], &fn, NULL));
		must(!dtab_eval_batch(fn, keys, answers[i], KEYS));
		dtab_destroy(fn);
	}
	shared = dev_with(&rivals[0]);
	run_beside(hash_on_shared, replace_shared);
	close(shared);
	is(wrong, 0, "each of %ld and %ld batches came wholly from one of two functions",
	   seen[0], seen[1]);
	is(stat_of("device_keys") - counted, delivered, "device_keys equals the work done");
}

/* Small, so that its first level is built and freed many times. */
static const struct dtab_params sharer = {
	.scheme = DTAB_DOUBLE, .flags = DTAB_SEEDED, .key_bits = 32, .k = 2,
	.shape = { 4, 8, 8, 65 }, .seed = { 3 },
};

static uint64_t sharer_hash;

/* The first thread is a kernel caller, whose tables go on no budget. */
static void *create_and_destroy(void *number)
{
	while (!stop) {
		struct probe_hash kernel;
		int fd;

		if (number) {
			fd = dev_with(&sharer);
			wrong += dev_one(fd, &widths, test_key(1, 32)) != sharer_hash;
			close(fd);
		} else {
			must(!probe_hash(&sharer, 32, &kernel));
			wrong += kernel.single[1] != sharer_hash;
		}
		seen[!number]++;
		/* Without pauses some thread would always hold the level. */
		usleep(random() % 20000);
	}
	return NULL;
}

static void await_creations(void)
{
	while (seen[0] < 100 || seen[1] < 30)
		usleep(20000);
}

static void sharing_a_first_level(void)
{
	struct dtab *fn;

	must(!dtab_create(&sharer, &fn, NULL) && !load("dtab_probe", ""));
	sharer_hash = dtab_eval32(fn, test_key(1, 32));
	dtab_destroy(fn);
	run_beside(create_and_destroy, await_creations);
	must(!unload("dtab_probe"));
	is(wrong, 0, "%ld functions of openers and %ld of a module shared a first level", seen[0],
	   seen[1]);
}

static glob_t files;

/* A file may be missing or go away at any step, but what it gives must be whole. */
static void read_sysfs(void)
{
	for (size_t i = 0; i < files.gl_pathc; i++) {
		int fd = open(files.gl_pathv[i], O_RDONLY);
		char text[64];
		ssize_t len;

		if (fd < 0)
			continue;
		len = read(fd, text, sizeof(text));
		wrong += len < 0 ? errno != ENODEV : len < 2 || text[len - 1] != '\n';
		seen[0] += len > 0;
		close(fd);
	}
}

static void use_device(void)
{
	int fd = open(DTAB_DEVICE_PATH, O_RDWR);

	if (fd < 0)
		return;
	dev_one(fd, &widths, 1);
	wrong += dev_create(fd, &rivals[0]) || dev_one(fd, &widths, keys[1]) != answers[0][1];
	close(fd);
	seen[1]++;
}

static void *pester(void *number)
{
	while (!stop) {
		if (number)
			read_sysfs();
		else
			use_device();
		usleep(random() % 10000);
	}
	return NULL;
}

static int reload_rounds(void)
{
	return full_size() ? 200 : 4;
}

static void reload(void)
{
	for (int i = 0; i < reload_rounds(); i++) {
		long reads = seen[0], opens = seen[1];
		int err;

		while ((err = unload("dtab")) == EWOULDBLOCK)
			usleep(100);
		must(!err && !load("dtab", ""));
		while (seen[0] == reads || seen[1] == opens)
			usleep(1000);
	}
}

static void loading_against_users(void)
{
	must(!glob(SYSFS "{scheme,independence,failure,table}*", GLOB_BRACE, NULL, &files));
	must(!glob(SYSFS "stats/*", GLOB_APPEND, NULL, &files));
	run_beside(pester, reload);
	is(wrong, 0, "%d loads and unloads against %ld sysfs reads and %ld opens", reload_rounds(),
	   seen[0], seen[1]);
}

int main(void)
{
	long long tables = stat_of("memory_bytes"), pages = kernel_page_bytes();

	replacing_under_batches();
	sharing_a_first_level();
	test_storm();
	ok(stat_of("memory_bytes") == tables && !stat_of("user_bytes") && !stat_of("descriptors"),
	   "the module's accounts are back where they began");
	loading_against_users();
	pages = kernel_page_bytes() - pages;
	ok(pages < 2 * MIB, "and so is the machine's memory: %+lld KiB", pages / KIB);
	return done();
}
