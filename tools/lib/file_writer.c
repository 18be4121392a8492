// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The one writer of files. The bytes go to a draft in the file's folder, which
 * gets the file's name only once it is whole and on the disk. A file that cannot
 * lose its name, such as a mount point or a descriptor, is overwritten instead.
 * Signals wait meanwhile, so that none leaves a draft or half a file behind.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <time.h>
#include <unistd.h>
#include <dtab/sketch.h>

#include "file.h"
#include "place.h"
#include "file_writer.h"

#define PRIVATE		0600
#define DRAFT_BYTES	32
#define DRAFT_TRIES	100
#define ACCESS_LIST	"system.posix_acl_access"
#define CREATE		(O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC)

static void block_signals(sigset_t *before)
{
	sigset_t all;

	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, before);
}

/* An @offset of -1 writes where the descriptor stands. */
static int put(int fd, const char *bytes, size_t len, off_t offset, bool (*stop)(void))
{
	struct pollfd ready = { .fd = fd, .events = POLLOUT };
	size_t done = 0;
	ssize_t n;

	while (done < len) {
		n = offset < 0 ? write(fd, bytes + done, len - done) :
				 pwrite(fd, bytes + done, len - done, offset + done);
		if (n > 0)
			done += n;
		else if (n && errno == EAGAIN)
			poll(&ready, 1, -1);
		else if (!n || errno != EINTR)
			return n ? -errno : -EIO;
		if (done < len && stop && stop())
			return -EINTR;
	}
	return 0;
}

/* A pipe or a device has nothing to sync. */
static int sync_file(int fd)
{
	return fsync(fd) && errno != EINVAL && errno != EROFS ? -errno : 0;
}

/* Some file systems report a failed write only at close. Returns the first error. */
static int close_after(int err, int fd)
{
	return close(fd) && !err ? -errno : err;
}

/* Passing the limit would raise SIGXFSZ, and only after some bytes were written. */
static int check_size(size_t len)
{
	struct rlimit limit;

	return !getrlimit(RLIMIT_FSIZE, &limit) && len > limit.rlim_cur ? -EFBIG : 0;
}

static int overwrite(int fd, const char *bytes, size_t len)
{
	struct stat old;
	size_t shared;
	int err;

	if (fstat(fd, &old))
		return -errno;
	/* What needs new room goes first, while it can still be taken back. */
	shared = min_t(u64, len, old.st_size);
	err = put(fd, bytes + shared, len - shared, shared, NULL) ?: sync_file(fd);
	if (err)
		return ftruncate(fd, old.st_size) ? -errno : err;
	return put(fd, bytes, shared, 0, NULL) ?: ftruncate(fd, len) ? -errno : sync_file(fd);
}

int dtab_overwrite(int fd, const void *bytes, size_t len)
{
	sigset_t before;
	int err;

	block_signals(&before);
	err = check_size(len) ?: overwrite(fd, bytes, len);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return err;
}

int dtab_rename_new(int from_folder, const char *from, int to_folder, const char *to)
{
	int fd, err;

	if (!renameat2(from_folder, from, to_folder, to, RENAME_NOREPLACE))
		return 0;
	/* NFS cannot rename without replacing, but can link. */
	if (errno != EEXIST && !linkat(from_folder, from, to_folder, to, 0)) {
		unlinkat(from_folder, from, 0);
		return 0;
	}
	if (errno == EEXIST)
		return -EEXIST;
	/* Others can do neither. An empty file takes the name first, and only that is replaced. */
	fd = openat(to_folder, to, CREATE, PRIVATE);
	if (fd < 0)
		return -errno;
	close(fd);
	err = renameat(from_folder, from, to_folder, to) ? -errno : 0;
	if (err)
		unlinkat(to_folder, to, 0);
	return err;
}

/* Returns a descriptor or a negative errno. mkstemp() takes neither a folder nor a mode. */
static int open_draft(int folder, char name[DRAFT_BYTES], mode_t mode)
{
	struct timespec now;
	int tries, fd;

	for (tries = 0; tries < DRAFT_TRIES; tries++) {
		clock_gettime(CLOCK_REALTIME, &now);
		snprintf(name, DRAFT_BYTES, ".dtab-%x-%x", getpid(), (u32)now.tv_nsec + tries);
		fd = openat(folder, name, CREATE, mode);
		if (fd >= 0 || errno != EEXIST)
			return fd < 0 ? -errno : fd;
	}
	return -EAGAIN;
}

