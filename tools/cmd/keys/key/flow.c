// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From five columns to the key of a flow, as <dtab/flow.h> makes it from a packet. */
#include <arpa/inet.h>
#include <dtab/flow.h>

#include "key.h"
#include "protocols.h"

/* A number up to @most, or -1. */
static int number_of(struct span value, u32 most)
{
	u64 number;

	/* The shortest dotted quad has seven characters. */
	if (!key_parse(value, &number) || number > most ||
	    (span_length(value) > 6 && span_has(value, '.')))
		return -1;
	return number;
}

static bool is_ipv4(const u8 *address)
{
	return !memcmp(address, "\0\0\0\0\0\0\0\0\0\0\xff\xff", 12);
}

/*
 * Where a packet holds another, as an ICMP error or a tunnel does, tshark lists
 * the values of both. The flow is that of the outer packet, which comes first.
 */
static struct span outer(struct span value)
{
	value.end = memchr(value.start, ',', span_length(value)) ?: value.end;
	return value;
}

const struct key_field *flow_encode(const struct key_maker *m, const struct picked *p, u64 line)
{
	const struct key_options *o = m->options;
	struct span source = key_value(o, p->cell[FLOW_SOURCE]);
	struct span dest = key_value(o, p->cell[FLOW_DEST]);
	const struct span value = key_value(o, p->cell[FLOW_PROTOCOL]);
	struct dtab_flow *flow = (struct dtab_flow *)m->string;
	int protocol = number_of(value, U8_MAX), ports[2] = {}, i;
	bool by_name = false;

	if (protocol < 0) {
		protocol = protocol_named(value);
		by_name = protocol >= 0;
	}
	/* With a protocol that has ports, the lists would not show whose ports they are. */
	if (unlikely(protocol < 0)) {
		protocol = number_of(outer(value), U8_MAX);
		protocol = dtab_flow_has_ports(protocol) ? -1 : protocol;
	}
	if (unlikely(!dtab_flow_has_ports(protocol))) {
		source = outer(source);
		dest = outer(dest);
	}
	if (!key_encode_ip(source, (char *)flow->source))
		return &o->fields[FLOW_SOURCE];
	if (!key_encode_ip(dest, (char *)flow->dest))
		return &o->fields[FLOW_DEST];
	if (protocol < 0)
		return &o->fields[FLOW_PROTOCOL];
	for (i = 0; i < 2 && dtab_flow_has_ports(protocol); i++) {
		ports[i] = number_of(key_value(o, p->cell[FLOW_SOURCE_PORT + i]), U16_MAX);
		if (ports[i] < 0)
			return &o->fields[FLOW_SOURCE_PORT + i];
	}

	/* Zeek has the one name for both. */
	if (by_name && protocol == PROTOCOL_ICMP && !is_ipv4(flow->source) && !is_ipv4(flow->dest))
		protocol = PROTOCOL_ICMPV6;
	if (by_name && protocol == PROTOCOL_IPIP && line)
		doubt(m->notes, DOUBT_PROTOCOL, line, "'%s' is taken as IANA's 94, %s; %s",
		      shown(value), "though nfdump and Linux also call 4 so",
		      "to match packets of protocol 4, export protocols as numbers");
	flow->source_port = htons(ports[0]);
	flow->dest_port = htons(ports[1]);
	flow->protocol = protocol;
	if (!o->one_way)
		dtab_flow_both_ways(flow);
	return NULL;
}

void doubt_five_fields(const struct key_maker *m, u64 line)
{
	const struct dtab_flow *flow = (const struct dtab_flow *)m->string;

	if (!dtab_flow_has_ports(flow->protocol) && (flow->source_port || flow->dest_port))
		doubt(m->notes, DOUBT_PROTOCOL, line,
		      "if this is a flow, its packets have another key, as protocol %u has %s; %s",
		      flow->protocol, "no ports", "to match them use --flow" EVERYWHERE);
}
