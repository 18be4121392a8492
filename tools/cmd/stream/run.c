// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What hash, sample and shard share: their options, and the course of a run. */
#include <unistd.h>

#include "../progress.h"
#include "run.h"

#define MAX_THREADS	256

void run_option(struct run *run, int opt, const char *value)
{
	if (opt == OPT_DEVICE)
		run->device = true;
	else if (opt == OPT_THREADS)
		run->threads = option_number("--threads", value, 1, MAX_THREADS);
	else if (!key_option(&run->keys, opt, value))
		function_option(&run->function, opt, value);
}

int run_open(struct run *run, int argc, char **argv)
{
	int status;

	key_options_finish(&run->keys);
	function_defaults(&run->function, run->keys.format);
	status = (run->device ? hasher_device : hasher_local)(&run->hasher, &run->function);
	if (status)
		return status;
	warn_if_constant(&run->hasher.info);
	run->reader = key_reader_new(&run->keys, run->hasher.info.key_bits, argv + optind,
				     argc - optind);
	return 0;
}

void run_close(struct run *run)
{
	key_reader_free(run->reader);
	leftovers_free(&run->leftovers);
	hasher_close(&run->hasher);
}

static int stream(struct run *run, struct sink *sink, const char *activity)
{
	/* Only a sink that writes files of its own has anything to take back. */
	const bool prints = !sink->abandon;
	u64 total = key_reader_total(run->reader);

	/* "dtab hash FILE >>FILE" could run until the disk is full. */
	if (prints && key_reader_reads(run->reader, STDOUT_FILENO))
		return cmd_fail("the output goes to an input file; write it to another");
	if (leftovers_start(&run->leftovers, &run->keys, run->reader, run->function.seed_file))
		return EXIT_FAILURE;
	/* Output on the terminal, or keys being typed there, are progress enough. */
	if (!(prints && isatty(STDOUT_FILENO)) && (total || !isatty(STDIN_FILENO)))
		progress_start(total, "%s", activity);
	sink->head = &run->leftovers.head;
	stream_hashes(run->reader, &run->hasher, sink, run->threads ?: 1);
	if (key_reader_error(run->reader))
		return cmd_fail("%s", key_reader_error(run->reader));
	if (bad_rows_settle())
		return EXIT_FAILURE;
	if (sink->finish)
		sink->finish(sink);
	progress_stop();
	return leftovers_finish(&run->leftovers);
}

int run_into(struct run *run, struct sink *sink, const char *activity)
{
	int status = stream(run, sink, activity);

	if (status && sink->abandon)
		sink->abandon(sink);
	run_close(run);
	return status;
}
