// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The column behind dtab.fields(). It joins typed columns row by row into the keys
 * that the command makes with --field, and by the same code. It holds only a few at a time.
 */
#include "column.h"

#include "tools/lib/keys/types.h"

/* A run ends with the key that brings it to this length. */
#define RUN_BYTES	SZ_64K

/* While the rows are checked, other threads get a turn after so many. */
#define TURN_ROWS	16384

/* The last key of a run may take this much before it is found to be too long. */
#define KEY_ROOM	(2 * KEY_MAX_LINE + 2 * KEY_TYPE_BYTES)

#define TOO_LONG	"takes its key over the limit of 1 MiB"

/**
 * struct field - one of the columns
 * @column: its values
 * @type: what they are
 * @run: those that were read last
 * @next: the index in @run of the next row's value
 */
struct field {
	struct column *column;
	enum key_type type;
	struct run run;
	size_t next;
};

/**
 * struct fields - a column of keys
 * @base: what all columns have
 * @field: the columns that they are made from
 * @nr_fields: how many
 * @spaced: the first column in which a text had a space at an end, or %NULL
 * @spaced_row: the row of that text
 * @keys: the current run
 * @bytes: room for its bytes
 * @text: room for one value, with the padding that the parsers need
 */
struct fields {
	struct column base;
	struct field field[KEY_MAX_FIELDS];
	u32 nr_fields;
	const struct field *spaced;
	size_t spaced_row;
	struct dtab_string keys[RUN_VALUES];
	char *bytes, *text;
};

static char *blame(const struct field *field, PyObject *type, const char *fault,
		   struct unlocked *u)
{
	column_blame(field->column, field->run.row + field->next, type, fault, u);
	return NULL;
}

/* The command hashes every line end within a column as LF. */
static char *put_text(char *out, struct span text)
{
	const char *cr;

	while ((cr = memchr(text.start, '\r', span_length(text)))) {
		out = mempcpy(out, text.start, cr - text.start);
		text.start = cr + 1;
		if (text.start == text.end || *text.start != '\n')
			*out++ = '\n';
	}
	return mempcpy(out, text.start, span_length(text));
}

static char *put_parsed(struct fields *f, enum key_type type, struct span text, char *out)
{
	char *end = mempcpy(f->text, text.start, span_length(text));

	memset(end, 0, TEXT_PADDING);
	return key_encode_value(type, key_unwrap((struct span){ f->text, end }), out);
}

/* No spelling of a UUID or a MAC address is as short as its bytes, so these are not text. */
static bool is_raw(const struct field *field, size_t len)
{
	return !field->run.is_text &&
	       ((field->type == TYPE_UUID && len == 16) || (field->type == TYPE_MAC && len == 6));
}

static char *put_string(struct fields *f, const struct field *field, char *out, struct unlocked *u)
{
	const struct dtab_string *s = &field->run.strings[field->next];
	const char *data = s->len ? s->data : "";
	const struct span text = { data, data + s->len };
	char *start = key_string_start(out, f->nr_fields), *end;

	if (s->len > KEY_MAX_LINE)
		return blame(field, PyExc_ValueError, TOO_LONG, u);
	if (field->type == TYPE_TEXT) {
		if (!f->spaced && s->len && (*text.start == ' ' || text.end[-1] == ' ')) {
			f->spaced = field;
			f->spaced_row = field->run.row + field->next;
		}
		return key_string_finish(out, f->nr_fields, put_text(start, text));
	}
	if (is_raw(field, s->len))
		return mempcpy(out, data, s->len);
	if (field->type == TYPE_HEX)
		end = key_string_finish(out, f->nr_fields, put_parsed(f, TYPE_HEX, text, start));
	else
		end = put_parsed(f, field->type, text, out);
	return end ?: blame(field, PyExc_ValueError, key_misfit(field->type), u);
}

static char *put_number(const struct field *field, char *out, struct unlocked *u)
{
	const u64 value = run_number(&field->run, field->next);
	const bool negative = field->run.is_signed && (s64)value < 0;

	if (!key_type_is_integer(field->type))
		return blame(field, PyExc_TypeError,
			     "is an int; give it as text, or name a type such as u64", u);
	return key_encode_integer(field->type, negative ? -value : value, negative, out) ?:
	       blame(field, PyExc_ValueError, key_misfit(field->type), u);
}

static int refill(struct field *field, struct unlocked *u)
{
	field->next = 0;
	if (!column_read(field->column, RUN_VALUES, &field->run, u))
		return 0;
	if (!PyErr_ExceptionMatches(PyExc_UnicodeEncodeError))
		return -1;
	/* That error names no row. The run has ended just before it. */
	PyErr_Clear();
	return column_blame(field->column, field->run.row + field->run.n, PyExc_ValueError,
			    "has a lone surrogate, which UTF-8 cannot hold", u);
}

