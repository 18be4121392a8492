#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# Runs samplers through some of the scenes below: in_guest.sh SCENE...
# It prints a packed archive of their rows, messages and captures, for test_sampler.py to judge.
# Slot 0 has the function of /data/word.dtab, and slot 1 that of /data/narrow.dtab.
set -u

# Busybox's own ip knows neither XDP nor WireGuard.
iproute() {
	/sbin/ip "$@"
}

# await COMMAND... ends the scene after a while, so that the test can show what is missing.
await() {
	tries=300
	until "$@"; do
		tries=$((tries - 1))
		[ $tries -gt 0 ] || { echo "waited in vain for: $*" >&2; exit; }
		sleep 0.1
	done
}

says() {
	grep -qs "$2" "$1.err"
}

has_rows() {
	[ "$(wc -l <"$1.out")" -gt "$2" ]
}

has_received() {
	[ "$(cat "/sys/class/net/$1/statistics/rx_packets")" -ge "$2" ]
}

# start NAME ARGUMENT... returns once that sampler is attached, or has given up.
start() {
	name=$1
	shift
	(
		sampler /data/sampler.bpf.o "$@" >"$name.out" 2>"$name.err" &
		echo $! >"/tmp/$name.pid"
		wait $! 2>/dev/null
		echo "status $?" >>"$name.err"
	) &
	await says "$name" '^sampling\|^status'
}

# signal SIGNAL NAME...
signal() {
	which=$1
	shift
	for name; do
		read -r pid <"/tmp/$name.pid"
		kill "-$which" "$pid"
	done
}

ended() {
	for name; do
		await says "$name" ^status
	done
}

stop() {
	signal TERM "$@"
	ended "$@"
}

# refused NAME COMMAND...
refused() {
	name=$1
	shift
	"$@" >"$name.out" 2>"$name.err"
	echo "status $?" >>"$name.err"
}

# Every kind of frame goes past an XDP program and two socket filters at once.
kinds() {
	date +%s >before
	start kinds-xdp --xdp --write kinds-xdp.pcap lo 0 1
	start kinds --write kinds.pcap lo 0 1
	start second-xdp --xdp --write kinds.pcap lo 0 1
	start piped --write - lo 0 1
	replay </data/kinds
	signal INT kinds
	stop kinds-xdp piped
	ended kinds
	date +%s >after
	stat -c %a kinds.pcap >mode
}

choices() {
	start both-ways lo 1 0.125
	start one-way --one-way lo 1 0.125
	replay </data/flows
	stop both-ways one-way
}

# The stack's own packets: two refused connections, and then a transfer by BIG TCP.
stack() {
	start stack lo 0 100%
	nc 127.0.0.1 9 2>/dev/null
	nc ::1 9 2>/dev/null
	signal USR1 stack
	await says stack ^packets
	dtab unpublish 0
	replay </data/few
	await says stack missed
	dtab publish 0 --function /data/word.dtab >/dev/null
	stop stack

	iproute link set lo gso_max_size 400000
	start big --write /tmp/big.pcap lo 0 1
	big_tcp
	stop big
	# Only the size is judged, as the console is too slow for the rest.
	stat -c %s /tmp/big.pcap >big.size
}

# A stopped reader lets the ring overflow, and another one fills a small disk.
overload() {
	mkdir /small
	mount -t tmpfs -o size=16k small /small
	start full --write /small/pcap lo 0 1
	start behind --write /dev/null lo 0 1
	signal STOP behind
	for _ in $(seq 30); do cat /data/large; done | replay
	signal CONT behind
	stop behind
	ended full
}

# What leaves eth0 arrives at eth1, and the other way round. eth1 refuses native XDP.
virtio() {
	for device in eth0 eth1; do
		ip link set $device promisc on up
		await grep -q up /sys/class/net/$device/operstate
	done
	start native --xdp eth0 0 1
	start generic --xdp eth1 0 1
	start virtio --write virtio.pcap eth0 0 1
	replay eth0 </data/few
	await has_rows generic 4
	replay eth1 </data/replies
	await has_rows virtio 8
	await has_rows native 4
	iproute link show >attached
	cat /proc/net/packet >>attached
	signal KILL native generic virtio
	ended native generic virtio
	iproute link show >killed
	cat /proc/net/packet >>killed
	# A program that is still loaded would hold the module.
	await grep -qx 0 /sys/module/dtab/refcnt
}

# Descriptor 3 is the other end of tun0.
tun() {
	start tun-xdp --xdp tun0 0 1
	start tun --write tun.pcap tun0 0 1
	await says tun 'is down'
	ip link set tun0 up
	await says tun 'is up'
	replay tun0 </data/bare
	ip link set tun0 down
	ip link set tun0 up
	replay - </data/bare-replies >&3
	await has_rows tun 8
	ip link del tun0
	ended tun
}

# The two ends of the tunnel talk over the guest's loopback.
wireguard() {
	for i in 0 1; do
		(umask 077; wg genkey >/tmp/key$i)
		iproute link add wg$i type wireguard
	done
	for i in 0 1; do
		wg set wg$i private-key /tmp/key$i listen-port 700$i \
			peer "$(wg pubkey </tmp/key$((1 - i)))" \
			endpoint 127.0.0.1:700$((1 - i)) allowed-ips 0.0.0.0/0,::/0
		ip link set wg$i up
	done
	start wireguard wg0 0 1
	replay wg0 </data/bare
	# If both ends began a handshake at once, they would try again only after five seconds.
	await has_received wg1 4
	replay wg1 </data/bare-replies
	await has_rows wireguard 8
	stop wireguard
}

refusals() {
	dtab publish 2 --scheme grid --seed 1 >/dev/null
	while read -r name arguments; do
		# shellcheck disable=SC2086 # It is a list of words.
		refused "$name" sampler /data/sampler.bpf.o $arguments
	done </data/refusals
	mkdir -p /etc
	echo nobody:x:65534:65534::/:/bin/sh >/etc/passwd
	refused no-device su nobody -c 'sampler /data/sampler.bpf.o lo 0 1'
	chmod 666 /dev/dtab
	refused no-capability su nobody -c 'sampler /data/sampler.bpf.o lo 0 1'
	sed s,Dual.MIT/GPL,Proprietary_, /data/sampler.bpf.o >/tmp/closed.o
	refused bad-program sampler /tmp/closed.o lo 0 1
	refused other-object sampler /data/empty.bpf.o lo 0 1
}

# For Linux 6.1. In the end the interface goes away under XDP.
old_kernel() {
	date +%s >before
	start kinds-xdp --write kinds-xdp.pcap lo 0 1
	replay </data/kinds
	stop kinds-xdp
	date +%s >after
	start tun-xdp tun0 0 1
	tunctl -t tap0 >/dev/null
	start gone tap0 0 1
	ip link del tap0
	ended gone
}

without_btf() {
	start no-btf lo 0 1
}

mkdir /results
cd /results || exit
# Only loopback keeps IPv6, so that no other interface sends packets of its own.
for file in /proc/sys/net/ipv6/conf/*/disable_ipv6; do
	echo 1 >"$file"
done
echo 0 >/proc/sys/net/ipv6/conf/lo/disable_ipv6
ip link set lo up
chmod 600 /data/*.dtab
dtab publish 0 --function /data/word.dtab >/dev/null
dtab publish 1 --function /data/narrow.dtab >/dev/null
for scene; do
	($scene) 2>>complaints
done
tar -cz . | base64
