// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Reports every packet of the flows that a published function samples, and no
 * other. The same code runs as a packet socket's filter and as an XDP program,
 * and the reader loads one of the two. Neither changes or holds back a packet.
 */
#include <linux/bpf.h>
#include <dtab/bpf.h>
#include <dtab/range.h>

#include "parse.bpf.h"

#define MIN_ROOM	128

struct settings settings;

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, 4 << 20);
} reports SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, FATES);
	__type(key, __u32);
	__type(value, __u64);
} fates SEC(".maps");

/*
 * Copies the first @length bytes of the packet straight into the ring. The verifier
 * must know the size of a reservation, so there is one for each power of two.
 */
static __always_inline enum fate report_with_copy(const struct cursor *c, __u64 length,
						  const struct report *head)
{
	struct report *report;
	__u64 room = MIN_ROOM;

	while (room < length && room < MAX_COPIED)
		room *= 2;
	report = bpf_ringbuf_reserve(&reports, sizeof(*report) + room, 0);
	if (!report)
		return LOST;
	/* The barriers make clang check the very register that it passes to the helper. */
	barrier_var(length);
	if (length > room)
		length = room;
	barrier_var(length);
	/* No parsed packet is shorter, but Linux 6.1 learns nothing from a test for zero. */
	if (length < sizeof(struct iphdr) || !load(c, 0, report->data, length)) {
		bpf_ringbuf_discard(report, 0);
		return LOST;
	}
	*report = *head;
	report->copied = length;
	report->time = bpf_ktime_get_boot_ns();
	bpf_ringbuf_submit(report, 0);
	return SAMPLED;
}

static __always_inline enum fate choose(const struct dtab_flow *flow)
{
	const __u32 slot = settings.slot;
	struct dtab_flow key = *flow;
	__u64 hash;
	int bits;

	if (settings.one_way)
		dtab_flow_one_way(&key);
	else
		dtab_flow_both_ways(&key);
	bits = bpf_dtab_hash_bits(slot);
	hash = bpf_dtab_slot_hash_bytes(slot, &key, sizeof(key));
	if (bits < 0 || dtab_hash_failed(hash))
		return NO_FUNCTION;
	return dtab_sampled(hash, bits, settings.rate) ? SAMPLED : NOT_SAMPLED;
}

/* @type is the EtherType of a packet that has no Ethernet header to give it. */
static __always_inline enum fate decide(struct cursor *c, __be16 type, struct tag tag)
{
	const __u32 length = c->end;
	struct report report;
	enum fate fate;

	__builtin_memset(&report, 0, sizeof(report));
	if (!settings.bare_ip && !skip_ethernet(c, !!tag.type, &type))
		return MALFORMED;
	fate = parse(c, type, &report.flow);
	if (fate == PARSED)
		fate = choose(&report.flow);
	if (fate != SAMPLED)
		return fate;

	report.tag = tag;
	report.bytes = length + (tag.type ? sizeof(tag) : 0);
	if (settings.copy)
		return report_with_copy(c, length, &report);
	return bpf_ringbuf_output(&reports, &report, sizeof(report), 0) ? LOST : SAMPLED;
}

static __always_inline void count(__u32 fate)
{
	__u64 *counter = bpf_map_lookup_elem(&fates, &fate);

	/* Under PREEMPT_RT, one run may preempt another on the same CPU. */
	if (counter)
		__sync_fetch_and_add(counter, 1);
}

SEC("socket")
int sample_socket(struct __sk_buff *skb)
{
	struct cursor c = skb_cursor(skb);
	struct tag tag = {};

	if (skb->vlan_present && !settings.bare_ip) {
		tag.type = skb->vlan_proto;
		tag.control = bpf_htons(skb->vlan_tci);
	}
	count(decide(&c, skb->protocol, tag));
	/* The socket itself gets nothing, so the ring is the only queue that can overflow. */
	return 0;
}

/* "frags" lets it attach where the MTU is above a page. */
SEC("xdp.frags")
int sample_xdp(struct xdp_md *ctx)
{
	struct cursor c = xdp_cursor(ctx);

	count(decide(&c, 0, (struct tag){}));
	return XDP_PASS;
}

/* Only a program under a GPL-compatible licence may call kfuncs. */
char _license[] SEC("license") = "Dual MIT/GPL";
