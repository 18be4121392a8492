(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula Redraw Means Lambda Lemma2 Shapes Step2 Convolution.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* A set that could be bad, within the alphabets S1, S2 and S3, and whose widest axis is the first. *)
Definition suspect (S1 S2 S3 : {set char}) (Y : {set key}) :=
  [&& Y != set0, (#|Y| <= H.*2)%N, Y \subset setX S1 (setX S2 S3), even_under x1 Y,
      (#|x2 @: Y| <= #|x1 @: Y|)%N & (#|x3 @: Y| <= #|x1 @: Y|)%N].

Definition fails_first S1 S2 S3 (v : point2 -> position -> nat) (T1 : table) :=
  [exists Y, suspect S1 S2 S3 Y && (dead (lift_by T1 v) Y == setT)].

Theorem step3 (S1 S2 S3 : {set char}) v t : 0 <= t -> few t v -> (H <= #|S2|)%N -> (H <= #|S3|)%N ->
  (forall m, 'C(#|S1|, m) * 'C(#|S2|, m) * 'C(#|S3|, m) = boxes m)%N ->
  chance (fails_first S1 S2 S3 v) <= B t.
Admitted.
