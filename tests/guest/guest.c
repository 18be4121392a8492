// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What the guest tests share; see guest.h. */
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>

#include "guest.h"
#include "tap.h"

static bool report(bool passed, const char *format, va_list args)
{
	char name[256];

	vsnprintf(name, sizeof(name), format, args);
	return tap_ok(passed, "%s", name);
}

bool ok(bool passed, const char *name, ...)
{
	va_list args;

	va_start(args, name);
	report(passed, name, args);
	va_end(args);
	return passed;
}

bool is(long long got, long long want, const char *name, ...)
{
	va_list args;

	if (got != want)
		printf("# got %lld, not %lld\n", got, want);
	va_start(args, name);
	report(got == want, name, args);
	va_end(args);
	return got == want;
}

int done(void)
{
	return tap_done();
}

void bail_out(const char *file, int line, const char *condition)
{
	printf("Bail out! %s:%d: %s (errno: %m)\n", file, line, condition);
	exit(1);
}

bool full_size(void)
{
	const char *value = getenv("DTAB_FULL");

	return value && !strcmp(value, "1");
}

double now(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec + t.tv_nsec / 1e9;
}

const char *read_text(const char *path)
{
	static __thread char text[32 * KIB];
	int fd = open(path, O_RDONLY);
	size_t len = 0;
	ssize_t n;

	if (fd < 0)
		bail_out(__FILE__, __LINE__, path);
	while ((n = read(fd, text + len, sizeof(text) - 1 - len)) > 0)
		len += n;
	must(!n && len < sizeof(text) - 1);
	close(fd);
	text[len] = 0;
	return text;
}

long long read_number(const char *path)
{
	char *end;
	long long number = strtoll(read_text(path), &end, 10);

	must(!strcmp(end, "\n"));
	return number;
}

static long long sum_field(const char *text, const char *key)
{
	long long sum = 0;
	const char *at;

	must(strstr(text, key));
	for (at = text; (at = strstr(at, key)); at++) {
		if (at == text || at[-1] == '\n' || at[-1] == ' ')
			sum += atoll(at + strlen(key));
	}
	return sum;
}

long long read_field(const char *path, const char *key)
{
	return sum_field(read_text(path), key);
}

void write_text(const char *path, const char *format, ...)
{
	int fd = open(path, O_WRONLY);
	va_list args;

	va_start(args, format);
	if (fd < 0 || vdprintf(fd, format, args) < 0)
		bail_out(__FILE__, __LINE__, path);
	va_end(args);
	close(fd);
}

static long long used_bytes(bool with_slab)
{
	static const char refresh[] = "/proc/sys/vm/stat_refresh";
	const char *text;
	long long kib;

	if (!access(refresh, W_OK))
		write_text(refresh, "1");
	text = read_text("/proc/meminfo");
	kib = sum_field(text, "MemTotal:") - sum_field(text, "MemFree:") -
	      sum_field(text, "AnonPages:") - sum_field(text, "Cached:");
	if (!with_slab)
		kib -= sum_field(text, "Slab:");
	/* MemFree leaves out the free pages that each CPU keeps at hand. */
	return kib * KIB - read_field("/proc/zoneinfo", "count:") * PAGE;
}

long long kernel_bytes(void)
{
	return used_bytes(true);
}

long long kernel_page_bytes(void)
{
	return used_bytes(false);
}

pid_t spawn(int (*body)(const void *arg), const void *arg)
{
	pid_t child;

	fflush(stdout);
	child = fork();
	must(child >= 0);
	if (!child)
		exit(body(arg));
	return child;
}

int reap(pid_t child)
{
	int status;

	must(waitpid(child, &status, 0) == child);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void run_on(int cpu)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(cpu, &cpus);
	must(!sched_setaffinity(0, sizeof(cpus), &cpus));
}

void *map(size_t bytes)
{
	void *mem = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
			 MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	must(mem != MAP_FAILED);
	return mem;
}

