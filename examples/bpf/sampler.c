// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Attaches sampler.bpf.o to an interface, and writes out the packets that it samples.
 * This file has the main loop. The parts are in reader/, and reader.h lists them.
 */
#include <err.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <bpf/libbpf.h>

#include "reader/reader.h"

/* How often the interface and the counts are looked at. */
#define WATCH_MS	200
/* Under a flood the ring never runs empty, so the main loop gets a turn after so many reports. */
#define BATCH		1024

/**
 * struct sampler - one run
 * @interface: where it samples
 * @program: what is attached there
 * @hook: the packet socket or the XDP link
 * @rows: whether standard output gets rows
 * @capture: the pcap file, or NULL
 * @reports: how many have been read
 * @state: the interface's, when it was last looked at
 * @watched: when that was, in milliseconds
 * @warned: whether the user has been told of missed packets
 */
struct sampler {
	struct interface interface;
	struct program program;
	int hook;
	bool rows;
	struct capture *capture;
	unsigned int reports;
	enum link_state state;
	long long watched;
	bool warned;
};

static _Atomic int stopping, asked;

static void on_signal(int number)
{
	if (number == SIGUSR1)
		asked = 1;
	else
		stopping = 1;
}

/* With SA_RESTART a signal cannot cut a write short, so the output ends with a whole record. */
static void catch_signals(void)
{
	const struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGUSR1, &action, NULL);
}

static int on_report(void *context, void *report, size_t size)
{
	struct sampler *s = context;

	(void)size;
	if (s->rows)
		rows_add(report);
	if (s->capture)
		capture_add(s->capture, report);
	return ++s->reports % BATCH ? 0 : -EINTR;
}

static void flush(struct sampler *s)
{
	if (s->capture)
		capture_flush(s->capture);
	if (s->rows)
		rows_flush();
}

/* Tells of trouble while it lasts, and not only at the end of a long run. */
static void watch(struct sampler *s)
{
	enum link_state state = LINK_GONE;
	struct timespec time;
	long long now;

	clock_gettime(CLOCK_MONOTONIC, &time);
	now = time.tv_sec * 1000LL + time.tv_nsec / 1000000;
	if (now - s->watched < WATCH_MS)
		return;
	s->watched = now;

	if (s->program.xdp ? xdp_attached(s->hook) : socket_attached(s->hook))
		state = interface_state(&s->interface);
	if (state != s->state && state != LINK_GONE)
		warnx("%s is %s", s->interface.name,
		      state == LINK_UP ? "up" : "down; sampling goes on when it comes up");
	s->state = state;
	if (!s->warned && fates_missed(s->program.fates)) {
		warnx("packets are being missed; SIGUSR1 shows how many, and why");
		s->warned = true;
	}
}

static void start(struct sampler *s, struct options *options)
{
	const __u64 fingerprint = slot_check(options->settings.slot);

	s->interface = interface_find(options->interface);
	options->settings.bare_ip = !s->interface.ethernet;
	s->program = program_load(options->object, &options->settings, options->xdp);
	s->hook = (s->program.xdp ? xdp_attach : socket_attach)(&s->interface, s->program.fd);
	/* This comes after all that can be refused, so that a refusal destroys no earlier file. */
	if (options->capture)
		s->capture = capture_open(options->capture, s->interface.ethernet);
	catch_signals();

	if (s->program.xdp)
		warnx("XDP sees only the incoming packets of %s", s->interface.name);
	fprintf(stderr, "sampling %s of the flows by slot %u, fingerprint %016llx\n", options->rate,
		options->settings.slot, (unsigned long long)fingerprint);
	s->rows = !options->capture || strcmp(options->capture, "-");
	if (s->rows)
		rows_start();
}

static void run(struct sampler *s)
{
	struct ring_buffer *ring = ring_buffer__new(s->program.reports, on_report, s, NULL);

	if (!ring)
		err(1, "cannot map the reports");
	while (!stopping && s->state != LINK_GONE) {
		flush(s);
		if (ring_buffer__poll(ring, WATCH_MS) < 0 && errno != EINTR)
			err(1, "cannot read the reports");
		if (asked) {
			asked = 0;
			fates_print(s->program.fates);
		}
		watch(s);
	}
	/* Detaching comes first, so that the ring runs empty. */
	close(s->hook);
	while (ring_buffer__consume(ring) == -EINTR)
		;
	ring_buffer__free(ring);
	flush(s);
	if (s->capture)
		capture_close(s->capture);
}

int main(int argc, char **argv)
{
	struct options options = options_parse(argc, argv);
	struct sampler s = { .state = LINK_UP };
	bool missed;

	start(&s, &options);
	run(&s);
	fates_print(s.program.fates);
	missed = fates_missed(s.program.fates);
	if (missed)
		warnx("the sample is not whole; keep the slot filled, or lower RATE");
	if (s.state == LINK_GONE)
		warnx("%s has gone away, or the sampler was detached from it", s.interface.name);
	bpf_object__close(s.program.object);
	return missed || s.state == LINK_GONE;
}
