// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The shards are written in a hidden folder of the output directory, and moved
 * out of it at the end. A second process waits to remove them. It does so
 * however this one ends, even by SIGKILL, unless the move was completed.
 */
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../progress.h"
#include "shard_files.h"
#include "stream.h"
#include "tools/lib/file_writer.h"

#define PREFIX		"shard-"
#define NAME_BYTES	(sizeof(PREFIX) + 10 + SHARD_EXTENSION_BYTES)
/* Descriptors that stay free for the input, and for the shards that have none. */
#define SPARE_FDS	8

enum stage { WRITING, MOVING, DONE };

/**
 * struct shard_files - in memory that both processes share
 * @directory: the output directory's name
 * @extension: of each file
 * @hidden: the hidden folder's name
 * @directory_fd: the first
 * @hidden_fd: the second
 * @count: how many files there are
 * @stage: how far they have come
 * @fds: of each file that is kept open, or -1
 */
struct shard_files {
	const char *directory, *extension;
	char hidden[40];
	int directory_fd, hidden_fd;
	u32 count;
	enum stage stage;
	int fds[];
};

/* The second process starts its work when this end of their socket is shut. */
static int lifeline = -1;
static pid_t janitor;
static bool abandoned;

static char *name_of(char name[NAME_BYTES], const struct shard_files *f, u32 shard)
{
	snprintf(name, NAME_BYTES, PREFIX "%05u%s", shard, f->extension);
	return name;
}

static __noreturn void clean_up_after(const struct shard_files *f, int socket)
{
	char name[NAME_BYTES];
	sigset_t all;
	u32 i;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	/* Out of reach of a signal to the whole job. */
	setsid();
	close(STDIN_FILENO);
	while (read(socket, name, 1) < 0 && errno == EINTR)
		;
	for (i = 0; f->stage != DONE && i < f->count; i++) {
		/* Whatever has left the hidden folder is ours. */
		if (unlinkat(f->hidden_fd, name_of(name, f, i), 0) && errno == ENOENT &&
		    f->stage == MOVING)
			unlinkat(f->directory_fd, name, 0);
	}
	unlinkat(f->directory_fd, f->hidden, AT_REMOVEDIR);
	_exit(0);
}

/* Returns once the second process is through. */
static void let_go(void)
{
	char byte;

	shutdown(lifeline, SHUT_WR);
	while (read(lifeline, &byte, 1) < 0 && errno == EINTR)
		;
	waitpid(janitor, NULL, 0);
}

void shard_files_abandon(void)
{
	WRITE_ONCE(abandoned, true);
	let_go();
}

static void on_signal(int number)
{
	shard_files_abandon();
	signal(number, SIG_DFL);
	raise(number);
}

/* Waiting for the removal is a courtesy, for whoever looks as soon as we have ended. */
static void catch_signals(void)
{
	static const int signals[] = {
		SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU,
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(signals); i++) {
		if (signal(signals[i], on_signal) == SIG_IGN)
			signal(signals[i], SIG_IGN);
	}
	/* A file that passes its limit is then an error like a full disk. */
	signal(SIGXFSZ, SIG_IGN);
}

static __noreturn void fail(const struct shard_files *f, u32 shard, int err)
{
	char name[NAME_BYTES];

	/* Another thread has had the files removed, and is about to end the process. */
	while (READ_ONCE(abandoned))
		pause();
	cmd_fail("cannot write %s/%s: %s; no shard is kept", escaped_name(f->directory),
		 name_of(name, f, shard), strerror(err));
	shard_files_abandon();
	_exit(EXIT_FAILURE);
}

