// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Attaches sampler.bpf.o to an interface, and prints a CSV row for each sampled
 * packet. SIGUSR1 shows the counts of all packets, and so does the end of the run.
 */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <dtab/ioctl.h>
#include <dtab/range.h>

#include "sampler.h"

#define POLL_MS		200
#define BPF_STATE	"/sys/class/misc/dtab/bpf"

static _Atomic int stopping, asked;

static void on_signal(int number)
{
	if (number == SIGUSR1)
		asked = 1;
	else
		stopping = 1;
}

/* Appends up to 15 digits in all to @value, and multiplies @scale by ten for each. */
static const char *digits(const char *text, __u64 *value, __u64 *scale)
{
	for (; *text >= '0' && *text <= '9' && *value < 1e14 && *scale < 1e15; text++) {
		*value = 10 * *value + (*text - '0');
		*scale *= 10;
	}
	return text;
}

/* The rate must be the exact fraction that "dtab sample" takes, so no double will do. */
static __u64 parse_rate(const char *text)
{
	__u64 keep = 0, of = 1;

	text = digits(text, &keep, &(__u64){ 1 });
	if (*text == '/') {
		of = 0;
		text = digits(text + 1, &of, &(__u64){ 1 });
	} else {
		text = *text == '.' ? digits(text + 1, &keep, &of) : text;
		of *= *text == '%' ? 100 : 1;
		text += *text == '%';
	}
	if (*text || !keep || keep > of)
		errx(2, "RATE must be above 0 and at most 1, written as 0.01, 1%% or 1/100");
	return dtab_rate(keep, of);
}

static struct dtab_ioc_slot find_slot(const char *text)
{
	struct dtab_ioc_slot slot = {};
	unsigned long number;
	char *end;
	int fd;

	number = strtoul(text, &end, 10);
	if (end == text || *end || number >= DTAB_SLOTS)
		errx(2, "SLOT must be a number from 0 to %d", DTAB_SLOTS - 1);
	slot.slot = number;
	fd = open(DTAB_DEVICE_PATH, O_RDONLY);
	if (fd < 0)
		err(1, "%s: " DTAB_DEVICE_PATH, errno == ENOENT ? "load dtab" : "be root");
	if (ioctl(fd, DTAB_IOC_SLOT, &slot) && errno != ENOENT)
		err(1, "cannot read slot %lu", number);
	if (slot.info.key_bits != 64)
		errx(1, "slot %lu has no function for flows; run: dtab publish %lu --scheme word",
		     number, number);
	close(fd);
	return slot;
}

/* On a tunnel, XDP would see no Ethernet header. */
static unsigned int find_interface(const char *name)
{
	const unsigned int ifindex = if_nametoindex(name);
	const int fd = ifindex ? socket(AF_UNIX, SOCK_DGRAM, 0) : -1;
	struct ifreq request = {};

	if (fd < 0 || !if_indextoname(ifindex, request.ifr_name) ||
	    ioctl(fd, SIOCGIFHWADDR, &request))
		err(1, "%s", name);
	if (request.ifr_hwaddr.sa_family != ARPHRD_ETHER &&
	    request.ifr_hwaddr.sa_family != ARPHRD_LOOPBACK)
		errx(1, "%s is not an Ethernet interface", name);
	close(fd);
	return ifindex;
}

static void print_address(const void *bytes)
{
	char text[INET6_ADDRSTRLEN];
	struct in6_addr address;

	memcpy(&address, bytes, sizeof(address));
	if (IN6_IS_ADDR_V4MAPPED(&address))
		printf("%s,", inet_ntop(AF_INET, address.s6_addr + 12, text, sizeof(text)));
	else
		printf("%s,", inet_ntop(AF_INET6, &address, text, sizeof(text)));
}

static int print_report(void *unused, void *data, size_t size)
{
	static unsigned int rows;
	const struct report *report = data;

	(void)unused;
	(void)size;
	print_address(report->flow.source);
	print_address(report->flow.dest);
	printf("%u,%u,%u,%u\n", ntohs(report->flow.source_port), ntohs(report->flow.dest_port),
	       report->flow.protocol, report->bytes);
	/* Under a flood the ring never runs empty, and the main loop needs its turn. */
	return ++rows % 4096 ? 0 : -EINTR;
}

