// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The type _core.Sketch, which is a sketch of either kind behind a lock.
 *
 * The lock is one of libdtab's mutexes, so fork() waits for its holder, and a child
 * never sees half an update. A holder never waits for the GIL, or else that wait
 * would be a deadlock.
 */
#include "sketch.h"

#define BAD_RISK	"a risk is at least 1e-40, and below 1"

static struct sketch *sketch_of(PyObject *self)
{
	return container_of(self, struct sketch, head);
}

/* Brief work on a sketch that nobody else is using needs only the GIL. */
struct unlocked sketch_enter(struct sketch *s, bool brief)
{
	struct unlocked unlocked;

	if (brief && !s->users)
		return unlocked_begin(false);
	s->users++;
	unlocked = unlocked_begin(true);
	mutex_lock(&s->lock);
	return unlocked;
}

void sketch_leave(struct sketch *s, struct unlocked *unlocked)
{
	if (!unlocked->thread)
		return;
	mutex_unlock(&s->lock);
	unlocked_end(unlocked);
	s->users--;
}

static const struct dtab_sketch_info *info_of(const struct sketch *s)
{
	return s->distinct ? dtab_distinct_describe(s->distinct) : dtab_counts_describe(s->counts);
}

static const struct dtab *fn_of(const struct sketch *s)
{
	return s->function ? s->function->fn : NULL;
}

/* @function may be None. The caller fills in the sketch itself, and then calls finish(). */
static struct sketch *start(PyObject *function)
{
	struct sketch *s;

	if (function != Py_None && !Py_IS_TYPE(function, &function_type)) {
		PyErr_SetString(PyExc_TypeError, "a sketch takes a function");
		return NULL;
	}
	s = (struct sketch *)PyType_GenericAlloc(&sketch_type, 0);
	if (!s)
		return NULL;
	mutex_init(&s->lock);
	if (function != Py_None)
		s->function = container_of(Py_NewRef(function), struct function, head);
	return s;
}

static PyObject *finish(struct sketch *s, int err, const char *why)
{
	if (!err)
		return &s->head;
	Py_DECREF(s);
	return refuse(err, why);
}

static PyObject *create(PyObject *module, PyObject *args)
{
	u32 kind, size, rows, width_bits;
	struct unlocked unlocked;
	const char *why = NULL;
	PyObject *function;
	struct sketch *s;
	int err;

	if (!PyArg_ParseTuple(args, "IO!III", &kind, &function_type, &function, &size, &rows,
			      &width_bits))
		return NULL;
	s = start(function);
	if (!s)
		return NULL;
	unlocked = unlocked_begin(true);
	if (kind == DTAB_SKETCH_DISTINCT)
		err = dtab_distinct_create(fn_of(s), size, &s->distinct, &why);
	else
		err = dtab_counts_create(fn_of(s), rows, width_bits, &s->counts, &why);
	unlocked_end(&unlocked);
	return finish(s, err, why);
}

static PyObject *load(PyObject *module, PyObject *args)
{
	const char *saved, *why = NULL;
	struct unlocked unlocked;
	PyObject *function;
	struct sketch *s;
	Py_ssize_t len;
	u32 kind;
	int err;

	if (!PyArg_ParseTuple(args, "IOy#", &kind, &function, &saved, &len))
		return NULL;
	s = start(function);
	if (!s)
		return NULL;
	s->loaded = true;
	unlocked = unlocked_begin(true);
	if (kind == DTAB_SKETCH_DISTINCT)
		err = dtab_distinct_load(fn_of(s), saved, len, &s->distinct, &why);
	else
		err = dtab_counts_load(fn_of(s), saved, len, &s->counts, &why);
	unlocked_end(&unlocked);
	return finish(s, err, why);
}

static PyObject *saved_length(PyObject *module, PyObject *args)
{
	struct dtab_sketch_info info;
	const char *head, *why;
	Py_ssize_t len;
	int err;

	if (!PyArg_ParseTuple(args, "y#", &head, &len))
		return NULL;
	err = dtab_sketch_peek(head, len, &info, &why);
	return err ? refuse(err, why) : PyLong_FromSize_t(dtab_sketch_saved_bytes(&info));
}

