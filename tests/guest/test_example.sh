#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The example module and the XDP example sketch real packets as the command does their sources.
# guest: -k 6.12,6.1-btf,rt --cpus 3 --dtab --module examples/module --lib dtab --lib bpf
# guest: --program tests/demo/send_from.c --program examples/bpf/sources.c
# guest: --bpf examples/bpf/sources.bpf.c --file tests/guest/tap.sh --allow seed_file
# shellcheck source=tap.sh
. /data/tap.sh
dir=/proc/dtab_example
cd /tmp || exit
umask 077

packets() {
	echo "$1" >$dir/packets && cat $dir/packets
}

refused() {
	for text; do
		[ -f $dir/packets ] && ! echo "$text" 2>/dev/null >$dir/packets || return
	done
}

bad_seeds() {
	for file; do
		! insmod /modules/dtab_example.ko seed_file="$file" 2>/dev/null || return
	done
	[ ! -e $dir ]
}

differ() {
	[ -s "$1" ] && [ -s "$2" ] && ! cmp -s "$1" "$2"
}

# sources_on SLOT NAME: start the XDP example, and wait until it counts.
sources_on() {
	sources /data/sources.bpf.o lo "$1" "$2.distinct" "$2.counts" 2>"$2.said" &
	xdp=$!
	while [ ! -e "$2.counts" ] && kill -0 $xdp; do
		sleep 0.1
	done
}

ip link set lo up
dtab seed >./seed
set -- --scheme word -k 10 --seed-file seed
dtab publish 0 "$@" >/dev/null
insmod /modules/dtab_example.ko seed_file=seed
sources_on 0 xdp
check "only root may use the files" [ "$(stat -c %a:%u $dir/* | xargs)" = "400:0 400:0 600:0" ]
check "the seed is in no parameter" [ ! -e /sys/module/dtab_example/parameters/seed_file ]

printf '%s\n' 192.0.2.1 198.51.100.7 192.0.2.1 >few
taskset 1 send_from <few
taskset 4 send_from <few
check "a source's packets are counted over all CPUs" [ "$(packets 192.0.2.1)" = "192.0.2.1 4" ]
check "another source has none" [ "$(packets 192.0.2.2)" = "192.0.2.2 0" ]
check "what is no address is refused" refused "" 1.2.3 1.2.3.4.5 1.2.3.256 1.2.3.4x -1.2.3.4 \
	"1.2.3.4 5.6.7.8"
check "another namespace gets packets" unshare -n sh -c 'ip link set lo up && send_from <few'
check "which are not counted" [ "$(packets 192.0.2.1)" = "192.0.2.1 4" ]

# 6,000 sources, of which each CPU sees half, while readers take the sketches away.
senders=
for cpu in 0 1 2; do
	awk -v from=$((1500 * cpu)) 'BEGIN {
		for (i = from; i < from + 3000; i++)
			print "198.18." int(i / 256) "." i % 256
	}' >many$cpu
done
for cpu in 0 1 2; do
	taskset $((1 << cpu)) send_from <many$cpu &
	senders="$senders $!"
done
for _ in 1 2 3; do
	cat $dir/distinct >meanwhile
done
# shellcheck disable=SC2086
wait $senders
kill $xdp
check "the XDP example ends well" wait $xdp

cat few many? >all
dtab distinct "$@" --save shell all >/dev/null
check "the module's sketch is the command's" cmp $dir/distinct shell
check "and so is that of XDP" cmp xdp.distinct shell
check "the module and XDP have the same counts" cmp $dir/counts xdp.counts
dtab merge --save merged $dir/distinct meanwhile xdp.distinct >/dev/null
check "dtab merge reads the module's distinct keys" cmp merged shell
dtab merge --save merged $dir/counts >/dev/null
check "and its counts" cmp merged xdp.counts
rmmod dtab_example

check "XDP refuses an empty slot" fails "slot is empty" sources /data/sources.bpf.o lo 1 a b
sources_on 0 stale
dtab publish 0 --scheme word -k 10 >/dev/null 2>&1
kill $xdp
wait $xdp
check "and a function that was replaced" [ "$?:$(grep -c 'has changed' stale.said)" = 1:1 ]

cut -c 2- seed >short
sed 's/^./x/' seed >letter
cat seed seed >long
check "a bad seed is refused" bad_seeds missing short letter long /tmp
for draw in first second; do
	insmod /modules/dtab_example.ko
	cat $dir/distinct >$draw
	rmmod dtab_example
done
check "without a seed, each load draws a function" differ first second
finish
