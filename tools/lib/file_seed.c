// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Seeds as text. */
#include <sodium.h>
#include <dtab/file.h>

#include "core/seed.h"

int dtab_seed_parse(const char *text, __u8 seed[DTAB_SEED_BYTES])
{
	return dtab_seed_from_text(text, seed);
}

char *dtab_seed_format(const __u8 seed[DTAB_SEED_BYTES], char text[DTAB_SEED_TEXT_BYTES])
{
	return sodium_bin2hex(text, DTAB_SEED_TEXT_BYTES, seed, DTAB_SEED_BYTES);
}
