// SPDX-License-Identifier: GPL-2.0 OR MIT
/* with_tun COMMAND...: creates tun0, and runs the command with its other end as descriptor 3. */
#include <err.h>
#include <fcntl.h>
#include <net/if.h>
#include <linux/if_tun.h>
#include <sys/ioctl.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct ifreq request = { .ifr_name = "tun0", .ifr_flags = IFF_TUN | IFF_NO_PI };
	const int fd = open("/dev/net/tun", O_RDWR);

	if (argc < 2)
		errx(2, "usage: with_tun COMMAND...");
	if (fd < 0 || ioctl(fd, TUNSETIFF, &request) || dup2(fd, 3) < 0)
		err(1, "tun0");
	execvp(argv[1], argv + 1);
	err(1, "%s", argv[1]);
}
