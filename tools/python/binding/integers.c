// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Arrays of integers, whatever their width, byte order, alignment and strides. */
#include "binding.h"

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

int integers_open(struct integers *a, PyObject *array)
{
	if (PyObject_GetBuffer(array, &a->view, PyBUF_RECORDS_RO))
		return -1;
	if (!read_format(a)) {
		PyErr_Format(PyExc_TypeError, "an array must hold integers, not the format '%s'",
			     a->view.format);
		PyBuffer_Release(&a->view);
		return -1;
	}
	a->count = a->view.len / a->view.itemsize;
	a->contiguous = PyBuffer_IsContiguous(&a->view, 'C');
	return 0;
}

const void *integers_in_place(const struct integers *a, size_t first, u32 bits)
{
	const size_t size = a->view.itemsize;

	if (!a->contiguous || a->swapped || size * 8 != bits || (uintptr_t)a->view.buf % size)
		return NULL;
	return a->view.buf + first * size;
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

void integers_read(const struct integers *a, size_t first, size_t n, u64 *values)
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
