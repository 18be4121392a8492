// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Each allocation and each user copy below dtab fails in turn, and kmemleak
 * then looks for what was lost. A load has many steps, which take long here, so
 * only DTAB_FULL=1 fails every one of them.
 *
 * guest: -k debug --no-load --timeout 3600 --program tests/guest/test_faults.c,guest.c
 * guest: --allow '^dtab: cannot build' --allow 'kobject_add_internal failed for (dtab|misc)'
 * guest: --allow '^(SLUB: Unable to allocate|  cache: |  node 0: )'
 */
#include "guest.h"

/* Where x86-64 puts modules. */
#define MODULES_START	0xffffffffa0000000
#define MODULES_END	0xffffffffff000000

#define FAIL_NTH	"/proc/thread-self/fail-nth"
#define KEEP_FAILING	"/proc/thread-self/make-it-fail"

struct operation {
	const char *name;
	int (*attempt)(const void *arg);
	/* Checks what @attempt left, given its result, and undoes it. */
	bool (*settle)(int err);
	const void *arg;
};

struct score {
	int steps, errors, bad;
};

static void set(const char *injector, const char *knob, long value)
{
	char path[128];

	snprintf(path, sizeof(path), "/sys/kernel/debug/%s/%s", injector, knob);
	write_text(path, "%lu", value);
}

static void injectors_init(void)
{
	static const char *const injectors[] = { "failslab", "fail_page_alloc", "fail_usercopy" };

	for (size_t i = 0; i < ARRAY_SIZE(injectors); i++) {
		set(injectors[i], "verbose", 0);
		set(injectors[i], "task-filter", 1);
		set(injectors[i], "times", INT32_MAX);
		set(injectors[i], "stacktrace-depth", 32);
		set(injectors[i], "require-start", MODULES_START);
		set(injectors[i], "require-end", MODULES_END);
	}
	set("failslab", "ignore-gfp-wait", 0);
	set("failslab", "probability", 100);
	set("fail_page_alloc", "ignore-gfp-wait", 0);
	set("fail_page_alloc", "ignore-gfp-highmem", 0);
	set("fail_page_alloc", "min-order", 0);
	set("fail_page_alloc", "probability", 100);
}

/*
 * Fails step @n and, if @lasting, every allocation after it, which a fallback
 * would otherwise hide. Returns whether there were that many steps.
 */
static bool fail_step(const struct operation *op, int n, bool lasting, struct score *score)
{
	bool reached;
	int err;

	write_text(KEEP_FAILING, "%d", lasting);
	write_text(FAIL_NTH, "%d", n);
	err = op->attempt(op->arg);
	reached = !read_number(FAIL_NTH);
	write_text(FAIL_NTH, "0");
	write_text(KEEP_FAILING, "0");

	score->steps += reached;
	score->errors += !!err;
	if (!op->settle(err) || (err && (!reached || (err != ENOMEM && err != EFAULT)))) {
		printf("# %s, step %d: %s\n", op->name, n, strerror(err));
		score->bad++;
	}
	return reached;
}

static void report(const struct operation *op, const char *how, const struct score *score)
{
	ok(score->errors && !score->bad, "%s, failing %s: %d steps, %d errors, nothing left",
	   op->name, how, score->steps, score->errors);
}

static void sweep(const struct operation *op, bool lasting)
{
	struct score score = {};

	for (int n = 1; fail_step(op, n, lasting, &score); n++)
		;
	report(op, lasting ? "from each step on" : "each step", &score);
}

static void sample(const struct operation *op)
{
	struct score score = {};

	for (int n = 1; n < 64 && fail_step(op, n, true, &score); n += n < 5 ? 1 : 2 * n)
		;
	report(op, "from some steps on", &score);
}

static int try_load(const void *parameters)
{
	int err = load("dtab", parameters);

	/* That is how misc_register() reports having no memory for a minor number. */
	return err == EBUSY ? ENOMEM : err;
}

static bool settle_load(int err)
{
	return (err || !unload("dtab")) && access("/sys/module/dtab", F_OK) &&
	       access(SYSFS, F_OK) && access(DTAB_DEVICE_PATH, F_OK);
}

