/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Reading a descriptor, which may be a pipe that pauses. */
#ifndef _DTAB_CMD_KEYS_BYTES_INPUT_H
#define _DTAB_CMD_KEYS_BYTES_INPUT_H

#include "../../cmd.h"

/**
 * struct input - a descriptor being read; starts zeroed but for @fd
 * @fd: the descriptor
 * @bytes_read: so far
 * @last_read: the length of the last read
 * @eof: it has ended
 * @error: the errno that stopped it, or 0
 */
struct input {
	int fd;
	u64 bytes_read;
	size_t last_read;
	bool eof;
	int error;
};

/* One read(). Returns 0 after setting @in->eof or @in->error. */
size_t input_read(struct input *in, void *buf, size_t len);

/* Whether the next read would return at once, or nearly. */
bool input_ready(const struct input *in);

/* Whether it would within @ms milliseconds. */
bool input_ready_within(const struct input *in, int ms);

#endif /* _DTAB_CMD_KEYS_BYTES_INPUT_H */
