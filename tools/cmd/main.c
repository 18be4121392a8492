// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The dtab command; see dtab(1). */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>
#include <dtab/types.h>

#include "cmd.h"
#include "leftovers/bad_rows.h"

static int cmd_help(int argc, char **argv);

static const struct subcommand {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
} subcommands[] = {
	{ "new", cmd_new, "write a function with a fresh seed to a file, for --function" },
	{ "hash", cmd_hash, "hash the keys in files" },
	{ "sample", cmd_sample, "print the rows whose keys are sampled" },
	{ "shard", cmd_shard, "split rows over files by their keys" },
	{ "distinct", cmd_distinct, "count distinct keys, with a proved interval" },
	{ "merge", cmd_merge, "merge saved sketches" },
	{ "plan", cmd_plan, "find the k that a job needs, and the functions that reach it" },
	{ "publish", cmd_publish, "give BPF programs a seeded function, or list those" },
	{ "unpublish", cmd_unpublish, "take a published function away" },
	{ "stats", cmd_stats, "show the loaded module's functions and counters" },
	{ "seed", cmd_seed, "print a fresh random seed" },
	{ "bench", cmd_bench, "time the schemes beside their peers" },
	{ "verify", cmd_verify, "decide whether the hashes of a key set are fully independent" },
	{ "bound", cmd_bound, "compute the chance that random tables of a shape are bad" },
	{ "help", cmd_help, "describe a command and its options" },
};

static int print_help(void)
{
	size_t i;

	puts("Usage: dtab COMMAND [OPTION]... [FILE]...\n"
	     "Hash, sample, shard and count keys by a provably k-independent function:\n"
	     "the hashes of any k distinct keys are independent and uniform.\n");
	for (i = 0; i < ARRAY_SIZE(subcommands); i++)
		printf("  %-10s %s\n", subcommands[i].name, subcommands[i].summary);
	puts("\n"
	     "To start, make a function with 'dtab new my.dtab', and give --function my.dtab\n"
	     "to the other commands. Everyone who has that file gets the same results.\n"
	     "'dtab --version' gives the version.\n"
	     "Exit status: 0 done, 1 bad input or failure, 2 bad usage.");
	return EXIT_SUCCESS;
}

static int run_named(int argc, char **argv)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(subcommands); i++) {
		if (!strcmp(argv[0], subcommands[i].name)) {
			cmd_name = subcommands[i].name;
			return subcommands[i].run(argc, argv);
		}
	}
	cmd_usage_error("unknown %s '%s'", argv[0][0] == '-' ? "option" : "command",
			escaped_name(argv[0]));
}

static int cmd_help(int argc, char **argv)
{
	static const struct option options[] = { HELP_OPTION, {} };
	char *again[3] = { NULL, "--help" };

	next_option(argc, argv, "", options,
		    "Usage: dtab help [COMMAND]\nList the commands, or the options of one.\n");
	if (optind == argc)
		return print_help();
	again[0] = argv[optind++];
	no_operands(argc, argv);
	cmd_name = NULL;
	/* Zero makes getopt start afresh. */
	optind = 0;
	return run_named(2, again);
}

static int run(int argc, char **argv)
{
	if (argc < 1)
		cmd_usage_error("no command given");
	if (!strcmp(argv[0], "--help") || !strcmp(argv[0], "-h"))
		return print_help();
	if (!strcmp(argv[0], "--version")) {
		puts("dtab " DTAB_VERSION);
		return EXIT_SUCCESS;
	}
	return run_named(argc, argv);
}

/* A closed standard stream must fail when used, and not turn into the next file opened. */
static bool hold_standard_streams(void)
{
	int fd;

	for (fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
		if (fcntl(fd, F_GETFD) < 0 && open("/", O_PATH) != fd)
			return false;
	}
	return true;
}

int main(int argc, char **argv)
{
	bool lost;
	int status;

	if (!hold_standard_streams())
		return EXIT_FAILURE;
	status = run(argc - 1, argv + 1);

	/* Some file systems report a failed write only at close. */
	lost = ferror(stdout);
	if (fclose(stdout))
		status = cmd_fail("cannot write the output: %s", strerror(errno));
	else if (lost)
		status = cmd_fail("cannot write the output");
	return bad_rows_finish(status);
}
