#!/bin/busybox sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# shellcheck shell=dash
#
# Process 1 of every guest.  It runs /job with its output on $DTAB_TTY, cleans
# up after it, and tells the host how that went through the kernel log.

export PATH=/bin
/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t debugfs debug /sys/kernel/debug
mount -t cgroup2 cgroup /sys/fs/cgroup 2>/dev/null

log() {
	echo "<$1>guest: $2" >/dev/kmsg
}

# A BPF program lets go of a module only some RCU grace periods after its process has ended.
await_unused() {
	tries=30
	while read -r users <"/sys/module/$1/refcnt" && [ "$users" != 0 ] && [ $tries != 0 ]; do
		tries=$((tries - 1))
		sleep 0.1
	done
}

unload_all() {
	# Newest first, so each module goes before those that it uses.
	cp /proc/modules /modules/loaded
	while read -r module _ _ _ _ address _; do
		# A leak's stack trace will have bare addresses.
		log 6 "unloading $module from $address"
		await_unused "$module" 2>/dev/null
		rmmod "$module" || log 3 "cannot unload $module"
	done </modules/loaded
}

# kmemleak reports an object once it is 5 s old and two scans found it unchanged.
report_leaks() {
	sleep 5 &
	echo scan >"$1"
	wait
	echo scan >"$1" || log 3 "kmemleak has stopped"
	while IFS= read -r line; do
		log 3 "$line"
	done <"$1"
}

dmesg -n 8
log 6 start
sh /job </dev/null >"$DTAB_TTY" 2>&1
status=$?
kill -KILL -1 2>/dev/null
unload_all
[ ! -e /sys/kernel/debug/kmemleak ] || report_leaks /sys/kernel/debug/kmemleak
log 6 "finished with status $status"
# UML's console cannot show the messages' levels, so repeat the log with them.
[ "$DTAB_KERNEL" != uml ] || awk '1; /guest: finished/ { exit }' /proc/kmsg
"$DTAB_STOP" -f
