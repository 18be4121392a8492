// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * replay [INTERFACE]: sends the frames on standard input, each after its length as a
 * big-endian u16, out of that interface or lo. With "-", each is one write to standard output.
 */
#include <arpa/inet.h>
#include <err.h>
#include <net/if.h>
#include <netpacket/packet.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static int open_interface(const char *name)
{
	struct sockaddr_ll to = { .sll_family = AF_PACKET, .sll_ifindex = if_nametoindex(name) };
	const int fd = to.sll_ifindex ? socket(AF_PACKET, SOCK_RAW, 0) : -1;

	if (fd < 0 || bind(fd, (struct sockaddr *)&to, sizeof(to)))
		err(1, "%s", name);
	return fd;
}

int main(int argc, char **argv)
{
	const char *name = argc > 1 ? argv[1] : "lo";
	const int fd = strcmp(name, "-") ? open_interface(name) : STDOUT_FILENO;
	static char frame[UINT16_MAX];
	uint16_t length;

	while (fread(&length, sizeof(length), 1, stdin)) {
		if (!fread(frame, ntohs(length), 1, stdin))
			errx(1, "the last frame is cut short");
		if (write(fd, frame, ntohs(length)) < 0)
			err(1, "cannot send a frame");
	}
	return 0;
}
