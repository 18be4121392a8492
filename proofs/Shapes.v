(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Lemma superset_of_size (I : finType) (S U : {set I}) m :
  S \subset U -> #|S| <= m <= #|U| -> exists2 W : {set I}, (S \subset W) && (W \subset U) & #|W| = m.
Admitted.
Theorem count_shapes (S2 S3 : {set char}) m u s : #|S2| = m -> #|S3| = m ->
  #|[set X : {set point2} | [&& X \subset setX S2 S3, width X == u & #|X| == s]]| <= shapes m u s.
Admitted.
