// SPDX-License-Identifier: GPL-2.0 OR MIT
/* <dtab/flow.h> in a module, on every byte order. */
#include <linux/in.h>
#include <dtab/flow.h>

#include "common.h"

#define MAPPED(last)	0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff, 192, 0, 2, last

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

static void expect_key(struct kunit *test, struct dtab_flow flow, int turned, const u8 *key)
{
	KUNIT_EXPECT_EQ(test, dtab_flow_both_ways(&flow), turned);
	KUNIT_EXPECT_EQ(test, memcmp(&flow, key, sizeof(flow)), 0);
}

static void both_directions_have_one_key(struct kunit *test)
{
	static const u8 key[] = { MAPPED(1), MAPPED(2), 1, 0, 0, 255, IPPROTO_TCP };
	static const u8 local[] = { MAPPED(1), MAPPED(1), 0, 255, 1, 0, IPPROTO_SCTP };

	KUNIT_ASSERT_EQ(test, sizeof(struct dtab_flow), sizeof(key));
	expect_key(test, flow_of(1, 2, 256, 255, IPPROTO_TCP), 0, key);
	expect_key(test, flow_of(2, 1, 255, 256, IPPROTO_TCP), 1, key);
	expect_key(test, flow_of(1, 1, 255, 256, IPPROTO_SCTP), 0, local);
	expect_key(test, flow_of(1, 1, 256, 255, IPPROTO_SCTP), 1, local);
}

static void icmp_has_no_ports(struct kunit *test)
{
	static const u8 key[] = { MAPPED(2), MAPPED(1), 0, 0, 0, 0, IPPROTO_ICMP };
	struct dtab_flow flow = flow_of(2, 1, 8, 3, IPPROTO_ICMP);

	dtab_flow_one_way(&flow);
	KUNIT_EXPECT_EQ(test, memcmp(&flow, key, sizeof(flow)), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(both_directions_have_one_key),
	KUNIT_CASE(icmp_has_no_ports),
	{}
};

static struct kunit_suite flow_suite = { .name = "dtab_flow", .test_cases = cases };

kunit_test_suite(flow_suite);
