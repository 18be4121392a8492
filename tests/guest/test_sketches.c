// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Sketches that BPF programs fill are the library's, byte for byte, or are refused.
 *
 * guest: -k 6.12,6.1-btf --cpus 3 --lib dtab --lib bpf
 * guest: --program tests/guest/test_sketches.c,guest.c
 * guest: --bpf tests/guest/sketches.bpf.c
 */
#include <linux/perf_event.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <dtab/sketch_libbpf.h>

#include "guest.h"
#include "sketches.h"

#define CPUS		3
#define SLOT		5
#define OBJECT		"/data/sketches.bpf.o"
#define COUNTS		"counts_with_a_long_name"
#define WORD(...)	{ .scheme = DTAB_WORD, .flags = DTAB_SEEDED, __VA_ARGS__ }

static const struct dtab_params usual = WORD(.k = 5, .seed = { 1 });
static struct bpf_object *object;
static struct feed *feed;
static struct dtab *fn;
static const char *why;
static int device;

/* The library's sketches of the same keys. */
static struct dtab_distinct *distinct;
static struct dtab_counts *counts;

static struct bpf_map *find_map(const char *name)
{
	return bpf_object__find_map_by_name(object, name);
}

static struct bpf_program *find(const char *name)
{
	return bpf_object__find_program_by_name(object, name);
}

/* Linux 6.1 offers kfuncs only to XDP and tc. */
static bool can_interrupt(void)
{
	return strcmp(getenv("DTAB_KERNEL"), "6.1-btf");
}

static void close_object(void)
{
	if (feed)
		munmap(feed, sizeof(*feed));
	feed = NULL;
	bpf_object__close(object);
	object = NULL;
}

static void reopen(void)
{
	close_object();
	object = bpf_object__open_file(OBJECT, NULL);
	must(object);
}

static void find_feed(void)
{
	feed = mmap(NULL, sizeof(*feed), PROT_READ | PROT_WRITE, MAP_SHARED,
		    bpf_object__find_map_fd_by_name(object, ".bss"), 0);
	must(feed != MAP_FAILED);
	*feed = (struct feed){ .period = UINT64_MAX, .weight = 1 };
}

static void load_object(void)
{
	must(!bpf_object__load(object));
	find_feed();
}

/* Sets up the program's sketches and the library's alike. */
static void set_up(uint32_t size, uint32_t rows, uint32_t width_bits)
{
	must(!dev_publish(device, SLOT, &usual));
	must(!dtab_bpf_distinct_setup(find_map("distinct"), device, SLOT, size, NULL));
	must(!dtab_bpf_counts_setup(find_map(COUNTS), device, SLOT, rows, width_bits, NULL));
	dtab_distinct_destroy(distinct);
	dtab_counts_destroy(counts);
	must(!dtab_distinct_create(fn, size, &distinct, NULL));
	must(!dtab_counts_create(fn, rows, width_bits, &counts, NULL));
}

static void start(uint32_t size, uint32_t rows, uint32_t width_bits)
{
	reopen();
	set_up(size, rows, width_bits);
	bpf_program__set_autoload(find("interrupt"), can_interrupt());
	load_object();
}

static void run(const char *name, int cpu, int repeat)
{
	static const char packet[64];
	struct bpf_test_run_opts options = {
		.sz = sizeof(options), .data_in = packet, .data_size_in = sizeof(packet),
		.repeat = repeat,
	};

	run_on(cpu);
	must(!bpf_prog_test_run_opts(bpf_program__fd(find(name)), &options));
}

static void mirror(uint64_t from, uint64_t to, bool strings)
{
	for (; from < to; from++) {
		const uint64_t key = from % feed->period, words[] = WORDS_OF(key);

		if (strings) {
			dtab_distinct_add_bytes(distinct, words, LENGTH_OF(key));
			dtab_counts_add_bytes(counts, words, LENGTH_OF(key), feed->weight);
		} else {
			dtab_distinct_add(distinct, key);
			dtab_counts_add(counts, key, feed->weight);
		}
	}
}

/* Gives each CPU the next @n keys, and the library all of them. */
static void add(const char *name, int n)
{
	const uint64_t from = feed->next;

	for (int cpu = 0; cpu < CPUS; cpu++)
		run(name, cpu, n);
	must(feed->next == from + CPUS * n);
	mirror(from, feed->next, !strcmp(name, "strings"));
}

