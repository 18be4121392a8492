// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Published functions from BPF: their values, and slots that change under running programs.
 *
 * guest: -k 6.12,rt,debug,6.1-btf --cpus 4 --timeout 600 --no-load --lib dtab
 * guest: --lib new-bpf --program tests/guest/test_slots.c,guest.c
 * guest: --bpf tests/guest/slots.bpf.c --bpf tests/guest/weak.bpf.c
 */
#include <pthread.h>
#include <sys/mman.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <dtab/dtab.h>

#include "guest.h"
#include "slots.h"

#define UNTOUCHED	0x5555555555555555ULL
#define SEEDED(...)	{ .flags = DTAB_SEEDED, __VA_ARGS__ }

static char verifier_log[1 << 16];
static struct bpf_object *object;
static struct exchange *x;
static int fd;

static bool load_programs(const char *file, const char *const *names)
{
	bpf_object__close(object);
	if (x)
		munmap(x, sizeof(*x));
	x = NULL;
	object = bpf_object__open_file(file, NULL);
	must(object);
	for (verifier_log[0] = '\0'; *names; names++) {
		struct bpf_program *program = bpf_object__find_program_by_name(object, *names);

		bpf_program__set_autoload(program, true);
		bpf_program__set_log_buf(program, verifier_log, sizeof(verifier_log));
	}
	if (bpf_object__load(object))
		return false;
	x = mmap(NULL, sizeof(*x), PROT_READ | PROT_WRITE, MAP_SHARED,
		 bpf_object__find_map_fd_by_name(object, ".bss"), 0);
	must(x != MAP_FAILED);
	return true;
}

#define LOAD(file, ...) \
	load_programs("/data/" file ".bpf.o", (const char *const []){ __VA_ARGS__, NULL })

static struct bpf_program *find(const char *name)
{
	return bpf_object__find_program_by_name(object, name);
}

static int run(const char *name, int repeat)
{
	struct bpf_program *program = find(name);
	struct bpf_test_run_opts options = { .sz = sizeof(options) };
	static const char packet[64];

	if (bpf_program__type(program) == BPF_PROG_TYPE_XDP) {
		options.data_in = packet;
		options.data_size_in = sizeof(packet);
		options.repeat = repeat;
	}
	must(!bpf_prog_test_run_opts(bpf_program__fd(program), &options));
	return options.retval;
}

static void evaluate(uint32_t slot)
{
	x->slot = slot;
	x->hash = UNTOUCHED;
	x->hash_bytes = UNTOUCHED;
	run("evaluate", 1);
}

static void values(struct dtab_params params)
{
	static const uint64_t lengths[] = { 0, 1, 16, 17, 37, 256, 257, MAX_LENGTH };
	long long counted = stat_of("bpf_keys");
	const struct dtab_info *info;
	bool same = true;
	struct dtab *fn;

	must(!dtab_create(&params, &fn, NULL) && !dev_publish(fd, 63, &params));
	info = dtab_describe(fn);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(lengths); i++) {
		uint64_t hash = UNTOUCHED, hash_bytes = UNTOUCHED;

		x->key = test_key(i, i % 2 ? 64 : 32);
		x->length = lengths[i / 2];
		evaluate(63);
		same &= x->err == dtab_eval(fn, x->key, &hash) && x->hash == hash &&
			x->err_bytes == dtab_eval_bytes(fn, x->bytes, x->length, &hash_bytes) &&
			x->hash_bytes == hash_bytes && x->bits == info->hash_bits;
		same &= x->result == (x->err ? (uint64_t)x->err : hash) &&
			x->result_bytes == (x->err_bytes ? (uint64_t)x->err_bytes : hash_bytes) &&
			x->failed == (uint64_t)!!x->err + !!x->err_bytes;
		counted += 2 * (!x->err + !x->err_bytes);
	}
	ok(same && stat_of("bpf_keys") == counted, "%s, %u to %u bits: libdtab's values and errors",
	   dtab_scheme_name(info->scheme), info->key_bits, info->hash_bits);
	must(!dev_unpublish(fd, 63));
	dtab_destroy(fn);
}

static void empty_slots(void)
{
	static const uint32_t slots[] = { 0, 63, 64, 1U << 31, UINT32_MAX };

	for (size_t i = 0; i < ARRAY_SIZE(slots); i++) {
		evaluate(slots[i]);
		ok(x->err == -ENOENT && x->err_bytes == -ENOENT && x->bits == -ENOENT &&
		   x->hash == UNTOUCHED && x->hash_bytes == UNTOUCHED && x->failed == 2 &&
		   (int64_t)x->result == -ENOENT && (int64_t)x->result_bytes == -ENOENT,
		   "slot %u: -ENOENT", slots[i]);
	}
}

