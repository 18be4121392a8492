#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# usage: dieharder.sh COUNTER SCHEME [TEST...]
# Runs dieharder's tests, each on the hashes of 0, 1, 2, ... A TEST is a number
# or NUMBER:NTUPLE. By default: all that dieharder rates "Good" but the lagged sums.
set -eu
counter=$1 scheme=$2
shift 2
# shellcheck disable=SC2046
[ $# -gt 0 ] || set -- $(seq 0 4) $(seq 8 13) 15 16 17 100 101 102 \
	$(seq -f 200:%g 12) $(seq -f 201:%g 2 5) $(seq -f 202:%g 2 5) $(seq 204 209)
for test; do
	case $test in *:*) ntuple=${test#*:} ;; *) ntuple=0 ;; esac
	"$counter" "$scheme" | dieharder -g 200 -d "${test%:*}" -n "$ntuple" |
		grep -E 'PASSED|WEAK|FAILED'
done
