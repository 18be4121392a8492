// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The reader of function files. Random bytes never have the right check value, so
 * each input is tried in three ways: as it is, as edits to a good file, and as
 * the values of a file that is then given its check value.
 */
#include <sodium.h>
#include <stdio.h>
#include <dtab/dtab.h>

#include "tools/lib/file.h"
#include "tests/lib/file_vectors.h"
#include "fuzz.h"

#define MOST_EDITS	4

/* Returns whether the file opens. Then @again gets the text of its function. */
static bool opens(const void *text, size_t len, char again[DTAB_FILE_TEXT_BYTES])
{
	struct dtab_params p, second;
	const char *why = NULL;
	int err = dtab_file_parse(text, len, &p, &why);

	if (err) {
		assert(why && (err == -EBADMSG || err == -EOPNOTSUPP || err == -EFBIG));
		return false;
	}
	assert(!dtab_file_format(&p, again, DTAB_FILE_TEXT_BYTES, NULL));
	assert(!dtab_file_parse(again, strlen(again), &second, NULL));
	assert(!memcmp(&p, &second, sizeof(p)));
	return true;
}

/* Each edit puts up to three bytes in the place of up to three. Returns the new length. */
static size_t edit(char *text, size_t len, struct input in)
{
	size_t at, cut, added, edits;

	for (edits = 1 + take(&in, 1) % MOST_EDITS; edits && in.size; edits--) {
		at = take(&in, 1) % (len + 1);
		cut = min_t(size_t, take(&in, 1) % 4, len - at);
		added = take(&in, 1) % 4;
		memmove(text + at + added, text + at + cut, len - at - cut);
		len += added - cut;
		while (added--)
			text[at++] = take(&in, 1);
	}
	return len;
}

static size_t seal(char *text, size_t len)
{
	u8 digest[crypto_hash_sha256_BYTES];
	char check[17];

	crypto_hash_sha256(digest, (u8 *)text, len);
	sodium_bin2hex(check, sizeof(check), digest, sizeof(check) / 2);
	return len + sprintf(text + len, "check %s\n", check);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct input in = { data, size };
	const char *good = file_vectors[take(&in, 1) % ARRAY_SIZE(file_vectors)].text;
	char text[DTAB_FILE_TEXT_BYTES], again[DTAB_FILE_TEXT_BYTES];

	opens(data, size, again);

	strcpy(text, good);
	if (opens(text, edit(text, strlen(good), in), again))
		assert(!strcmp(again, good));

	strcpy(text, good);
	opens(text, seal(text, edit(text, strstr(good, "check ") - good, in)), again);
	return 0;
}
