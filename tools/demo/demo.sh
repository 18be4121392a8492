#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The guest's side of "make demo": demo.sh TITLE KEY-FILE [HASH-OPTION...]
set -eu

title=$1
keys=./$2
shift 2
cd /data

heading() {
	printf '\n== %s\n' "$1"
}

show() {
	printf '$ %s\n' "$*"
	"$@"
}

heading "Linux $(uname -r) loads dtab, and a module that counts addresses with dtab_hash()"
dmesg -c >/dev/null
show insmod /modules/dtab.ko
show insmod /modules/dtab_hashtable.ko
dmesg | grep -v taint | sed 's/^\[[ 0-9.]*\]/ /'
for address in 192.0.2.1 198.51.100.7 192.0.2.1; do
	echo "\$ echo $address >/proc/dtab_hashtable"
	echo "$address" >/proc/dtab_hashtable
done
show cat /proc/dtab_hashtable

heading "$title"
printf '$ %s\n' "dtab hash --device ${*:+$* }$keys >hashes"
# Off the terminal, so that it draws no progress line.
dtab hash --device "$@" "$keys" >/tmp/hashes 2>/tmp/errors || {
	cat /tmp/errors
	exit 1
}
echo "  $(head -n 4 /tmp/hashes | xargs) ... ($(wc -l </tmp/hashes) in all)"

heading /sys/class/misc/dtab
cd /sys/class/misc/dtab
for file in * stats/*; do
	[ ! -f "$file" ] || [ "$file" = uevent ] || [ "$file" = dev ] ||
		printf '  %-24s %s\n' "$file" "$(cat "$file")"
done

heading "Bucket loads, beside those expected of a truly random function"
bucket_chart </tmp/hashes
