// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Prints the errno of each ioctl for slots. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <dtab/ioctl.h>

static int error_of(int fd, unsigned long request, void *arg)
{
	return ioctl(fd, request, arg) ? errno : 0;
}

int main(void)
{
	struct dtab_ioc_unpublish unpublish = {};
	struct dtab_ioc_publish publish = {};
	struct dtab_ioc_slot slot = {};
	int fd = open("/dev/dtab", O_RDWR);

	printf("%d %d %d\n", error_of(fd, DTAB_IOC_PUBLISH, &publish),
	       error_of(fd, DTAB_IOC_UNPUBLISH, &unpublish), error_of(fd, DTAB_IOC_SLOT, &slot));
	return 0;
}