/* Returns how many packets should have been decided or reported, and were not. */
static __u64 print_fates(int map)
{
	static const char *const names[FATES] = {
		[SAMPLED] = "sampled", [NOT_SAMPLED] = "not sampled", [NOT_IP] = "not IP",
		[FRAGMENT] = "later fragments", [MALFORMED] = "malformed",
		[NO_FUNCTION] = "without a function", [LOST] = "lost",
	};
	const int cpus = libbpf_num_possible_cpus();
	__u64 *counts = cpus > 0 ? calloc(cpus, sizeof(*counts)) : NULL, total[FATES] = {};

	for (__u32 fate = 0; fate < FATES; fate++) {
		if (!counts || bpf_map_lookup_elem(map, &fate, counts))
			err(1, "cannot read the counts");
		for (int cpu = 0; cpu < cpus; cpu++)
			total[fate] += counts[cpu];
		fprintf(stderr, "%s%llu %s", fate ? ", " : "packets: ",
			(unsigned long long)total[fate], names[fate]);
	}
	fputc('\n', stderr);
	free(counts);
	return total[NO_FUNCTION] + total[LOST];
}

/* Without that permission libbpf only says that it cannot find the kfuncs. */
static int may_search_modules(void)
{
	__u32 id;

	return !bpf_btf_get_next_id(0, &id) || errno != EPERM;
}

/* @error is the errno of loading. libbpf has printed its details, and the verifier's log. */
static void explain_refusal(const char *path, int error)
{
	FILE *file = fopen(BPF_STATE, "r");
	char state[32];

	if (file && fscanf(file, "%31s", state) == 1 && strcmp(state, "registered"))
		errx(1, "dtab offers no kfuncs: " BPF_STATE " reads %s; see docs/bpf.md", state);
	if (error == EPERM || !may_search_modules())
		errx(1, "no permission to load %s: be root, with CAP_SYS_ADMIN and CAP_BPF", path);
	errx(1, "cannot load %s: %s; the reason is in the messages above", path, strerror(error));
}

static struct bpf_object *load_program(const char *path, const struct settings *settings)
{
	struct bpf_object *object = bpf_object__open_file(path, NULL);
	const int zero = 0;

	if (!object)
		err(1, "%s", path);
	if (bpf_object__load(object))
		explain_refusal(path, errno);
	if (bpf_map_update_elem(bpf_object__find_map_fd_by_name(object, ".bss"), &zero, settings,
				BPF_ANY))
		err(1, "cannot set the slot and the rate");
	return object;
}

static void flush(void)
{
	if (fflush(stdout) || ferror(stdout))
		err(1, "standard output");
}

int main(int argc, char **argv)
{
	const struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART };
	struct settings settings = {};
	struct dtab_ioc_slot slot;
	struct bpf_object *object;
	struct ring_buffer *ring;
	struct bpf_link *link;
	unsigned int ifindex;
	int fates;

	if (argc != 5)
		errx(2, "usage: sampler BPF_OBJECT INTERFACE SLOT RATE");
	settings.rate = parse_rate(argv[4]);
	slot = find_slot(argv[3]);
	settings.slot = slot.slot;
	ifindex = find_interface(argv[2]);

	object = load_program(argv[1], &settings);
	fates = bpf_object__find_map_fd_by_name(object, "fates");
	ring = ring_buffer__new(bpf_object__find_map_fd_by_name(object, "reports"), print_report,
				NULL, NULL);
	if (!ring)
		err(1, "cannot map the reports");
	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGUSR1, &action, NULL);
	link = bpf_program__attach_xdp(bpf_object__next_program(object, NULL), ifindex);
	if (!link)
		err(1, "cannot attach to %s", argv[2]);
	fprintf(stderr, "sampling %s of the flows by slot %u, fingerprint %016llx\n", argv[4],
		slot.slot, (unsigned long long)slot.fingerprint);

	puts("src,dst,sport,dport,proto,bytes");
	while (!stopping) {
		flush();
		if (ring_buffer__poll(ring, POLL_MS) < 0 && errno != EINTR)
			err(1, "cannot read the reports");
		if (asked) {
			asked = 0;
			print_fates(fates);
		}
	}
	bpf_link__destroy(link);
	while (ring_buffer__consume(ring) == -EINTR)
		;
	flush();
	if (print_fates(fates))
		errx(1, "the sample is not whole; keep the slot filled, or lower RATE");
	ring_buffer__free(ring);
	bpf_object__close(object);
	return 0;
}
