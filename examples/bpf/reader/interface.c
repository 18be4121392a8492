// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Questions about a network interface. They go by its index, since it may be renamed. */
#include <err.h>
#include <errno.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "reader.h"

/* Returns false if there is no such interface. */
static bool ask(const struct interface *interface, unsigned long question, struct ifreq *answer)
{
	const int fd = socket(AF_UNIX, SOCK_DGRAM, 0);
	bool found;

	if (fd < 0)
		err(1, "%s", interface->name);
	/* If the name changes between the two calls, the second fails and both are repeated. */
	do {
		answer->ifr_ifindex = interface->index;
		found = !ioctl(fd, SIOCGIFNAME, answer);
		if (found && !ioctl(fd, question, answer))
			break;
		if (errno != ENODEV)
			err(1, "%s", interface->name);
	} while (found);
	close(fd);
	return found;
}

struct interface interface_find(const char *name)
{
	struct interface interface = { .name = name, .index = if_nametoindex(name) };
	struct ifreq answer = {};

	if (!interface.index)
		err(1, "%s", name);
	if (!ask(&interface, SIOCGIFHWADDR, &answer))
		errx(1, "%s has gone away", name);
	interface.loopback = answer.ifr_hwaddr.sa_family == ARPHRD_LOOPBACK;
	interface.ethernet = answer.ifr_hwaddr.sa_family == ARPHRD_ETHER || interface.loopback;
	return interface;
}

enum link_state interface_state(const struct interface *interface)
{
	struct ifreq answer = {};

	if (!ask(interface, SIOCGIFFLAGS, &answer))
		return LINK_GONE;
	return answer.ifr_flags & IFF_UP ? LINK_UP : LINK_DOWN;
}
