#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The example of a hash table counts exactly, and shows nothing of the function that it uses.
# guest: -k 6.12 --no-load --module examples/hashtable
# guest: --file tools/tests/guest/tap.sh
# shellcheck source=tap.sh
. /data/tap.sh
file=/proc/dtab_hashtable

refused() {
	for text; do
		[ -f $file ] && ! echo "$text" 2>/dev/null >$file || return
	done
}

# one_load NAME: under a new draw of the function, keep all that the example shows.
one_load() {
	insmod /modules/dtab.ko
	dmesg -c >/dev/null
	insmod /modules/dtab_hashtable.ko
	if [ -f $file ]; then
		while read -r address; do
			echo "$address" || echo "$address" >&3
		done </tmp/addresses >$file 2>/dev/null 3>"/tmp/$1.refused"
		cat $file >"/tmp/$1.counts"
	fi
	# The kernel's clocks and drivers may still speak, each under its own name.
	dmesg | sed 's/^\[[ 0-9.]*\] //' | grep -Ev '^(tsc|clocksource|hrtimer|random|input|sched)' |
		cat - "/tmp/$1.counts" "/tmp/$1.refused" >"/tmp/$1.all"
}

# As many addresses as fit, so that many share a bucket, some of them several times.
awk 'BEGIN {
	for (i = 0; i < 2500; i++) {
		n = i * 37 % 1024
		print 255 - n % 256 "." int(n / 256) ".0." n % 7
	}
}' >/tmp/addresses
awk '!seen[$1]++ { order[n++] = $1 }
	END { for (i = 0; i < n; i++) print order[i], seen[order[i]] }' /tmp/addresses >/tmp/expected

one_load first
check "the counts are exact, in order of arrival" cmp /tmp/expected /tmp/first.counts
check "it hashes each address once" [ "$(cat /sys/class/misc/dtab/stats/kernel_keys)" = 2500 ]
check "a full table refuses a new address" refused 192.0.2.1
rmmod dtab_hashtable dtab

one_load second
check "another draw of the function shows the same" cmp /tmp/first.all /tmp/second.all
rmmod dtab_hashtable

insmod /modules/dtab_hashtable.ko
check "what is no address is refused" refused "" 1.2.3 1.2.3.4.5 1.2.3.256 1.2.3.4x -1.2.3.4 \
	1.2.3.4294967297 "1.2.3.4 5.6.7.8"
echo 255.255.255.255 >$file
check "and not counted" [ "$(cat $file)" = "255.255.255.255 1" ]
finish
