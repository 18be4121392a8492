// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The Python package's reader of Arrow's C data interface, on columns that are built here.
 * Each buffer has exactly its size and is freed on release, so ASan sees any stray read.
 */
#include <endian.h>

#include "tools/python/binding/arrow.c"
#include "tools/python/binding/arrow_types.c"
#include "tap.h"

#define MAX_CHUNKS	4
#define MAX_ROWS	(3 * RUN_VALUES)
#define MAX_LEN		30
/* A stream reports a positive errno. */
#define FAILURE		EIO
#define NO_NULL		SIZE_MAX

static const char * const formats[] = {
	"c", "C", "s", "S", "i", "I", "l", "L", "u", "U", "z", "Z", "vu", "vz", "w:0", "w:5", "w:16"
};

/* The formats of integers come first. */
#define INDEX_FORMATS	8

static u64 state;
/* The structures that were made and not yet released. */
static long alive;

/* A value of either kind. Each row has one, and the format decides what is stored of it. */
struct value {
	u64 number;
	char bytes[MAX_LEN];
	size_t len;
	bool null;
};

/* The memory of one array. */
struct blocks {
	void *all[8];
	size_t count;
	const void *buffers[5];
	struct arrow_array dictionary;
};

/* A column, with the values that it should give. The stream fails at the chunk @fails_at. */
struct sample {
	struct arrow_schema schema, dictionary;
	struct arrow_array chunks[MAX_CHUNKS];
	size_t nr_chunks, given, fails_at, rows;
	struct value values[MAX_CHUNKS * MAX_ROWS];
};

static struct sample sample;

static size_t below(size_t n)
{
	return tap_random(&state) % n;
}

/* Returns zeroed memory, which is sometimes not aligned. */
static void *block(struct blocks *b, size_t size)
{
	const size_t skew = below(4) ? 0 : 1;

	b->all[b->count] = calloc(1, size + skew);
	return b->all[b->count++] + skew;
}

static void release_array(struct arrow_array *a)
{
	struct blocks *b = a->private_data;

	if (b->dictionary.release)
		b->dictionary.release(&b->dictionary);
	while (b->count)
		free(b->all[--b->count]);
	free(b);
	a->release = NULL;
	alive--;
}

static void release_schema(struct arrow_schema *schema)
{
	schema->release = NULL;
	alive--;
}

/* The bytes of an integer of this format, or 0. */
static size_t integer_width(const char *format)
{
	const char *letters = "cCsSiIlL", *at = strchr(letters, *format);

	return at ? 1 << (at - letters) / 2 : 0;
}

static void put(void *buffer, size_t i, size_t width, u64 value)
{
	const size_t skipped = htobe16(1) == 1 ? 8 - width : 0;

	memcpy(buffer + i * width, (char *)&value + skipped, width);
}

static struct value draw(const char *format)
{
	const size_t unused = 64 - 8 * (integer_width(format) ?: 8);
	struct value v = { tap_random(&state) << unused };
	size_t i;

	v.number = *format >= 'a' ? (u64)((s64)v.number >> unused) : v.number >> unused;
	v.len = *format == 'w' ? strtoul(format + 2, NULL, 10) : below(MAX_LEN);
	for (i = 0; i < v.len; i++)
		v.bytes[i] = below(4) * 85;
	return v;
}

static void store_offsets(struct blocks *b, const struct value *v, size_t n, size_t width)
{
	void *offsets = block(b, (n + 1) * width), *bytes;
	size_t i, end = 0;

	for (i = 0; i < n; i++)
		put(offsets, i + 1, width, end += v[i].len);
	bytes = end ? block(b, end) : NULL;
	for (i = 0, end = 0; bytes && i < n; end += v[i++].len)
		memcpy(bytes + end, v[i].bytes, v[i].len);
	b->buffers[1] = offsets;
	b->buffers[2] = bytes;
}

