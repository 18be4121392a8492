// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The programs of test_slots.c. None is loaded unless it is asked for. */
#include <linux/bpf.h>
#include <linux/errno.h>
#include <dtab/bpf.h>

#include "slots.h"
#include "wild.bpf.h"

struct exchange x;

SEC("?xdp")
int evaluate(struct xdp_md *ctx)
{
	x.err = bpf_dtab_eval(x.slot, x.key, &x.hash);
	x.err_bytes = bpf_dtab_eval_bytes(x.slot, x.bytes, x.length & MAX_LENGTH, &x.hash_bytes);
	x.bits = bpf_dtab_hash_bits(x.slot);
	x.result = bpf_dtab_slot_hash(x.slot, x.key);
	x.result_bytes = bpf_dtab_slot_hash_bytes(x.slot, x.bytes, x.length & MAX_LENGTH);
	x.failed = dtab_hash_failed(x.result) + dtab_hash_failed(x.result_bytes);
	x.key_failed = dtab_hash_failed(x.key);
	return 0;
}

static __always_inline void judge(__u64 hash, int of_bytes)
{
	__u64 *count = hash == -ENOENT ? &x.empty : &x.torn;

	for (int i = 0; i < RIVALS; i++) {
		if (hash == (of_bytes ? x.rivals[i].hash_bytes : x.rivals[i].hash))
			count = &x.rivals[i].met;
	}
	__sync_fetch_and_add(count, 1);
}

/* Returns the slot's two widths, or-ed. */
static __always_inline int race(void)
{
	int before = bpf_dtab_hash_bits(RACE_SLOT), after;

	judge(bpf_dtab_slot_hash(RACE_SLOT, x.key), 0);
	judge(bpf_dtab_slot_hash_bytes(RACE_SLOT, x.bytes, RACE_BYTES), 1);
	after = bpf_dtab_hash_bits(RACE_SLOT);
	return before > 0 && after > 0 && before != after;
}

SEC("?xdp")
int race_xdp(struct xdp_md *ctx)
{
	__sync_fetch_and_add(&x.two_widths, race());
	return 0;
}

/* This type may sleep, and so runs outside rcu_read_lock(). */
SEC("?syscall")
int race_sleepable(void *ctx)
{
	race();
	return 0;
}

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(max_entries, 1);
	__type(key, __u64);
	__type(value, __u64);
} empty SEC(".maps");

SEC("?xdp")
int unchecked_lookup(struct xdp_md *ctx)
{
	x.err = bpf_dtab_eval(x.slot, 1, bpf_map_lookup_elem(&empty, &x.key));
	x.err_bytes = bpf_dtab_eval_bytes(x.slot, bpf_map_lookup_elem(&empty, &x.key), 8, &x.hash);
	x.result_bytes = bpf_dtab_slot_hash_bytes(x.slot, bpf_map_lookup_elem(&empty, &x.key), 8);
	return 0;
}

/* This type of program may read its packet, and not write it. */
SEC("?cgroup_skb/ingress")
int read_only_packet(struct __sk_buff *skb)
{
	void *data = (void *)(long)skb->data;

	if (data + PACKET_KEY_BYTES > (void *)(long)skb->data_end)
		return 0;
	x.result_bytes = bpf_dtab_slot_hash_bytes(x.slot, data, PACKET_KEY_BYTES);
	return 1;
}

__noinline int use_field(long *field)
{
	if (field) {
		x.err = bpf_dtab_eval(x.slot, 1, (__u64 *)field);
		x.err_bytes = bpf_dtab_eval_bytes(x.slot, x.bytes, 1, (__u64 *)field);
		x.result_bytes = bpf_dtab_slot_hash_bytes(x.slot, field, sizeof(*field));
	}
	return 0;
}

SEC("?xdp")
int wild_pointer(struct xdp_md *ctx)
{
	return use_field(wild_field(x.key));
}

SEC("?xdp")
int short_result(struct xdp_md *ctx)
{
	return bpf_dtab_eval(0, 0, (__u64 *)((char *)(&x + 1) - 4));
}

char _license[] SEC("license") = "Dual MIT/GPL";
