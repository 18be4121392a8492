// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Sends itself 4 MiB by TCP over ::1, in writes that are large enough for BIG TCP. */
#include <err.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static char data[4 << 20];

int main(void)
{
	const struct sockaddr_in6 address = {
		.sin6_family = AF_INET6, .sin6_port = htons(5000), .sin6_addr = in6addr_loopback,
	};
	const int server = socket(AF_INET6, SOCK_STREAM, 0);
	const int client = socket(AF_INET6, SOCK_STREAM, 0);

	if (bind(server, (const struct sockaddr *)&address, sizeof(address)) || listen(server, 1) ||
	    connect(client, (const struct sockaddr *)&address, sizeof(address)))
		err(1, "::1");
	if (!fork())
		return write(client, data, sizeof(data)) != sizeof(data);
	if (recv(accept(server, NULL, NULL), data, sizeof(data), MSG_WAITALL) != sizeof(data))
		err(1, "cannot receive");
	wait(NULL);
	return 0;
}
