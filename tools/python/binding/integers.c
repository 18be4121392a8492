// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Arrays of integers, whatever their width, byte order, alignment and strides. */
#include "column.h"

/**
 * struct integers - the column, which is read in C order
 * @column: what all kinds have
 * @view: the array's buffer
 * @count: how many integers it has
 * @is_signed: whether they have a sign
 * @swapped: whether their byte order is not this machine's
 * @contiguous: whether each follows the one before in memory
 * @values: room for a run, or %NULL if the array is used in place
 */
struct integers {
	struct column column;
	Py_buffer view;
	size_t count;
	bool is_signed, swapped, contiguous;
	u64 *values;
};

/* The width comes from the item size, since that of a letter depends on the prefix. */
static bool read_format(struct integers *a)
{
	const char *format = a->view.format ?: "B";
	const size_t size = a->view.itemsize;

	a->swapped = *format && strchr(PY_LITTLE_ENDIAN ? ">!" : "<", *format);
	format += *format && strchr("@=<>!^", *format);
	if (!*format || format[1] || !strchr("bhilqnBHILQN", *format))
		return false;
	a->is_signed = strchr("bhilqn", *format);
	return size == 1 || size == 2 || size == 4 || size == 8;
}

static __always_inline u64 load(const void *at, size_t size, bool swapped)
{
	u64 u8bytes;
	u32 u4bytes;
	u16 u2bytes;

	switch (size) {
	case 1:
		return *(const u8 *)at;
	case 2:
		memcpy(&u2bytes, at, size);
		return swapped ? __builtin_bswap16(u2bytes) : u2bytes;
	case 4:
		memcpy(&u4bytes, at, size);
		return swapped ? __builtin_bswap32(u4bytes) : u4bytes;
	default:
		memcpy(&u8bytes, at, size);
		return swapped ? __builtin_bswap64(u8bytes) : u8bytes;
	}
}

static __always_inline void read_sized(const struct integers *a, const void *at, ssize_t stride,
				       size_t n, u64 *values, size_t size)
{
	const u64 sign = a->is_signed ? BIT_ULL(8 * size - 1) : 0;
	const bool swapped = a->swapped;
	size_t i;

	for (i = 0; i < n; i++, at += stride)
		values[i] = (load(at, size, swapped) ^ sign) - sign;
}

static void read_row(const struct integers *a, const void *at, ssize_t stride, size_t n,
		     u64 *values)
{
	if (a->view.itemsize == 1)
		read_sized(a, at, stride, n, values, 1);
	else if (a->view.itemsize == 2)
		read_sized(a, at, stride, n, values, 2);
	else if (a->view.itemsize == 4)
		read_sized(a, at, stride, n, values, 4);
	else
		read_sized(a, at, stride, n, values, 8);
}

static void widen(const struct integers *a, size_t first, size_t n, u64 *values)
{
	const Py_ssize_t *shape = a->view.shape, *strides = a->view.strides;
	const int last = a->view.ndim - 1;
	Py_ssize_t index[PyBUF_MAX_NDIM];
	const void *at;
	size_t count;
	int d;

	if (a->contiguous) {
		read_row(a, a->view.buf + first * a->view.itemsize, a->view.itemsize, n, values);
		return;
	}
	for (d = last; d >= 0; first /= shape[d--])
		index[d] = first % shape[d];
	for (; n; n -= count, values += count) {
		for (at = a->view.buf, d = 0; d <= last; d++)
			at += index[d] * strides[d];
		count = min_t(size_t, n, shape[last] - index[last]);
		read_row(a, at, strides[last], count, values);

		/* The indices go on to the next row as an odometer's wheels do. */
		index[last] = 0;
		for (d = last - 1; d >= 0 && ++index[d] == shape[d]; d--)
			index[d] = 0;
	}
}

static int integers_read(struct column *c, size_t most, struct run *run, struct unlocked *u)
{
	const struct integers *a = container_of(c, struct integers, column);

	run->n = min(most, a->count - run->row);
	run->is_signed = a->is_signed;
	if (!run->n)
		return 0;
	if (a->values) {
		run->n = min_t(size_t, run->n, RUN_VALUES);
		widen(a, run->row, run->n, a->values);
		run->numbers = a->values;
		run->bits = 64;
	} else {
		run->numbers = a->view.buf + run->row * a->view.itemsize;
		run->bits = 8 * a->view.itemsize;
	}
	return 0;
}

static void integers_close(struct column *c)
{
	struct integers *a = container_of(c, struct integers, column);

	PyBuffer_Release(&a->view);
	PyMem_Free(a->values);
}

static int integers_open(struct integers *a, PyObject *array)
{
	size_t size;

	if (PyObject_GetBuffer(array, &a->view, PyBUF_RECORDS_RO))
		return -1;
	if (!read_format(a)) {
		PyErr_Format(PyExc_TypeError, "an array must hold integers, not the format '%s'",
			     a->view.format);
		return -1;
	}
	size = a->view.itemsize;
	a->count = a->view.len / size;
	a->contiguous = PyBuffer_IsContiguous(&a->view, 'C');
	if (a->contiguous && !a->swapped && size >= 4 && !((uintptr_t)a->view.buf % size))
		return 0;
	a->values = PyMem_New(u64, min_t(size_t, a->count, RUN_VALUES));
	if (!a->values)
		PyErr_NoMemory();
	return a->values ? 0 : -1;
}

PyObject *integers_column(PyObject *module, PyObject *args)
{
	static const struct column_ops ops = { integers_read, integers_close };
	PyObject *array, *noun;
	struct integers *a;

	if (!PyArg_ParseTuple(args, "OU", &array, &noun))
		return NULL;
	a = column_new(&ops, sizeof(*a), noun);
	if (a && integers_open(a, array))
		Py_CLEAR(a);
	return (PyObject *)a;
}
