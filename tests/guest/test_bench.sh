# SPDX-License-Identifier: GPL-2.0 OR MIT
# shellcheck shell=dash
# One round of the in-kernel benchmark, which checks its own hashes.
#
# guest: -k uml --no-load --module tools/bench/kernel --program tools/bench/kernel/guest.c

mkdir -p /data
head -c 4000 /dev/urandom >/data/ipv4
guest 1 ipv4 >/tmp/rows || exit
count=0
for row in tables/fill/insmod tables/fill/get_random_bytes random32/paired/dtab \
	random32/paired/dtab-uncounted random32/batch/dtab random32/batch/device \
	random32/call/dtab-grid random32/batch/dtab-grid random32/call/dtab-double32 \
	random32/crowded/dtab random32/crowded/siphash ipv4/call/dtab module/load/compact32 \
	random32/latency/siphash random64/call/hsiphash bytes16/call/jhash bytes1024/call/xxh64; do
	count=$((count + 1))
	[ "$(grep -cE "^$row [1-9][0-9]* [1-9][0-9]*$" /tmp/rows)" = 1 ] || printf 'not '
	echo "ok $count - $row is measured once"
done
echo "1..$count"
