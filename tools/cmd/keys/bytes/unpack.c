// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Unpacking gzip and zstd. A file is a series of members, as cat makes of
 * several archives, and may end in zeros, as one from a tape does.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>
#include <linux/sizes.h>

#include "formats.h"
#include "unpack.h"

#define PLAIN_BYTES	(2 * SZ_64K)
#define PIPE_BYTES	SZ_1M
/* 128 MiB, which "zstd --long" takes, and the most that zstd itself unpacks unasked. */
#define ZSTD_WINDOW_LOG	27
#define GZIP_ONLY	(16 + MAX_WBITS)
#define LONGEST_MARK	4

#define CUT		"the packed file ends early; get a whole copy of it"
#define DAMAGED		"the packed file is damaged, so rows so far may be wrong; get a good copy"
#define TRAILER		"other data follows the packed data; name joined files one by one"
#define WIDE_WINDOW	"the file needs over 128 MiB to unpack; pipe it from zstd -dc --long=31"
#define NO_MEMORY	"there is no memory to unpack the file; pipe it from zcat or zstdcat"

/**
 * struct unpacker - all but @progress and @fault is the thread's own while it runs
 * @thread: the thread
 * @file: the packed input
 * @pipe: the end to read, and the end that the thread writes and closes
 * @gzip: zlib's state, once there has been a gzip member
 * @zstd: libzstd's, likewise
 * @at: where the bytes of @packed start that are not yet unpacked
 * @len: where they end
 * @progress: a copy of &input.bytes_read, in KiB
 * @fault: why the pipe ends early
 * @packed: what was read
 * @plain: what is to be written
 */
struct unpacker {
	pthread_t thread;
	struct input file;
	int pipe[2];
	z_stream gzip;
	ZSTD_DStream *zstd;
	size_t at, len;
	unsigned long progress;
	const char *fault;
	u8 packed[UNPACK_BYTES], plain[PLAIN_BYTES];
};

/* Keeps the first fault. Returns false, as all functions here do when the thread must end. */
static bool stop(struct unpacker *u, const char *fault)
{
	if (!u->fault)
		__atomic_store_n(&u->fault, fault, __ATOMIC_RELEASE);
	return false;
}

/* Reads once more. It does not wait for a file that pauses if the pipe's reader has gone. */
static bool refill(struct unpacker *u)
{
	struct pollfd ends[] = { { u->file.fd, POLLIN }, { u->pipe[1] } };

	if (u->file.eof || (poll(ends, ARRAY_SIZE(ends), -1) > 0 && ends[1].revents))
		return false;
	u->len -= u->at;
	memmove(u->packed, u->packed + u->at, u->len);
	u->at = 0;
	u->len += input_read(&u->file, u->packed + u->len, sizeof(u->packed) - u->len);
	__atomic_store_n(&u->progress, u->file.bytes_read / SZ_1K, __ATOMIC_RELAXED);
	return u->file.error ? stop(u, strerror(u->file.error)) : !u->file.eof;
}

/* Passes on @len bytes of @u->plain. Then it reads on, if the member is @hungry. */
static bool pass_on(struct unpacker *u, size_t len, bool hungry)
{
	if (write_all(u->pipe[1], u->plain, len))
		return stop(u, "unpacking has failed; pipe the file from zcat or zstdcat");
	return !hungry || u->at < u->len || len == sizeof(u->plain) || refill(u) || stop(u, CUT);
}

static bool gzip_member(struct unpacker *u)
{
	z_stream *z = &u->gzip;
	int status = z->state ? inflateReset(z) : inflateInit2(z, GZIP_ONLY);

	while (status == Z_OK || status == Z_BUF_ERROR) {
		z->next_in = u->packed + u->at;
		z->avail_in = u->len - u->at;
		z->next_out = u->plain;
		z->avail_out = sizeof(u->plain);
		status = inflate(z, Z_NO_FLUSH);
		u->at = z->next_in - u->packed;
		if (!pass_on(u, z->next_out - u->plain, status == Z_OK || status == Z_BUF_ERROR))
			return false;
	}
	return status == Z_STREAM_END || stop(u, status == Z_MEM_ERROR ? NO_MEMORY : DAMAGED);
}

