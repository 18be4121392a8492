#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The commands that use the module, with it and without.
# guest: -k 6.12 --dtab --no-load --cpus 2
# guest: --file tests/guest/tap.sh
# shellcheck source=tap.sh
. /data/tap.sh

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

denied() {
	fails "$1" su nobody -c 'dtab hash --device'
}

value() {
	dtab stats | sed -n "s/^$1  *//p"
}

mkdir -p /tmp /etc
# A user edits /etc/group below, as if root had done so meanwhile.
chmod 777 /etc
seq 1000000 1001999 >/tmp/keys
check "hash names the missing module" fails "modprobe dtab" dtab hash --device
check "stats names the missing module" fails "modprobe dtab" dtab stats
insmod /modules/dtab.ko

check "a seeded vector" [ "$(echo 192.168.1.1 | dtab hash --device --seed 42)" = ada73872 ]
check "stats counts that key" [ "$(value device_keys)" = 1 ]
check "stats describes the function" [ "$(value scheme) $(value independence)" = "compact32 100" ]
check "the bound in sysfs is the one that dtab bound computes" [ "$(value failure_bound)" = \
	"$(dtab bound --scheme compact32 | sed -n 's/^bound: *\(2^-[0-9]*\).*/\1/p')" ]
check "64-bit keys" agrees --key-bits 64 -k 5
check "lines" agrees --keys lines --scheme simple --hash-bits 32
check "binary in and out" agrees --keys u32le --raw --scheme simple --hash-bits 64
check "threads" agrees --scheme simple --threads 3 /tmp/keys /tmp/keys /tmp/keys

# The whole input would take minutes. A stop waits only for the call in progress.
seq 500000 >/tmp/many
before=$(value device_keys)
dtab hash --device --scheme word -k 65536 /tmp/many >/dev/null 2>&1 &
while [ "$(value device_keys)" = "$before" ]; do sleep 0.1; done
kill -STOP $!
until grep -q '^State:.T' /proc/$!/status; do sleep 0.1; done
check "the command's calls are short" [ $(($(value device_keys) - before)) -le 4096 ]
kill -KILL $!
wait $! 2>/dev/null

check "the device function is shared" [ "$(twice)" = same ]
check "so is that for 64-bit keys" [ "$(twice --key-bits 64)" = same ]
check "and for lines" [ "$(twice --keys lines)" = same ]
check "an unseeded own function is fresh" [ "$(twice --scheme simple)" = different ]

check "a refusal has its reason" fails "does not reach" dtab hash --device --scheme simple -k 4
check "the cap is named" fails max_user_bytes dtab hash --device --scheme double64
echo 'nobody:x:65534:65534::/:/bin/sh' >/etc/passwd
echo 'nogroup:x:65534:' >/etc/group
check "a denied user is told of the missing rule" denied "install the udev rule"
mkdir -p /usr/local/lib/udev/rules.d
touch /usr/local/lib/udev/rules.d/60-dtab.rules
check "then of the missing group" denied "groupadd --system dtab"
echo 'dtab:x:77:' >>/etc/group
check "then that udev has not run" denied "udev has not applied"
chgrp dtab /dev/dtab
chmod 660 /dev/dtab
check "then to join the group" denied "not in the group dtab"
check "then to log in again" fails "after this login" su nobody -c \
	'sed -i s/77:/77:nobody/ /etc/group; dtab hash --device'
check "and then gets in" su nobody -c 'dtab hash --device </dev/null'

(umask 077; dtab seed >/tmp/seed)
line=$(dtab publish 3 --scheme word -k 10 --seed-file /tmp/seed)
check "publish says which keys the slot takes" [ "$line" = "slot 3: word, k 10, 64-bit keys and \
byte strings, 64-bit hashes, fingerprint $(cat /sys/class/misc/dtab/slot3/fingerprint)" ]
check "and so does a user's list" [ "$(su nobody -c 'dtab publish --list')" = "$line" ]
check "it picks its function as hash does" [ "$(dtab publish 4 --seed 1 --field a:ip,b | \
	cut -d, -f1,2) $(dtab publish 5 --seed 1 | cut -d, -f1,3)" = \
	"slot 4: poly, k 100 slot 5: double32, 32-bit keys only" ]
drawn=$(dtab publish 6 --scheme fastest -k 5 2>&1 >/tmp/first | sed 's/.*using //')
# shellcheck disable=SC2086
check "a drawn seed is named, and gives that function again" \
	[ "$(dtab publish 6 -k 5 $drawn)" = "$(cat /tmp/first)" ]
check "other widths are refused" fails "has 64-bit keys and 64-bit hashes, not 32 and 32" \
	dtab publish 3 --scheme grid --seed 1
check "a user may not publish" fails CAP_SYS_ADMIN su nobody -c 'dtab publish 0 --seed 1'
check "or unpublish" fails CAP_SYS_ADMIN su nobody -c 'dtab unpublish 3'
made=$(dtab new /tmp/function --scheme grid -k 30 --max-bytes 200K)
check "a published file is the function that new printed" \
	[ "$(dtab publish 8 --function /tmp/function)" = "slot 8: ${made#*: }" ]
check "with that fingerprint" [ "$(cat /sys/class/misc/dtab/slot8/fingerprint)" = "${made##* }" ]
check "the device hashes by a file as the process does" \
	[ "$(dtab hash --device --function /tmp/function /tmp/keys)" = \
	"$(dtab hash --function /tmp/function /tmp/keys || echo failed)" ]
for slot in 3 4 5 6 8; do
	dtab unpublish $slot
done
check "unpublish empties the list" [ -z "$(dtab publish --list 2>&1)" ]
check "publish warns of a constant function" [ "$(dtab publish 7 --scheme word -k 1 --seed 1 \
	2>&1 | grep -c constant)" = 1 ]
dtab unpublish 7
check "an empty slot is named" fails "slot 3: it is empty" dtab unpublish 3
check "nothing stays open" [ "$(value descriptors) $(value user_bytes)" = "0 0" ]
finish
