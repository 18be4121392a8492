// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Reading a descriptor, which may be a pipe that pauses. */
#include <errno.h>
#include <poll.h>
#include <unistd.h>
#include <linux/sizes.h>

#include "input.h"

#define PATIENCE_MS	2

size_t input_read(struct input *in, void *buf, size_t len)
{
	struct pollfd ready = { .fd = in->fd, .events = POLLIN };
	ssize_t got;

	/* Whoever shares the descriptor may have made it non-blocking. */
	while ((got = read(in->fd, buf, len)) < 0) {
		if (errno == EAGAIN) {
			poll(&ready, 1, -1);
		} else if (errno != EINTR) {
			in->error = errno;
			return 0;
		}
	}
	in->bytes_read += got;
	in->last_read = got;
	in->eof = !got;
	return got;
}

bool input_ready_within(const struct input *in, int ms)
{
	struct pollfd ready = { .fd = in->fd, .events = POLLIN };

	return poll(&ready, 1, ms) > 0;
}

/* A writer that sends whole pages is worth a moment. One that sends less may await the answer. */
bool input_ready(const struct input *in)
{
	return input_ready_within(in, in->last_read >= SZ_4K ? PATIENCE_MS : 0);
}
