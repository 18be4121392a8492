// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The type _core.Function. Each is made from the text of a function file, so one
 * that was loaded or unpickled cannot differ from the one that was saved.
 */
#include "binding.h"

#include <dtab/file.h>

#include "core/function.h"
#include "tools/lib/fraction.h"
#include "tools/lib/parts.h"
#include "column.h"
#include "watch.h"

static struct function *function_of(PyObject *self)
{
	return container_of(self, struct function, head);
}

static PyObject *file_text(const struct dtab_params *params)
{
	struct unlocked unlocked = unlocked_begin(true);
	char text[DTAB_FILE_TEXT_BYTES];
	PyObject *result;
	const char *why;
	int err;

	err = dtab_file_format(params, text, sizeof(text), &why);
	unlocked_end(&unlocked);
	result = err ? refuse(err, why) : PyBytes_FromString(text);
	memzero_explicit(text, sizeof(text));
	return result;
}

static PyObject *unknown_scheme(const char *name)
{
	char names[256], *end = names;
	u32 scheme;

	dtab_for_each_scheme(scheme)
		end += sprintf(end, "%s%s", end == names ? "" : ", ", dtab_scheme_name(scheme));
	return PyErr_Format(PyExc_ValueError, "unknown scheme '%s'; choose %s or auto",
			    name, names);
}

static PyObject *plan(PyObject *module, PyObject *args)
{
	struct dtab_params p = { .flags = DTAB_SEEDED };
	const char *name, *seed;
	PyObject *text;
	int scheme;

	if (!PyArg_ParseTuple(args, "sIII(IIII)Ks", &name, &p.k, &p.key_bits, &p.hash_bits,
			      &p.shape.chars, &p.shape.in_bits, &p.shape.out_bits, &p.shape.derived,
			      &p.max_bytes, &seed))
		return NULL;
	scheme = dtab_scheme_by_name(name);
	if (scheme < 0)
		return unknown_scheme(name);
	p.scheme = scheme;
	/* A seed may be a secret, so no message shows it. */
	if (dtab_seed_parse(seed, p.seed))
		return refuse(-EINVAL, "a seed's text is 64 hex digits, or a number below 2**64");
	text = file_text(&p);
	memzero_explicit(&p, sizeof(p));
	return text;
}

/* The core's callback takes no argument. */
static __thread struct unlocked *building;

static int between_steps(void)
{
	struct unlocked *ours = building;
	int err = unlocked_poll(ours);

	/* A signal handler may have built a function of its own. */
	building = ours;
	return err;
}

static PyObject *build(PyObject *module, PyObject *args)
{
	struct unlocked unlocked;
	const char *text, *why;
	struct function *f;
	Py_ssize_t len;
	int err;

	if (!PyArg_ParseTuple(args, "y#", &text, &len))
		return NULL;
	f = (struct function *)PyType_GenericAlloc(&function_type, 0);
	if (!f)
		return NULL;
	unlocked = unlocked_begin(true);
	building = &unlocked;
	err = dtab_file_parse(text, len, &f->params, &why) ?:
	      dtab_core_create(&f->params, between_steps, &f->fn, &why);
	building = NULL;
	unlocked_end(&unlocked);
	if (!err)
		return &f->head;
	Py_DECREF(f);
	return PyErr_Occurred() ? NULL : refuse(err, why);
}

static void function_free(PyObject *self)
{
	struct function *f = function_of(self);
	struct unlocked unlocked;

	/* Large tables take a while to wipe. */
	unlocked = unlocked_begin(f->fn && dtab_describe(f->fn)->table_bytes > SZ_16M);
	dtab_destroy(f->fn);
	unlocked_end(&unlocked);
	memzero_explicit(&f->params, sizeof(f->params));
	Py_TYPE(self)->tp_free(self);
}

