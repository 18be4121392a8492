// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Writes the hashes of 0, 1, 2, ... 2^32 - 1 under seed 42, for dieharder.sh. */
#include <stdio.h>
#include <dtab/dtab.h>

#define BATCH	4096

int main(int argc, char **argv)
{
	struct dtab_params params = { .flags = DTAB_SEEDED, .seed = { 42 } };
	static uint32_t batch[BATCH];
	uint32_t key = 0;
	const char *why;
	struct dtab *fn;
	int i;

	if (argc != 2) {
		fputs("usage: counter SCHEME\n", stderr);
		return 2;
	}
	params.scheme = dtab_scheme_by_name(argv[1]);
	params.key_bits = 32;
	if (dtab_create(&params, &fn, &why)) {
		fprintf(stderr, "counter: %s\n", why);
		return 1;
	}

	/* It stops rather than wraps: a test must not see the same key twice. */
	do {
		for (i = 0; i < BATCH; i++)
			batch[i] = key++;
		dtab_eval_batch(fn, batch, batch, BATCH);
	} while (fwrite(batch, sizeof(batch), 1, stdout) == 1 && key);

	dtab_destroy(fn);
	return fclose(stdout) || key;
}