/* The long strings of even rows go into one buffer, and those of odd rows into another. */
static void store_views(struct blocks *b, const struct value *v, size_t n)
{
	void *views = block(b, 16 * n), *sizes = block(b, 16), *bytes[2];
	size_t i, ends[2] = {};

	for (i = 0; i < n; i++)
		ends[i % 2] += v[i].len > 12 ? v[i].len : 0;
	for (i = 0; i < 2; i++) {
		put(sizes, i, 8, ends[i]);
		bytes[i] = block(b, ends[i]);
		b->buffers[2 + i] = bytes[i];
	}
	for (i = 0; i < n; i++) {
		put(views, 4 * i, 4, v[i].len);
		memcpy(views + 16 * i + 4, v[i].bytes, v[i].len > 12 ? 4 : v[i].len);
		if (v[i].len <= 12)
			continue;
		ends[i % 2] -= v[i].len;
		memcpy(bytes[i % 2] + ends[i % 2], v[i].bytes, v[i].len);
		put(views, 4 * i + 2, 4, i % 2);
		put(views, 4 * i + 3, 4, ends[i % 2]);
	}
	b->buffers[1] = views;
	b->buffers[4] = sizes;
}

static void store_plain(struct blocks *b, const struct value *v, size_t n, const char *format)
{
	const size_t width = integer_width(format) ?: strtoul(format + 2, NULL, 10);
	void *rows = width ? block(b, n * width) : NULL;
	size_t i;

	for (i = 0; rows && i < n; i++) {
		if (*format == 'w')
			memcpy(rows + i * width, v[i].bytes, width);
		else
			put(rows, i, width, v[i].number);
	}
	b->buffers[1] = rows;
}

/* Makes a slice of a longer array, whose other rows are null. */
static struct arrow_array make_array(const char *format, const struct value *values, size_t n)
{
	const size_t before = below(2) * below(20), total = before + n + below(2);
	struct value *v = calloc(total + 1, sizeof(*v));
	struct blocks *b = calloc(1, sizeof(*b));
	struct arrow_array a = { n, 0, before, 2, 0, b->buffers, NULL, NULL, release_array, b };
	u8 *bits = block(b, (total + 7) / 8);
	size_t i;

	for (i = 0; i < total; i++) {
		v[i] = i - before < n ? values[i - before] : draw(format);
		if (i - before < n && v[i].null)
			a.null_count++;
		else if (i - before < n)
			bits[i / 8] |= 1 << i % 8;
	}
	b->buffers[0] = a.null_count || below(2) ? bits : NULL;
	if (!below(3))
		a.null_count = -1;
	if (*format == 'v') {
		store_views(b, v, total);
		a.n_buffers = 5;
	} else if (strchr("uzUZ", *format)) {
		store_offsets(b, v, total, *format >= 'a' ? 4 : 8);
		a.n_buffers = 3;
	} else {
		store_plain(b, v, total, format);
	}
	free(v);
	alive++;
	return a;
}

/* The dictionary's first value is null, and is used only if row @null is null through it. */
static struct arrow_array make_encoded(const char *index, const char *format, struct value *values,
				       size_t n, size_t null)
{
	static struct value indices[MAX_ROWS];
	struct value words[100];
	struct arrow_array a;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(words); i++)
		words[i] = draw(format);
	words[0].null = true;
	for (i = 0; i < n; i++) {
		indices[i] = (struct value){ 1 + below(ARRAY_SIZE(words) - 1) };
		values[i] = words[indices[i].number];
	}
	if (null < n)
		indices[null] = below(2) ? (struct value){} : (struct value){ 120, .null = true };
	a = make_array(index, indices, n);
	a.dictionary = &((struct blocks *)a.private_data)->dictionary;
	*a.dictionary = make_array(format, words, ARRAY_SIZE(words));
	return a;
}

/* Starts the sample anew. @index is the format of a dictionary's indices, or %NULL. */
static void start(const char *format, const char *index)
{
	sample.dictionary = (struct arrow_schema){ format, .release = release_schema };
	sample.schema = sample.dictionary;
	if (index) {
		sample.schema.format = index;
		sample.schema.dictionary = &sample.dictionary;
	}
	sample.nr_chunks = 0;
	sample.given = 0;
	sample.rows = 0;
	sample.fails_at = SIZE_MAX;
}

