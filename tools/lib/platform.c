// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The core's platform in userspace; see dtab_platform.h. */
#include <errno.h>
#include <pthread.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <unistd.h>
#include <linux/sizes.h>

#include "dtab_platform.h"

#define HUGE_BYTES	SZ_2M
#define LINE_BYTES	64
#define CGROUP_ROOT	"/sys/fs/cgroup"

/* The first line of @path that starts with @prefix, without that and its newline. */
static bool read_line(const char *path, const char *prefix, char *value, size_t size)
{
	FILE *f = fopen(path, "re");
	size_t skip = strlen(prefix);
	bool found = false;

	if (!f)
		return false;
	while (!found && fgets(value, size, f))
		found = !strncmp(value, prefix, skip);
	fclose(f);
	if (found) {
		value[strcspn(value, "\n")] = 0;
		memmove(value, value + skip, strlen(value + skip) + 1);
	}
	return found;
}

static bool read_number(const char *dir, const char *file, const char *prefix, u64 *number)
{
	char path[PATH_MAX + 32], text[128], *end;

	snprintf(path, sizeof(path), "%s/%s", dir, file);
	if (!read_line(path, prefix, text, sizeof(text)))
		return false;
	*number = strtoull(text, &end, 10);
	return end != text;
}

/* Whether @bytes fit this process's cgroup and those above. File pages can be dropped. */
static bool cgroups_fit(u64 bytes)
{
	const size_t root = strlen(CGROUP_ROOT);
	char dir[PATH_MAX] = CGROUP_ROOT;
	u64 limit, anon;

	if (!read_line("/proc/self/cgroup", "0::", dir + root, sizeof(dir) - root))
		return true;
	for (; strlen(dir) >= root; *strrchr(dir, '/') = 0) {
		if (read_number(dir, "memory.max", "", &limit) &&
		    read_number(dir, "memory.stat", "anon ", &anon) && anon + bytes > limit)
			return false;
	}
	return true;
}

/* Under overcommit mmap() succeeds regardless, and filling the tables gets us killed. */
bool dtab_mem_fits(u64 bytes)
{
	u64 kib;

	if (bytes < SZ_1M)
		return true;
	if (read_number("/proc", "meminfo", "MemAvailable:", &kib) && bytes / 1024 > kib - kib / 16)
		return false;
	return cgroups_fit(bytes + bytes / 64);
}

void *dtab_mem_alloc(size_t bytes, gfp_t gfp)
{
	size_t page = sysconf(_SC_PAGESIZE), len = DIV_ROUND_UP(bytes, page) * page, head;
	void *mem;

	if (bytes < HUGE_BYTES)
		return posix_memalign(&mem, LINE_BYTES, bytes) ? NULL : mem;

	/* A huge page needs an aligned address, so map more and trim both ends. */
	mem = mmap(NULL, len + HUGE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
		   -1, 0);
	if (mem == MAP_FAILED)
		return NULL;
	head = -(uintptr_t)mem % HUGE_BYTES;
	if (head)
		munmap(mem, head);
	munmap(mem + head + len, HUGE_BYTES - head);
	madvise(mem + head, len, MADV_HUGEPAGE);
	return mem + head;
}

void dtab_mem_free(void *mem, size_t bytes)
{
	if (bytes < HUGE_BYTES)
		free(mem);
	else
		munmap(mem, bytes);
}

int dtab_random(void *buf, size_t len)
{
	while (len) {
		ssize_t got = getrandom(buf, len, 0);

		if (got < 0 && errno != EINTR)
			return -errno;
		if (got > 0) {
			buf += got;
			len -= got;
		}
	}
	return 0;
}

/* This picks libsodium's vector code. Should it fail, the plain code gives the same stream. */
static void start_sodium(void)
{
	int __maybe_unused status = sodium_init();
}

void dtab_stream(const u8 key[DTAB_SEED_BYTES], const u8 nonce[DTAB_NONCE_BYTES], u32 block,
		 void *buf, size_t len)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, start_sodium);
	memset(buf, 0, len);
	crypto_stream_chacha20_ietf_xor_ic(buf, buf, len, nonce, block, key);
}

int dtab_yield(void)
{
	return 0;
}

#ifdef DTAB_HAVE_AVX2
bool dtab_avx2_begin(void)
{
	return __builtin_cpu_supports("avx2");
}

void dtab_avx2_end(void)
{
}
#endif
