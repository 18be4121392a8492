#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# dtab hash --device and dtab stats, with the module and without.
# guest: -k 6.12 --dtab --no-load --cpus 2
count=0

# check NAME COMMAND...
check() {
	count=$((count + 1))
	name=$1
	shift
	if "$@"; then
		echo "ok $count - $name"
	else
		echo "not ok $count - $name"
	fi
}

# refused TEXT COMMAND...: it exits with 1, and says TEXT.
refused() {
	text=$1
	shift
	said=$("$@" 2>&1 </dev/null)
	[ $? = 1 ] && echo "$said" | grep -qF -- "$text" && return
	echo "# $said"
	false
}

# agrees OPTION...: the device gives the hashes that the process does.
agrees() {
	dtab hash --seed 42 "$@" /tmp/keys >/tmp/here && [ -s /tmp/here ] &&
		dtab hash --seed 42 --device "$@" /tmp/keys | cmp - /tmp/here
}

# twice OPTION...: "same" or "different", of two runs through the device.
twice() {
	dtab hash --device "$@" /tmp/keys >/tmp/first && [ -s /tmp/first ] &&
		dtab hash --device "$@" /tmp/keys >/tmp/second &&
		if cmp -s /tmp/first /tmp/second; then echo same; else echo different; fi
}

value() {
	dtab stats | sed -n "s/^$1  *//p"
}

mkdir -p /tmp /etc
seq 1000000 1001999 >/tmp/keys
check "hash names the missing module" refused "modprobe dtab" dtab hash --device
check "stats names the missing module" refused "modprobe dtab" dtab stats
insmod /modules/dtab.ko

check "a seeded vector" [ "$(echo 192.168.1.1 | dtab hash --device --seed 42)" = ada73872 ]
check "stats counts that key" [ "$(value device_keys)" = 1 ]
check "stats describes the function" [ "$(value scheme) $(value independence)" = "double32 100" ]
check "64-bit keys" agrees --key-bits 64 -k 5
check "lines" agrees --keys lines --scheme simple --hash-bits 32
check "binary in and out" agrees --keys u32le --raw --scheme simple --hash-bits 64
check "threads" agrees --scheme simple --threads 3 /tmp/keys /tmp/keys /tmp/keys

check "the device function is shared" [ "$(twice)" = same ]
check "so is that for 64-bit keys" [ "$(twice --key-bits 64)" = same ]
check "and for lines" [ "$(twice --keys lines)" = same ]
check "an unseeded own function is fresh" [ "$(twice --scheme simple)" = different ]

check "a refusal has its reason" refused "does not reach" dtab hash --device --scheme simple -k 4
check "the cap is named" refused max_user_bytes dtab hash --device --scheme double64
echo 'nobody:x:65534:65534::/:/bin/sh' >/etc/passwd
echo 'nogroup:x:65534:' >/etc/group
check "a denied user is told the fix" refused 60-dtab.rules su nobody -c 'dtab hash --device'
check "nothing stays open" [ "$(value descriptors) $(value user_bytes)" = "0 0" ]
echo "1..$count"
