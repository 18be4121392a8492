/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The parts of the sampler that run in userspace. A function that fails prints why and
 * exits. This header includes neither libbpf nor libpcap, as both define struct bpf_insn.
 */
#ifndef _READER_H
#define _READER_H

#include <stdbool.h>

#include "../sampler.h"

struct bpf_object;

/* options.c: the command line. @capture is the argument of --write, or NULL. */
struct options {
	const char *object, *interface, *rate, *capture;
	struct settings settings;
	bool xdp;
};

struct options options_parse(int argc, char **argv);

/* interface.c: what kind of interface it is, and its state. Loopback counts as Ethernet. */
struct interface {
	const char *name;
	unsigned int index;
	bool ethernet, loopback;
};

enum link_state { LINK_UP, LINK_DOWN, LINK_GONE };

struct interface interface_find(const char *name);
enum link_state interface_state(const struct interface *interface);

/* slot.c: checks that a slot has a function for flows, and returns its fingerprint. */
__u64 slot_check(__u32 slot);

/* program.c: loading. The result is an XDP program if the kernel allows no other. */
struct program {
	struct bpf_object *object;
	int fd, reports, fates;
	bool xdp;
};

struct program program_load(const char *path, const struct settings *settings, bool xdp);

/* socket.c and xdp.c: the two hooks. Closing the returned descriptor detaches the program. */
int socket_attach(const struct interface *interface, int program);
bool socket_attached(int fd);
int xdp_attach(const struct interface *interface, int program);
bool xdp_attached(int fd);

/* rows.c: CSV on standard output. */
void rows_start(void);
void rows_add(const struct report *report);
void rows_flush(void);

/* capture.c: the pcap file, for which "-" means standard output. */
struct capture *capture_open(const char *path, bool ethernet);
void capture_add(struct capture *capture, const struct report *report);
void capture_flush(struct capture *capture);
void capture_close(struct capture *capture);

/* fates.c: the counts of all packets. A missed one should have been decided or reported. */
void fates_print(int map);
__u64 fates_missed(int map);

#endif /* _READER_H */