/* Returns 1 if every column has a value for the next row, 0 if none has, or else -1. */
static int next_row(struct fields *f, struct unlocked *u)
{
	struct field *field, *ended = NULL;
	bool some = false;

	for (field = f->field; field < f->field + f->nr_fields; field++) {
		if (field->next == field->run.n && refill(field, u))
			return -1;
		if (field->run.n)
			some = true;
		else
			ended = field;
	}
	if (some && ended)
		return column_blame(ended->column, ended->column->row, PyExc_ValueError,
				    "does not exist, but another column has that row", u);
	return some;
}

/* Puts the next row's key at @start. Returns its end, or NULL with an exception. */
static char *put_key(struct fields *f, char *start, struct unlocked *u)
{
	struct field *field;
	char *out = start;

	for (field = f->field; field < f->field + f->nr_fields; field++) {
		out = field->run.strings ? put_string(f, field, out, u) : put_number(field, out, u);
		if (!out)
			return NULL;
		if (out - start > KEY_MAX_LINE)
			return blame(field, PyExc_ValueError, TOO_LONG, u);
		field->next++;
	}
	return out;
}

static int fields_read(struct column *c, size_t most, struct run *run, struct unlocked *u)
{
	struct fields *f = container_of(c, struct fields, base);
	char *out = f->bytes, *end;
	int more;

	run->strings = f->keys;
	while (run->n < min_t(size_t, most, RUN_VALUES) && out - f->bytes < RUN_BYTES) {
		more = next_row(f, u);
		if (more <= 0)
			return more;
		end = put_key(f, out, u);
		if (!end)
			return -1;
		f->keys[run->n++] = (struct dtab_string){ out, end - out };
		run->bytes += end - out;
		out = end;
	}
	return 0;
}

static void fields_close(struct column *c)
{
	struct fields *f = container_of(c, struct fields, base);

	while (f->nr_fields)
		Py_DECREF(f->field[--f->nr_fields].column);
	free(f->bytes);
	free(f->text);
}

static const struct column_ops fields_ops = { fields_read, fields_close };

static int add_field(struct fields *f, PyObject *pair)
{
	struct field *field = &f->field[f->nr_fields];
	const char *name;
	Py_ssize_t len;
	int type;

	if (!PyArg_Parse(pair, "(O&s#)", as_column, &field->column, &name, &len))
		return -1;
	type = key_type_named(name, len);
	if (type < 0) {
		PyErr_Format(PyExc_ValueError, "there is no type '%s'; choose " KEY_TYPE_NAMES,
			     name);
		return -1;
	}
	field->type = type;
	Py_INCREF(field->column);
	f->nr_fields++;
	return 0;
}

static PyObject *join_fields(PyObject *module, PyObject *args)
{
	PyObject *pairs, *noun;
	struct fields *f;
	Py_ssize_t i;
	int err = 0;

	if (!PyArg_ParseTuple(args, "O!U", &PyTuple_Type, &pairs, &noun))
		return NULL;
	if (PyTuple_GET_SIZE(pairs) < 1 || PyTuple_GET_SIZE(pairs) > KEY_MAX_FIELDS)
		return PyErr_Format(PyExc_ValueError, "a key has from 1 to %d columns",
				    KEY_MAX_FIELDS);
	f = column_new(&fields_ops, sizeof(*f), noun);
	if (!f)
		return NULL;
	f->bytes = malloc(RUN_BYTES + KEY_ROOM);
	f->text = malloc(KEY_MAX_LINE + TEXT_PADDING);
	if (!f->bytes || !f->text) {
		PyErr_NoMemory();
		err = -1;
	}
	for (i = 0; !err && i < PyTuple_GET_SIZE(pairs); i++)
		err = add_field(f, PyTuple_GET_ITEM(pairs, i));
	if (err)
		Py_CLEAR(f);
	return (PyObject *)f;
}

/* Reads a column of join_fields() to its end. */
static PyObject *check_fields(PyObject *module, PyObject *keys)
{
	struct unlocked u = {};
	struct column *c;
	struct fields *f;
	struct run run;
	int err;

	if (!as_column(keys, &c))
		return NULL;
	if (c->ops != &fields_ops)
		return PyErr_Format(PyExc_TypeError, "a column of fields is needed");
	do {
		err = column_read(c, RUN_VALUES, &run, &u) ?:
		      u.thread ? unlocked_poll(&u) : PyErr_CheckSignals();
		if (!err && !u.thread)
			u = unlocked_begin(run.row % TURN_ROWS + run.n >= TURN_ROWS);
	} while (!err && run.n);
	unlocked_end(&u);
	if (err)
		return NULL;
	f = container_of(c, struct fields, base);
	if (!f->spaced)
		Py_RETURN_NONE;
	return Py_BuildValue("On", f->spaced->column->noun, (Py_ssize_t)f->spaced_row);
}

PyMethodDef fields_calls[] = {
	{ "join_fields", join_fields, METH_VARARGS },
	{ "check_fields", check_fields, METH_O },
	{}
};
