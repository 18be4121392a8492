// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Runs the program as the filter of a packet socket. Any number of those can watch one
 * interface, in both directions, and the kernel removes each when its process ends.
 */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <sys/socket.h>

#include "reader.h"

int socket_attach(const struct interface *interface, int program)
{
	const struct sockaddr_ll address = {
		.sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL),
		.sll_ifindex = interface->index,
	};
	/*
	 * SOCK_DGRAM hides whatever link header a device has, so its packets start at IP.
	 * With protocol 0 nothing arrives until bind(), and by then the filter is in place.
	 */
	const int fd = socket(AF_PACKET, interface->ethernet ? SOCK_RAW : SOCK_DGRAM, 0);
	const int yes = 1;

	if (fd < 0 && errno == EPERM)
		errx(1, "no permission to open a packet socket: be root, with CAP_NET_RAW");
	if (fd < 0)
		err(1, "cannot open a packet socket, which takes a kernel with CONFIG_PACKET");
	/* Loopback receives each packet that it sends, and would show it twice. */
	if (interface->loopback &&
	    setsockopt(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, &yes, sizeof(yes)))
		err(1, "cannot leave out the second copy of each packet on %s", interface->name);
	if (setsockopt(fd, SOL_SOCKET, SO_ATTACH_BPF, &program, sizeof(program)))
		err(1, "cannot attach the socket's filter%s",
		    errno == ENOMEM ? " (is net.core.optmem_max too low?)" : "");
	if (bind(fd, (const struct sockaddr *)&address, sizeof(address)))
		err(1, "cannot listen on %s", interface->name);
	return fd;
}

/* An interface that leaves the namespace unbinds the socket for good, even if it returns. */
bool socket_attached(int fd)
{
	struct sockaddr_ll address;
	socklen_t size = sizeof(address);

	if (getsockname(fd, (struct sockaddr *)&address, &size))
		err(1, "cannot ask about the packet socket");
	return address.sll_ifindex > 0;
}
