// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Attaches sampler.bpf.o to an interface until interrupted, then lists the
 * sampled flows. Each comes with its hash, computed anew through /dev/dtab.
 */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <dtab/ioctl.h>

#include "sampler.h"

/* The program's variables, in its order. */
struct variables {
	__u64 threshold, lost_packets;
};

static __u64 hash_flow(int device, const struct flow *flow)
{
	__u64 length = sizeof(*flow), hash;
	struct dtab_ioc_hash_bytes request = {
		.data = (uintptr_t)flow,
		.size = length,
		.lengths = (uintptr_t)&length,
		.hashes = (uintptr_t)&hash,
		.count = 1,
		.hash_bits = 64,
	};

	if (ioctl(device, DTAB_IOC_HASH_BYTES, &request))
		err(1, DTAB_DEVICE_PATH);
	return hash;
}

static unsigned long long list_flows(int device, int map)
{
	char source[INET_ADDRSTRLEN], dest[INET_ADDRSTRLEN];
	struct flow flow, *previous = NULL;
	unsigned long long flows = 0;
	__u64 packets;

	for (; !bpf_map_get_next_key(map, previous, &flow); previous = &flow, flows++) {
		if (bpf_map_lookup_elem(map, &flow, &packets))
			err(1, "cannot read a flow");
		printf("%016llx %s %s:%u > %s:%u %llu\n",
		       (unsigned long long)hash_flow(device, &flow),
		       flow.protocol == IPPROTO_TCP ? "tcp" : "udp",
		       inet_ntop(AF_INET, &flow.source, source, sizeof(source)),
		       ntohs(flow.source_port),
		       inet_ntop(AF_INET, &flow.dest, dest, sizeof(dest)),
		       ntohs(flow.dest_port), (unsigned long long)packets);
	}
	return flows;
}

int main(int argc, char **argv)
{
	struct variables variables = {};
	int device, bss, stop, zero = 0;
	unsigned long long flows;
	struct bpf_object *object;
	struct bpf_link *link;
	unsigned int ifindex;
	sigset_t signals;
	long one_in;
	char *end;

	if (argc != 4)
		errx(2, "usage: sampler BPF_OBJECT INTERFACE N, to sample one flow in N");
	one_in = strtol(argv[3], &end, 10);
	if (*end || one_in < 1 || one_in > 1000000000)
		errx(2, "N must be a number from 1 to 1000000000");
	ifindex = if_nametoindex(argv[2]);
	if (!ifindex)
		err(1, "%s", argv[2]);
	device = open(DTAB_DEVICE_PATH, O_RDONLY);
	if (device < 0)
		err(1, DTAB_DEVICE_PATH);

	object = bpf_object__open_file(argv[1], NULL);
	if (!object)
		err(1, "%s", argv[1]);
	if (bpf_object__load(object))
		errx(1, "cannot load %s: be root, and see /sys/class/misc/dtab/bpf", argv[1]);
	bss = bpf_object__find_map_fd_by_name(object, ".bss");
	variables.threshold = UINT64_MAX / one_in;
	if (bpf_map_update_elem(bss, &zero, &variables, BPF_ANY))
		err(1, "cannot set the threshold");

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	link = bpf_program__attach_xdp(bpf_object__next_program(object, NULL), ifindex);
	if (!link)
		err(1, "cannot attach to %s", argv[2]);
	fprintf(stderr, "sampling one flow in %ld; Ctrl-C ends it\n", one_in);
	sigwait(&signals, &stop);
	bpf_link__destroy(link);

	flows = list_flows(device, bpf_object__find_map_fd_by_name(object, "packets"));
	if (bpf_map_lookup_elem(bss, &zero, &variables))
		err(1, "cannot read the program's variables");
	if (variables.lost_packets)
		errx(1, "over %d flows were sampled, and the rest lost; raise N", MAX_FLOWS);
	printf("%llu flows sampled, so about %llu in all\n", flows, flows * one_in);
	bpf_object__close(object);
	if (fflush(stdout))
		err(1, "standard output");
	return 0;
}