static int device, opened;
static long long tables;

static int try_open(const void *path)
{
	opened = open(path, O_RDWR);
	return opened < 0 ? errno : 0;
}

static bool settle_open(int err)
{
	return (err || !close(opened)) && stat_of("descriptors") == 1;
}

static int try_create(const void *params)
{
	return dev_create(device, params);
}

static bool settle_create(int err)
{
	bool unchanged = !stat_of("user_bytes") && stat_of("memory_bytes") == tables;
	struct dtab_info info = dev_info(device, 0);

	dev_one(device, &info, 1);
	close(device);
	device = dev_open();
	return unchanged == !!err && stat_of("memory_bytes") == tables;
}

static int try_publish(const void *params)
{
	return dev_publish(device, 5, params);
}

static bool settle_publish(int err)
{
	return !access(SYSFS "slot5", F_OK) == !err &&
	       dev_unpublish(device, 5) == (err ? ENOENT : 0) && stat_of("memory_bytes") == tables;
}

/* Two chunks of keys, or two strings, of which one comes in two pieces. */
static const struct dtab_info wide = { .key_bits = 64, .hash_bits = 64 };
static uint64_t in[600], out[600], want[600];

static int try_hash(const void *keys)
{
	return dev_hash(device, &wide, keys, out, ARRAY_SIZE(out));
}

static int try_hash_bytes(const void *data)
{
	static const uint64_t lengths[] = { 3, sizeof(in) - 3 };

	return dev_hash_bytes(device, &wide, data, lengths, out, ARRAY_SIZE(lengths));
}

static int try_info(const void *unused)
{
	(void)unused;
	return call(device, DTAB_IOC_INFO, out);
}

static bool settle_output(int err)
{
	bool right = err || !memcmp(out, want, sizeof(out));

	memset(out, 0, sizeof(out));
	return right;
}

int main(void)
{
	static const struct dtab_params poly = { .scheme = DTAB_POLY, .key_bits = 64 };
	static const struct dtab_params grid = { .scheme = DTAB_GRID, .k = 3 };
	static const struct dtab_params compact = { DTAB_COMPACT32, .flags = DTAB_SEEDED };
	static const struct dtab_params word = { .scheme = DTAB_WORD };
	static const struct dtab_params simple = { .scheme = DTAB_SIMPLE, .key_bits = 64 };
	static const struct dtab_params one_level = {
		.scheme = DTAB_DOUBLE, .flags = DTAB_SEEDED, .k = 2, .shape = { 4, 8, 8, 65 },
	};
	static const struct dtab_params two_levels = { .scheme = DTAB_RECURSIVE };
	static const struct operation loading = { "load", try_load, settle_load, "" };
	static const struct operation operations[] = {
		{ "open", try_open, settle_open, DTAB_DEVICE_PATH },
		{ "CREATE poly", try_create, settle_create, &poly },
		{ "CREATE grid", try_create, settle_create, &grid },
		{ "CREATE compact32", try_create, settle_create, &compact },
		{ "CREATE word", try_create, settle_create, &word },
		{ "CREATE simple", try_create, settle_create, &simple },
		{ "CREATE double", try_create, settle_create, &one_level },
		{ "CREATE recursive", try_create, settle_create, &two_levels },
		{ "PUBLISH word", try_publish, settle_publish, &word },
		{ "HASH", try_hash, settle_output, in },
		{ "HASH_BYTES", try_hash_bytes, settle_output, in },
		{ "INFO", try_info, settle_output, NULL },
	};

	injectors_init();
	if (full_size())
		sweep(&loading, true);
	else
		sample(&loading);

	must(!load("dtab", ""));
	device = dev_open();
	tables = stat_of("memory_bytes");
	for (size_t i = 0; i < ARRAY_SIZE(operations); i++) {
		const struct operation *op = &operations[i];

		if (op->settle == settle_output) {
			must(!op->attempt(op->arg));
			memcpy(want, out, sizeof(out));
			settle_output(0);
		}
		sweep(op, false);
		sweep(op, true);
	}
	return done();
}
