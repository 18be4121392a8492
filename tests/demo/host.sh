#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# One host of a fleet: host.sh RATE [SAMPLER-OPTION...]
# It prints the sampler's rows, and every message behind a #.
set -eu

rate=$1
shift
cd /data
chmod 600 flows.dtab

ip link set lo up
echo "# Linux $(uname -r)"
dtab publish 0 --function flows.dtab 2>&1 | sed 's/^/# /'
sampler "$@" sampler.bpf.o lo 0 "$rate" >rows 2>messages &
sampler=$!
while [ ! -s rows ] && kill -0 $sampler 2>/dev/null; do
	sleep 0.1
done
replay <frames
kill $sampler || true
wait $sampler || echo "status $?" >>messages
sed 's/^/# /' messages
cat rows
