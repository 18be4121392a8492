/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What hash, sample and shard share: their options, and the course of a run. */
#ifndef _DTAB_CMD_RUN_H
#define _DTAB_CMD_RUN_H

#include "../leftovers/leftovers.h"
#include "../warn/warn.h"
#include "stream.h"

/* Starts zeroed. */
struct run {
	struct function_options function;
	struct key_options keys;
	unsigned int threads;
	bool device;
	struct hasher hasher;
	struct key_reader *reader;
	struct leftovers leftovers;
};

#define RUN_OPTIONS				\
	FUNCTION_OPTIONS,			\
	KEY_OPTIONS,				\
	FLAG_OPTION("device", OPT_DEVICE),	\
	VALUE_OPTION("threads", OPT_THREADS),	\
	HELP_OPTION

#define RUN_HELP									\
	FUNCTION_HELP "\n" KEY_HELP "\n"						\
	"The work:\n"									\
	"  --device         hash through /dev/dtab: by the function that its users share,\n" \
	"                   unless an option other than --key-bits asks for another\n"	\
	"  --threads N      use N threads, up to 256 (default 1)\n"

/* Takes @opt, which is one of the above. */
void run_option(struct run *run, int opt, const char *value);

/* After the last option: builds the function. Returns 0 or, after a message, an exit status. */
int run_open(struct run *run, int argc, char **argv);

/* Streams the files into @sink, closes @run, and returns the exit status. */
int run_into(struct run *run, struct sink *sink, const char *activity);
void run_close(struct run *run);

#endif /* _DTAB_CMD_RUN_H */