int load(const char *module, const char *parameters)
{
	char path[64];
	int fd, err;

	snprintf(path, sizeof(path), "/modules/%s.ko", module);
	fd = open(path, O_RDONLY);
	must(fd >= 0);
	err = syscall(SYS_finit_module, fd, parameters, 0) ? errno : 0;
	close(fd);
	return err;
}

int unload(const char *module)
{
	return syscall(SYS_delete_module, module, O_NONBLOCK) ? errno : 0;
}

int call(int fd, unsigned long command, const void *arg)
{
	int result = ioctl(fd, command, arg);

	must(result <= 0);
	return result ? errno : 0;
}

int dev_open(void)
{
	int fd = open(DTAB_DEVICE_PATH, O_RDWR);

	must(fd >= 0);
	return fd;
}

int dev_create(int fd, const struct dtab_params *params)
{
	return call(fd, DTAB_IOC_CREATE, params);
}

int dev_with(const struct dtab_params *params)
{
	int fd = dev_open();

	must(!dev_create(fd, params));
	return fd;
}

struct dtab_info dev_info(int fd, uint32_t key_bits)
{
	struct dtab_ioc_info req = { .key_bits = key_bits };

	must(!ioctl(fd, DTAB_IOC_INFO, &req));
	return req.info;
}

int dev_hash(int fd, const struct dtab_info *info, const void *keys, void *hashes, size_t n)
{
	struct dtab_ioc_hash req = {
		.keys = (uintptr_t)keys, .hashes = (uintptr_t)hashes, .count = n,
		.key_bits = info->key_bits, .hash_bits = info->hash_bits,
	};

	return call(fd, DTAB_IOC_HASH, &req);
}

int dev_hash_bytes(int fd, const struct dtab_info *info, const void *data, const uint64_t *lengths,
		   void *hashes, size_t n)
{
	struct dtab_ioc_hash_bytes req = {
		.data = (uintptr_t)data, .lengths = (uintptr_t)lengths,
		.hashes = (uintptr_t)hashes, .count = n, .hash_bits = info->hash_bits,
	};

	for (size_t i = 0; i < n; i++)
		req.size += get(lengths, i, 64);
	return call(fd, DTAB_IOC_HASH_BYTES, &req);
}

uint64_t dev_one(int fd, const struct dtab_info *info, uint64_t key)
{
	uint64_t hash = 0;

	must(!dev_hash(fd, info, &key, &hash, 1));
	return hash;
}

/* Guests with a userspace of their own are all little-endian. */
int dev_publish(int fd, uint32_t slot, const struct dtab_params *params)
{
	return call(fd, DTAB_IOC_PUBLISH, &(struct dtab_ioc_publish){ slot, 0, *params });
}

int dev_unpublish(int fd, uint32_t slot)
{
	return call(fd, DTAB_IOC_UNPUBLISH, &(struct dtab_ioc_unpublish){ slot, 0 });
}

uint64_t get(const void *array, size_t i, uint32_t bits)
{
	uint64_t value = 0;

	memcpy(&value, (const char *)array + i * (bits / 8), bits / 8);
	return value;
}

void put(void *array, size_t i, uint32_t bits, uint64_t value)
{
	memcpy((char *)array + i * (bits / 8), &value, bits / 8);
}

uint64_t test_key(size_t i, uint32_t bits)
{
	uint64_t state = i;

	return (i < 2 ? -(uint64_t)i : tap_random(&state)) >> (64 - bits);
}

int probe_open(void)
{
	int fd = open(PROBE_PATH, O_RDWR);

	must(fd >= 0);
	return fd;
}

int probe_hash(const struct dtab_params *params, uint32_t key_bits, struct probe_hash *result)
{
	int fd = probe_open(), err;

	*result = (struct probe_hash){ .exported_bits = params ? 0 : key_bits };
	if (params)
		result->params = *params;
	for (size_t i = 0; i < PROBE_KEYS; i++)
		result->keys[i] = test_key(i, key_bits);
	err = call(fd, PROBE_HASH, result);
	close(fd);
	return err;
}
