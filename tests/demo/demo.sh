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

packet() {
	echo "\$ echo $* >/proc/dtab_flows"
	echo "$*" >/proc/dtab_flows
}

heading "Linux $(uname -r) loads dtab, and a table of flows whose salts change on a timer"
dmesg -c >/dev/null
show insmod /modules/dtab.ko
show insmod /modules/dtab_flows.ko period_ms=200
dmesg | grep -v taint | sed 's/^\[[ 0-9.]*\]/ /'
packet 192.0.2.1:5000 198.51.100.7:443
packet 192.0.2.2:6000 198.51.100.7:53
show sleep 1
packet 192.0.2.1:5000 198.51.100.7:443
show cat /proc/dtab_flows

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