static int make_directories(const char *path)
{
	char *copy = strcpy(cmd_alloc(strlen(path) + 1, 1), path), *slash = copy;

	while ((slash = strchr(slash + 1, '/'))) {
		*slash = 0;
		mkdir(copy, 0777);
		*slash = '/';
	}
	free(copy);
	if (mkdir(path, 0777) && errno != EEXIST)
		return -1;
	return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

static int is_shard(const struct dirent *entry)
{
	return !strncmp(entry->d_name, PREFIX, strlen(PREFIX)) &&
	       isdigit((u8)entry->d_name[strlen(PREFIX)]);
}

/* Shards of another run, even with other names, would be taken for part of this one. */
static bool has_shards(const struct shard_files *f)
{
	struct dirent **entries;
	int n = scandirat(f->directory_fd, ".", &entries, is_shard, alphasort), i;

	if (n > 0)
		cmd_fail("%s/%s exists, and is not overwritten; %s", escaped_name(f->directory),
			 escaped_name(entries[0]->d_name),
			 "remove the old shards, or choose another --output");
	for (i = 0; i < n; i++)
		free(entries[i]);
	if (n >= 0)
		free(entries);
	return n > 0;
}

static bool make_hidden(struct shard_files *f)
{
	int ends[2], err;
	u64 unique;

	if (getentropy(&unique, sizeof(unique)) ||
	    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		return false;
	snprintf(f->hidden, sizeof(f->hidden), ".dtab-%016llx", (unsigned long long)unique);
	if (mkdirat(f->directory_fd, f->hidden, 0777))
		return false;
	f->hidden_fd = openat(f->directory_fd, f->hidden, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	janitor = f->hidden_fd < 0 ? -1 : fork();
	switch (janitor) {
	case -1:
		err = errno;
		unlinkat(f->directory_fd, f->hidden, AT_REMOVEDIR);
		errno = err;
		return false;
	case 0:
		close(ends[0]);
		clean_up_after(f, ends[1]);
	}
	close(ends[1]);
	lifeline = ends[0];
	return true;
}

/* All at once, so that no file can appear while they are being removed. */
static void make_files(struct shard_files *f)
{
	char name[NAME_BYTES];
	struct rlimit limit;
	u32 i;

	if (getrlimit(RLIMIT_NOFILE, &limit))
		limit.rlim_cur = 0;
	for (i = 0; i < f->count; i++) {
		f->fds[i] = openat(f->hidden_fd, name_of(name, f, i),
				   O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
		if (f->fds[i] < 0)
			fail(f, i, errno);
		if ((rlim_t)f->fds[i] + SPARE_FDS > limit.rlim_cur) {
			close(f->fds[i]);
			f->fds[i] = -1;
		}
	}
}

struct shard_files *shard_files_create(const char *directory, u32 count, const char *extension)
{
	struct shard_files *f = mmap(NULL, sizeof(*f) + count * sizeof(*f->fds),
				     PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (f == MAP_FAILED)
		exit(cmd_fail("out of memory"));
	*f = (struct shard_files){
		directory, extension, .directory_fd = make_directories(directory), .count = count,
	};
	if (f->directory_fd >= 0 && has_shards(f))
		return NULL;
	if (f->directory_fd < 0 || !make_hidden(f)) {
		cmd_fail("cannot write in %s: %m", escaped_name(directory));
		return NULL;
	}
	catch_signals();
	make_files(f);
	return f;
}

void shard_files_append(struct shard_files *f, u32 shard, const void *bytes, size_t len)
{
	char name[NAME_BYTES];
	int fd = f->fds[shard], err;

	if (fd < 0)
		fd = openat(f->hidden_fd, name_of(name, f, shard), O_WRONLY | O_APPEND | O_CLOEXEC);
	err = fd < 0 ? errno : write_all(fd, bytes, len);
	if (!err && f->fds[shard] < 0 && close(fd))
		err = errno;
	if (err)
		fail(f, shard, err);
}

void shard_files_commit(struct shard_files *f)
{
	char name[NAME_BYTES];
	sigset_t all;
	int err;
	u32 i;

	/* Some file systems report a failed write only at close. */
	for (i = 0; i < f->count; i++) {
		if (f->fds[i] >= 0 && close(f->fds[i]))
			fail(f, i, errno);
	}
	/* With one thread left, no file moves while a signal has them removed. */
	progress_stop();
	WRITE_ONCE(f->stage, MOVING);
	for (i = 0; i < f->count; i++) {
		name_of(name, f, i);
		err = dtab_rename_new(f->hidden_fd, name, f->directory_fd, name);
		if (err)
			fail(f, i, -err);
	}
	/* The run has succeeded, and no later signal may say otherwise. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	WRITE_ONCE(f->stage, DONE);
	let_go();
}