static bool equal_distinct(const struct dtab_distinct *a, const struct dtab_distinct *b)
{
	const size_t len = dtab_sketch_saved_bytes(dtab_distinct_describe(a));
	char *saved = calloc(2, len);
	const bool equal = !dtab_distinct_save(a, saved, len) &&
			   !dtab_distinct_save(b, saved + len, len) &&
			   !memcmp(saved, saved + len, len);

	free(saved);
	return equal;
}

static bool equal_counts(const struct dtab_counts *a, const struct dtab_counts *b)
{
	const size_t len = dtab_sketch_saved_bytes(dtab_counts_describe(a));
	char *saved = calloc(2, len);
	const bool equal = !dtab_counts_save(a, saved, len) &&
			   !dtab_counts_save(b, saved + len, len) &&
			   !memcmp(saved, saved + len, len);

	free(saved);
	return equal;
}

/* Each returns the reader's error, or 0 if the sketch is the library's and 1 if not. */
static int compare_distinct(void)
{
	struct dtab_distinct *got;
	int err = dtab_bpf_distinct_read(bpf_map__fd(find_map("distinct")), device, &got, &why);

	must(!err == !!got);
	err = err ?: !equal_distinct(got, distinct);
	dtab_distinct_destroy(got);
	return err;
}

static int compare_counts(void)
{
	struct dtab_counts *got;
	int err = dtab_bpf_counts_read(bpf_map__fd(find_map(COUNTS)), device, &got, &why);

	must(!err == !!got);
	err = err ?: !equal_counts(got, counts);
	dtab_counts_destroy(got);
	return err;
}

static void expect(int want, const char *name)
{
	is(compare_distinct(), want, "distinct: %s", name);
	is(compare_counts(), want, "counts: %s", name);
}

static void test_equality(void)
{
	start(4096, 4, 12);
	expect(0, "no keys");
	feed->period = 700;
	add("numbers", 1000);
	expect(0, "fewer keys than the size, with repeats");
	is(dtab_distinct_estimate(distinct), 700, "which are counted exactly");
	feed->period = 20000;
	feed->weight = 1500;
	add("numbers", 12000);
	expect(0, "more keys than the size on each CPU, with repeats and weights");
	add("strings", 3000);
	expect(0, "strings, from tc");
	run("numbers", 0, 1);
	is(compare_counts(), 1, "the comparison sees one key more");

	start(2, 1, 1);
	add("numbers", 300);
	expect(0, "the least shapes");
	start(70000, 4, 16);
	add("numbers", 1000);
	run("numbers", 1, 90000);
	mirror(3000, feed->next, false);
	expect(0, "large shapes, which use every bit of the hash");
}

static void offer(uint64_t value)
{
	const uint64_t hash = dtab_swap(value);

	feed->hash = hash;
	run("chosen_hash", 0, 1);
	dtab_distinct_add_hashes(distinct, &hash, 1);
}

/* Values below 2^8 share 56 bits, and so make paths of the greatest length. */
static void test_long_paths(void)
{
	int wrong = 0;

	start(100, 4, 4);
	for (int i = 0; i < 700; i++) {
		offer(i < 300 ? 299 - i + i % 3 * 50 : i * 37 % 200);
		wrong += i % 25 == 24 && compare_distinct();
	}
	is(wrong, 0, "the longest paths, and the value 0");
}

static void test_saturation(void)
{
	start(256, 4, 4);
	add("numbers", 100);
	feed->period = 1;
	feed->weight = 1ULL << 63;
	add("numbers", 1);
	is(compare_counts(), 0, "the sum over the CPUs stops at 2^64 - 1");
	add("numbers", 1);
	is(compare_counts(), 0, "and so does the counter of one CPU");
	ok(dtab_counts_estimate(counts, 0) == UINT64_MAX, "which the estimate shows");
}

static void force(uint64_t weight)
{
	feed->weight = weight;
	run("forced", 0, 1);
	dtab_counts_add(counts, 0, weight);
}

static void test_last_resort(void)
{
	uint64_t hash;

	start(2, 1, 1);
	must(!dtab_eval(fn, 0, &hash));
	feed->hash = hash;
	force(5);
	is(compare_counts(), 0, "an update whose tries all failed still counts");
	force(UINT64_MAX - 5);
	is(compare_counts(), 0, "up to 2^64 - 1");
	force(1);
	is(compare_counts(), -ENODATA, "and is reported if it overflows");
}

