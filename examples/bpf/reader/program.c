// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Loads one of the two programs of sampler.bpf.o, or explains why it cannot. */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "reader.h"

#define BPF_STATE	"/sys/class/misc/dtab/bpf"
/* Whole packets need a larger ring than the object's own, which is sized for rows. */
#define COPY_RING_BYTES	(32 << 20)

/* libbpf's messages wait here, since a refused socket filter need not be the end. */
static FILE *held;

static int hold(enum libbpf_print_level level, const char *format, va_list arguments)
{
	return level == LIBBPF_DEBUG ? 0 : vfprintf(held, format, arguments);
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

static struct bpf_program *open_program(struct program *program, const char *path, bool copy)
{
	struct bpf_program *wanted, *other;
	struct bpf_map *ring;

	program->object = bpf_object__open_file(path, NULL);
	if (!program->object)
		err(1, "%s", path);
	ring = bpf_object__find_map_by_name(program->object, "reports");
	wanted = bpf_object__find_program_by_name(program->object,
						  program->xdp ? "sample_xdp" : "sample_socket");
	if (!ring || !wanted)
		errx(1, "%s is not the sampler.bpf.o that was built with this sampler", path);
	bpf_object__for_each_program(other, program->object)
		bpf_program__set_autoload(other, other == wanted);
	if (copy && bpf_map__set_max_entries(ring, COPY_RING_BYTES))
		err(1, "cannot size the ring of reports");
	return wanted;
}

/*
 * Returns false if the kernel lets no socket filter call kfuncs. The verifier's own words
 * decide that, because a distribution's version number does not tell what it has backported.
 */
static bool try_loading(struct bpf_object *object, const char *path, bool xdp)
{
	libbpf_print_fn_t usual;
	bool wrong_type;
	char *messages;
	size_t size;
	int error;

	held = open_memstream(&messages, &size);
	if (!held)
		err(1, "cannot load %s", path);
	usual = libbpf_set_print(hold);
	error = -bpf_object__load(object);
	libbpf_set_print(usual);
	if (fclose(held))
		err(1, "cannot load %s", path);

	wrong_type = error == EACCES && !xdp && strstr(messages, "calling kernel function");
	if (!wrong_type)
		fputs(messages, stderr);
	free(messages);
	if (error && !wrong_type)
		explain_refusal(path, error);
	return !wrong_type;
}

struct program program_load(const char *path, const struct settings *settings, bool xdp)
{
	struct program program = { .xdp = xdp };
	const struct bpf_program *wanted = open_program(&program, path, settings->copy);
	const int zero = 0;

	if (!try_loading(program.object, path, xdp)) {
		bpf_object__close(program.object);
		warnx("taking XDP, since socket filters can call kfuncs only from Linux 6.2 on");
		return program_load(path, settings, true);
	}
	if (bpf_map_update_elem(bpf_object__find_map_fd_by_name(program.object, ".bss"), &zero,
				settings, BPF_ANY))
		err(1, "cannot set the slot and the rate");
	program.fd = bpf_program__fd(wanted);
	program.reports = bpf_object__find_map_fd_by_name(program.object, "reports");
	program.fates = bpf_object__find_map_fd_by_name(program.object, "fates");
	return program;
}
