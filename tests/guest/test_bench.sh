# SPDX-License-Identifier: GPL-2.0 OR MIT
# shellcheck shell=dash
# One round of the in-kernel benchmark, which checks its own hashes.
#
# guest: -k uml --no-load --module tools/bench/kernel --program tools/bench/kernel/guest.c

mkdir -p /data
head -c 4000 /dev/urandom >/data/ipv4
guest 1 ipv4 >/dev/null || printf 'not '
echo 'ok 1 - every contestant gives the right hashes'
echo 1..1
