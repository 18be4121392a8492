// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab shard */
#include <ctype.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../keys/bytes/formats.h"
#include "core/function.h"
#include "parts.h"
#include "run.h"
#include "shard_files.h"

#define MAX_BUCKETS	65536
/* The shards' buffers share this much, but none takes more than the second. */
#define BUFFERS_BYTES	SZ_32M
#define BUFFER_BYTES	SZ_64K

enum { OPT_OUTPUT = OPT_OWN };

static const struct option options[] = {
	RUN_OPTIONS, PARTS_OPTIONS, VALUE_OPTION("output", OPT_OUTPUT), {}
};

static const char help[] =
	"Usage: dtab shard --buckets N --output DIR [OPTION]... [FILE]...\n"
	"  or:  dtab shard --weights LIST --output DIR [OPTION]... [FILE]...\n"
	"Write each row to the file of its key's bucket, from DIR/shard-00000 on. Each\n"
	"starts with the skipped lines and header of the first file, and is named with\n"
	"its extension. No file is overwritten, and a run that fails leaves none. To\n"
	"shard a shard, use another seed or function file. 'dtab plan --for shard' finds\n"
	"the k.\n"
	"\n"
	"  --buckets N      how many files, up to 65536\n"
	"  --weights LIST   instead, a file for each weight, such as 80,10,10\n"
	"  --output DIR     where; it is made if need be\n"
	"\n"
	RUN_HELP;

/**
 * struct sharder - the output
 * @sink: its operations
 * @files: the files
 * @parts: how many, and how keys fall to them
 * @room: the size of each one's buffer
 * @buffers: those, end to end
 * @used: how full each is
 * @spread: where the hashes have fallen
 * @keys: how the rows were read
 * @begun: whether the head is written
 */
struct sharder {
	struct sink sink;
	struct shard_files *files;
	struct parts parts;
	u32 room;
	char *buffers;
	u32 *used;
	struct spread spread;
	const struct key_options *keys;
	bool begun;
};

static void flush(struct sharder *s, u32 bucket)
{
	if (s->used[bucket])
		shard_files_append(s->files, bucket, s->buffers + (size_t)bucket * s->room,
				   s->used[bucket]);
	s->used[bucket] = 0;
}

static void put(struct sharder *s, u32 bucket, const char *bytes, size_t len)
{
	if (len > s->room - s->used[bucket])
		flush(s, bucket);
	if (len > s->room) {
		shard_files_append(s->files, bucket, bytes, len);
		return;
	}
	memcpy(s->buffers + (size_t)bucket * s->room + s->used[bucket], bytes, len);
	s->used[bucket] += len;
}

/* Every line gets an end, so that shards can be joined. */
static void put_row(struct sharder *s, u32 bucket, const char *row, size_t len)
{
	const char *end = key_row_missing_end(s->keys, row, len);

	put(s, bucket, row, len);
	if (*end)
		put(s, bucket, end, strlen(end));
}

static void put_heads(struct sharder *s)
{
	u32 bucket;

	for (bucket = 0; !s->begun && bucket < s->parts.count; bucket++)
		put_row(s, bucket, s->sink.head->text ?: "", s->sink.head->len);
	s->begun = true;
}

static void deal(struct sink *sink, const struct hashed *h)
{
	struct sharder *s = container_of(sink, struct sharder, sink);
	size_t i, len;

	dtab_spread_glance(&s->spread, h->hashes, h->bits, h->batch.count);
	put_heads(s);
	for (i = 0; i < h->batch.count; i++) {
		const char *row = key_batch_row(&h->batch, i, &len);

		put_row(s, part_of(&s->parts, dtab_get(h->hashes, i, h->bits), h->bits), row, len);
	}
}

static void finish(struct sink *sink)
{
	struct sharder *s = container_of(sink, struct sharder, sink);
	u32 bucket;

	put_heads(s);
	for (bucket = 0; bucket < s->parts.count; bucket++)
		flush(s, bucket);
	shard_files_commit(s->files);
}

static void abandon(struct sink *sink)
{
	shard_files_abandon();
}

/* A pipe cannot be read twice, so for one the name must tell. */
static bool is_packed_file(const char *path)
{
	char start[4];
	struct stat st;
	ssize_t len;
	int fd;

	if (stat(path, &st) || !S_ISREG(st.st_mode))
		return true;
	fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	len = read(fd, start, sizeof(start));
	close(fd);
	return len > 0 && is_packed(start, len);
}

/* Such as ".csv", or empty. Shards of text are not packed, so "a.csv.gz" gives that too. */
static const char *extension_of(const char *path, const struct key_options *o,
				char buf[SHARD_EXTENSION_BYTES])
{
	static const char *const packed[] = { ".gz", ".gzip", ".zst", ".zstd", NULL };
	struct span name = span_of(path ?: "");
	const char *dot = strrchr(name.start, '.'), *p;

	if (dot && !key_binary_size(o->format) && text_is_one_of(span_of(dot), packed) &&
	    is_packed_file(path)) {
		name.end = dot;
		dot = memrchr(name.start, '.', span_length(name));
	}
	if (!dot || dot == path || dot[-1] == '/' || name.end - dot >= SHARD_EXTENSION_BYTES)
		return "";
	for (p = dot + 1; isalnum((u8)*p); p++)
		;
	if (p < name.end || !isalpha((u8)dot[1]))
		return "";
	*(char *)mempcpy(buf, dot, name.end - dot) = 0;
	return buf;
}

static int shard(struct sharder *s, struct run *run, const char *output, const char *first_path)
{
	const u32 count = s->parts.count;
	char extension[SHARD_EXTENSION_BYTES];
	int status = EXIT_FAILURE;

	parts_warn(&s->parts, &run->hasher.info);
	s->room = min_t(u32, BUFFERS_BYTES / count, BUFFER_BYTES);
	s->buffers = cmd_alloc(count, s->room);
	s->used = cmd_alloc(count, sizeof(*s->used));
	s->files = shard_files_create(output, count,
				      extension_of(first_path, s->keys, extension));
	if (s->files) {
		status = run_into(run, &s->sink, "sharding");
		warn_if_picked(dtab_picked_for_shards(&s->spread, parts_fineness(&s->parts)));
	} else {
		run_close(run);
	}
	free(s->used);
	free(s->buffers);
	return status;
}

int cmd_shard(int argc, char **argv)
{
	struct sharder s = { { 0, NULL, deal, finish, abandon } };
	struct run run = { .keys = { .keep_rows = true, .copying = true } };
	const char *output = NULL;
	int opt, status;

	while ((opt = next_option(argc, argv, FUNCTION_LETTERS, options, help)) != -1) {
		if (opt == OPT_OUTPUT)
			output = optarg;
		else if (!parts_option(&s.parts, opt, optarg, MAX_BUCKETS))
			run_option(&run, opt, optarg);
	}
	if (!s.parts.count || !output || !*output)
		cmd_usage_error("shard needs --buckets and --output, or --weights and --output");
	s.keys = &run.keys;
	status = run_open(&run, argc, argv) ?: shard(&s, &run, output, argv[optind]);
	parts_free(&s.parts);
	return status;
}
