// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Every error of every ioctl, each from a request that has no other fault. */
#include <sys/mman.h>

#include "../../kunit/refusals.h"
#include "suites.h"

#define N		8
#define KERNEL_ADDRESS	0xffffffff81000000ULL

/* Two writable pages and then none; and a read-only page after a writable one. */
static uint8_t *room, *edge, *readonly;
static int fd;

static uint64_t at(const void *p)
{
	return (uintptr_t)p;
}

#define HASH(error, name, ...)								\
do {											\
	struct dtab_ioc_hash r = { at(room), at(room + PAGE), N, 32, 32, 0, 0 };	\
											\
	__VA_ARGS__;									\
	is(call(fd, DTAB_IOC_HASH, &r), error, "HASH, %s: %s", name, #error);		\
} while (0)

static void hash_errors(void)
{
	HASH(0, "valid");
	HASH(EINVAL, "unknown flag", r.flags = 1U << 31);
	HASH(EINVAL, "padding", r.pad = 1);
	HASH(EINVAL, "no key width", r.key_bits = 0);
	HASH(EINVAL, "16-bit keys", r.key_bits = 16);
	HASH(EINVAL, "no hash width", r.hash_bits = 0);
	HASH(EINVAL, "another function's hash width", r.hash_bits = 64);
	HASH(0, "zero keys", r.count = 0, r.keys = 0, r.hashes = KERNEL_ADDRESS);
	HASH(EINVAL, "zero keys and a flag", r.count = 0, r.flags = 1);
	HASH(EOVERFLOW, "count of -1", r.count = -1);
	HASH(EOVERFLOW, "size wraps to 4 bytes", r.count = (1ULL << 62) + 1);
	HASH(EFAULT, "end wraps around", r.count = (1ULL << 62) - 1, r.hashes = r.keys);
	HASH(EFAULT, "count of 2^32 + 1", r.count = (1ULL << 32) + 1, r.hashes = r.keys);
	HASH(0, "in place", r.hashes = r.keys);
	HASH(EINVAL, "hashes on the keys' last byte", r.hashes = r.keys + 4 * N - 1);
	HASH(EINVAL, "keys on the hashes' last byte", r.keys = r.hashes + 4 * N - 1);
	HASH(0, "hashes right after the keys", r.hashes = r.keys + 4 * N);
	HASH(0, "keys right after the hashes", r.keys = r.hashes + 4 * N);
	HASH(EFAULT, "null keys", r.keys = 0);
	HASH(EFAULT, "null hashes", r.hashes = 0);
	HASH(EFAULT, "keys in the kernel", r.keys = KERNEL_ADDRESS);
	HASH(EFAULT, "hashes in the kernel", r.hashes = KERNEL_ADDRESS);
	HASH(0, "read-only keys", r.keys = at(readonly));
	HASH(EFAULT, "read-only hashes", r.hashes = at(readonly));
	HASH(EFAULT, "last byte of the hashes read-only", r.hashes = at(readonly) - 4 * N + 1);
	HASH(0, "keys end at an unmapped page", r.keys = at(edge) - 4 * N);
	HASH(0, "hashes end at an unmapped page", r.hashes = at(edge) - 4 * N);
	HASH(EFAULT, "last byte of the keys unmapped", r.keys = at(edge) - 4 * N + 1);
	HASH(EFAULT, "last byte of the hashes unmapped", r.hashes = at(edge) - 4 * N + 1);
}

/* N strings of 3 bytes. */
#define BYTES(error, name, ...)								\
do {											\
	struct dtab_ioc_hash_bytes r = {						\
		at(room + 1024), 3 * N, at(room), at(room + PAGE), N, 64, 0,		\
	};										\
											\
	for (int i = 0; i < N; i++) {							\
		put(room, i, 64, 3);							\
		put(edge - 8 * N, i, 64, 3);						\
	}										\
	__VA_ARGS__;									\
	is(call(fd, DTAB_IOC_HASH_BYTES, &r), error, "HASH_BYTES, %s: %s", name, #error);\
} while (0)

static void hash_bytes_errors(void)
{
	BYTES(0, "valid");
	BYTES(EINVAL, "unknown flag", r.flags = 1);
	BYTES(EINVAL, "another function's hash width", r.hash_bits = 32);
	BYTES(0, "zero strings", r = (struct dtab_ioc_hash_bytes){ .hash_bits = 64 });
	BYTES(EINVAL, "zero strings with data", r.count = 0);
	BYTES(0, "empty strings without data", r.lengths = at(readonly), r.data = 0, r.size = 0);
	BYTES(EINVAL, "lengths above the size", r.size--);
	BYTES(EINVAL, "lengths below the size", r.size++);
	BYTES(EINVAL, "lengths whose sum wraps", put(room, 0, 64, -1), put(room, 1, 64, 7));
	BYTES(EINVAL, "length of 2^32 + 3", put(room, 0, 64, (1ULL << 32) + 3));
	BYTES(EOVERFLOW, "size of the lengths wraps", r.count = (1ULL << 61) + N);
	BYTES(EFAULT, "end of the data wraps around", r.size = -1);
	BYTES(EINVAL, "hashes on the lengths", r.hashes = r.lengths);
	BYTES(EINVAL, "hashes on the data's last byte", r.hashes = r.data + r.size - 1);
	BYTES(0, "hashes right after the data", r.hashes = r.data + r.size);
	BYTES(0, "data on the lengths", r.data = r.lengths);
	BYTES(EFAULT, "null data", r.data = 0);
	BYTES(EFAULT, "null lengths", r.lengths = 0);
	BYTES(EFAULT, "null hashes", r.hashes = 0);
	BYTES(EFAULT, "data in the kernel", r.data = KERNEL_ADDRESS);
	BYTES(EFAULT, "lengths in the kernel", r.lengths = KERNEL_ADDRESS);
	BYTES(EFAULT, "hashes in the kernel", r.hashes = KERNEL_ADDRESS);
	BYTES(0, "read-only data", r.data = at(readonly));
	BYTES(EFAULT, "read-only hashes", r.hashes = at(readonly));
	BYTES(0, "data ends at an unmapped page", r.data = at(edge) - r.size);
	BYTES(0, "lengths end at an unmapped page", r.lengths = at(edge) - 8 * N);
	BYTES(0, "hashes end at an unmapped page", r.hashes = at(edge) - 8 * N);
	BYTES(EFAULT, "last byte of the data unmapped", r.data = at(edge) - r.size + 1);
	BYTES(EFAULT, "last length unmapped", r.lengths = at(edge) - 8 * (N - 1));
	BYTES(EFAULT, "last byte of the hashes unmapped", r.hashes = at(edge) - 8 * N + 1);
}

static void unaligned_arrays(void)
{
	struct dtab_info info = dev_info(fd, 64);
	uint64_t numbers[N], want[N], want_bytes[N];
	uint8_t *in = room + 1, *out = room + PAGE + 3;

	for (int i = 0; i < N; i++)
		numbers[i] = i;
	memcpy(in, numbers, sizeof(numbers));
	must(!dev_hash(fd, &info, numbers, want, N));
	must(!dev_hash_bytes(fd, &info, numbers, numbers, want_bytes, N));

	memset(room + PAGE, 0xa5, PAGE);
	ok(!dev_hash(fd, &info, in, out, N) && !memcmp(out, want, sizeof(want)),
	   "HASH, unaligned: the same hashes");
	ok(!dev_hash_bytes(fd, &info, in, (const void *)in, out, N) &&
	   !memcmp(out, want_bytes, sizeof(want)), "HASH_BYTES, unaligned: the same hashes");
	ok(out[-1] == 0xa5 && out[sizeof(want)] == 0xa5, "nothing is written beside the hashes");
}

static int info_error(uint32_t key_bits, uint32_t flags)
{
	struct dtab_ioc_info req = { .key_bits = key_bits, .flags = flags };

	return call(fd, DTAB_IOC_INFO, &req);
}

static void info_errors(void)
{
	struct dtab_ioc_info req;

	memset(&req, 0xff, sizeof(req));
	req.key_bits = 0;
	req.flags = 0;
	ok(!call(fd, DTAB_IOC_INFO, &req) && req.info.key_bits == 32 && !req.info.pad &&
	   !req.info.reserved[0] && !req.info.reserved[1], "INFO clears its spare fields");
	is(info_error(48, 0), EINVAL, "INFO, 48-bit keys: EINVAL");
	is(info_error(32, 1), EINVAL, "INFO, unknown flag: EINVAL");
	is(call(fd, DTAB_IOC_INFO, readonly), EFAULT, "INFO, read-only argument: EFAULT");
}

static void command_errors(void)
{
	static const struct {
		const char *name;
		unsigned long code;
	} commands[] = {
		{ "INFO", DTAB_IOC_INFO }, { "HASH", DTAB_IOC_HASH },
		{ "HASH_BYTES", DTAB_IOC_HASH_BYTES }, { "CREATE", DTAB_IOC_CREATE },
		{ "PUBLISH", DTAB_IOC_PUBLISH }, { "UNPUBLISH", DTAB_IOC_UNPUBLISH },
	};

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		unsigned long code = commands[i].code;
		const char *name = commands[i].name;

		memset(room, 0, 2 * PAGE);
		is(call(fd, code, NULL), EFAULT, "%s, null argument: EFAULT", name);
		is(call(fd, code, edge - _IOC_SIZE(code) + 1), EFAULT,
		   "%s, last byte of the argument unmapped: EFAULT", name);
		is(call(fd, code + (8 << _IOC_SIZESHIFT), room), ENOTTY,
		   "%s with another size: ENOTTY", name);
	}
	is(call(fd, DTAB_IOC_SLOT + 1, room), ENOTTY, "unknown command: ENOTTY");
	ok(read(fd, room, 1) < 0 && errno == EINVAL && write(fd, room, 1) < 0 && errno == EINVAL,
	   "read and write: EINVAL");
	ok(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, fd, 0) == MAP_FAILED && errno == ENODEV,
	   "mmap: ENODEV");
	ok(lseek(fd, 1, SEEK_SET) < 0 && errno == ESPIPE, "lseek: ESPIPE");
}

