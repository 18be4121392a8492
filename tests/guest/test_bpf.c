// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The ready-made kfuncs, in programs built by clang and loaded by libbpf. Debian's
 * 6.12 headers give a module BTF. Those of 6.1 need help, and UML has none at all.
 *
 * guest: -k 6.12,6.1-btf,6.1,uml --dtab --lib bpf --bpf tests/guest/kfuncs.bpf.c
 * guest: --allow 'BPF: Unsupported version|module BTF mismatch detected|failed to validate module'
 * packages: clang libbpf-dev
 */
#include <elf.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <linux/btf.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <dtab/ioctl.h>
#include <dtab/range.h>

#include "kfuncs.h"
#include "tap.h"

#define SYSFS		"/sys/class/misc/dtab/"
#define ROUNDS		64

static char verifier_log[1 << 16];

static const char *first_word(const char *path)
{
	FILE *file = fopen(path, "r");
	static char word[32];

	if (!file || fscanf(file, "%31s", word) != 1)
		err(1, "%s", path);
	fclose(file);
	return word;
}

static bool state_is(const char *state)
{
	return !strcmp(first_word(SYSFS "bpf"), state);
}

static __u64 count(const char *path)
{
	return strtoull(first_word(path), NULL, 10);
}

static void device_ioctl(unsigned long command, void *request)
{
	int fd = open(DTAB_DEVICE_PATH, O_RDONLY);

	if (fd < 0 || ioctl(fd, command, request))
		err(1, DTAB_DEVICE_PATH);
	close(fd);
}

static __u64 device_hash(__u64 key, __u32 bits)
{
	__u32 narrow = key;
	uintptr_t at = bits == 32 ? (uintptr_t)&narrow : (uintptr_t)&key;
	struct dtab_ioc_hash request = {
		.keys = at, .hashes = at, .count = 1, .key_bits = bits, .hash_bits = bits,
	};

	device_ioctl(DTAB_IOC_HASH, &request);
	return bits == 32 ? narrow : key;
}

static __u64 device_hash_bytes(const void *data, __u64 length)
{
	__u64 hash;
	struct dtab_ioc_hash_bytes request = {
		.data = (uintptr_t)data, .size = length, .lengths = (uintptr_t)&length,
		.hashes = (uintptr_t)&hash, .count = 1, .hash_bits = 64,
	};

	device_ioctl(DTAB_IOC_HASH_BYTES, &request);
	return hash;
}

/* Returns NULL unless every program in @names loads. */
static struct bpf_object *load(const char *const *names)
{
	struct bpf_object *object = bpf_object__open_file("/data/kfuncs.bpf.o", NULL);
	struct bpf_program *program;

	if (!object)
		err(1, "kfuncs.bpf.o");
	verifier_log[0] = '\0';
	for (; *names; names++) {
		program = bpf_object__find_program_by_name(object, *names);
		bpf_program__set_autoload(program, true);
		bpf_program__set_log_buf(program, verifier_log, sizeof(verifier_log));
	}
	if (!bpf_object__load(object))
		return object;
	bpf_object__close(object);
	return NULL;
}

#define LOAD(...)	load((const char *const []){ __VA_ARGS__, NULL })

static const char packet[PACKET_BYTES] = { 1, 2, 3, [PACKET_BYTES - 1] = 4 };

static void run(struct bpf_object *object, const char *name)
{
	struct bpf_program *program = bpf_object__find_program_by_name(object, name);
	struct bpf_test_run_opts options = { .sz = sizeof(options) };

	if (bpf_program__type(program) != BPF_PROG_TYPE_RAW_TRACEPOINT) {
		options.data_in = packet;
		options.data_size_in = sizeof(packet);
	}
	if (bpf_prog_test_run_opts(bpf_program__fd(program), &options))
		err(1, "%s", name);
}

static void test_values(struct bpf_object *object, struct exchange *x, const char *name)
{
	static const __u64 lengths[] = { 0, 1, 15, 16, 17, 256, 257, 1023, 1024, 1025, MAX_LENGTH };
	bool same32 = true, same64 = true, same_bytes = true;
	__u64 before = count(SYSFS "stats/bpf_keys");
	uint64_t random = 1;
	unsigned int i;

	for (i = 0; i < sizeof(x->bytes); i++)
		x->bytes[i] = tap_random(&random);

	for (i = 0; i < ROUNDS; i++) {
		x->key = i < 2 ? -(__u64)i : tap_random(&random);
		x->offset = i % (MAX_OFFSET + 1);
		x->length = lengths[i % (sizeof(lengths) / sizeof(*lengths))];
		run(object, name);
		same32 &= x->hash32 == device_hash(x->key, 32);
		same64 &= x->hash64 == device_hash(x->key, 64);
		same_bytes &= x->hash_bytes == device_hash_bytes(x->bytes + x->offset, x->length);
	}
	tap_ok(same32, "%s: 32-bit keys hash as through the device", name);
	tap_ok(same64, "%s: 64-bit keys hash as through the device", name);
	tap_ok(same_bytes, "%s: byte strings hash as through the device", name);
	tap_ok(count(SYSFS "stats/bpf_keys") - before == 3 * ROUNDS, "%s: each key counts", name);
}

