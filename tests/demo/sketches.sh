#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The end of "make demo": a module, a BPF program and the shell sketch the sources of the
# same packets.  /data/cpu0 and /data/cpu1 list the sources that each CPU is to see.
set -eu
cd /data

show() {
	printf '$ %s\n' "$*"
	"$@" >/tmp/said 2>&1 || {
		cat /tmp/said
		exit 1
	}
	sed 's/^/  /' /tmp/said
}

umask 077
dtab seed >./seed
ip link set lo up
show insmod /modules/dtab_example.ko seed_file=seed
show dtab publish 0 --scheme word -k 10 --seed-file seed
echo '$ sources sources.bpf.o lo 0 bpf.sketch bpf.counts &'
sources sources.bpf.o lo 0 bpf.sketch bpf.counts &
while [ ! -e bpf.counts ]; do
	kill -0 $!
	sleep 0.1
done

cat cpu0 cpu1 >addresses
echo "  ... $(wc -l <addresses) packets arrive, on two CPUs ..."
taskset 1 send_from <cpu0
taskset 2 send_from <cpu1
kill $!
wait $!

show cp /proc/dtab_example/distinct module.sketch
show dtab distinct --scheme word -k 10 --seed-file seed --save shell.sketch addresses
show sha256sum module.sketch bpf.sketch shell.sketch
cmp module.sketch shell.sketch
cmp bpf.sketch shell.sketch
cmp /proc/dtab_example/counts bpf.counts
show dtab merge --json module.sketch bpf.sketch
