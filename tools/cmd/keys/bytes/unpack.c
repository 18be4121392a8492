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
#include <linux/unaligned.h>

#include "formats.h"
#include "unpack.h"

#define PLAIN_BYTES	(2 * SZ_64K)
#define PIPE_BYTES	SZ_1M
/* 128 MiB, which "zstd --long" takes, and the most that zstd itself unpacks unasked. */
#define ZSTD_WINDOW_LOG	27
#define GZIP_ONLY	(16 + MAX_WBITS)
/* Every block of bgzip has this field at this offset. Its last block is empty. */
#define BGZIP_FIELD	"BC\2\0"
#define BGZIP_FIELD_AT	12
#define GZIP_HAS_FIELDS	0x04
/* Before each frame, pzstd puts a skipped one that holds the size of that frame. */
#define PZSTD_START	"\x50\x2a\x4d\x18\4\0\0\0"
#define PZSTD_SIZE_AT	8
#define PZSTD_LEAST	9
#define PZSTD_MOST	(512 * SZ_1M)

#define CUT		"the packed file ends early; get a whole copy of it"
#define DAMAGED		"the packed file is damaged, so rows so far may be wrong; get a good copy"
#define NO_DICTIONARY	"the packed file is damaged or needs a dictionary, so rows so far may be " \
			"wrong; get a good copy, or pipe it from zstd -dc -D DICTIONARY"
#define BGZIP_CUT	"bgzip's end marker is missing, so the file may be cut; get a whole copy"
#define PZSTD_CUT	"pzstd's last frame is missing, so the file may be cut; get a whole copy"
#define TRAILER		"other data follows the packed data; name joined files one by one"
#define WIDE_WINDOW	"the file needs over 128 MiB to unpack; pipe it from zstd -dc --long=31"
#define NO_MEMORY	"there is no memory to unpack the file; pipe it from zcat or zstdcat"

/**
 * struct unpacker - all but @progress, @fault and @doubt is the thread's own while it runs
 * @thread: the thread
 * @file: the packed input
 * @pipe: the end to read, and the end that the thread writes and closes
 * @gzip: zlib's state, once there has been a gzip member
 * @zstd: libzstd's, likewise
 * @at: where the bytes of @packed start that are not yet unpacked
 * @len: where they end
 * @progress: a copy of &input.bytes_read, in KiB
 * @fault: why the pipe ends early
 * @doubt: why the file may be cut, once it has ended
 * @unfinished: becomes @doubt, unless the next member continues the same archive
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
	const char *fault, *doubt, *unfinished;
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

/* Whether the next @len bytes are there. It waits for them. */
static bool have(struct unpacker *u, size_t len)
{
	while (u->len - u->at < len && refill(u))
		;
	return u->len - u->at >= len;
}

/* Whether @text, of @len bytes, comes at @offset from the next byte. */
static bool comes(struct unpacker *u, size_t offset, const char *text, size_t len)
{
	return have(u, offset + len) && !memcmp(u->packed + u->at + offset, text, len);
}

/* The next member settles @u->unfinished if that is @cut. Otherwise the archive was cut. */
static void continue_with(struct unpacker *u, const char *cut)
{
	if (u->unfinished && (!cut || strcmp(cut, u->unfinished)))
		__atomic_store_n(&u->doubt, u->unfinished, __ATOMIC_RELEASE);
	u->unfinished = NULL;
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
	const bool bgzip = have(u, LONGEST_MARK) && u->packed[u->at + 3] & GZIP_HAS_FIELDS &&
			   comes(u, BGZIP_FIELD_AT, BGZIP_FIELD, sizeof(BGZIP_FIELD) - 1);
	z_stream *z = &u->gzip;
	int status = z->state ? inflateReset(z) : inflateInit2(z, GZIP_ONLY);

	continue_with(u, bgzip ? BGZIP_CUT : NULL);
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
	if (bgzip && z->total_out)
		u->unfinished = BGZIP_CUT;
	return status == Z_STREAM_END || stop(u, status == Z_MEM_ERROR ? NO_MEMORY : DAMAGED);
}

static const char *zstd_fault(size_t status)
{
	switch (ZSTD_getErrorCode(status)) {
	case ZSTD_error_frameParameter_windowTooLarge:
		return WIDE_WINDOW;
	case ZSTD_error_memory_allocation:
		return NO_MEMORY;
	case ZSTD_error_dictionary_wrong:
		return "the file needs its dictionary; pipe it from zstd -dc -D DICTIONARY";
	/* A frame need not name its dictionary. Its references to that then look like damage. */
	case ZSTD_error_corruption_detected:
	case ZSTD_error_dictionary_corrupted:
		return NO_DICTIONARY;
	default:
		return DAMAGED;
	}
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
		if (ZSTD_isError(status))
			return stop(u, zstd_fault(status));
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

static bool announces_a_frame(struct unpacker *u)
{
	u32 size;

	if (!comes(u, 0, PZSTD_START, PZSTD_SIZE_AT) || !have(u, PZSTD_SIZE_AT + sizeof(size)))
		return false;
	size = get_unaligned_le32(u->packed + u->at + PZSTD_SIZE_AT);
	return size >= PZSTD_LEAST && size < PZSTD_MOST;
}

static bool member(struct unpacker *u)
{
	have(u, LONGEST_MARK);
	if (u->fault)
		return false;
	switch (packing_of(u->packed + u->at, u->len - u->at)) {
	case PACKING_GZIP:
		return gzip_member(u);
	case PACKING_ZSTD:
		continue_with(u, PZSTD_CUT);
		return zstd_member(u);
	case PACKING_SKIPPED:
		if (announces_a_frame(u))
			u->unfinished = u->unfinished ?: PZSTD_CUT;
		return zstd_member(u);
	default:
		return only_zeros(u);
	}
}

static void *unpack(void *arg)
{
	struct unpacker *u = arg;

	while (member(u))
		;
	continue_with(u, NULL);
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

const char *unpack_doubt(const struct unpacker *u)
{
	return __atomic_load_n(&u->doubt, __ATOMIC_ACQUIRE);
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