static struct exchange *exchange_of(struct bpf_object *object)
{
	struct exchange *x = mmap(NULL, sizeof(*x), PROT_READ | PROT_WRITE, MAP_SHARED,
				  bpf_object__find_map_fd_by_name(object, ".bss"), 0);

	if (x == MAP_FAILED)
		err(1, "mmap");
	return x;
}

static const char zeros[MAX_LENGTH];

static void test_null(void)
{
	struct bpf_object *object = LOAD("unchecked_lookup");
	struct exchange *x = object ? exchange_of(object) : NULL;

	if (!object)
		tap_ok(strstr(verifier_log, "NULL"), "an unchecked lookup is refused");
	for (__u64 length = 0; object && length <= MAX_LENGTH; length = 8 * length + 7) {
		x->length = length;
		run(object, "unchecked_lookup");
		tap_ok(x->hash_bytes == device_hash_bytes(zeros, length),
		       "a lookup that misses is %llu zeros", length);
	}
	bpf_object__close(object);
}

static void test_wild_pointers(void)
{
	/* NULL, a user's address, a poisoned list, and holes in the kernel's half. */
	static const __u64 wild[] = { 0, 0x400000, 0xdead000000000100, 0xffff800000000000, -4096 };
	struct bpf_object *object = LOAD("wild_pointer");
	bool safe = object || strstr(verifier_log, "hash_field");
	struct exchange *x = object ? exchange_of(object) : NULL;

	for (size_t i = 0; object && i < sizeof(wild) / sizeof(*wild); i++) {
		x->key = wild[i];
		run(object, "wild_pointer");
		safe &= x->hash_bytes == device_hash_bytes(zeros, 8);
	}
	tap_ok(safe, "a field behind a wild pointer is %s", object ? "zeros" : "refused");
	bpf_object__close(object);
}

/* core/test_range.c holds this machine's values to their definitions. */
static void test_range(void)
{
	struct bpf_object *object = LOAD("range");
	uint64_t random = 1;
	struct exchange *x;
	bool same = true;

	if (!tap_ok(object, "the verifier takes <dtab/range.h> with unknown arguments"))
		errx(1, "%s", verifier_log);
	x = exchange_of(object);
	for (unsigned int i = 0; i < 16 * ROUNDS; i++) {
		x->bits = i % 2 ? 32 : 64;
		x->key = tap_random(&random) >> (64 - x->bits);
		x->buckets = tap_random(&random) >> (32 + i % 31);
		x->keep = tap_random(&random) >> i % 63;
		x->of = tap_random(&random) >> i % 63;
		run(object, "range");
		same &= x->bucket == dtab_bucket(x->key, x->bits, x->buckets) &&
			x->rate == dtab_rate(x->keep, x->of) &&
			x->sampled == (__u64)dtab_sampled(x->key, x->bits, x->rate);
	}
	tap_ok(same, "buckets, rates and samples are those of a program");
	bpf_object__close(object);
}

static void test_flow(void)
{
	struct bpf_object *object = LOAD("flow");
	uint64_t random = 1;
	struct dtab_flow want;
	struct exchange *x;
	bool same = true;

	if (!tap_ok(object, "the verifier takes <dtab/flow.h> on the stack"))
		errx(1, "%s", verifier_log);
	x = exchange_of(object);
	for (unsigned int i = 0; i < 16 * ROUNDS; i++) {
		x->key = tap_random(&random) & 0x01000001;
		dtab_flow_ipv4(x->flow.dest, tap_random(&random) & 0x01000001);
		x->flow.dest[0] = i % 5 == 0;
		x->flow.source_port = tap_random(&random);
		x->flow.dest_port = tap_random(&random);
		x->flow.protocol = i % 3 ? 6 : 1;
		want = x->flow;
		dtab_flow_ipv4(want.source, x->key);
		dtab_flow_both_ways(&want);
		run(object, "flow");
		same &= !memcmp(&x->flow, &want, sizeof(want));
	}
	tap_ok(same, "the keys of flows are those of a program");
	bpf_object__close(object);
}

