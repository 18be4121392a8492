// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Asks /dev/dtab what a slot holds, which a BPF program cannot see. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <dtab/ioctl.h>

#include "reader.h"

__u64 slot_check(__u32 number)
{
	struct dtab_ioc_slot slot = { .slot = number };
	const int fd = open(DTAB_DEVICE_PATH, O_RDONLY);

	if (fd < 0)
		err(1, "%s: " DTAB_DEVICE_PATH, errno == ENOENT ? "load dtab" : "be root");
	if (ioctl(fd, DTAB_IOC_SLOT, &slot) && errno != ENOENT)
		err(1, "cannot read slot %u", number);
	if (slot.info.key_bits != 64)
		errx(1, "slot %u has no function for flows; run: dtab publish %u --function FILE",
		     number, number);
	close(fd);
	return slot.fingerprint;
}
