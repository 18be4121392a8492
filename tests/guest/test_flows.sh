#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The example of a flow table counts exactly while its salts change, and shows nothing of them.
# guest: -k 6.1,6.12,debug --cpus 2 --module examples/flows
# guest: --file tests/guest/tap.sh --allow period_ms.must.be
# shellcheck source=tap.sh
. /data/tap.sh
file=/proc/dtab_flows

flows() {
	grep -v ^draws $file
}

draws() {
	sed -n 's/^draws of the salts: //p' $file
}

redrawn() {
	before=$(draws)
	for _ in $(seq 200); do
		[ "$(draws)" -gt "$before" ] && return
		sleep 0.05
	done
	false
}

# A flow that the table or the filter has lost is listed twice, or finds the table full.
send() {
	while read -r flow; do
		echo "$flow"
	done </tmp/packets >$file
}

# counted ROUNDS: the table is that of so many rounds of send, in order of arrival.
counted() {
	awk -v rounds="$1" '!seen[$0]++ { order[n++] = $0 }
		END { for (i = 0; i < n; i++) print order[i], rounds * seen[order[i]] }' \
		/tmp/packets >/tmp/expected
	flows | cmp - /tmp/expected
}

write() {
	# shellcheck disable=SC2059 # Some texts have escapes.
	printf "$1\n" | dd of=$file bs=4096
}

invalid() {
	for packet; do
		fails "Invalid argument" write "$packet" || return
	done
}

# As many flows as fit. Each has neighbours that differ only in one address or one port.
awk 'BEGIN {
	for (i = 0; i < 1500; i++) {
		n = i * 37 % 1024
		printf "%d.0.0.1:%d 10.0.0.%d:%d\n", 255 - n % 8, int(n / 8) % 8 * 9000,
			int(n / 64) % 4, 65535 - int(n / 256)
	}
}' >/tmp/packets

dmesg -c >/dev/null
insmod /modules/dtab_flows.ko period_ms=20
send
check "the counts are exact, in order of arrival" counted 1
check "the timer draws the salts again" redrawn
check "and again" redrawn
check "new salts change nothing that is shown" counted 1
send &
send
wait
check "two writers find every flow under the new salts" counted 3
check "a full table refuses a new flow" fails "No space" write "192.0.2.1:1 192.0.2.2:2"
check "and stays as it was" counted 3
check "it unloads while its timer runs" rmmod dtab_flows
check "it logs nothing" [ "$(dmesg | grep -v taint | grep -c dtab_flows)" = 0 ]

check "a period of 0 is refused" [ "$(insmod /modules/dtab_flows.ko period_ms=0 2>&1)" ]
check "with the reason" [ "$(dmesg | grep 'period_ms must be at least 1')" ]

insmod /modules/dtab_flows.ko period_ms=4294967295
ok=1.2.3.4:5
for bad in "" 1.2.3.4 1.2.3.4: 1.2.3:5 1.2.3.4.5:6 1.2.3.256:5 1.2.3.4:65536 1.2.3.4:100000 \
	1.2.3.4:-5 1.2.3.4:5x 1.2.3.4294967297:5 "$ok\\0" "$ok $ok"; do
	check "'$bad' is no source and no destination" invalid "$bad $ok" "$ok $bad"
done
check "nor are two that run together, or a long text" \
	invalid 1.2.3.4:555551.2.3.4:5 "$ok $ok$(printf %100s x)"
widest="255.255.255.255:65535 255.255.255.255:65535"
echo "$widest" >$file
check "only the flow is counted" [ "$(flows)" = "$widest 1" ]
check "the longest period does not wrap" [ "$(draws)" = 1 ]
finish
