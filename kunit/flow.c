// SPDX-License-Identifier: GPL-2.0 OR MIT
/* <dtab/flow.h> in a module, on every byte order. */
#include <linux/in.h>
#include <dtab/flow.h>

#include "common.h"

static struct dtab_flow flow_of(u8 source, u8 dest, u16 source_port, u16 dest_port, u8 protocol)
{
	struct dtab_flow flow = {
		.source_port = htons(source_port),
		.dest_port = htons(dest_port),
		.protocol = protocol,
	};

	dtab_flow_ipv4(flow.source, htonl(0xc0000200 | source));
	dtab_flow_ipv4(flow.dest, htonl(0xc0000200 | dest));
	return flow;
}

/* @rest is the key's bytes after the addresses, which are 192.0.2.@source and .@dest. */
static void expect_key(struct kunit *test, const struct dtab_flow *flow, u8 source, u8 dest,
		       const char *rest)
{
	u8 key[37] = {
		[10] = 0xff, 0xff, 192, 0, 2, source,
		[26] = 0xff, 0xff, 192, 0, 2, dest,
	};

	memcpy(key + 32, rest, 5);
	KUNIT_ASSERT_EQ(test, sizeof(*flow), sizeof(key));
	KUNIT_EXPECT_EQ(test, memcmp(flow, key, sizeof(key)), 0);
}

static void both_directions_have_one_key(struct kunit *test)
{
	struct dtab_flow there = flow_of(1, 2, 256, 255, IPPROTO_TCP);
	struct dtab_flow back = flow_of(2, 1, 255, 256, IPPROTO_TCP);
	struct dtab_flow local = flow_of(1, 1, 256, 255, IPPROTO_SCTP);

	KUNIT_EXPECT_EQ(test, dtab_flow_both_ways(&there), 0);
	expect_key(test, &there, 1, 2, "\x01\x00\x00\xff\x06");
	KUNIT_EXPECT_EQ(test, dtab_flow_both_ways(&back), 1);
	expect_key(test, &back, 1, 2, "\x01\x00\x00\xff\x06");
	KUNIT_EXPECT_EQ(test, dtab_flow_both_ways(&local), 1);
	expect_key(test, &local, 1, 1, "\x00\xff\x01\x00\x84");
}

static void icmp_has_no_ports(struct kunit *test)
{
	struct dtab_flow flow = flow_of(2, 1, 8, 3, IPPROTO_ICMP);

	dtab_flow_one_way(&flow);
	expect_key(test, &flow, 2, 1, "\x00\x00\x00\x00\x01");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(both_directions_have_one_key),
	KUNIT_CASE(icmp_has_no_ports),
	{}
};

static struct kunit_suite flow_suite = { .name = "dtab_flow", .test_cases = cases };

kunit_test_suite(flow_suite);