/* With a list, the mode's bits for the group are only a mask, and must not stand alone. */
static void copy_access_list(int fd, int old)
{
	void *list = malloc(XATTR_SIZE_MAX);
	const ssize_t len = list ? fgetxattr(old, ACCESS_LIST, list, XATTR_SIZE_MAX) : -1;

	if (len < 0)
		fremovexattr(fd, ACCESS_LIST);
	else
		fsetxattr(fd, ACCESS_LIST, list, len, 0);
	free(list);
}

/* As far as the caller's rights and the file system allow. Returns whether the owner stays. */
static bool copy_rights(int fd, int old)
{
	struct stat st;

	if (fstat(old, &st))
		return false;
	/* Another group gets no more than everybody had. */
	if (fchown(fd, -1, st.st_gid))
		st.st_mode &= 0707 | (st.st_mode & 0007) << 3;
	else
		copy_access_list(fd, old);
	fchmod(fd, st.st_mode & 0777);
	return !fchown(fd, st.st_uid, -1);
}

/* The name should outlast a crash too. The file is whole either way, so a failure is no error. */
static void sync_folder(int folder)
{
	const int fd = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return;
	fsync(fd);
	close(fd);
}

enum way {
	WAY_PRIVATE,	/* a draft, which replaces nothing */
	WAY_DRAFT,
	WAY_OVERWRITE,
	WAY_STREAM,	/* a pipe, a socket, a device, or a descriptor that appends */
};

/**
 * struct target - a file that is to be written
 * @place: where it is
 * @way: how
 * @fd: the file, open for writing, or -1 if it is new or has still to be opened
 * @mode: the mode of a new file, before the umask
 */
struct target {
	struct place place;
	enum way way;
	int fd;
	mode_t mode;
};

static void target_close(const struct target *t)
{
	if (t->fd >= 0)
		close(t->fd);
	close(t->place.folder);
}

static int give_name(const struct target *t, const char *draft)
{
	const struct place *p = &t->place;

	if (t->way == WAY_PRIVATE)
		return dtab_rename_new(p->folder, draft, p->folder, p->name);
	return renameat(p->folder, draft, p->folder, p->name) ? -errno : 0;
}

static int write_draft(const struct target *t, const void *bytes, size_t len)
{
	const int folder = t->place.folder;
	char draft[DRAFT_BYTES];
	const int fd = open_draft(folder, draft, t->fd < 0 ? t->mode : PRIVATE);
	int err;

	if (fd < 0)
		return fd;
	/* The umask may have taken the owner's rights. A file system without modes may refuse. */
	if (t->way == WAY_PRIVATE)
		fchmod(fd, PRIVATE);
	else if (t->fd >= 0)
		copy_rights(fd, t->fd);
	err = close_after(put(fd, bytes, len, -1, NULL) ?: sync_file(fd), fd) ?:
	      give_name(t, draft);
	if (err)
		unlinkat(folder, draft, 0);
	else
		sync_folder(folder);
	return err;
}

static int write_whole(const struct target *t, const void *bytes, size_t len)
{
	sigset_t before;
	int err;

	block_signals(&before);
	err = check_size(len) ?: write_draft(t, bytes, len);
	/* It is a mount point, or another user's file in a folder such as /tmp. */
	if (t->fd >= 0 && (err == -EBUSY || err == -EPERM))
		err = overwrite(t->fd, bytes, len);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return err;
}

int dtab_write_private(const char *path, const void *bytes, size_t len)
{
	struct target t = { .way = WAY_PRIVATE, .fd = -1, .mode = PRIVATE };
	struct stat st;
	/* The rename decides. This only gives the better reason where no draft can be made. */
	int err = lstat(path, &st) ? dtab_place_find(&t.place, path, false) : -EEXIST;

	if (err)
		return err;
	err = write_whole(&t, bytes, len);
	target_close(&t);
	return err;
}

/* Only an earlier sketch is replaced. Anything else may be the keys, or the function. */
static int check_contents(const char *path, const char **why)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	char head[DTAB_SKETCH_HEAD_BYTES];
	struct dtab_sketch_info info;
	ssize_t got;
	int err;

	if (fd < 0)
		return -errno;
	got = TEMP_FAILURE_RETRY(read(fd, head, sizeof(head)));
	err = close_after(got < 0 ? -errno : 0, fd);
	if (!err && got && dtab_sketch_peek(head, got, &info, NULL))
		return dtab_refuse(why, -EEXIST, "the file holds something other than a sketch");
	return err;
}

