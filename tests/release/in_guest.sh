#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# Runs the programs of earlier releases against the loaded module: in_guest.sh VERSION...
# Each release has its command and BPF examples in /data/VERSION. "dtab" is today's command.
# It prints "VERSION CHECK: RESULT" for test_release_module.py to judge.
set -u

# The rows that today's command prints for the keys. It runs once for all releases.
expected() {
	file="/tmp/expected $*"
	[ -e "$file" ] || dtab "$@" /data/keys >"$file" 2>/dev/null
	cat "$file"
}

# agree ARGUMENT... prints how many rows both commands give, if those are the same.
agree() {
	./dtab "$@" /data/keys >rows && expected "$@" | cmp - rows && wc -l <rows
}

hashing() {
	for options in '' '--key-bits 64' '--keys lines' '--seed 1' '--seed 1 --keys lines'; do
		# shellcheck disable=SC2086 # It is a list of words.
		agree hash --device $options
	done
}

# An unseeded function of its own, for which the module's planner chooses the scheme.
creating() {
	./dtab hash --device -k 5 --scheme auto /data/keys >rows && sort -u rows | grep -c '^[0-9a-f]\{8\}$'
}

# The module may choose a scheme that this release does not know, or have one in a slot.
novelties() {
	./dtab hash --device --scheme fastest /data/keys | grep -c '^[0-9a-f]\{8\}$'
	dtab publish 9 --scheme compact32 --seed 1 >/dev/null 2>&1
	./dtab publish --list >rows && grep -c '^slot 9: .* k 100, 32-bit keys' rows
	./dtab unpublish 9
}

stats() {
	before=$(cat /sys/class/misc/dtab/stats/device_keys)
	./dtab hash --device /data/keys >/dev/null && ./dtab stats >rows && dtab stats | cmp - rows &&
		grep -c "^device_keys *$((before + 1000))\$" rows
}

# Slot 0 holds a function that today's command published.
publishing() {
	./dtab publish 1 --scheme word -k 10 --seed 1 >/dev/null 2>&1 &&
		./dtab publish 2 --seed 1 >/dev/null 2>&1 &&
		./dtab publish --list >rows && dtab publish --list | cmp - rows &&
		./dtab unpublish 2 && cut -d ' ' -f 2,3 rows && ./dtab publish --list | wc -l
}

# sample FRAMES COMMAND... sends the frames through a sampler, whose rows stay in a file.
sample() {
	frames=$1
	shift
	rm -f messages
	"$@" >flows 2>messages &
	until grep -qs '^sampling' messages || ! kill -0 $!; do
		sleep 0.1
	done
	replay <"/data/$frames"
	kill $!
	wait $! || cat messages
}

sampler() {
	if [ "$version" = 1.0.0 ]; then
		sample frames ./sampler sampler.bpf.o lo 1
		tail -n 1 flows
	else
		sample frames ./sampler sampler.bpf.o lo 1 1/2
		tail -n +2 flows
	fi
}

# Prints how many rows that release's sampler and today's give, if those are the same.
succession() {
	sample varied ./sampler sampler.bpf.o lo 1 1/2
	mv flows rows
	set -- /data/sampler.bpf.o lo 1 1/2
	[ "$version" != 1.1.0 ] || set -- --one-way "$@"
	sample varied /bin/sampler "$@"
	cmp flows rows && wc -l <rows
}

# counted SKETCH prints its count, if today's command makes the same sketch of the sources.
counted() {
	dtab distinct --scheme word -k 10 --seed-file /data/seed --save - /data/sources 2>/dev/null |
		cmp - "$1" && dtab merge "$1" | cut -d ' ' -f 1
}

sketching() {
	./dtab publish 3 --scheme word -k 10 --seed-file /data/seed >/dev/null
	./sources sources.bpf.o lo 3 distinct counts &
	until [ -e counts ] || ! kill -0 $!; do
		sleep 0.1
	done
	send_from </data/sources
	kill $!
	wait $! && counted distinct
	./dtab unpublish 3
}

# They were built from that release's source, with today's headers and symbols.
modules() {
	insmod /modules/dtab_set.ko ids=1,2,1 && dmesg | grep -o '. distinct ids among .'
	insmod /modules/dtab_hashtable.ko && echo 192.0.2.1 >/proc/dtab_hashtable &&
		cat /proc/dtab_hashtable
	insmod /modules/dtab_example.ko seed_file=/data/seed && send_from </data/sources &&
		counted /proc/dtab_example/distinct
}

ip link set lo up
seq 1000 >/data/keys
seq 200 | sed 's/^/192.0.2./' >/data/sources
(umask 077 && dtab seed >/data/seed)
dtab publish 0 --scheme grid --seed 1 >/dev/null 2>&1
for version; do
	cd "/data/$version" || exit
	checks="hashing creating novelties stats publishing sampler succession"
	case $version in
	1.0.0) checks="hashing creating stats sampler" ;;
	1.2.0) checks="$checks sketching modules" ;;
	esac
	for check in $checks; do
		$check 2>&1 | sed "s/^/$version $check: /"
	done
done
