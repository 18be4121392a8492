// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The programs of test_bpf.c. None is loaded unless it is asked for. */
#include <linux/bpf.h>
#include <dtab/bpf.h>
#include <dtab/range.h>

#include "kfuncs.h"
#include "wild.bpf.h"

struct exchange x;

static __always_inline int hash_all(void)
{
	x.hash32 = bpf_dtab_hash(x.key);
	x.hash64 = bpf_dtab_hash64(x.key);
	x.hash_bytes = bpf_dtab_hash_bytes(x.bytes + (x.offset & MAX_OFFSET),
					   x.length & MAX_LENGTH);
	return 0;
}

SEC("?xdp")
int xdp(struct xdp_md *ctx)
{
	return hash_all();
}

SEC("?tc")
int tc(struct __sk_buff *ctx)
{
	return hash_all();
}

SEC("?socket")
int socket_filter(struct __sk_buff *ctx)
{
	return hash_all();
}

SEC("?raw_tp")
int tracepoint(void *ctx)
{
	return hash_all();
}

/* The verifier knows nothing of these arguments. */
SEC("?xdp")
int range(struct xdp_md *ctx)
{
	x.bucket = dtab_bucket(x.key, x.bits, x.buckets);
	x.rate = dtab_rate(x.keep, x.of);
	x.sampled = dtab_sampled(x.key, x.bits, x.rate);
	return 0;
}

SEC("?xdp")
int flow(struct xdp_md *ctx)
{
	struct dtab_flow on_stack = x.flow;

	dtab_flow_ipv4(on_stack.source, x.key);
	dtab_flow_both_ways(&on_stack);
	x.flow = on_stack;
	return 0;
}

SEC("?xdp")
int stack_fits(struct xdp_md *ctx)
{
	__u64 key = x.key;

	return bpf_dtab_hash_bytes(&key, sizeof(key)) & 1;
}

static __always_inline int hash_packet(struct xdp_md *ctx, __u32 length)
{
	void *data = (void *)(long)ctx->data;

	if (data + PACKET_BYTES <= (void *)(long)ctx->data_end)
		x.hash_bytes = bpf_dtab_hash_bytes(data, length);
	return 0;
}

SEC("?xdp")
int packet_fits(struct xdp_md *ctx)
{
	return hash_packet(ctx, PACKET_BYTES);
}

SEC("?xdp")
int packet_overrun(struct xdp_md *ctx)
{
	return hash_packet(ctx, PACKET_BYTES + 1);
}

SEC("?xdp")
int stack_overrun(struct xdp_md *ctx)
{
	__u64 key = x.key;

	return bpf_dtab_hash_bytes(&key, sizeof(key) + 1) & 1;
}

SEC("?xdp")
int map_overrun(struct xdp_md *ctx)
{
	return bpf_dtab_hash_bytes(&x, sizeof(x) + 1) & 1;
}

SEC("?xdp")
int unbounded_length(struct xdp_md *ctx)
{
	return bpf_dtab_hash_bytes(x.bytes, x.length) & 1;
}

SEC("?xdp")
int forged_pointer(struct xdp_md *ctx)
{
	return bpf_dtab_hash_bytes((void *)x.key, 1) & 1;
}

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(max_entries, 1);
	__type(key, __u64);
	__uint(value_size, MAX_LENGTH);
} empty SEC(".maps");

SEC("?xdp")
int unchecked_lookup(struct xdp_md *ctx)
{
	x.hash_bytes = bpf_dtab_hash_bytes(bpf_map_lookup_elem(&empty, &x.key),
					   x.length & MAX_LENGTH);
	return 0;
}

/* To a global function it is plain memory, which the kfunc takes. */
__noinline int hash_field(long *field)
{
	if (field)
		x.hash_bytes = bpf_dtab_hash_bytes(field, sizeof(*field));
	return 0;
}

SEC("?raw_tp")
int wild_pointer(void *ctx)
{
	return hash_field(wild_field(x.key));
}

char _license[] SEC("license") = "Dual MIT/GPL";
