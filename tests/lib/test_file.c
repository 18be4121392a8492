// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Function files: the frozen ones, every kind of request, damage, and the disk. */
#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#include <dtab/dtab.h>

#include "core/registry.h"
#include "tools/lib/file.h"
#include "file_vectors.h"
#include "tap.h"

#define WORD_FILE	(file_vectors[0].text)

static int parse(const char *text, struct dtab_params *p)
{
	return dtab_file_parse(text, strlen(text), p, NULL);
}

static void test_vector(const struct file_vector *v)
{
	struct dtab_params p = {}, request = v->request;
	const char *name = dtab_scheme_name(request.scheme);
	char text[DTAB_FILE_TEXT_BYTES] = "";
	struct dtab *fn = NULL;

	tap_ok(!parse(v->text, &p) && !dtab_create(&p, &fn, NULL) &&
	       dtab_eval32(fn, 7) == v->hash &&
	       dtab_fingerprint(fn) == strtoull(strstr(v->text, "fingerprint ") + 12, NULL, 16),
	       "the frozen file of %s gives its hash and its fingerprint", name);
	dtab_destroy(fn);
	request.flags = DTAB_SEEDED;
	memcpy(request.seed, p.seed, sizeof(p.seed));
	tap_ok(!dtab_file_format(&request, text, sizeof(text), NULL) && !strcmp(text, v->text),
	       "and is written again byte for byte");
}

/* A request that cannot be planned must be refused in the same way. */
static bool comes_back(const struct dtab_params *request, unsigned int *made)
{
	char text[DTAB_FILE_TEXT_BYTES];
	struct dtab_plan before, after;
	struct dtab_params p;
	const char *why;
	int err = dtab_file_plan(request, &before, &why);

	if (dtab_file_format(request, text, sizeof(text), NULL) != err)
		return false;
	*made += !err;
	return err || (!parse(text, &p) && !dtab_plan(&p, &after, &why) &&
		       !memcmp(&before.info, &after.info, sizeof(after.info)) &&
		       before.tag == after.tag && !memcmp(p.seed, request->seed, sizeof(p.seed)) &&
		       (request->scheme == DTAB_CLMUL || p.scheme != DTAB_CLMUL));
}

static void test_requests(void)
{
	struct dtab_params p = { .flags = DTAB_SEEDED, .seed = { 1, [31] = 0xff } };
	unsigned int made = 0, wrong = 0, i;
	u64 state = 1;

	do {
		for (i = 0; i < 4; i++) {
			p.key_bits = 32 << i % 2;
			p.hash_bits = 32 << i / 2;
			p.k = 3;
			wrong += !comes_back(&p, &made);
		}
	} while ((p.scheme = dtab_next_scheme(p.scheme)));
	tap_ok(!wrong && made >= 38, "every scheme and width comes back from its file: %u", made);

	p.scheme = DTAB_GRID;
	p.key_bits = 32;
	for (made = 0, i = 0; i < 1000; i++) {
		p.hash_bits = 32 << i % 2;
		p.k = 1 + tap_random(&state) % (DTAB_MAX_K >> i % 11);
		p.max_bytes = tap_random(&state) % (1ULL << (14 + i % 17));
		wrong += !comes_back(&p, &made);
	}
	tap_ok(!wrong && made > 200, "so does grid under any cap: %u", made);
}

/* Whether @changed is refused with a reason, or else read as @original. */
static bool is_safe(const char *changed, size_t len, const struct dtab_params *original,
		    bool must_refuse)
{
	const char *why = NULL;
	struct dtab_params p;

	if (dtab_file_parse(changed, len, &p, &why))
		return why;
	return !must_refuse && !memcmp(&p, original, sizeof(p));
}

static bool is_letter_or_digit(char c)
{
	return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z');
}

/* At each place: a cut, a lost character, and some others in its stead and before it. */
static void test_damage(const char *text, u64 state)
{
	static const char likely[] = "0123456789abcdef0123456789kxz =>\n\r-";
	const size_t len = strlen(text);
	char copy[DTAB_FILE_TEXT_BYTES], c;
	unsigned int wrong = 0, round;
	struct dtab_params p;
	size_t at;

	parse(text, &p);
	for (at = 0; at < len; at++) {
		wrong += !is_safe(text, at, &p, at < len - 1);
		memcpy(mempcpy(copy, text, at), text + at + 1, len - at - 1);
		wrong += !is_safe(copy, len - 1, &p, at < len - 1);
		for (round = 0; round < 16; round++) {
			c = round % 4 ? likely[tap_random(&state) % strlen(likely)] :
					(char)tap_random(&state);
			memcpy(copy, text, len);
			copy[at] = c;
			wrong += !is_safe(copy, len, &p, is_letter_or_digit(c) && c != text[at]);
			memcpy(copy + at + 1, text + at, len - at);
			wrong += !is_safe(copy, len + 1, &p, is_letter_or_digit(c));
		}
	}
	tap_ok(!wrong, "no change of one character makes another function of %s",
	       dtab_scheme_name(p.scheme));
}

static void test_utf16(void)
{
	char wide[2 * DTAB_FILE_TEXT_BYTES];
	struct dtab_params p, plain;
	size_t i, big;

	parse(WORD_FILE, &plain);
	for (big = 0; big < 2; big++) {
		memset(wide, 0, sizeof(wide));
		for (i = 0; WORD_FILE[i]; i++)
			wide[2 * i + big] = WORD_FILE[i];
		tap_ok(!dtab_file_parse(wide, 2 * i, &p, NULL) && !memcmp(&p, &plain, sizeof(p)),
		       "UTF-16%s opens", big ? "BE" : "LE");
	}
}

