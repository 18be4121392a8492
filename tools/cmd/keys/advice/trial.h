/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Reading the start of a file again with other options, to see whether they would work. */
#ifndef _DTAB_CMD_KEYS_ADVICE_TRIAL_H
#define _DTAB_CMD_KEYS_ADVICE_TRIAL_H

#include "../pipeline.h"

/**
 * struct trial - the text, and the stages that read it
 * @options: those to try
 * @text: whole lines from the start of the file
 * @is_all: they are all of it
 * @pipeline: the stages
 * @string: room for a key
 */
struct trial {
	struct key_options options;
	struct span text;
	bool is_all;
	struct pipeline pipeline;
	char *string;
};

/**
 * struct outcome - of one trial
 * @keys: the rows that gave one
 * @bad: those that did not
 * @first_key: the line of the first key, or 0
 * @has_header: the names were found
 * @starts_badly: before any key comes a row that may be a title or a header
 * @fault: the text could not be read to its end
 */
struct outcome {
	u32 keys, bad, first_key;
	bool has_header, starts_badly, fault;
};

/* Takes the start of the text from @bytes, which is of no more use to another stage after that. */
struct trial *trial_new(struct bytes *bytes, u32 key_bits);
void trial_free(struct trial *t);

/* With @briefly, it ends at once if it starts badly. */
struct outcome trial_run(struct trial *t, const struct key_options *o, bool briefly);

#endif /* _DTAB_CMD_KEYS_ADVICE_TRIAL_H */