/* @null is the index of a null row in the whole column. */
static struct arrow_array *add_chunk(size_t n, size_t null)
{
	struct arrow_array *a = &sample.chunks[sample.nr_chunks++];
	struct value *values = sample.values + sample.rows;
	const char *format = sample.dictionary.format;
	size_t i;

	for (i = 0; i < n; i++) {
		values[i] = draw(format);
		values[i].null = sample.rows + i == null;
	}
	if (sample.schema.dictionary)
		*a = make_encoded(sample.schema.format, format, values, n, null - sample.rows);
	else
		*a = make_array(format, values, n);
	sample.rows += n;
	return a;
}

static int get_schema(struct arrow_stream *stream, struct arrow_schema *schema)
{
	*schema = sample.schema;
	alive += !!schema->release;
	return 0;
}

static int get_no_schema(struct arrow_stream *stream, struct arrow_schema *schema)
{
	return FAILURE;
}

static int get_next(struct arrow_stream *stream, struct arrow_array *array)
{
	if (sample.given == sample.fails_at)
		return FAILURE;
	if (sample.given == sample.nr_chunks)
		array->release = NULL;
	else
		*array = sample.chunks[sample.given++];
	return 0;
}

static const char *get_last_error(struct arrow_stream *stream)
{
	return sample.given ? "the disk is gone" : NULL;
}

static void release_stream(struct arrow_stream *stream)
{
	while (sample.given < sample.nr_chunks)
		release_array(&sample.chunks[sample.given++]);
	stream->release = NULL;
	alive--;
}

static const struct arrow_stream good_stream = {
	get_schema, get_next, get_last_error, release_stream
};

static bool is_right(const struct run *run, const struct value *v)
{
	const char *format = sample.dictionary.format;
	u64 bytes = 0;
	size_t i;

	if (!run->strings == !integer_width(format))
		return false;
	for (i = 0; i < run->n; i++, v++) {
		if (!run->strings && run_number(run, i) != v->number)
			return false;
		if (run->strings &&
		    (run->strings[i].len != v->len ||
		     memcmp(run->strings[i].data, v->bytes, v->len)))
			return false;
		bytes += run->strings ? v->len : 0;
	}
	return bytes == run->bytes && (run->strings ? run->is_text == !!strpbrk(format, "uU") :
						      run->is_signed == (*format >= 'a'));
}

/*
 * Whether the sample gives its first @rows values, then this fault with a text that has
 * @words in it, and whether all is released once. Without a @stream, it is read as an array.
 */
static bool gives(const struct arrow_stream *stream, size_t rows, enum arrow_fault expected,
		  const char *words)
{
	struct arrow_reader *r = calloc(1, sizeof(*r));
	struct arrow_stream own = stream ? *stream : good_stream;
	enum arrow_fault fault;
	bool right;
	size_t row = 0;

	alive += stream ? !!own.release : !!sample.schema.release;
	fault = stream ? arrow_open_stream(r, &own) :
			 arrow_open_array(r, &sample.schema, sample.chunks);
	right = stream ? !own.release : !sample.schema.release && !sample.chunks->release;
	while (!fault) {
		const size_t most = below(2) ? SIZE_MAX : 1 + below(300);
		struct run run = {};

		fault = arrow_read(r, most, &run);
		if (fault || !run.n)
			break;
		right &= run.n <= most && is_right(&run, sample.values + row);
		row += run.n;
	}
	arrow_close(r);
	right &= fault == expected && row == rows && strstr(r->why, words) && !alive;
	if (!right)
		printf("# fault %d after %zu rows, %ld alive: %s\n", fault, row, alive, r->why);
	free(r);
	alive = 0;
	return right;
}

static bool reads_at_random(const char *format, const char *index)
{
	const bool streamed = below(2);
	const size_t chunks = streamed ? below(MAX_CHUNKS + 1) : 1;
	const size_t most = below(8) ? 40 : MAX_ROWS, null = below(2) ? below(most) : NO_NULL;

	start(format, index);
	while (sample.nr_chunks < chunks)
		add_chunk(below(5) ? below(most) : 0, null);
	return gives(streamed ? &good_stream : NULL, min(null, sample.rows),
		     null < sample.rows ? ARROW_MISSING : ARROW_OK, "");
}