static void own_function_errors(void)
{
	const struct dtab_params widening = { .scheme = DTAB_SIMPLE, .hash_bits = 64 };
	long long bytes;
	struct dtab_info info;
	uint64_t hash;

	must(!dev_create(fd, &widening));
	info = dev_info(fd, 0);
	hash = dev_one(fd, &info, 1);
	bytes = stat_of("user_bytes");

	is(info_error(64, 0), EINVAL, "INFO, not the own function's keys: EINVAL");
	HASH(0, "own function", r.hash_bits = 64);
	HASH(EINVAL, "64-bit keys for a 32-bit function", r.hash_bits = 64, r.key_bits = 64);
	HASH(EINVAL, "in place with two widths", r.hash_bits = 64, r.hashes = r.keys);
	BYTES(EINVAL, "32-bit function");

	for (size_t i = 0; i < ARRAY_SIZE(dtab_refusals); i++) {
		const struct dtab_refusal *r = &dtab_refusals[i];

		is(dev_create(fd, &r->params), r->error, "CREATE, %s: %s", r->name,
		   strerrorname_np(r->error));
	}
	ok(dev_one(fd, &info, 1) == hash && stat_of("user_bytes") == bytes,
	   "a refused CREATE leaves the descriptor its function");
}

void test_abi(void)
{
	room = map(5 * PAGE);
	edge = room + 2 * PAGE;
	readonly = room + 4 * PAGE;
	must(!munmap(edge, PAGE) && !mprotect(readonly, PAGE, PROT_READ));
	fd = dev_open();

	hash_errors();
	hash_bytes_errors();
	unaligned_arrays();
	info_errors();
	command_errors();
	own_function_errors();
	close(fd);
}
