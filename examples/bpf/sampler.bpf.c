// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Reports every packet of the flows that a published function samples, and no
 * other. It passes all packets on, unchanged.
 */
#include <linux/bpf.h>
#include <dtab/bpf.h>
#include <dtab/range.h>

#include "parse.bpf.h"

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

static __always_inline enum fate decide(struct xdp_md *ctx)
{
	const __u32 slot = settings.slot;
	struct report report;
	enum fate fate;
	__u64 hash;
	int bits;

	__builtin_memset(&report, 0, sizeof(report));
	report.bytes = bpf_xdp_get_buff_len(ctx);
	fate = parse(ctx, report.bytes, &report.flow);
	if (fate != PARSED)
		return fate;

	bits = bpf_dtab_hash_bits(slot);
	hash = bpf_dtab_slot_hash_bytes(slot, &report.flow, sizeof(report.flow));
	if (bits < 0 || dtab_hash_failed(hash))
		return NO_FUNCTION;
	if (!dtab_sampled(hash, bits, settings.rate))
		return NOT_SAMPLED;
	return bpf_ringbuf_output(&reports, &report, sizeof(report), 0) ? LOST : SAMPLED;
}

/* "frags" lets it attach where the MTU is above a page. */
SEC("xdp.frags")
int sample(struct xdp_md *ctx)
{
	__u32 fate = decide(ctx);
	__u64 *count = bpf_map_lookup_elem(&fates, &fate);

	if (count)
		(*count)++;
	return XDP_PASS;
}

/* Only a program under a GPL-compatible licence may call kfuncs. */
char _license[] SEC("license") = "Dual MIT/GPL";