static void test_values(void)
{
	size_t i, round;
	bool right;

	for (i = 0; i < ARRAY_SIZE(formats); i++) {
		for (right = true, round = 0; round < 64; round++)
			right &= reads_at_random(formats[i], NULL) &&
				 reads_at_random(formats[i], formats[round % INDEX_FORMATS]);
		tap_ok(right, "%s, plain and in dictionaries, in slices and chunks", formats[i]);
	}
	start("l", NULL);
	add_chunk(3, NO_NULL);
	sample.schema.format = "n";
	tap_ok(gives(NULL, 0, ARROW_MISSING, ""), "the type null has only missing values");
}

static char *put_text(char *at, const char *text)
{
	put(at, 0, 4, strlen(text));
	return mempcpy(at + 4, text, strlen(text));
}

static const char *metadata_for(const char *name)
{
	static char metadata[100];
	char *at = put_text(put_text(metadata + 4, "other"), "pair");

	put(metadata, 0, 4, 2);
	put_text(put_text(at, "ARROW:extension:name"), name);
	return metadata;
}

static void test_types(void)
{
	static const char * const names[][2] = {
		{ "b", "bool" }, { "g", "float64" }, { "d:9,2", "decimal" }, { "tdD", "date" },
		{ "tsu:UTC", "timestamp" }, { "tDs", "duration" }, { "+l", "list" },
		{ "+w:2", "fixed_size_list" }, { "+r", "run_end_encoded" }, { "+s", "dtab.fields" },
		{ "lx", "'lx'" }, { "", "''" },
	};
	size_t i;

	for (i = 0; i < 2 * ARRAY_SIZE(names); i++) {
		start(names[i / 2][0], i % 2 ? "i" : NULL);
		tap_ok(gives(&good_stream, 0, ARROW_REFUSED, names[i / 2][1]), "'%s' is refused%s",
		       names[i / 2][0], i % 2 ? " in a dictionary" : "");
	}
	start("w:16", NULL);
	add_chunk(9, NO_NULL);
	sample.schema.metadata = metadata_for("arrow.uuid");
	tap_ok(gives(NULL, 9, ARROW_OK, ""), "a UUID is its bytes");
	start("c", NULL);
	add_chunk(9, NO_NULL);
	sample.schema.metadata = metadata_for("arrow.bool8");
	tap_ok(gives(NULL, 0, ARROW_REFUSED, "arrow.bool8"), "a bool in an integer is refused");
}

/* Sets word @i of a buffer, counted from the array's first row of @per_row words. */
static void poke(struct arrow_array *a, size_t per_row, size_t i, size_t width, s64 value)
{
	put((void *)a->buffers[1], a->offset * per_row + i, width, value);
}

static void poke_view(struct arrow_array *a, s32 len, s32 buffer, s32 offset)
{
	poke(a, 4, 0, 4, len);
	poke(a, 4, 2, 4, buffer);
	poke(a, 4, 3, 4, offset);
}

/* Does @damage to a column whose only chunk is a, and tries it as an array and as a stream. */
#define MALFORMED(format, index, damage) ({						\
	bool right = true;								\
	for (int streamed = 0; streamed < 2; streamed++) {				\
		struct arrow_array *a;							\
		start(format, index);							\
		a = add_chunk(50, NO_NULL);						\
		(void)a, (damage);							\
		right &= gives(streamed ? &good_stream : NULL, 0, ARROW_MALFORMED, "");	\
	}										\
	tap_ok(right, "malformed: %s", #damage);					\
})

static void test_malformed_schemas(void)
{
	MALFORMED("l", NULL, sample.schema.format = NULL);
	MALFORMED("l", NULL, sample.schema.release = NULL);
	MALFORMED("l", NULL, sample.schema.n_children = 1);
	MALFORMED("l", NULL, sample.schema.metadata = "\xff\xff\xff\xff");
	MALFORMED("l", NULL, sample.schema.metadata = "\1\0\0\1\xff\xff\xff\xff");
	MALFORMED("w:5", NULL, sample.schema.format = "w:");
	MALFORMED("w:5", NULL, sample.schema.format = "w:-5");
	MALFORMED("w:5", NULL, sample.schema.format = "w:5x");
	MALFORMED("w:5", NULL, sample.schema.format = "w:4294967301");
	MALFORMED("u", "i", sample.schema.format = "u");
	MALFORMED("u", "i", sample.dictionary.release = NULL);
	MALFORMED("u", "i", sample.schema.dictionary = NULL);
}

