// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A CSV row for each report, which "dtab sample --flow src,dst,sport,dport,proto" can read. */
#include <arpa/inet.h>
#include <err.h>
#include <stdio.h>
#include <string.h>

#include "reader.h"

static void print_address(const void *bytes)
{
	char text[INET6_ADDRSTRLEN];
	struct in6_addr address;

	memcpy(&address, bytes, sizeof(address));
	if (IN6_IS_ADDR_V4MAPPED(&address))
		printf("%s,", inet_ntop(AF_INET, address.s6_addr + 12, text, sizeof(text)));
	else
		printf("%s,", inet_ntop(AF_INET6, &address, text, sizeof(text)));
}

void rows_start(void)
{
	puts("src,dst,sport,dport,proto,bytes");
}

void rows_add(const struct report *report)
{
	print_address(report->flow.source);
	print_address(report->flow.dest);
	if (printf("%u,%u,%u,%u\n", ntohs(report->flow.source_port), ntohs(report->flow.dest_port),
		   report->flow.protocol, report->bytes) < 0)
		err(1, "standard output");
}

void rows_flush(void)
{
	if (fflush(stdout) || ferror(stdout))
		err(1, "standard output");
}