static PyObject *function_describe(PyObject *self, PyObject *unused)
{
	const struct dtab *fn = function_of(self)->fn;
	const struct dtab_info *info = dtab_describe(fn);
	const struct dtab_shape *s = &info->shape;

	return Py_BuildValue("sIII(IIII)KK", dtab_scheme_name(info->scheme), info->k,
			     info->key_bits, info->hash_bits, s->chars, s->in_bits, s->out_bits,
			     s->derived, info->table_bytes, (__u64)dtab_fingerprint(fn));
}

static PyObject *function_text(PyObject *self, PyObject *unused)
{
	return file_text(&function_of(self)->params);
}

static PyObject *function_save(PyObject *self, PyObject *path)
{
	struct unlocked unlocked;
	PyObject *name;
	int err;

	if (!PyUnicode_FSConverter(path, &name))
		return NULL;
	unlocked = unlocked_begin(true);
	err = dtab_file_save(PyBytes_AS_STRING(name), &function_of(self)->params, NULL);
	unlocked_end(&unlocked);
	Py_DECREF(name);
	errno = -err;
	return err ? PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, path) : Py_NewRef(Py_None);
}

/* Returns the width of the hashes. The calls cannot fail, as the sizes are the function's own. */
static u32 hash_into(const struct job *job, const struct step *s, void *hashes)
{
	const struct dtab_info *info = dtab_describe(job->fn);

	if (s->numbers)
		dtab_eval_array(job->fn, s->numbers, info->key_bits / 8, hashes,
				info->hash_bits / 8, s->n);
	else
		dtab_eval_bytes_array(job->fn, s->strings, hashes, info->hash_bits / 8, s->n);
	return info->hash_bits;
}

static void run_hash(const struct job *job, const struct step *s)
{
	hash_into(job, s, s->results);
}

struct job hash_job(const struct dtab *fn)
{
	return (struct job){ run_hash, fn, dtab_describe(fn)->hash_bits / 8 };
}

static PyObject *function_hash(PyObject *self, PyObject *args)
{
	const struct job job = hash_job(function_of(self)->fn);
	struct batch b;

	return PyArg_ParseTuple(args, BATCH_FORMAT, BATCH_FIELDS(b)) ? batch_run(&b, &job) : NULL;
}

struct parts_job {
	struct job job;
	struct watch *watch;
	struct parts parts;
};

static void run_parts(const struct job *job, const struct step *s)
{
	const struct parts_job *p = container_of(job, struct parts_job, job);
	const struct parts parts = p->parts;
	const u32 bits = hash_into(job, s, s->spare);
	const struct step step = *s;
	u32 *results = step.results;
	size_t i;

	if (p->watch) {
		p->watch->buckets = parts.ends ? parts_fineness(&parts) : parts.buckets;
		dtab_spread_glance(&p->watch->spread, step.spare, bits, step.n);
	}
	for (i = 0; i < step.n; i++)
		results[i] = part_of(&parts, dtab_get(step.spare, i, bits), bits);
}

static PyObject *function_bucket(PyObject *self, PyObject *args)
{
	struct parts_job p = { { run_parts, function_of(self)->fn, sizeof(u32) } };
	struct batch b;

	if (!PyArg_ParseTuple(args, BATCH_FORMAT "IO&", BATCH_FIELDS(b), &p.parts.buckets,
			      as_watch, &p.watch))
		return NULL;
	return batch_run(&b, &p.job);
}

static PyObject *bad_weights(enum parts_fault fault, const char *weight)
{
	switch (fault) {
	case PARTS_BAD_COUNT:
		return PyErr_Format(PyExc_ValueError, "give 2 to %d weights", PARTS_MAX_WEIGHTS);
	case PARTS_BAD_WEIGHT:
		return PyErr_Format(PyExc_ValueError,
				    "a weight is a number from 1e-19 to 1e19, not '%s'", weight);
	case PARTS_SOME_PERCENT:
		return refuse(-EINVAL, "give all the weights in percent, or none");
	case PARTS_NOT_100_PERCENT:
		return refuse(-EINVAL, "weights in percent must add up to 100%");
	case PARTS_TOO_FINE:
		return refuse(-EINVAL,
			      "as whole numbers, the weights add up to 2**32 or more; round them");
	default:
		return PyErr_NoMemory();
	}
}