static void test_limits(void)
{
	static char big[DTAB_FILE_MAX_BYTES + 1];
	struct dtab_params p, kept;
	char text[DTAB_FILE_TEXT_BYTES];

	memset(big, '\n', sizeof(big));
	memcpy(big, WORD_FILE, strlen(WORD_FILE));
	tap_ok(!dtab_file_parse(big, sizeof(big) - 1, &p, NULL) &&
	       dtab_file_parse(big, sizeof(big), &p, NULL) == -EFBIG, "the size has its limit");
	kept = p;
	big[strlen("dtab-function ")] = '3';
	tap_ok(dtab_file_parse(big, sizeof(big), &p, NULL) == -EOPNOTSUPP &&
	       dtab_file_parse(NULL, 0, &p, NULL) == -EBADMSG && !memcmp(&p, &kept, sizeof(p)),
	       "a later format is named at any size, and a failure leaves the request alone");
	tap_ok(dtab_file_format(&p, text, strlen(WORD_FILE), NULL) == -ENOSPC &&
	       !dtab_file_format(&p, text, strlen(WORD_FILE) + 1, NULL), "the text needs its NUL");
	tap_ok(dtab_file_format(&(struct dtab_params){ DTAB_WORD }, text, sizeof(text), NULL) ==
	       -EINVAL, "a file needs a seed");
}

static void test_seeds(void)
{
	static const char *const bad[] = {
		"", " 1", "1\n", "+1", "-1", "0x2a", "18446744073709551616",
		"000000000000000000001",
		"g000000000000000000000000000000000000000000000000000000000000000",
	};
	char text[DTAB_SEED_TEXT_BYTES];
	u8 seed[DTAB_SEED_BYTES];
	bool refused = true;
	size_t i;

	memset(seed, 0xff, sizeof(seed));
	tap_ok(!dtab_seed_parse("258", seed) && seed[0] == 2 && seed[1] == 1 &&
	       !memchr_inv(seed + 2, 0, sizeof(seed) - 2), "a number is a little-endian seed");
	for (i = 0; i < ARRAY_SIZE(bad); i++)
		refused &= dtab_seed_parse(bad[i], seed) == -EINVAL && seed[0] == 2;
	tap_ok(refused, "other text is refused, and leaves the seed alone");
	dtab_seed_format(seed, text)[63] = 'F';
	tap_ok(!dtab_seed_parse(text, seed) && seed[0] == 2 && seed[31] == 15, "hex comes back");
}

static unsigned int files_here(void)
{
	DIR *dir = opendir(".");
	unsigned int n = 0;

	while (readdir(dir))
		n++;
	closedir(dir);
	return n - 2;
}

/* The cancellation that is pending must wait until all the calls are done. */
static void *use_undisturbed(void *done)
{
	struct dtab_params p;

	pthread_cancel(pthread_self());
	errno = EDOM;
	*(bool *)done = !dtab_file_load("f", &p, NULL) && !dtab_file_save("g", &p, NULL) &&
			dtab_file_load("none", &p, NULL) == -ENOENT && errno == EDOM;
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
	return NULL;
}

static void test_host(void)
{
	pthread_attr_t attr;
	bool done = false;
	pthread_t thread;

	pthread_attr_init(&attr);
	pthread_attr_setstacksize(&attr, PTHREAD_STACK_MIN);
	if (!pthread_create(&thread, &attr, use_undisturbed, &done))
		pthread_join(thread, NULL);
	pthread_attr_destroy(&attr);
	tap_ok(done, "the calls keep errno, are not cancelled, and need little stack");
	unlink("g");
}

static void test_disk(void)
{
	struct dtab_params p, again;
	struct rlimit before, small;
	struct stat st;
	int err;

	parse(WORD_FILE, &p);
	umask(0277);
	tap_ok(!dtab_file_save("f", &p, NULL) && !stat("f", &st) && (st.st_mode & 0777) == 0600 &&
	       files_here() == 1, "a saved file is private, and alone");
	again = p;
	again.k++;
	tap_ok(dtab_file_save("./f", &again, NULL) == -EEXIST &&
	       !dtab_file_load("f", &again, NULL) && !memcmp(&p, &again, sizeof(p)),
	       "it is not overwritten, and loads");
	tap_ok(!symlink("nowhere", "link") && dtab_file_save("link", &p, NULL) == -EEXIST &&
	       !unlink("link") && files_here() == 1, "a dangling link is not followed");
	tap_ok(dtab_file_save("no/f", &p, NULL) == -ENOENT &&
	       dtab_file_load(".", &p, NULL) == -EISDIR &&
	       dtab_file_load("/dev/zero", &p, NULL) == -EFBIG, "failures have their errors");

	signal(SIGXFSZ, SIG_IGN);
	getrlimit(RLIMIT_FSIZE, &before);
	small = (struct rlimit){ 50, before.rlim_max };
	setrlimit(RLIMIT_FSIZE, &small);
	err = dtab_file_save("cut", &p, NULL);
	setrlimit(RLIMIT_FSIZE, &before);
	tap_ok(err == -EFBIG && files_here() == 1, "a failed write leaves nothing");
	test_host();
	unlink("f");
}

int main(void)
{
	char dir[] = "/tmp/dtab-test-XXXXXX";
	size_t i;

	for (i = 0; i < ARRAY_SIZE(file_vectors); i++) {
		test_vector(&file_vectors[i]);
		test_damage(file_vectors[i].text, i);
	}
	test_requests();
	test_utf16();
	test_limits();
	test_seeds();
	if (tap_ok(mkdtemp(dir) && !chdir(dir), "there is a directory to work in")) {
		test_disk();
		rmdir(dir);
	}
	return tap_done();
}
