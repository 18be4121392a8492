// SPDX-License-Identifier: GPL-2.0 OR MIT
/* For test_slots.c: a program that loads without dtab. It counts the kfuncs that exist. */
#define DTAB_BPF_WEAK
#include <linux/bpf.h>
#include <dtab/bpf.h>

__u64 sum;

SEC("xdp")
int fall_back(struct xdp_md *ctx)
{
	__u64 hash = 0;
	int found = 0;

	if (bpf_ksym_exists(bpf_dtab_hash))
		sum += bpf_dtab_hash(++found);
	if (bpf_ksym_exists(bpf_dtab_hash64))
		sum += bpf_dtab_hash64(++found);
	if (bpf_ksym_exists(bpf_dtab_hash_bytes))
		sum += bpf_dtab_hash_bytes(&hash, ++found);
	if (bpf_ksym_exists(bpf_dtab_slot_hash))
		sum += bpf_dtab_slot_hash(0, ++found);
	if (bpf_ksym_exists(bpf_dtab_slot_hash_bytes))
		sum += bpf_dtab_slot_hash_bytes(0, &hash, ++found);
	if (bpf_ksym_exists(bpf_dtab_eval))
		sum += bpf_dtab_eval(0, ++found, &hash);
	if (bpf_ksym_exists(bpf_dtab_eval_bytes))
		sum += bpf_dtab_eval_bytes(0, &hash, ++found, &hash);
	if (bpf_ksym_exists(bpf_dtab_hash_bits))
		sum += bpf_dtab_hash_bits(++found);
	return found;
}

char _license[] SEC("license") = "Dual MIT/GPL";