static void what_counts_as_failed(void)
{
	static const int64_t hashes[] = { 0, UINT32_MAX, INT64_MIN, -4095, -60, -59, -1 };
	bool right = true;

	for (size_t i = 0; i < ARRAY_SIZE(hashes); i++) {
		x->key = hashes[i];
		evaluate(0);
		right &= x->key_failed == (hashes[i] == -59 || hashes[i] == -1);
	}
	ok(right, "only the 59 highest values count as errors");
}

/* The last has narrow hashes, so the slot must be emptied before and after it. */
static const struct dtab_params rivals[RIVALS] = {
	SEEDED(.scheme = DTAB_WORD, .k = 2000, .seed = { 1 }),
	SEEDED(.scheme = DTAB_POLY, .key_bits = 64, .k = 1000, .seed = { 2 }),
	SEEDED(.scheme = DTAB_SIMPLE, .key_bits = 64, .seed = { 3 }),
	SEEDED(.scheme = DTAB_WORD, .k = 2000, .hash_bits = 32, .seed = { 4 }),
};

static _Atomic bool racing;

static void *keep_running(void *name)
{
	while (racing)
		run(name, 20);
	return NULL;
}

static bool all_met(void)
{
	bool met = x->empty;

	for (int i = 0; i < RIVALS; i++)
		met &= !!x->rivals[i].met;
	return met;
}

/* Two of these race each other too, so that some function may last only an instant. */
static void *keep_changing(void *unused)
{
	for (int turn = 0; turn < (full_size() || !all_met() ? 2000 : 40); turn++) {
		int err = dev_publish(fd, RACE_SLOT, &rivals[turn % RIVALS]);

		if (err == EEXIST) {
			err = dev_unpublish(fd, RACE_SLOT);
			must(!err || err == ENOENT);
			err = dev_publish(fd, RACE_SLOT, &rivals[turn % RIVALS]);
		}
		must(!err || err == EEXIST);
	}
	return NULL;
}

static void *keep_reading_sysfs(void *unused)
{
	char text[32];

	while (racing) {
		int file = open(SYSFS "slot7/fingerprint", O_RDONLY);
		ssize_t length = read(file, text, sizeof(text));

		must(length < 0 || length == 17);
		close(file);
		usleep(2000);
	}
	return NULL;
}

/* On Linux 6.1 the kfuncs serve XDP and TC alone, and there are no weak ones. */
static bool is_6_1(void)
{
	return !strcmp(getenv("DTAB_KERNEL"), "6.1-btf");
}

static void race(void)
{
	const long long before = stat_of("memory_bytes");
	pthread_t threads[4];
	struct dtab *fn;

	for (int i = 0; i < RIVALS; i++) {
		uint64_t hash, hash_bytes;

		must(!dtab_create(&rivals[i], &fn, NULL) && !dtab_eval(fn, x->key, &hash));
		must(!dtab_eval_bytes(fn, x->bytes, RACE_BYTES, &hash_bytes));
		x->rivals[i] = (struct rival){ .hash = hash, .hash_bytes = hash_bytes };
		dtab_destroy(fn);
	}
	racing = true;
	must(!pthread_create(&threads[0], NULL, keep_running, "race_xdp"));
	must(!pthread_create(&threads[1], NULL, keep_running,
			     is_6_1() ? "race_xdp" : "race_sleepable"));
	must(!pthread_create(&threads[2], NULL, keep_reading_sysfs, NULL));
	must(!pthread_create(&threads[3], NULL, keep_changing, NULL));
	keep_changing(NULL);
	pthread_join(threads[3], NULL);
	racing = false;
	for (int i = 0; i < 3; i++)
		pthread_join(threads[i], NULL);

	for (int i = 0; i < RIVALS; i++)
		ok(x->rivals[i].met, "programs met function %d, %llu times", i, x->rivals[i].met);
	ok(x->empty, "and an empty slot, %llu times", x->empty);
	is(x->torn, 0, "every result was one function's");
	is(x->two_widths, 0, "no run of the XDP program saw two widths");
	dev_unpublish(fd, RACE_SLOT);
	is(stat_of("memory_bytes"), before, "every function was freed");
}

static bool all_faulted(void)
{
	return x->err == -EFAULT && x->err_bytes == -EFAULT && (int64_t)x->result_bytes == -EFAULT;
}

