(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.
Theorem convolution (P : finType) (g : {set P} -> R) (f : nat -> R) (S : {set char}) (spare : nat) :
  (forall X, 0 <= g X) ->
  (forall h, (0 < h <= spare.+1)%N -> \sum_(X : {set P} | #|X| == h.*2) g X <= f h) ->
  \sum_(Y : {set char * P} | [&& axis Y == S, [forall a, ~~ odd #|slice Y a|] & (#|Y| <= (#|S| + spare).*2)%N])
     \prod_(a in S) g (slice Y a) <= fill f #|S| spare.
Admitted.