/* @st describes what @path leads to. */
static int choose_way(struct target *t, const char *path, const struct stat *st, const char **why)
{
	const int own = t->place.descriptor, flags = own < 0 ? O_RDONLY : fcntl(own, F_GETFL);

	/* A socket cannot be opened again, and nor can a file that another user has passed on. */
	if ((flags & O_ACCMODE) != O_RDONLY) {
		t->fd = fcntl(own, F_DUPFD_CLOEXEC, 0);
		if (t->fd < 0)
			return -errno;
	}
	t->way = WAY_STREAM;
	if (t->fd >= 0 && (!S_ISREG(st->st_mode) || flags & O_APPEND))
		return 0;
	if (own >= 0 && !S_ISREG(st->st_mode))
		return dtab_refuse(why, -EBADF, "the descriptor is not open for writing");
	if (S_ISSOCK(st->st_mode))
		return dtab_refuse(why, -ENXIO, "it is a socket, which cannot be opened");
	/* Opening a named pipe would wait for its reader. */
	if (!S_ISREG(st->st_mode))
		return faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) ? -errno : 0;

	t->way = t->place.is_open_file ? WAY_OVERWRITE : WAY_DRAFT;
	if (t->fd < 0)
		t->fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
	if (t->fd < 0)
		return -errno;
	return st->st_size ? check_contents(path, why) : 0;
}

static int target_open(struct target *t, const char *path, const char **why)
{
	struct stat st;
	const bool exists = !stat(path, &st);
	int err;

	*t = (struct target){ .way = WAY_DRAFT, .fd = -1 };
	if (!exists && errno != ENOENT)
		return -errno;
	if (!exists && !lstat(path, &st) && S_ISLNK(st.st_mode))
		return dtab_refuse(why, -ENOENT, "it is a link to nothing");
	if (exists && S_ISDIR(st.st_mode))
		return -EISDIR;
	err = dtab_place_find(&t->place, path, exists);
	if (err || !exists)
		return err;
	err = choose_way(t, path, &st, why);
	if (err)
		target_close(t);
	return err;
}

int dtab_may_write_sketch(const char *path, const char **why)
{
	char draft[DRAFT_BYTES];
	struct target t;
	sigset_t before;
	int fd, err = target_open(&t, path, why);

	if (err)
		return err;
	/* Only a try shows whether the folder takes a new file, and has any room. */
	if (t.way == WAY_DRAFT) {
		block_signals(&before);
		fd = open_draft(t.place.folder, draft, PRIVATE);
		err = fd < 0 ? fd : close_after(check_size(1) ?: put(fd, "", 1, -1, NULL), fd);
		if (fd >= 0)
			unlinkat(t.place.folder, draft, 0);
		pthread_sigmask(SIG_SETMASK, &before, NULL);
	}
	target_close(&t);
	return err;
}

static int write_stream(struct target *t, const char *path, const void *bytes, size_t len,
			bool (*stop)(void))
{
	while (t->fd < 0) {
		t->fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
		if (t->fd < 0 && errno != EINTR)
			return -errno;
		if (t->fd < 0 && stop && stop())
			return -EINTR;
	}
	return put(t->fd, bytes, len, -1, stop) ?: sync_file(t->fd);
}

int dtab_write_sketch(const char *path, const void *bytes, size_t len, mode_t mode,
		      bool (*stop)(void), const char **why)
{
	struct target t;
	int err = target_open(&t, path, why);

	if (err)
		return err;
	t.mode = mode;
	if (t.way == WAY_STREAM)
		err = write_stream(&t, path, bytes, len, stop);
	else if (t.way == WAY_OVERWRITE)
		err = dtab_overwrite(t.fd, bytes, len);
	else
		err = write_whole(&t, bytes, len);
	/* Whatever is printed later must not land on the sketch. */
	if (!err && (t.place.descriptor == STDOUT_FILENO || t.place.descriptor == STDERR_FILENO))
		lseek(t.fd, 0, SEEK_END);
	target_close(&t);
	return err;
}