static void packet_stays_as_it_is(void)
{
	uint8_t in[64] = { [12] = 0x08, [14] = 0x45 }, out[sizeof(in)];
	struct bpf_test_run_opts options = {
		.sz = sizeof(options), .data_in = in, .data_size_in = sizeof(in),
		.data_out = out, .data_size_out = sizeof(out),
	};
	struct dtab *fn;
	uint64_t want;

	if (libbpf_probe_bpf_prog_type(BPF_PROG_TYPE_CGROUP_SKB, NULL) != 1) {
		ok(true, "a read-only packet # SKIP this kernel has no BPF programs for cgroups");
		return;
	}
	must(!dev_publish(fd, 0, &rivals[2]) && !dtab_create(&rivals[2], &fn, NULL));
	must(!dtab_eval_bytes(fn, in + 14, PACKET_KEY_BYTES, &want));
	dtab_destroy(fn);
	must(LOAD("slots", "read_only_packet"));
	must(!bpf_prog_test_run_opts(bpf_program__fd(find("read_only_packet")), &options));
	if (!options.retval) {
		ok(true, "a read-only packet # SKIP this kernel's test run does not show it");
		return;
	}
	ok(x->result_bytes == want && !memcmp(in + 14, out + 14, sizeof(in) - 14),
	   "a read-only packet is hashed, and stays as it is");
}

static void bad_pointers(void)
{
	must(!dev_publish(fd, 0, &rivals[2]));
	if (LOAD("slots", "unchecked_lookup"))
		run("unchecked_lookup", 1);
	ok(x ? all_faulted() : !!strstr(verifier_log, "NULL"),
	   "a lookup that misses is %s", x ? "-EFAULT" : "refused");
	ok(!LOAD("slots", "short_result") && strstr(verifier_log, "invalid access to map value"),
	   "the verifier wants room for the result");
}

static void wild_pointers(void)
{
	/* NULL, a user's address, a poisoned list, and holes in the kernel's half. */
	static const uint64_t wild[] = {
		0, 0x400000, 0xdead000000000100, 0xffff800000000000, -4096
	};
	bool safe;

	safe = LOAD("slots", "wild_pointer") || strstr(verifier_log, "use_field") ||
	       strstr(verifier_log, "bpf_rdonly_cast is not allowed");
	for (size_t i = 0; x && i < ARRAY_SIZE(wild); i++) {
		x->key = wild[i];
		run("wild_pointer", 1);
		safe &= all_faulted();
	}
	if (!ok(safe, "a result behind a wild pointer is %s", x ? "-EFAULT" : "refused"))
		fputs(verifier_log, stderr);
}

int main(void)
{
	libbpf_set_print(NULL);
	ok(!LOAD("slots", "evaluate"), "without dtab, a plain declaration does not load");
	if (!is_6_1())
		ok(LOAD("weak", "fall_back") && !run("fall_back", 1), "weak ones do");
	must(!load("dtab", ""));
	if (!is_6_1())
		ok(LOAD("weak", "fall_back") && run("fall_back", 1) == 8, "with dtab, all eight");

	fd = dev_open();
	if (!ok(LOAD("slots", "evaluate", "race_xdp", is_6_1() ? NULL : "race_sleepable"),
		"the programs load"))
		fputs(verifier_log, stderr);
	must(x);
	for (size_t i = 0; i < sizeof(x->bytes); i++)
		x->bytes[i] = test_key(i + 9, 32);
	values((struct dtab_params)SEEDED(.scheme = DTAB_WORD, .k = 10, .seed = { 1 }));
	values((struct dtab_params)SEEDED(.scheme = DTAB_WORD, .hash_bits = 32));
	values((struct dtab_params)SEEDED(.scheme = DTAB_POLY, .key_bits = 64));
	values((struct dtab_params)SEEDED(.scheme = DTAB_COMPACT32));
	values((struct dtab_params)SEEDED(.scheme = DTAB_GRID, .k = 16));
	values((struct dtab_params)SEEDED(.scheme = DTAB_SIMPLE, .hash_bits = 64));
	values((struct dtab_params)SEEDED(.scheme = DTAB_DOUBLE, .k = 2, .shape = { 4, 8, 8, 65 }));
	empty_slots();
	what_counts_as_failed();
	race();
	bad_pointers();
	if (!is_6_1()) {
		wild_pointers();
		packet_stays_as_it_is();
	}

	/* A closed program lets go of the module after a grace period. */
	bpf_object__close(object);
	close(fd);
	for (int tries = 0; tries < 3000 && unload("dtab"); tries++)
		usleep(10000);
	ok(access(SYSFS, F_OK), "the module unloads, with a slot still full");
	return done();
}
