// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The sampler's command line. A mistake in it is status 2. */
#include <err.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <dtab/ioctl.h>
#include <dtab/range.h>

#include "reader.h"

#define USAGE	"usage: sampler [--one-way] [--xdp] [--write FILE] BPF_OBJECT INTERFACE SLOT RATE"

static const char help[] =
	USAGE "\n"
	"Prints a CSV row for each packet of the flows that the function in SLOT samples.\n"
	"RATE is the chance that a flow is sampled, as 0.01, 1% or 1/100.\n"
	"\n"
	"  --one-way     sample the two directions of a flow separately\n"
	"  --xdp         attach by XDP, which sees only incoming packets\n"
	"  --write FILE  also save the packets as pcap; - prints that in place of the rows\n";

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

static __u32 parse_slot(const char *text)
{
	char *end;
	const unsigned long number = strtoul(text, &end, 10);

	if (end == text || *end || number >= DTAB_SLOTS)
		errx(2, "SLOT must be a number from 0 to %d", DTAB_SLOTS - 1);
	return number;
}

struct options options_parse(int argc, char **argv)
{
	static const struct option known[] = {
		{ "one-way", no_argument, NULL, '1' },
		{ "xdp", no_argument, NULL, 'x' },
		{ "write", required_argument, NULL, 'w' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	struct options options = {};
	int option;

	while ((option = getopt_long(argc, argv, "h", known, NULL)) != -1) {
		switch (option) {
		case '1':
			options.settings.one_way = 1;
			break;
		case 'x':
			options.xdp = true;
			break;
		case 'w':
			options.capture = optarg;
			options.settings.copy = 1;
			break;
		case 'h':
			fputs(help, stdout);
			exit(0);
		default:
			errx(2, USAGE);
		}
	}
	if (argc - optind != 4)
		errx(2, USAGE);
	if (options.capture && !strcmp(options.capture, "-") && isatty(STDOUT_FILENO))
		errx(2, "--write - prints binary data; pipe it into a reader such as tcpdump -r -");
	options.object = argv[optind];
	options.interface = argv[optind + 1];
	options.settings.slot = parse_slot(argv[optind + 2]);
	options.rate = argv[optind + 3];
	options.settings.rate = parse_rate(options.rate);
	return options;
}