static void sketch_free(PyObject *self)
{
	struct sketch *s = sketch_of(self);

	dtab_distinct_destroy(s->distinct);
	dtab_counts_destroy(s->counts);
	mutex_destroy(&s->lock);
	Py_XDECREF(s->function);
	Py_TYPE(self)->tp_free(self);
}

static PyObject *sketch_describe(PyObject *self, PyObject *unused)
{
	struct sketch *s = sketch_of(self);
	struct unlocked unlocked = sketch_enter(s, true);
	const struct dtab_sketch_info info = *info_of(s);

	sketch_leave(s, &unlocked);
	return Py_BuildValue("IKIIIIK", info.k, info.fingerprint, info.size, info.held, info.rows,
			     info.width_bits, info.total);
}

static PyObject *sketch_merge(PyObject *self, PyObject *other)
{
	struct sketch *into = sketch_of(self), *from = sketch_of(other), *first, *second;
	struct unlocked unlocked;
	const char *why;
	int err = 0;

	if (!Py_IS_TYPE(other, &sketch_type) || !into->distinct != !from->distinct)
		return PyErr_Format(PyExc_TypeError, "only sketches of one kind can be merged");
	/* Two threads may merge a pair in opposite directions, so the locks have an order. */
	first = min(into, from);
	second = max(into, from);
	second->users++;
	unlocked = sketch_enter(first, false);
	if (second != first)
		mutex_lock(&second->lock);
	if (into->counts)
		err = dtab_counts_merge(into->counts, from->counts, &why);
	else if (into != from)
		err = dtab_distinct_merge(into->distinct, from->distinct, &why);
	if (!err) {
		dtab_spread_merge(&into->spread, &from->spread);
		into->loaded |= from->loaded;
	}
	if (second != first)
		mutex_unlock(&second->lock);
	sketch_leave(first, &unlocked);
	second->users--;
	return err ? refuse(err, why) : Py_NewRef(Py_None);
}

static PyObject *sketch_clear(PyObject *self, PyObject *unused)
{
	struct sketch *s = sketch_of(self);
	struct unlocked unlocked = sketch_enter(s, false);

	if (s->distinct)
		dtab_distinct_clear(s->distinct);
	else
		dtab_counts_clear(s->counts);
	s->spread = (struct spread){};
	s->loaded = false;
	s->clears++;
	sketch_leave(s, &unlocked);
	return Py_NewRef(Py_None);
}

/* The length is known only under the lock, where no Python object can be made. */
static PyObject *sketch_save(PyObject *self, PyObject *unused)
{
	struct sketch *s = sketch_of(self);
	struct unlocked unlocked = sketch_enter(s, false);
	const size_t len = dtab_sketch_saved_bytes(info_of(s));
	char *saved = malloc(len);
	PyObject *result;
	int err = -ENOMEM;

	if (saved)
		err = s->distinct ? dtab_distinct_save(s->distinct, saved, len) :
				    dtab_counts_save(s->counts, saved, len);
	sketch_leave(s, &unlocked);
	result = err ? refuse(err, strerror(-err)) : PyBytes_FromStringAndSize(saved, len);
	free(saved);
	return result;
}

static PyObject *sketch_estimate(PyObject *self, PyObject *unused)
{
	struct sketch *s = sketch_of(self);
	struct unlocked unlocked = sketch_enter(s, true);
	const u64 estimate = s->distinct ? dtab_distinct_estimate(s->distinct) : 0;

	sketch_leave(s, &unlocked);
	return PyLong_FromUnsignedLongLong(estimate);
}

static PyObject *sketch_suspicion(PyObject *self, PyObject *unused)
{
	struct sketch *s = sketch_of(self);
	struct unlocked unlocked = sketch_enter(s, true);
	const char *suspicion = NULL;

	if (s->distinct)
		suspicion = dtab_picked_for_count(&s->spread, s->distinct, !s->loaded);
	sketch_leave(s, &unlocked);
	return Py_BuildValue("s", suspicion);
}

