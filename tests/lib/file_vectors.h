/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Function files of format 2. They are frozen: every later release must read them so. */
#ifndef _DTAB_FILE_VECTORS_H
#define _DTAB_FILE_VECTORS_H

#include <dtab/types.h>

/* The @request, with the file's seed, gives @text. Its function has @hash for the key 7. */
static const struct file_vector {
	struct dtab_params request;
	__u64 hash;
	const char *text;
} file_vectors[] = {
	{ { DTAB_WORD, .k = 10 }, 0xbcd8b70bf468b795,
	  "dtab-function 2\n"
	  "scheme word\n"
	  "k 10\n"
	  "key-bits 64\n"
	  "hash-bits 64\n"
	  "seed 2a00000000000000000000000000000000000000000000000000000000000000\n"
	  "fingerprint fbf32b6a5a060d8d\n"
	  "check a9d87a336bc735d4\n" },
	{ { DTAB_CLMUL, .hash_bits = 32, .k = 8 }, 0x9ac8fdc0,
	  "dtab-function 2\n"
	  "scheme clmul\n"
	  "k 8\n"
	  "key-bits 64\n"
	  "hash-bits 32\n"
	  "seed 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f\n"
	  "fingerprint 2b01910ebc038e9c\n"
	  "check 54ad33902b555897\n" },
	{ { DTAB_COMPACT32 }, 0x0d8104ec,
	  "dtab-function 2\n"
	  "scheme compact32\n"
	  "k 100\n"
	  "key-bits 32\n"
	  "hash-bits 32\n"
	  "seed 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f\n"
	  "fingerprint 0c23394c0edf2554\n"
	  "check 69253ac1b941fc4d\n" },
	{ { DTAB_DOUBLE, .hash_bits = 64, .k = 5 }, 0xeaf8dc0af03330c5,
	  "dtab-function 2\n"
	  "scheme double\n"
	  "k 5\n"
	  "key-bits 32\n"
	  "hash-bits 64\n"
	  "chars 3\n"
	  "in-bits 11\n"
	  "out-bits 12\n"
	  "derived 28\n"
	  "seed 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f\n"
	  "fingerprint 5e3b9a971e5e6af6\n"
	  "check 0b70bc34ec44008b\n" },
	{ { DTAB_GRID, .k = 30, .max_bytes = 200 << 10 }, 0x7d167394,
	  "dtab-function 2\n"
	  "scheme grid\n"
	  "k 38\n"
	  "key-bits 32\n"
	  "hash-bits 32\n"
	  "chars 4\n"
	  "in-bits 8\n"
	  "out-bits 61\n"
	  "derived 12\n"
	  "seed 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f\n"
	  "fingerprint 593574f75d4491b3\n"
	  "check aaa4597bf7a03ab8\n" },
};

#endif /* _DTAB_FILE_VECTORS_H */
