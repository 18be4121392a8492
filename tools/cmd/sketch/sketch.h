/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What dtab distinct and dtab merge share: a sketch of either kind, its file and its result. */
#ifndef _DTAB_CMD_SKETCH_H
#define _DTAB_CMD_SKETCH_H

#include <dtab/sketch.h>

#include "../cmd.h"

/* One of the two is set, or neither. */
struct any_sketch {
	struct dtab_distinct *distinct;
	struct dtab_counts *counts;
};

static inline const struct dtab_sketch_info *sketch_info(struct any_sketch s)
{
	return s.distinct ? dtab_distinct_describe(s.distinct) : dtab_counts_describe(s.counts);
}

static inline void sketch_destroy(struct any_sketch s)
{
	dtab_distinct_destroy(s.distinct);
	dtab_counts_destroy(s.counts);
}

/* store.c. The path "-" is a standard stream. Each returns 0 or, after a message, a status. */
int sketch_read(const char *path, struct any_sketch *s);
/* Finds out early whether sketch_write() would refuse @path. */
int sketch_may_write(const char *path);
int sketch_write(const char *path, struct any_sketch s);

/* result.c */
enum { OPT_RISK = OPT_OWN, OPT_SAVE, OPT_JSON, OPT_SIZE };

#define RESULT_OPTIONS			\
	VALUE_OPTION("risk", OPT_RISK),	\
	VALUE_OPTION("save", OPT_SAVE),	\
	FLAG_OPTION("json", OPT_JSON)

#define RESULT_HELP									\
	"  --risk P         the chance that the interval may miss (default 0.01)\n"	\
	"  --save FILE      also save the sketch, for 'dtab merge'; - is standard output\n"\
	"  --json           print JSON\n"

#define DEFAULT_RISK	0.01

struct result_options {
	double risk;
	const char *save;
	bool json;
};

/* Takes @opt, a result of next_option(), if it is one of the above. */
bool result_option(struct result_options *o, int opt, const char *value);
/* Saves @s if that is asked for, and says what it promises. Returns an exit status. */
int result_deliver(const struct result_options *o, struct any_sketch s);

#endif /* _DTAB_CMD_SKETCH_H */