static bool zstd_member(struct unpacker *u)
{
	size_t status;

	u->zstd = u->zstd ?: ZSTD_createDStream();
	if (!u->zstd)
		return stop(u, NO_MEMORY);
	ZSTD_DCtx_setParameter(u->zstd, ZSTD_d_windowLogMax, ZSTD_WINDOW_LOG);
	do {
		ZSTD_inBuffer in = { u->packed, u->len, u->at };
		ZSTD_outBuffer out = { u->plain, sizeof(u->plain) };

		status = ZSTD_decompressStream(u->zstd, &out, &in);
		if (ZSTD_getErrorCode(status) == ZSTD_error_frameParameter_windowTooLarge)
			return stop(u, WIDE_WINDOW);
		if (ZSTD_getErrorCode(status) == ZSTD_error_dictionary_wrong)
			return stop(u, "the file needs its dictionary; pipe it from zstd -dc -D");
		if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation)
			return stop(u, NO_MEMORY);
		if (ZSTD_isError(status))
			return stop(u, DAMAGED);
		u->at = in.pos;
		if (!pass_on(u, out.pos, status))
			return false;
	} while (status);
	return true;
}

static bool only_zeros(struct unpacker *u)
{
	do {
		for (; u->at < u->len; u->at++) {
			if (u->packed[u->at])
				return stop(u, TRAILER);
		}
	} while (refill(u));
	return false;
}

static bool member(struct unpacker *u)
{
	const u8 *start;
	size_t len;

	while (u->len - u->at < LONGEST_MARK && refill(u))
		;
	start = u->packed + u->at;
	len = min_t(size_t, u->len - u->at, LONGEST_MARK);
	if (!len || u->fault)
		return false;
	/* A mark that is cut short counts too. A frame to skip has any of 16 first bytes. */
	if (!memcmp(start, GZIP_MARK, min(len, strlen(GZIP_MARK))))
		return gzip_member(u);
	if (!memcmp(start, ZSTD_MARK, len) ||
	    ((*start & 0xf0) == *ZSTD_SKIP_MARK && !memcmp(start + 1, &ZSTD_SKIP_MARK[1], len - 1)))
		return zstd_member(u);
	return only_zeros(u);
}

static void *unpack(void *arg)
{
	struct unpacker *u = arg;

	while (member(u))
		;
	close(u->pipe[1]);
	return NULL;
}

/* It takes no signals, so that a pipe that is closed gives it an error and no SIGPIPE. */
static int start_thread(struct unpacker *u)
{
	sigset_t all, before;
	int err;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	err = pthread_create(&u->thread, NULL, unpack, u);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return err;
}

struct unpacker *unpack_start(struct input *in, const void *start, size_t len)
{
	struct unpacker *u = cmd_alloc(1, sizeof(*u));

	u->file = *in;
	u->len = len;
	memcpy(u->packed, start, len);
	if (pipe2(u->pipe, O_CLOEXEC)) {
		in->error = errno;
		free(u);
		return NULL;
	}
	/* A larger pipe only saves time, so a refusal does no harm. */
	fcntl(u->pipe[1], F_SETPIPE_SZ, PIPE_BYTES);
	in->error = start_thread(u);
	if (in->error) {
		close(u->pipe[0]);
		close(u->pipe[1]);
		free(u);
		return NULL;
	}
	*in = (struct input){ .fd = u->pipe[0] };
	return u;
}

u64 unpack_progress(const struct unpacker *u)
{
	return (u64)__atomic_load_n(&u->progress, __ATOMIC_RELAXED) * SZ_1K;
}

const char *unpack_fault(const struct unpacker *u)
{
	return __atomic_load_n(&u->fault, __ATOMIC_ACQUIRE);
}

void unpack_free(struct unpacker *u)
{
	if (!u)
		return;
	close(u->pipe[0]);
	pthread_join(u->thread, NULL);
	inflateEnd(&u->gzip);
	ZSTD_freeDStream(u->zstd);
	free(u);
}
