/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A pointer to any address that the verifier lets a global function take. */
#ifndef _WILD_BPF_H
#define _WILD_BPF_H

#include <bpf/bpf_core_read.h>
#include <bpf/bpf_helpers.h>

struct timespec64 {
	long long tv_sec;
	long tv_nsec;
};

/* Linux 6.1 lacks it. */
void *bpf_rdonly_cast(const void *object, __u32 type) __ksym __weak;

/* Whatever a tracer finds in a kernel structure is such a pointer. */
static __always_inline long *wild_field(__u64 address)
{
	struct timespec64 *t = bpf_rdonly_cast((void *)address,
					       bpf_core_type_id_kernel(struct timespec64));

	return &t->tv_nsec;
}

#endif /* _WILD_BPF_H */
