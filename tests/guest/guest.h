/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the guest tests share. A helper that returns int gives 0 or a positive errno. */
#ifndef _DTAB_GUEST_H
#define _DTAB_GUEST_H

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>
#include <unistd.h>
#include <dtab/ioctl.h>

#include "probe/probe.h"

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof((a)[0]))
#define KIB		1024LL
#define MIB		(1024 * KIB)
#define GIB		(1024 * MIB)
#define PAGE		4096

#define SYSFS		"/sys/class/misc/dtab/"
#define PARAMETERS	"/sys/module/dtab/parameters/"

#define printf_like(text, args)	__attribute__((__format__(__printf__, text, args)))

/* TAP, counted across the files of a program. main() ends with done(). */
bool ok(bool passed, const char *name, ...) printf_like(2, 3);
bool is(long long got, long long want, const char *name, ...) printf_like(3, 4);
int done(void);

/* For the set-up of a test: if it fails, nothing after it means anything. */
#define must(condition)	((condition) ? (void)0 : bail_out(__FILE__, __LINE__, #condition))
void bail_out(const char *file, int line, const char *condition) __attribute__((__noreturn__));

/* Whether the guest was booted with DTAB_FULL=1, which asks for the long form. */
bool full_size(void);
double now(void);

/* The text lasts until this thread's next call. */
const char *read_text(const char *path);
long long read_number(const char *path);
/* The number after @key, in a file of "key number" lines. */
long long read_field(const char *path, const char *key);
void write_text(const char *path, const char *format, ...) printf_like(2, 3);

#define stat_of(name)	read_number(SYSFS "stats/" name)

/* Memory that is neither free nor userspace's. */
long long kernel_bytes(void);
/* The same without the slab caches, which KASAN's quarantine keeps growing. */
long long kernel_page_bytes(void);

/* Runs @body in a child. Its result is 0, an errno, or 128 plus the fatal signal. */
pid_t spawn(int (*body)(const void *arg), const void *arg);
int reap(pid_t child);

void run_on(int cpu);
void *map(size_t bytes);

int load(const char *module, const char *parameters);
int unload(const char *module);

int call(int fd, unsigned long command, const void *arg);
int dev_open(void);
int dev_create(int fd, const struct dtab_params *params);
/* A new descriptor with that function. */
int dev_with(const struct dtab_params *params);
struct dtab_info dev_info(int fd, uint32_t key_bits);
int dev_hash(int fd, const struct dtab_info *info, const void *keys, void *hashes, size_t n);
int dev_hash_bytes(int fd, const struct dtab_info *info, const void *data, const uint64_t *lengths,
		   void *hashes, size_t n);
uint64_t dev_one(int fd, const struct dtab_info *info, uint64_t key);

int dev_publish(int fd, uint32_t slot, const struct dtab_params *params);
int dev_unpublish(int fd, uint32_t slot);

/* Element @i of an array of @bits-bit numbers, at any alignment. */
uint64_t get(const void *array, size_t i, uint32_t bits);
void put(void *array, size_t i, uint32_t bits, uint64_t value);
uint64_t test_key(size_t i, uint32_t bits);

int probe_open(void);
/* The kernel API's values at test_key(): of @params or, if that is NULL, the exported ones. */
int probe_hash(const struct dtab_params *params, uint32_t key_bits, struct probe_hash *result);

#endif /* _DTAB_GUEST_H */
