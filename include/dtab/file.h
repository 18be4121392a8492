/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Function files, for programs. A function file is a few lines of text that name
 * one seeded function, on every machine and in every release. "dtab new" makes
 * one, and docs/formats.md defines them.
 *
 * A file holds its seed, so keep it as private as a seed. Its check value finds
 * accidents. It does not stop someone who can write the file.
 */
#ifndef _DTAB_FILE_H
#define _DTAB_FILE_H

#include <stddef.h>
#include <dtab/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Room for the text of any function, with its final NUL. */
#define DTAB_FILE_TEXT_BYTES	512
/* A longer file is refused. */
#define DTAB_FILE_MAX_BYTES	16384
/* Room for the text of a seed, with its final NUL. */
#define DTAB_SEED_TEXT_BYTES	(2 * DTAB_SEED_BYTES + 1)

/**
 * dtab_file_parse() - read a function file from memory
 * @text: the bytes of the file, which need no final NUL
 * @len: how many
 * @params: gets the request for dtab_create(); unchanged on failure
 * @why: on failure gets a constant string that names the cause, unless %NULL
 *
 * What mail and editors do to text does no harm: other line ends, a byte order
 * mark, UTF-16, blanks, quoting and quoted-printable. No table is built.
 *
 * Return: 0; -EBADMSG if it is damaged or no function file; -EOPNOTSUPP if it
 * needs a later release; -EFBIG if it is over %DTAB_FILE_MAX_BYTES; -ENOMEM.
 */
int dtab_file_parse(const void *text, size_t len, struct dtab_params *params, const char **why);

/**
 * dtab_file_format() - write a function file to memory
 * @params: a request with %DTAB_SEEDED
 * @text: gets the file, as a string
 * @size: the room at @text; %DTAB_FILE_TEXT_BYTES is always enough
 * @why: on failure gets a constant string that names the cause, unless %NULL
 *
 * The file names what the request stands for: the scheme that was chosen, its
 * shape, and the k that it reaches. So %DTAB_FASTEST may have a seed here. It
 * then follows a frozen rule, and takes the same scheme on every machine.
 *
 * Return: 0; -EINVAL without a seed; -ENOSPC if @size is too small; or an
 * error of dtab_check().
 */
int dtab_file_format(const struct dtab_params *params, char *text, size_t size, const char **why);

/**
 * dtab_file_load() - read a function file
 * @path: its name; it may be a pipe
 * @params: gets the request for dtab_create(); unchanged on failure
 * @why: on failure gets a constant string that names the cause, unless %NULL
 *
 * Return: 0, an error of dtab_file_parse(), or that of opening or reading the file.
 */
int dtab_file_load(const char *path, struct dtab_params *params, const char **why);

/**
 * dtab_file_save() - write a new, private function file
 * @path: its name
 * @params: a request, as for dtab_file_format()
 * @why: on failure gets a constant string that names the cause, unless %NULL
 *
 * The file has mode 0600, and appears whole or not at all. Nothing is ever
 * replaced, not even a dangling link. Signals are blocked while it is written.
 * On a file system without links, the file may be empty for a moment first.
 *
 * Return: 0; -EEXIST if @path exists; an error of dtab_file_format(); or that of
 * creating or writing the file.
 */
int dtab_file_save(const char *path, const struct dtab_params *params, const char **why);

/**
 * dtab_file_save_sketch() - write a saved sketch to a file, as "dtab distinct --save" does
 * @path: its name. It may be a pipe, a device, or a descriptor such as /dev/fd/3.
 * @saved: the bytes from dtab_distinct_save() or dtab_counts_save()
 * @len: how many
 * @mode: the mode of a new file, before the umask, as for open()
 * @why: on failure gets a constant string that names the cause, unless %NULL
 *
 * Only an empty file or another sketch is replaced, as a whole or not at all. It
 * keeps its owner, group and mode where the caller may keep them. A file that
 * cannot be renamed, such as a mount point or a descriptor, is overwritten, so a
 * crash can damage it. docs/formats.md has the rules for each kind of file.
 *
 * Return: 0; -EEXIST if the file holds something else; -EBADMSG if @saved does not
 * have the head and the length of a sketch; or the error of writing the file.
 */
int dtab_file_save_sketch(const char *path, const void *saved, size_t len, unsigned int mode,
			  const char **why);

/**
 * dtab_seed_parse() - read a seed as the dtab command does
 * @text: 64 hex digits, or a decimal number below 2^64, with nothing around it
 * @seed: gets the seed; unchanged on failure
 *
 * A number fills the first 8 bytes, least significant first, and the rest are zero.
 *
 * Return: 0, or -EINVAL.
 */
int dtab_seed_parse(const char *text, __u8 seed[DTAB_SEED_BYTES]);

/**
 * dtab_seed_format() - write a seed as 64 hex digits
 * @seed: the seed
 * @text: gets the digits, as a string
 *
 * Return: @text.
 */
char *dtab_seed_format(const __u8 seed[DTAB_SEED_BYTES], char text[DTAB_SEED_TEXT_BYTES]);

#ifdef __cplusplus
}
#endif

#endif /* _DTAB_FILE_H */
