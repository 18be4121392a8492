# SPDX-License-Identifier: GPL-2.0 OR MIT
# shellcheck shell=sh
# TAP for the guests' scripts, which have this file as /data/tap.sh.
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

# fails TEXT COMMAND...: it exits with 1, and says TEXT.
fails() {
	text=$1
	shift
	said=$("$@" 2>&1 </dev/null)
	[ $? = 1 ] && echo "$said" | grep -qF -- "$text" && return
	echo "# $said"
	false
}

finish() {
	echo "1..$count"
}