static void test_malformed_arrays(void)
{
	MALFORMED("l", NULL, a->length = -1);
	MALFORMED("l", NULL, a->length = INT64_MAX);
	MALFORMED("l", NULL, a->offset = -1);
	MALFORMED("l", NULL, a->offset = INT64_MAX / 8);
	MALFORMED("l", NULL, a->null_count = 51);
	MALFORMED("l", NULL, (a->null_count = 1, a->buffers[0] = NULL));
	MALFORMED("l", NULL, a->n_buffers = 1);
	MALFORMED("l", NULL, a->n_buffers = 3);
	MALFORMED("l", NULL, a->n_children = 1);
	MALFORMED("l", NULL, a->buffers = NULL);
	MALFORMED("l", NULL, a->buffers[1] = NULL);
	MALFORMED("u", NULL, a->buffers[2] = NULL);
	MALFORMED("u", NULL, poke(a, 1, 0, 4, -1));
	MALFORMED("u", NULL, poke(a, 1, 1, 4, -1));
	MALFORMED("U", NULL, poke(a, 1, 1, 8, 50000));
	MALFORMED("vu", NULL, a->n_buffers = 2);
	MALFORMED("vu", NULL, a->buffers[4] = NULL);
	MALFORMED("vu", NULL, (poke_view(a, 13, 0, 0), a->n_buffers = 3));
	MALFORMED("vu", NULL, (poke_view(a, 13, 0, 0), a->buffers[2] = NULL));
	MALFORMED("vu", NULL, poke_view(a, -1, 0, 0));
	MALFORMED("vu", NULL, poke_view(a, 13, 2, 0));
	MALFORMED("vu", NULL, poke_view(a, 13, -1, 0));
	MALFORMED("vu", NULL, poke_view(a, 13, 0, -1));
	MALFORMED("vu", NULL, poke_view(a, INT32_MAX, 0, INT32_MAX));
	MALFORMED("u", "c", poke(a, 1, 0, 1, -1));
	MALFORMED("u", "c", poke(a, 1, 0, 1, 100));
	MALFORMED("u", "c", a->dictionary = NULL);
	MALFORMED("u", "c", a->dictionary->n_buffers = 2);
	MALFORMED("u", "c", release_array(a->dictionary));

	start("l", NULL);
	release_array(add_chunk(5, NO_NULL));
	tap_ok(gives(NULL, 0, ARROW_MALFORMED, "released"), "an array that was released");
}

static void test_streams(void)
{
	struct arrow_stream s = good_stream;

	start("u", NULL);
	add_chunk(5, NO_NULL);
	add_chunk(5, NO_NULL);
	sample.fails_at = 1;
	tap_ok(gives(&s, 5, ARROW_FAILED, "the disk is gone"), "a stream that fails midway");
	start("u", NULL);
	add_chunk(5, NO_NULL);
	add_chunk(5, NO_NULL)->n_buffers = 2;
	tap_ok(gives(&s, 5, ARROW_MALFORMED, "buffers"), "a later chunk is checked too");
	start("u", NULL);
	s.get_schema = get_no_schema;
	tap_ok(gives(&s, 0, ARROW_FAILED, strerror(FAILURE)), "a stream that gives no message");
	s.get_next = NULL;
	tap_ok(gives(&s, 0, ARROW_MALFORMED, "callback"), "a stream that lacks a callback");
	s = good_stream;
	s.release = NULL;
	tap_ok(gives(&s, 0, ARROW_MALFORMED, "released"), "a stream that was released");
}

int main(void)
{
	test_values();
	test_types();
	test_malformed_schemas();
	test_malformed_arrays();
	test_streams();
	return tap_done();
}