static __u64 command_hash(const char *options)
{
	char command[80];
	__u64 hash = 0;
	FILE *output;

	snprintf(command, sizeof(command), "echo 1234 | dtab hash --device %s", options);
	output = popen(command, "r");
	if (!output || fscanf(output, "%llx", &hash) != 1 || pclose(output))
		errx(1, "%s failed", command);
	return hash;
}

static void test_command(struct bpf_object *object, struct exchange *x)
{
	*x = (struct exchange){ .key = 1234, .length = 4, .bytes = "1234" };
	run(object, "xdp");
	tap_ok(x->hash32 == command_hash("") && x->hash64 == command_hash("--key-bits 64") &&
	       x->hash_bytes == command_hash("--keys lines"), "dtab hash --device agrees");
}

static int unload(void)
{
	return syscall(SYS_delete_module, "dtab", O_NONBLOCK) ? errno : 0;
}

/* A closed program lets go of the module after a grace period. */
static bool unloads_soon(void)
{
	int tries;

	for (tries = 0; tries < 3000; tries++) {
		if (!unload())
			return true;
		usleep(10000);
	}
	return false;
}

static void test_refused(const char *name, const char *reason)
{
	struct bpf_object *object = LOAD(name);

	if (!tap_ok(!object && strstr(verifier_log, reason), "the verifier refuses %s", name))
		fputs(verifier_log, stderr);
	bpf_object__close(object);
}

/* Loads dtab.ko with a wrong version in the header of its BTF. */
static bool load_damaged(void)
{
	int fd = open("/modules/dtab.ko", O_RDONLY);
	size_t size = lseek(fd, 0, SEEK_END);
	char *image = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE, fd, 0);
	const Elf64_Ehdr *elf = (void *)image;
	const Elf64_Shdr *sections;

	if (image == MAP_FAILED)
		err(1, "dtab.ko");
	sections = (void *)(image + elf->e_shoff);
	for (int i = 0; i < elf->e_shnum; i++) {
		const char *names = image + sections[elf->e_shstrndx].sh_offset;

		if (!strcmp(names + sections[i].sh_name, ".BTF"))
			((struct btf_header *)(image + sections[i].sh_offset))->version++;
	}
	return !syscall(SYS_init_module, image, size, "");
}

static void test_without(const char *state)
{
	tap_ok(state_is(state), "sysfs says %s", state);
	tap_ok(device_hash(1, 64) != device_hash(2, 64), "%s: the device works", state);
	tap_ok(!LOAD("xdp"), "%s: a program that needs the kfuncs does not load", state);
}

/* On Linux 6.1 the kfuncs serve XDP and TC alone, and it has no way to a wild pointer. */
static void test_with(bool is_6_1)
{
	struct bpf_object *object;
	struct exchange *x;

	tap_ok(state_is("registered"), "sysfs says registered");
	object = LOAD("xdp", "tc", "stack_fits", "packet_fits", is_6_1 ? NULL : "socket_filter",
		      "tracepoint");
	if (!tap_ok(object, "programs that call the kfuncs load"))
		errx(1, "%s", verifier_log);
	x = exchange_of(object);

	test_values(object, x, "xdp");
	test_values(object, x, "tc");
	if (!is_6_1) {
		test_values(object, x, "socket_filter");
		test_values(object, x, "tracepoint");
	}
	test_command(object, x);
	run(object, "packet_fits");
	tap_ok(x->hash_bytes == device_hash_bytes(packet, sizeof(packet)), "a packet is hashed");
	tap_ok(!count(SYSFS "stats/kernel_keys"), "no exported function was called");
	tap_ok(unload() == EWOULDBLOCK, "rmmod is refused while a program is loaded");
	bpf_object__close(object);

	test_refused("packet_overrun", "invalid access to packet");
	test_refused("stack_overrun", " stack R1 ");
	test_refused("map_overrun", "invalid access to map value");
	test_refused("unbounded_length", "min value is negative");
	test_refused("forged_pointer", "type=scalar expected=");
	test_null();
	if (!is_6_1)
		test_wild_pointers();
	test_range();
	test_flow();
	tap_ok(unloads_soon(), "rmmod works once the programs are gone");

	if (load_damaged())
		test_without("rejected");
	else
		tap_skip("unusable BTF", "this kernel refuses such a module altogether");
}

int main(void)
{
	const char *kernel = getenv("DTAB_KERNEL");

	libbpf_set_print(NULL);
	if (!strcmp(kernel, "uml"))
		test_without("unsupported");
	else if (!strcmp(kernel, "6.1"))
		test_without("no-btf");
	else
		test_with(!strcmp(kernel, "6.1-btf"));
	return tap_done();
}
