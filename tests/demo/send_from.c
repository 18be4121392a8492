// SPDX-License-Identifier: GPL-2.0 OR MIT
/* For each IPv4 address on standard input, sends a packet with that source out of lo. */
#include <arpa/inet.h>
#include <err.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <netpacket/packet.h>
#include <stdio.h>
#include <sys/socket.h>

int main(void)
{
	/* It is for another station, so that the stack drops it and sends no reply. */
	const struct sockaddr_ll to = {
		.sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_IP),
		.sll_ifindex = if_nametoindex("lo"), .sll_halen = ETH_ALEN, .sll_addr = { 2 },
	};
	struct iphdr ip = { .version = 4, .ihl = 5, .tot_len = htons(sizeof(ip)) };
	const int fd = socket(AF_PACKET, SOCK_DGRAM, 0);
	char text[32];

	if (fd < 0)
		err(1, "lo");
	while (scanf("%31s", text) == 1) {
		if (inet_pton(AF_INET, text, &ip.saddr) != 1)
			errx(1, "%s is no IPv4 address", text);
		if (sendto(fd, &ip, sizeof(ip), 0, (const struct sockaddr *)&to, sizeof(to)) < 0)
			err(1, "cannot send a packet");
	}
	return 0;
}
