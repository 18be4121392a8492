// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The core's platform in userspace; see core/platform.h. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>
#include <linux/mutex.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "core/platform.h"
#include "host.h"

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
	char *path, text[128], *end;
	bool found;

	if (asprintf(&path, "%s/%s", dir, file) < 0)
		return false;
	found = read_line(path, prefix, text, sizeof(text));
	free(path);
	if (!found)
		return false;
	*number = strtoull(text, &end, 10);
	return end != text;
}

/* File pages do not count, as they can be dropped. */
bool dtab_cgroup_fits(u64 bytes)
{
	const size_t root = strlen(CGROUP_ROOT);
	/* A path would take much of a small thread stack. */
	char *dir = malloc(PATH_MAX);
	bool fits = true;
	u64 limit, anon;

	if (!dir)
		return false;
	memcpy(dir, CGROUP_ROOT, root);
	if (read_line("/proc/self/cgroup", "0::", dir + root, PATH_MAX - root)) {
		for (; fits && strlen(dir) >= root; *strrchr(dir, '/') = 0) {
			if (read_number(dir, "memory.max", "", &limit) &&
			    read_number(dir, "memory.stat", "anon ", &anon))
				fits = anon + bytes <= limit;
		}
	}
	free(dir);
	return fits;
}

static bool machine_fits(u64 bytes)
{
	u64 kib;

	return !read_number("/proc", "meminfo", "MemAvailable:", &kib) ||
	       bytes / 1024 <= kib - kib / 16;
}

/* Under overcommit mmap() succeeds regardless, and filling the tables gets us killed. */
bool dtab_mem_fits(u64 bytes)
{
	struct host_state host;
	bool fits;

	if (bytes < SZ_1M)
		return true;
	host = host_save();
	fits = machine_fits(bytes) && dtab_cgroup_fits(bytes + bytes / 64);
	host_restore(host);
	return fits;
}

static void *allocate(size_t bytes)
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

/* Large batches come here, also from signal handlers, for sizes that need no malloc(). */
void *dtab_mem_alloc(size_t bytes, gfp_t gfp)
{
	int error = errno;
	void *mem = allocate(bytes);

	barrier();
	errno = error;
	return mem;
}

void dtab_mem_free(void *mem, size_t bytes)
{
	if (bytes < HUGE_BYTES)
		kfree(mem);
	else
		munmap(mem, bytes);
}

/* malloc() rounds up by only a few bytes. */
size_t dtab_mem_size(size_t bytes)
{
	return bytes;
}

/* Fills @buf from @fd or, if that is negative, by getrandom() with @flags. */
static int read_random(int fd, unsigned int flags, void *buf, size_t len)
{
	while (len) {
		ssize_t got = TEMP_FAILURE_RETRY(fd < 0 ? getrandom(buf, len, flags) :
						 read(fd, buf, len));

		if (got <= 0)
			return got ? -errno : -EIO;
		buf += got;
		len -= got;
	}
	return 0;
}

/* A plain file of that name, in a chroot, would give every process the same bytes. */
static int open_device(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	struct stat st;

	if (fd >= 0 && (fstat(fd, &st) || !S_ISCHR(st.st_mode))) {
		close(fd);
		return -1;
	}
	return fd;
}

/* /dev/urandom answers before the generator is ready; /dev/random tells when it is. */
static bool generator_ready(bool wait)
{
	struct pollfd device = { open_device("/dev/random"), POLLIN };
	bool ready = true;

	if (device.fd >= 0) {
		ready = TEMP_FAILURE_RETRY(poll(&device, 1, wait ? -1 : 0)) != 0;
		close(device.fd);
	}
	return ready;
}

/* No descriptor outlives the call, since the host may close any. */
static int draw(void *buf, size_t len, bool wait)
{
	struct host_state host = host_save();
	int err = read_random(-1, wait ? 0 : GRND_NONBLOCK, buf, len);
	int fd = err && err != -EAGAIN ? open_device("/dev/urandom") : -1;

	if (fd >= 0) {
		err = generator_ready(wait) ? read_random(fd, 0, buf, len) : -EAGAIN;
		close(fd);
	}
	host_restore(host);
	return err;
}

int dtab_random(void *buf, size_t len)
{
	return draw(buf, len, true);
}

int dtab_random_now(void *buf, size_t len)
{
	return draw(buf, len, false);
}

/*
 * sodium_init() picks the vector code; the plain code gives the same stream.
 * It is left out unless getrandom() answers at once, since it would then wait,
 * keep a descriptor or abort. The mutex keeps fork() away from libsodium's own.
 */
static void start_sodium(void)
{
	static DEFINE_MUTEX(lock);
	static bool tried;
	int __maybe_unused status;
	u8 byte;

	if (__atomic_load_n(&tried, __ATOMIC_ACQUIRE))
		return;
	mutex_lock(&lock);
	if (!tried && !read_random(-1, GRND_NONBLOCK, &byte, sizeof(byte)))
		status = sodium_init();
	__atomic_store_n(&tried, true, __ATOMIC_RELEASE);
	mutex_unlock(&lock);
}

void dtab_stream(const u8 key[DTAB_SEED_BYTES], const u8 nonce[DTAB_NONCE_BYTES], u32 block,
		 void *buf, size_t len)
{
	start_sodium();
	memset(buf, 0, len);
	crypto_stream_chacha20_ietf_xor_ic(buf, buf, len, nonce, block, key);
}

int dtab_yield(void)
{
	return 0;
}
