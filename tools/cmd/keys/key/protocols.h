/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The names of IP protocols. Hosts must agree on them, so /etc/protocols is not read. */
#ifndef _DTAB_CMD_KEYS_KEY_PROTOCOLS_H
#define _DTAB_CMD_KEYS_KEY_PROTOCOLS_H

#include "../text.h"

#define PROTOCOL_ICMP	1
#define PROTOCOL_ICMPV6	58
#define PROTOCOL_IPIP	94

/* The number of the protocol @name, or -1. Case, blanks, hyphens and underscores do not count. */
int protocol_named(struct span name);

#endif /* _DTAB_CMD_KEYS_KEY_PROTOCOLS_H */