static _Atomic bool stop;

static void *keep_adding(void *unused)
{
	while (!stop)
		run("numbers", 1, 200);
	return NULL;
}

/* A sketch that has the earlier keys does not change when they are merged into it. */
static void test_reading_meanwhile(void)
{
	struct dtab_distinct *got[12], *more;
	uint64_t before[ARRAY_SIZE(got) + 1] = {};
	pthread_t thread;
	int wrong = 0;

	start(4096, 4, 8);
	add("numbers", 4000);
	must(!pthread_create(&thread, NULL, keep_adding, NULL));
	run_on(0);
	for (size_t i = 0; i < ARRAY_SIZE(got); i++) {
		before[i + 1] = __atomic_load_n(&feed->next, __ATOMIC_ACQUIRE);
		must(!dtab_bpf_distinct_read(bpf_map__fd(find_map("distinct")), device, &got[i],
					     NULL));
	}
	stop = true;
	pthread_join(thread, NULL);

	must(!dtab_distinct_create(fn, 4096, &more, NULL));
	for (size_t i = 0; i < ARRAY_SIZE(got); i++) {
		mirror(before[i], before[i + 1], false);
		dtab_distinct_clear(more);
		must(!dtab_distinct_merge(more, distinct, NULL));
		must(!dtab_distinct_merge(more, got[i], NULL));
		wrong += !equal_distinct(more, got[i]);
		dtab_distinct_destroy(got[i]);
	}
	dtab_distinct_destroy(more);
	is(wrong, 0, "a reading while a program runs has every earlier key");
}

static void test_nesting(void)
{
	struct perf_event_attr timer = {
		.type = PERF_TYPE_SOFTWARE, .size = sizeof(timer),
		.config = PERF_COUNT_SW_CPU_CLOCK, .sample_period = 1000000,
	};
	struct bpf_link *link;

	if (!can_interrupt())
		return;
	start(4096, 4, 8);
	feed->period = 1000;
	link = bpf_program__attach_perf_event(find("interrupt"),
					      syscall(SYS_perf_event_open, &timer, -1, 0, -1, 0));
	must(link);
	for (int i = 0; i < 100 && compare_distinct() != -ENODATA; i++)
		run("numbers", 0, 5000);
	bpf_link__destroy(link);
	ok(compare_distinct() == -ENODATA && strstr(why, "interrupted"),
	   "distinct: a key that is lost in an interrupt is reported");
	mirror(0, feed->next, false);
	dtab_counts_add(counts, 0, feed->interruptions);
	is(compare_counts(), 0, "counts: interrupts lose nothing");
}

static void test_changed_slot(void)
{
	static const struct dtab_params other = WORD(.k = 5, .seed = { 2 });

	start(256, 4, 4);
	add("numbers", 100);
	must(!dev_publish(device, SLOT, &other));
	expect(-ESTALE, "a replaced function is refused");
	must(!dev_unpublish(device, SLOT));
	expect(-ESTALE, "so is an emptied slot");
	must(!dev_publish(device, SLOT, &usual));
	expect(0, "the function may come back if no key came meanwhile");
	must(!dev_unpublish(device, SLOT));
	run("numbers", CPUS - 1, 1);
	must(!dev_publish(device, SLOT, &usual));
	expect(-ENODATA, "one key that met an empty slot is reported");
}

static void expect_refusal(uint32_t slot, int want, const char *text, const char *name)
{
	ok(dtab_bpf_distinct_setup(find_map("distinct"), device, slot, 64, &why) == want &&
	   strstr(why, text), "distinct: %s is refused", name);
	ok(dtab_bpf_counts_setup(find_map(COUNTS), device, slot, 4, 8, &why) == want &&
	   strstr(why, text), "counts: %s is refused", name);
}