/* For counts, this is the interval of a key whose estimate is given. */
static PyObject *sketch_interval(PyObject *self, PyObject *args)
{
	struct sketch *s = sketch_of(self);
	struct unlocked unlocked;
	struct dtab_interval i;
	__u64 estimate = 0;
	double risk;
	int err;

	if (!PyArg_ParseTuple(args, "d|K", &risk, &estimate))
		return NULL;
	unlocked = sketch_enter(s, s->counts);
	err = s->distinct ? dtab_distinct_interval(s->distinct, risk, &i) :
			    dtab_counts_interval(s->counts, estimate, risk, &i);
	sketch_leave(s, &unlocked);
	if (err == -EOVERFLOW)
		return PyErr_Format(PyExc_OverflowError,
				    "the total has reached 2**64 - 1, so no interval is proved");
	if (err)
		return refuse(err, BAD_RISK);
	return Py_BuildValue("KKKd", (__u64)i.estimate, (__u64)i.low, (__u64)i.high, i.risk);
}

struct counts_job {
	struct job job;
	struct sketch *sketch;
	double risk;
};

static void run_estimates(const struct job *job, const struct step *step)
{
	struct sketch *s = container_of(job, struct counts_job, job)->sketch;
	const struct dtab_string *strings = step->strings;
	const u64 *numbers = step->numbers;
	u64 *results = step->results;
	size_t i;

	mutex_lock(&s->lock);
	for (i = 0; i < step->n; i++) {
		if (numbers)
			results[i] = dtab_counts_estimate(s->counts, numbers[i]);
		else
			results[i] = dtab_counts_estimate_bytes(s->counts, strings[i].data,
								strings[i].len);
	}
	mutex_unlock(&s->lock);
}

/* The keys of this job are estimates. Where nothing is proved, 0 is still a lower end. */
static void run_lows(const struct job *job, const struct step *step)
{
	const struct counts_job *c = container_of(job, struct counts_job, job);
	const u64 *estimates = step->numbers;
	u64 *results = step->results;
	struct dtab_interval interval;
	size_t i;

	mutex_lock(&c->sketch->lock);
	for (i = 0; i < step->n; i++)
		results[i] = dtab_counts_interval(c->sketch->counts, estimates[i], c->risk,
						  &interval) ? 0 : interval.low;
	mutex_unlock(&c->sketch->lock);
}

static PyObject *ask(const struct batch *b, const struct counts_job *c)
{
	PyObject *result;

	if (!c->sketch->counts || !c->sketch->function)
		return refuse(-EINVAL, "that needs a sketch of counts, with its function");
	c->sketch->users++;
	result = batch_run(b, &c->job);
	c->sketch->users--;
	return result;
}

static PyObject *sketch_estimates(PyObject *self, PyObject *args)
{
	struct sketch *s = sketch_of(self);
	const struct counts_job c = { { run_estimates, fn_of(s), sizeof(u64) }, s };
	struct batch b;

	return PyArg_ParseTuple(args, BATCH_FORMAT, BATCH_FIELDS(b)) ? ask(&b, &c) : NULL;
}

static PyObject *sketch_lows(PyObject *self, PyObject *args)
{
	struct counts_job c = { { run_lows, NULL, sizeof(u64) }, sketch_of(self) };
	struct batch b;

	if (!PyArg_ParseTuple(args, BATCH_FORMAT "d", BATCH_FIELDS(b), &c.risk))
		return NULL;
	return ask(&b, &c);
}

static PyMethodDef methods[] = {
	{ "describe", sketch_describe, METH_NOARGS },
	{ "add", sketch_add, METH_VARARGS },
	{ "merge", sketch_merge, METH_O },
	{ "clear", sketch_clear, METH_NOARGS },
	{ "save", sketch_save, METH_NOARGS },
	{ "estimate", sketch_estimate, METH_NOARGS },
	{ "suspicion", sketch_suspicion, METH_NOARGS },
	{ "interval", sketch_interval, METH_VARARGS },
	{ "estimates", sketch_estimates, METH_VARARGS },
	{ "lows", sketch_lows, METH_VARARGS },
	{}
};

PyTypeObject sketch_type = {
	PyVarObject_HEAD_INIT(NULL, 0)
	.tp_name = "dtab._core.Sketch",
	.tp_basicsize = sizeof(struct sketch),
	.tp_flags = Py_TPFLAGS_DEFAULT,
	.tp_dealloc = sketch_free,
	.tp_methods = methods,
};

PyMethodDef sketch_calls[] = {
	{ "create", create, METH_VARARGS },
	{ "load", load, METH_VARARGS },
	{ "saved_length", saved_length, METH_VARARGS },
	{}
};
