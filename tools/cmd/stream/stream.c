// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Every thread does all the steps for a batch: read, hash, format, write. So
 * the data stays in one core's cache, and N threads keep N cores busy and no
 * more. Batches wait in a ring for their turn to be written, which lets a
 * thread run ahead of a slower one.
 */
#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "../progress.h"
#include "stream.h"

/* Long batches need few system calls, and let the threads seldom wait for each other. */
#define FEWEST_KEYS		65536U
#define MOST_KEYS		(4 * FEWEST_KEYS)
/* Many threads get smaller batches, to save memory. */
#define RING_KEYS		(8 * MOST_KEYS)
/*
 * So do slow functions, to share the work. That also keeps each call of /dev/dtab
 * short, which matters because Ctrl-Z has to wait for its end.
 */
#define BATCH_WORK		(128 * MOST_KEYS)
#define JOBS_PER_THREAD		2

struct job {
	struct hashed hashed;
	void *hashes;		/* unless they replace the keys */
	u64 input_done;
	bool ready;
};

/**
 * struct stream - the state that the threads share
 * @reader: the input
 * @hasher: the function
 * @sink: the output
 * @jobs: the ring; batch n is in job n % @nr_jobs
 * @nr_jobs: its size
 * @read_lock: protects @reader and @taken; taken before @lock
 * @taken: the batches read
 * @lock: protects @written, @writing and each job's ready flag
 * @job_free: signalled when @written grows
 * @written: the batches written
 * @writing: a thread is writing, and will go on while the next batch is ready
 */
struct stream {
	struct key_reader *reader;
	const struct hasher *hasher;
	struct sink *sink;
	struct job *jobs;
	size_t nr_jobs;
	pthread_mutex_t read_lock;
	u64 taken;
	pthread_mutex_t lock;
	pthread_cond_t job_free;
	u64 written;
	bool writing;
};

static __noreturn void give_up(struct sink *sink, const char *what, int err)
{
	cmd_fail("%s: %s", what, strerror(err));
	if (sink && sink->abandon)
		sink->abandon(sink);
	_exit(EXIT_FAILURE);
}

static void compute(const struct stream *s, struct job *job)
{
	struct hashed *h = &job->hashed;
	int err = hasher_run(s->hasher, &h->batch, h->hashes);

	if (err)
		give_up(s->sink, "cannot hash", -err);
	if (s->sink->prepare)
		s->sink->prepare(s->sink, h);
}

void write_output(const void *out, size_t len)
{
	int err = write_all(STDOUT_FILENO, out, len);

	if (err)
		give_up(NULL, "cannot write the output", err);
}

/* The next batch, or NULL when there are no more. */
static struct job *take(struct stream *s)
{
	struct job *job;

	pthread_mutex_lock(&s->read_lock);
	pthread_mutex_lock(&s->lock);
	while (s->taken - s->written == s->nr_jobs)
		pthread_cond_wait(&s->job_free, &s->lock);
	pthread_mutex_unlock(&s->lock);

	job = &s->jobs[s->taken % s->nr_jobs];
	if (key_reader_next(s->reader, &job->hashed.batch)) {
		job->input_done = key_reader_done(s->reader);
		s->taken++;
	} else {
		job = NULL;
	}
	pthread_mutex_unlock(&s->read_lock);
	return job;
}

/* Writes @job if it is its turn, and then those that waited for it. */
static void hand_in(struct stream *s, struct job *job)
{
	pthread_mutex_lock(&s->lock);
	job->ready = true;
	while (!s->writing && s->jobs[s->written % s->nr_jobs].ready) {
		job = &s->jobs[s->written % s->nr_jobs];
		s->writing = true;
		pthread_mutex_unlock(&s->lock);

		s->sink->deliver(s->sink, &job->hashed);
		progress_set(job->input_done);

		pthread_mutex_lock(&s->lock);
		s->writing = false;
		job->ready = false;
		s->written++;
		pthread_cond_signal(&s->job_free);
	}
	pthread_mutex_unlock(&s->lock);
}

static void *work(void *arg)
{
	struct stream *s = arg;
	struct job *job;

	while ((job = take(s))) {
		compute(s, job);
		hand_in(s, job);
	}
	return NULL;
}

static void job_init(struct job *job, const struct stream *s)
{
	struct hashed *h = &job->hashed;
	const struct dtab_info *info = &s->hasher->info;
	size_t room = max_t(size_t, RING_KEYS / s->nr_jobs, FEWEST_KEYS);

	room = min_t(size_t, room, MOST_KEYS);
	room = min_t(size_t, room, BATCH_WORK / (info->lookups ?: info->k));
	key_batch_init(&h->batch, s->reader, room);
	if (h->batch.data || info->key_bits != info->hash_bits)
		job->hashes = cmd_alloc(room, info->hash_bits / 8);
	h->hashes = job->hashes ?: h->batch.keys;
	h->bits = info->hash_bits;
	h->scratch = cmd_alloc(room * s->sink->key_bytes +
			       (h->batch.rows ? KEY_BATCH_ROWS_BYTES : 0), 1);
}

void stream_hashes(struct key_reader *reader, const struct hasher *hasher, struct sink *sink,
		   unsigned int threads)
{
	struct stream s = {
		.reader = reader,
		.hasher = hasher,
		.sink = sink,
		.nr_jobs = threads > 1 ? JOBS_PER_THREAD * threads : 1,
		.read_lock = PTHREAD_MUTEX_INITIALIZER,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.job_free = PTHREAD_COND_INITIALIZER,
	};
	pthread_t *others = cmd_alloc(threads - 1, sizeof(*others));
	size_t i;
	int err = 0;

	s.jobs = cmd_alloc(s.nr_jobs, sizeof(*s.jobs));
	for (i = 0; i < s.nr_jobs; i++)
		job_init(&s.jobs[i], &s);

	/* No output until all have started, so that a failure here leaves none. */
	pthread_mutex_lock(&s.read_lock);
	for (i = 0; i < threads - 1 && !err; i++)
		err = pthread_create(&others[i], NULL, work, &s);
	if (err)
		give_up(sink, "cannot start that many --threads", err);
	pthread_mutex_unlock(&s.read_lock);

	work(&s);
	for (i = 0; i < threads - 1; i++)
		pthread_join(others[i], NULL);

	for (i = 0; i < s.nr_jobs; i++) {
		key_batch_free(&s.jobs[i].hashed.batch);
		free(s.jobs[i].hashes);
		free(s.jobs[i].hashed.scratch);
	}
	free(s.jobs);
	free(others);
}
