// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Finding the options that would read a file. */
#include <inttypes.h>
#include <stdarg.h>

#include "advice.h"
#include "trial.h"

#define SET_ASIDE	"set such rows aside with --bad-rows FILE"
/* Titles and a header are looked for up to this many lines after the fault. */
#define MOST_TITLES	40

/**
 * struct search - for a remedy
 * @options: the user's
 * @trial: the start of the file
 * @line: where the fault is
 * @as_given: what the user's options make of that start
 * @remedy: the best so far, or empty
 * @leaves_bad_rows: it is not enough by itself
 */
struct search {
	const struct key_options *options;
	struct trial *trial;
	u64 line;
	struct outcome as_given;
	char remedy[KEY_FAULT_BYTES / 2];
	bool leaves_bad_rows;
};

/* Tries @o. If it is better than all before it, the rest becomes the remedy. */
static __printf(3, 4) void try(struct search *s, const struct key_options *o, const char *fmt, ...)
{
	struct outcome out;
	va_list args;

	if (*s->remedy && !s->leaves_bad_rows)
		return;
	out = trial_run(s->trial, o, true);
	if (out.fault || out.starts_badly || !(out.keys || (out.has_header && !out.bad)))
		return;
	/* The first that leaves some rows is kept, in case none is found that leaves none. */
	if (out.bad && (*s->remedy || out.bad > 2 * out.keys ||
			(!s->as_given.fault && out.bad >= s->as_given.bad)))
		return;
	va_start(args, fmt);
	vsnprintf(s->remedy, sizeof(s->remedy), fmt, args);
	va_end(args);
	s->leaves_bad_rows = out.bad;
}

/* @before is what the remedy says of another option in @o, if it has changed one. */
static void try_skips(struct search *s, struct key_options o, const char *before)
{
	const struct outcome base = trial_run(s->trial, &o, false);
	/* A title may give a key. It then sets the columns, and makes all the real rows bad. */
	const bool misleads = base.keys == 1 && base.bad > 1 && !base.starts_badly && !o.named;
	const u64 given = o.skip;
	u64 most = s->line + MOST_TITLES;

	if (base.keys && !base.starts_badly && !misleads && !o.named)
		return;
	if (base.keys)
		most = min_t(u64, most, base.first_key - !misleads);
	/* With names, too high a --skip drops the header. */
	for (o.skip = o.named ? 0 : given + 1; o.skip <= most; o.skip++) {
		if (o.skip > given)
			try(s, &o, "%sdrop a title or header with --skip %" PRIu64, before, o.skip);
		else if (o.skip < given)
			try(s, &o, "%skeep the header for its names, with --skip %" PRIu64, before,
			    o.skip);
		/* Between the first lines and those at the fault there is nothing to find. */
		if (o.skip == MOST_TITLES)
			o.skip = max(o.skip, s->line - 1);
	}
}

static void try_delimiters(struct search *s, bool with_skips)
{
	/* The first three have been guessed already, unless another was named. */
	static const char *const delimiters[][2] = {
		{ "tab", "tab" }, { ";", "';'" }, { ",", "," }, { "|", "'|'" },
		{ "blank", "blank" }, { "\1", "$'\\x01'" }, { "\x1f", "$'\\x1f'" },
		{ "~", "'~'" }, { "^", "'^'" }, { ":", ":" },
	};
	struct key_options o = *s->options;
	char before[64];
	size_t i;

	for (i = *o.delimiter ? 0 : 3; o.nr_fields && i < ARRAY_SIZE(delimiters); i++) {
		/* Times and addresses have colons, so only a header can speak for one. */
		if (*delimiters[i][0] == ':' && !o.named)
			continue;
		key_option(&o, OPT_DELIMITER, delimiters[i][0]);
		snprintf(before, sizeof(before), "use --delimiter %s, and ", delimiters[i][1]);
		if (with_skips)
			try_skips(s, o, before);
		else
			try(s, &o, "name its separator with --delimiter %s", delimiters[i][1]);
	}
}

/* The columns of @o as a word for the shell, with @type after them unless that is %NULL. */
static char *put_columns(char text[KEY_FAULT_BYTES / 2], const struct key_options *o,
			 const char *type)
{
	char list[FLOW_FIELDS * (ESCAPED_BYTES + 1) + 8], *out = list;
	u32 i;

	for (i = 0; i < o->nr_fields; i++) {
		const struct key_field *field = &o->fields[i];

		out = stpcpy(out, i ? "," : "");
		out += field->name ? sprintf(out, "%s", escaped(field->name, field->name_len)) :
				     sprintf(out, "%u", field->column);
	}
	if (type)
		sprintf(out, ":%s", type);
	snprintf(text, KEY_FAULT_BYTES / 2, strpbrk(list, " !\"#$&()*;<>?[]`{|}~") ? "'%s'" : "%s",
		 list);
	return text;
}

#define columns_text(o, type)	put_columns((char [KEY_FAULT_BYTES / 2]) {}, o, type)

/* A type gives each spelling of a value the same key, which strings do not. */
static void try_types(struct search *s)
{
	static const enum key_type types[] = { TYPE_IP, TYPE_UUID, TYPE_MAC };
	struct key_options o = *s->options;
	size_t i;

	if (key_is_string(&o))
		return;
	o.fields[0].column += !o.nr_fields;
	o.nr_fields = 1;
	o.format = KEYS_LINES;
	o.packed = true;
	for (i = 0; i < ARRAY_SIZE(types); i++) {
		o.fields[0].type = types[i];
		try(s, &o, "read it with --field %s" EVERYWHERE,
		    columns_text(&o, key_type_name(types[i])));
	}
}

