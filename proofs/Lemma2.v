(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula Redraw Means Lemma1 Lambda.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.
Theorem lemma2 (P : finType) (v : P -> position -> nat) (X : {set char * P}) (D : {set position}) :
  (#|axis X| <= H)%N ->
  chance (fun T => D \subset dead (lift_by T v) X) <=
    rho ^+ #|axis X| * lambda #|axis X| ^+ (\sum_(a in axis X) (#|D| - delta v (slice X a))).
Admitted.