static PyObject *function_split(PyObject *self, PyObject *args)
{
	struct parts_job p = { { run_parts, function_of(self)->fn, sizeof(u32) } };
	const char *weights, *bad = NULL;
	enum parts_fault fault;
	PyObject *result;
	struct batch b;
	char *list;

	if (!PyArg_ParseTuple(args, BATCH_FORMAT "sO&", BATCH_FIELDS(b), &weights, as_watch,
			      &p.watch))
		return NULL;
	list = strdup(weights);
	fault = list ? dtab_parts_parse(&p.parts, list, &bad) : PARTS_NO_MEMORY;
	result = fault ? bad_weights(fault, bad) : batch_run(&b, &p.job);
	free(p.parts.ends);
	free(list);
	return result;
}

static PyObject *takes_weights(PyObject *module, PyObject *text)
{
	const char *weights = PyUnicode_AsUTF8(text), *bad;
	struct parts parts = {};
	enum parts_fault fault;
	char *list;

	if (!weights)
		return NULL;
	list = strdup(weights);
	fault = list ? dtab_parts_parse(&parts, list, &bad) : PARTS_NO_MEMORY;
	free(parts.ends);
	free(list);
	return fault == PARTS_NO_MEMORY ? PyErr_NoMemory() : PyBool_FromLong(!fault);
}

struct sample_job {
	struct job job;
	struct watch *watch;
	u64 rate;
};

static void run_sample(const struct job *job, const struct step *s)
{
	const struct sample_job *sample = container_of(job, struct sample_job, job);
	const u64 rate = sample->rate;
	const u32 bits = hash_into(job, s, s->spare);
	const struct step step = *s;
	u8 *results = step.results;
	size_t i;

	if (sample->watch) {
		sample->watch->rate = rate;
		dtab_spread_glance(&sample->watch->spread, step.spare, bits, step.n);
	}
	for (i = 0; i < step.n; i++)
		results[i] = dtab_sampled(dtab_get(step.spare, i, bits), bits, rate);
}

static PyObject *function_sampled(PyObject *self, PyObject *args)
{
	struct sample_job s = { { run_sample, function_of(self)->fn, sizeof(u8) } };
	struct fraction rate;
	const char *text;
	struct batch b;

	if (!PyArg_ParseTuple(args, BATCH_FORMAT "sO&", BATCH_FIELDS(b), &text, as_watch, &s.watch))
		return NULL;
	if (!dtab_rate_parse(text, &rate))
		return PyErr_Format(PyExc_ValueError, "a rate is from 1e-19 to 1, %s, not '%s'",
				    "of up to 19 places, such as 0.01, '1%' or '1/100'", text);
	s.rate = dtab_rate(rate.num, rate.den);
	return batch_run(&b, &s.job);
}

static PyMethodDef methods[] = {
	{ "describe", function_describe, METH_NOARGS },
	{ "text", function_text, METH_NOARGS },
	{ "save", function_save, METH_O },
	{ "hash", function_hash, METH_VARARGS },
	{ "bucket", function_bucket, METH_VARARGS },
	{ "split", function_split, METH_VARARGS },
	{ "sampled", function_sampled, METH_VARARGS },
	{}
};

PyTypeObject function_type = {
	PyVarObject_HEAD_INIT(NULL, 0)
	.tp_name = "dtab._core.Function",
	.tp_basicsize = sizeof(struct function),
	.tp_flags = Py_TPFLAGS_DEFAULT,
	.tp_dealloc = function_free,
	.tp_methods = methods,
};

PyMethodDef function_calls[] = {
	{ "plan", plan, METH_VARARGS },
	{ "build", build, METH_VARARGS },
	{ "takes_weights", takes_weights, METH_O },
	{ "watch", watch_new, METH_NOARGS },
	{ "suspicion", watch_suspicion, METH_O },
	{}
};
