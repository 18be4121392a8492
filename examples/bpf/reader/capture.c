// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Writes the packets that reports carry as a pcap file, through libpcap. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/if_ether.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <pcap/pcap.h>

#include "reader.h"

#define SECOND		1000000000LL
#define MILLISECOND	1000000LL
#define MICROSECOND	1000LL

/**
 * struct capture - an open pcap file
 * @name: for messages
 * @pcap: a handle that captures nothing, and only holds the link type
 * @dumper: the file
 * @boot: the time of day at which the reports' clock was zero, in nanoseconds
 * @frame: room to put a VLAN tag back into a frame
 */
struct capture {
	const char *name;
	pcap_t *pcap;
	pcap_dumper_t *dumper;
	long long boot;
	unsigned char frame[MAX_COPIED + sizeof(struct tag)];
};

static long long now(clockid_t clock)
{
	struct timespec time;

	clock_gettime(clock, &time);
	return time.tv_sec * SECOND + time.tv_nsec;
}

/*
 * The two clocks differ by a constant until someone sets the time of day. That constant
 * is kept while it fits the readings, so that their jitter cannot reorder packets.
 */
static void follow_clock(struct capture *capture)
{
	long long before, day, after;

	do {
		before = now(CLOCK_BOOTTIME);
		day = now(CLOCK_REALTIME);
		after = now(CLOCK_BOOTTIME);
	} while (after - before > MILLISECOND);
	if (llabs(day - after - capture->boot) > 2 * MILLISECOND)
		capture->boot = day - (before + after) / 2;
}

/* Packets hold other people's data, so a new file is private. */
static FILE *create(const char *path)
{
	const int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0600);

	return fd < 0 ? NULL : fdopen(fd, "w");
}

struct capture *capture_open(const char *path, bool ethernet)
{
	struct capture *capture = calloc(1, sizeof(*capture));
	FILE *file = strcmp(path, "-") ? create(path) : stdout;

	if (!file || !capture)
		err(1, "%s", path);
	capture->name = file == stdout ? "standard output" : path;
	capture->pcap = pcap_open_dead(ethernet ? DLT_EN10MB : DLT_RAW, MAX_COPIED);
	if (!capture->pcap)
		err(1, "%s", capture->name);
	capture->dumper = pcap_dump_fopen(capture->pcap, file);
	if (!capture->dumper)
		errx(1, "%s: %s", capture->name, pcap_geterr(capture->pcap));
	follow_clock(capture);
	return capture;
}

/* The program has parsed the frame, so it is longer than its two addresses. */
static const unsigned char *with_tag(struct capture *capture, const struct report *report)
{
	const size_t before = 2 * ETH_ALEN, after = before + sizeof(report->tag);

	memcpy(capture->frame, report->data, before);
	memcpy(capture->frame + before, &report->tag, sizeof(report->tag));
	memcpy(capture->frame + after, report->data + before, report->copied - before);
	return capture->frame;
}

void capture_add(struct capture *capture, const struct report *report)
{
	const long long time = capture->boot + report->time;
	const struct pcap_pkthdr header = {
		.ts = { time / SECOND, time % SECOND / MICROSECOND },
		.caplen = report->bytes < MAX_COPIED ? report->bytes : MAX_COPIED,
		.len = report->bytes,
	};

	pcap_dump((unsigned char *)capture->dumper, &header,
		  report->tag.type ? with_tag(capture, report) : report->data);
	/* pcap_dump() returns nothing, and errno will not last until the next flush. */
	if (ferror(pcap_dump_file(capture->dumper)))
		err(1, "%s", capture->name);
}

void capture_flush(struct capture *capture)
{
	if (pcap_dump_flush(capture->dumper))
		err(1, "%s", capture->name);
	follow_clock(capture);
}

void capture_close(struct capture *capture)
{
	capture_flush(capture);
	/* Some file systems report a full disk this late, and pcap_dump_close() would hide it. */
	if (fsync(fileno(pcap_dump_file(capture->dumper))) && errno != EINVAL && errno != EROFS)
		err(1, "%s", capture->name);
	pcap_dump_close(capture->dumper);
	pcap_close(capture->pcap);
	free(capture);
}