static void test_refusals(void)
{
	static const struct dtab_params unfit[] = {
		WORD(.k = 1), WORD(.k = 5, .hash_bits = 32),
		{ .scheme = DTAB_POLY, .k = 5, .key_bits = 32, .hash_bits = 64 }, WORD(.k = 4),
	};
	struct dtab_distinct *got;

	reopen();
	for (size_t i = 0; i < ARRAY_SIZE(unfit); i++)
		must(!dev_publish(device, i, &unfit[i]));
	expect_refusal(0, -ERANGE, "k of at least", "a weak function");
	expect_refusal(1, -EINVAL, "64-bit", "a narrow hash");
	expect_refusal(2, -EINVAL, "64-bit", "a narrow key");
	expect_refusal(9, -ENOENT, "empty", "an empty slot");
	expect_refusal(DTAB_SLOTS, -EINVAL, "0 to 63", "a slot that does not exist");
	is(dtab_bpf_counts_setup(find_map(COUNTS), device, 3, 4, 8, NULL), -ERANGE,
	   "four rows need a k of 5");
	is(dtab_bpf_distinct_setup(find_map("distinct"), device, SLOT, 1, NULL), -EINVAL,
	   "a bad size is refused");
	is(dtab_bpf_distinct_setup(find_map("none"), device, SLOT, 64, NULL), -EINVAL,
	   "so is a map that was not found");

	must(!dtab_bpf_distinct_setup(find_map(COUNTS), device, SLOT, 64, NULL));
	load_object();
	run("numbers", 0, 1);
	expect(-EINVAL, "a map that was not set up for it is refused");
	is(dtab_bpf_distinct_read(bpf_map__fd(find_map(COUNTS)), device, &got, NULL), -EINVAL,
	   "so is one that the program took for the other kind");
	is(dtab_bpf_distinct_read(bpf_map__fd(find_map(".bss")), device, &got, NULL), -EINVAL,
	   "and one that is no sketch");
}

static void expect_late(const char *name)
{
	expect_refusal(SLOT, -EBUSY, "before the object is loaded", name);
}

static void expect_unread(const char *text, const char *name)
{
	ok(compare_distinct() == -EINVAL && strstr(why, text), "distinct: %s", name);
	ok(compare_counts() == -EINVAL && strstr(why, text), "counts: %s", name);
}

static void test_order(void)
{
	reopen();
	expect_unread("neither set up nor loaded", "an object that is only open is not read");
	load_object();
	expect_unread("never set up", "nor is a map without a setup");
	expect_late("a first setup after loading");
	run("numbers", 0, 10);
	expect_unread("never set up", "and the map stays unread");

	reopen();
	set_up(64, 2, 4);
	/* From 1.6 on, libbpf takes a map that was set up for one that was loaded. */
	if (libbpf_major_version() == 1 && libbpf_minor_version() < 6)
		set_up(256, 4, 8);
	else
		expect_late("a second setup");
	load_object();
	add("numbers", 100);
	expect(0, "the last setup that succeeded holds");
	expect_late("another setup after loading");
	add("numbers", 100);
	expect(0, "and the sketch goes on as it was");
}

/* A header from "bpftool gen skeleton" fills in this structure, and makes these calls. */
static void test_skeleton(void)
{
	struct bpf_map *maps[2];
	struct bpf_map_skeleton names[] = {
		{ .name = "distinct", .map = &maps[0] }, { .name = COUNTS, .map = &maps[1] },
	};
	struct bpf_object_skeleton skeleton = {
		.sz = sizeof(skeleton), .name = "sketches", .obj = &object,
		.maps = names, .map_cnt = ARRAY_SIZE(names), .map_skel_sz = sizeof(names[0]),
	};
	const int file = open(OBJECT, O_RDONLY);
	struct stat status;

	must(!fstat(file, &status));
	skeleton.data_sz = status.st_size;
	skeleton.data = mmap(NULL, status.st_size, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0);
	close_object();
	must(!bpf_object__open_skeleton(&skeleton, NULL));
	must(maps[0] == find_map("distinct") && maps[1] == find_map(COUNTS));
	set_up(256, 4, 8);
	must(!bpf_object__load_skeleton(&skeleton));
	find_feed();
	expect_late("a setup after a skeleton is loaded");
	add("numbers", 100);
	expect(0, "a skeleton that was set up in time");
}

int main(void)
{
	device = dev_open();
	must(!dtab_create(&usual, &fn, NULL));
	test_equality();
	test_long_paths();
	test_saturation();
	test_last_resort();
	test_reading_meanwhile();
	test_nesting();
	test_changed_slot();
	test_refusals();
	test_order();
	test_skeleton();
	close_object();
	return done();
}
