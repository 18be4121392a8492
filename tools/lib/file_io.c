// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The public calls for files. They bypass stdio, whose buffers would keep a copy of the seed. */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>
#include <dtab/sketch.h>

#include "file.h"
#include "host.h"
#include "file_writer.h"

#define EXISTS		"the file exists, and is never overwritten"
#define UNWRITTEN	"the file cannot be written"
#define NO_MEMORY	"there is not enough memory"

/* One byte too many shows that a file is too long, and an endless one is read no further. */
#define READ_BYTES	(DTAB_FILE_MAX_BYTES + 1)

static int read_text(const char *path, char *text, size_t *len, const char **why)
{
	ssize_t n = 1;
	int fd, err;

	do {
		fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	} while (fd < 0 && errno == EINTR);
	if (fd < 0)
		return dtab_refuse(why, -errno, "the file cannot be opened");
	while (*len < READ_BYTES && (n > 0 || (n < 0 && errno == EINTR))) {
		n = read(fd, text + *len, READ_BYTES - *len);
		*len += max_t(ssize_t, n, 0);
	}
	err = n < 0 ? dtab_refuse(why, -errno, "the file cannot be read") : 0;
	close(fd);
	return err;
}

int dtab_file_load(const char *path, struct dtab_params *params, const char **why)
{
	struct host_state host = host_save();
	char *text = malloc(READ_BYTES);
	const char *reason = NO_MEMORY;
	int err = -ENOMEM;
	size_t len = 0;

	if (text) {
		err = read_text(path, text, &len, &reason) ?:
		      dtab_file_parse(text, len, params, &reason);
		memzero_explicit(text, len);
		free(text);
	}
	host_restore(host);
	return dtab_file_result(err, reason, why);
}

int dtab_file_save(const char *path, const struct dtab_params *params, const char **why)
{
	struct host_state host = host_save();
	char text[DTAB_FILE_TEXT_BYTES];
	const char *reason = NULL;
	int err = dtab_file_format(params, text, sizeof(text), &reason);

	if (!err) {
		err = dtab_write_private(path, text, strlen(text));
		reason = err == -EEXIST ? EXISTS : UNWRITTEN;
	}
	memzero_explicit(text, sizeof(text));
	host_restore(host);
	return dtab_file_result(err, reason, why);
}

int dtab_file_save_sketch(const char *path, const void *saved, size_t len, unsigned int mode,
			  const char **why)
{
	struct host_state host = host_save();
	struct dtab_sketch_info info;
	const char *reason = NULL;
	int err = dtab_sketch_peek(saved, len, &info, &reason);

	if (!err && len != dtab_sketch_saved_bytes(&info))
		err = dtab_refuse(&reason, -EBADMSG, "the length is not that of the sketch");
	if (!err) {
		reason = UNWRITTEN;
		err = dtab_write_sketch(path, saved, len, mode & 0777, NULL, &reason);
	}
	host_restore(host);
	return dtab_file_result(err, reason, why);
}
