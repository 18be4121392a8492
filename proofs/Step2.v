(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula Redraw Means Lambda Lemma2 Step1 Shapes.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* N(u, s, D) *)
Definition number (v : point2 -> position -> nat) (u s D : nat) :=
  #|[set X : {set point2} | [&& width X == u, #|X| == s & delta v X == D]]|.

(* No count is more than t times its allowance above its mean. *)
Definition few (t : R) v :=
  [forall h : 'I_H.+1, forall u : 'I_H.+1, forall D : 'I_d.+1,
     (2 <= u <= h.*2)%N ==> ((number v u h.*2 D)%:R <= t * (expected u h.*2 D * allowance h))].

Theorem step2 t : 0 < t -> mean (fun T2 => chance (fun T3 => ~~ few t (two_axes T2 T3))) <= t^-1.
Admitted.