/* Two addresses, two ports and a protocol, which only --flow reads as logs write them. */
static void try_flow(struct search *s)
{
	static const u8 first_of[] = {
		[TYPE_IP] = FLOW_SOURCE, [TYPE_U16] = FLOW_SOURCE_PORT, [TYPE_U8] = FLOW_PROTOCOL,
	};
	const struct key_options *given = s->options;
	struct key_options o = *given;
	u32 seen[TYPE_I64 + 1] = {}, i;

	for (i = 0; i < given->nr_fields; i++)
		seen[given->fields[i].type]++;
	if (o.flow || o.nr_fields != FLOW_FIELDS || seen[TYPE_IP] != 2 || seen[TYPE_U16] != 2 ||
	    !seen[TYPE_U8])
		return;
	for (i = FLOW_FIELDS; i--;) {
		const enum key_type type = given->fields[i].type;

		o.fields[first_of[type] + --seen[type]] = given->fields[i];
	}
	o.flow = true;
	try(s, &o, "instead of --field use --flow %s" EVERYWHERE, columns_text(&o, NULL));
}

static void try_rule(struct search *s, enum key_quotes rule)
{
	static const char *const when[] = {
		[QUOTES_CSV] = "backslashes are plain text",
		[QUOTES_NONE] = "quotes are plain text",
		[QUOTES_BACKSLASH] = "backslashes escape", [QUOTES_MYSQL] = "backslashes escape",
	};
	struct key_options o = *s->options;

	o.quotes = rule;
	if (rule == s->options->quotes || (rule != QUOTES_NONE && !o.nr_fields))
		return;
	try(s, &o, "if %s in this file, use --quotes %s", when[rule], key_quotes_name(rule));
}

/* On text without backslashes, the rules that have them would pass for csv and none. */
static void try_quotes(struct search *s)
{
	const struct span text = s->trial->text;

	if (has_escapes(s->options->quotes))
		try_rule(s, QUOTES_CSV);
	if (memmem(text.start, span_length(text), "\\\"", 2))
		try_rule(s, QUOTES_BACKSLASH);
	if (has_quotes(s->options->quotes))
		try_rule(s, QUOTES_NONE);
	if (span_has(text, '\\'))
		try_rule(s, QUOTES_MYSQL);
}

static void find_remedy(struct search *s, enum flaw kind, bool has_keys)
{
	/* A trial shows nothing unless the start of the file fails with the user's options. */
	if (!s->as_given.bad && !s->as_given.fault)
		return;
	try_flow(s);
	if (kind == FLAW_NO_VALUE)
		return;
	if (s->as_given.keys == 1 && s->as_given.bad > 1 && has_keys && !s->options->named)
		try_skips(s, *s->options, "");
	if (kind == FLAW_LAYOUT && !has_keys) {
		try_skips(s, *s->options, "");
		try_delimiters(s, false);
		try_delimiters(s, true);
	}
	try_quotes(s);
	try_types(s);
}

/* Puts @remedy in place of the fault's own or, with @also, after it. */
static __printf(3, 4) void set_remedy(struct notes *n, bool also, const char *fmt, ...)
{
	const size_t len = also ? strlen(n->fault) : fault_cause(n) + strlen("; ");
	va_list args;

	va_start(args, fmt);
	vsnprintf(n->fault + len, sizeof(n->fault) - len, fmt, args);
	va_end(args);
}

static void advise_by_trial(struct pipeline *p, enum row_kind kind, u64 line)
{
	const struct key_options *o = p->key.options;
	struct search s = { o, trial_new(&p->bytes, p->key.key_bits), line };
	const bool has_keys = p->columns.rows;
	struct notes *n = &p->notes;
	bool can_set_aside, is_rare;

	s.as_given = trial_run(s.trial, o, false);
	is_rare = max_t(u64, p->columns.rows, s.as_given.keys) > s.as_given.bad;
	/* If every row is bad, that is an error too. */
	can_set_aside = kind == ROW_BAD && !o->bad_rows && !s.as_given.fault &&
			(has_keys || s.as_given.keys ||
			 (n->flaw == FLAW_NO_VALUE && !s.trial->is_all));
	/* The quote may lie beyond the text that is tried. A rule then need only suit that text. */
	s.as_given.fault |= n->flaw == FLAW_QUOTE;
	if (p->columns.likely_quotes)
		try_rule(&s, p->columns.likely_quotes);
	if (n->flaw == FLAW_QUOTE)
		try_quotes(&s);
	else
		find_remedy(&s, n->flaw, has_keys);

	if (*s.remedy)
		set_remedy(n, n->flaw == FLAW_QUOTE, "%s%s%s", n->flaw == FLAW_QUOTE ? ", or " : "",
			   s.remedy, s.leaves_bad_rows && !o->bad_rows ?
			   ", and set other rows aside with --bad-rows FILE" : "");
	else if (can_set_aside && (n->flaw == FLAW_NO_VALUE || (n->flaw == FLAW_LAYOUT && is_rare)))
		set_remedy(n, false, SET_ASIDE);
	else if (can_set_aside)
		set_remedy(n, true, ", or " SET_ASIDE);
	trial_free(s.trial);
}

void advise(struct pipeline *p, enum row_kind kind, u64 line)
{
	struct notes *n = &p->notes;
	const char *damage;

	if (pipeline_has_json(p) && !p->bytes.fault && !p->bytes.input.error)
		json_fault(n->fault, p->json, p->key.options);
	else if (n->flaw != FLAW_FILE)
		advise_by_trial(p, kind, line);
	/* A packed file shows that it is damaged only after the rows that this has spoilt. */
	damage = bytes_find_damage(&p->bytes);
	if (damage)
		file_fault(n, FLAW_FILE, "%s", damage);
}
