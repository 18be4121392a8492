// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab publish and dtab unpublish */
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <dtab/ioctl.h>

#include "device.h"
#include "function.h"
#include "progress.h"
#include "warn/warn.h"

enum { OPT_LIST = OPT_OWN };

static const char publish_help[] =
	"Usage: dtab publish SLOT [OPTION]...\n"
	"  or:  dtab publish --list\n"
	"Put a seeded function in a slot, from 0 to 63, for bpf_dtab_slot_hash() and\n"
	"bpf_dtab_slot_hash_bytes(). It is the one that 'dtab hash' uses with equal\n"
	"options, and replaces one of the same widths. This needs CAP_SYS_ADMIN.\n"
	"\n"
	"  --list           show the slots in use; equal fingerprints mean equal functions\n"
	"  --keys FORMAT --field LIST --flow LIST --one-way\n"
	"  --delimiter C --quotes RULE --skip N --bad-rows FILE\n"
	"                   as for 'dtab hash', so that its options can be given whole.\n"
	"                   They only tell whether the keys are byte strings\n"
	"\n"
	FUNCTION_HELP;

static const char unpublish_help[] =
	"Usage: dtab unpublish SLOT\n"
	"Empty a slot. BPF programs that use it then get -ENOENT.\n";

static u32 slot_operand(int argc, char **argv)
{
	u32 slot;

	if (optind == argc)
		cmd_usage_error("%s needs a slot, from 0 to %d", cmd_name, DTAB_SLOTS - 1);
	slot = option_number("the slot", argv[optind++], 0, DTAB_SLOTS - 1);
	no_operands(argc, argv);
	return slot;
}

static int refused(const char *what, u32 slot, int err)
{
	const char *why = strerror(err);

	if (err == EPERM)
		why = "that needs CAP_SYS_ADMIN in the initial user namespace; be root on the host";
	else if (err == ENOTTY)
		why = "the loaded module is older than 1.1.0; reload it";
	else if (err == EOPNOTSUPP)
		why = "the module lacks CONFIG_DTAB_BPF or CONFIG_DTAB_ALL_SCHEMES";
	else if (err == ENOENT)
		why = "it is empty";
	return cmd_fail("cannot %s slot %u: %s", what, slot, why);
}

/* An empty slot is no failure, and prints nothing. */
static int show(int fd, u32 slot)
{
	struct dtab_ioc_slot s = { .slot = slot };

	if (ioctl(fd, DTAB_IOC_SLOT, &s))
		return errno == ENOENT ? 0 : refused("read", slot, errno);
	printf("slot %u: ", slot);
	function_print(&s.info, s.fingerprint);
	return 0;
}

static int list(void)
{
	const int fd = device_open();
	int status = fd < 0 ? EXIT_FAILURE : 0;
	u32 slot;

	for (slot = 0; slot < DTAB_SLOTS && !status; slot++)
		status = show(fd, slot);
	return status;
}

static int fill_slot(u32 slot, const struct function_options *o)
{
	struct dtab_ioc_publish req = { .slot = slot };
	struct dtab_ioc_slot now = { .slot = slot };
	struct function_options settled = *o;
	struct dtab_info info;
	int fd, err;

	/* What is fastest in this program may be slow in BPF. */
	if (o->params.scheme == DTAB_FASTEST && !(o->params.flags & DTAB_SEEDED) &&
	    function_recommended(&o->params, &info))
		settled.params.scheme = info.scheme;
	err = function_seeded(&settled, &req.params) ?: function_check(&req.params, &info);
	if (err)
		return err;
	warn_if_constant(&info);
	warn_if_slow_in_bpf(&req.params);
	fd = device_open();
	if (fd < 0)
		return EXIT_FAILURE;
	function_progress(&info);
	err = ioctl(fd, DTAB_IOC_PUBLISH, &req) ? errno : 0;
	progress_stop();
	if (err == EEXIST && !ioctl(fd, DTAB_IOC_SLOT, &now))
		return cmd_fail("slot %u has %u-bit keys and %u-bit hashes, not %u and %u; %s",
				slot, now.info.key_bits, now.info.hash_bits, info.key_bits,
				info.hash_bits,
				"its programs rely on that, so take another or unpublish it first");
	if (err)
		return refused("publish in", slot, err);
	function_tell_seed(o, &req.params);
	return show(fd, slot);
}

int cmd_publish(int argc, char **argv)
{
	static const struct option options[] = {
		FUNCTION_OPTIONS, KEY_OPTIONS, FLAG_OPTION("list", OPT_LIST),
		SHORT_OPTION("o", OPT_OUT_BITS), HELP_OPTION, {}
	};
	struct function_options function = {};
	struct key_options keys = {};
	bool listing = false;
	u32 slot;
	int opt;

	while ((opt = next_option(argc, argv, FUNCTION_LETTERS, options, publish_help)) != -1) {
		if (opt == OPT_LIST)
			listing = true;
		else if (!key_option(&keys, opt, optarg))
			function_option(&function, opt, optarg);
	}
	if (listing && argc > 2)
		cmd_usage_error("--list takes no slot and no other option");
	if (listing)
		return list();
	slot = slot_operand(argc, argv);
	key_options_finish(&keys);
	function_defaults(&function, keys.format);
	return fill_slot(slot, &function);
}

int cmd_unpublish(int argc, char **argv)
{
	static const struct option options[] = { HELP_OPTION, {} };
	struct dtab_ioc_unpublish req = {};
	int fd;

	next_option(argc, argv, "", options, unpublish_help);
	req.slot = slot_operand(argc, argv);
	fd = device_open();
	if (fd < 0)
		return EXIT_FAILURE;
	return ioctl(fd, DTAB_IOC_UNPUBLISH, &req) ? refused("empty", req.slot, errno) : 0;
}
