(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The claim of Statement.v. A first level is good if it has no bad set of up to 100 keys.
   Independence.v shows that it then gives independent hashes. Axes.v bounds the chance that it
   is not good, Numeric.v evaluates that bound, and Drawing.v carries it over to the statement. *)
From Coq Require QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Statement.
From Dtab Require Import Compat Terms Formula Means Axes Numeric.
From Dtab Require Import Rationals Represents Drawing Independence.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Definition good (T1 T2 T3 : Statement.table) :=
  [exists t1, exists t2, exists t3,
     [&& represents A T1 t1, represents A T2 t2, represents A3 T3 t3 & ~~ fails t1 t2 t3]].

Lemma seldom_fails :
  1 - (2%:R ^+ 64)^-1 < mean (fun t1 => mean (fun t2 => chance (fun t3 => ~~ fails t1 t2 t3))).
Proof.
have positive n : 0 < 2%:R ^+ n :> R by rewrite exprn_gt0 ?ltr0n.
have := le_lt_trans (failure (positive 54%N) (positive 68%N)) numeric_bound.
move: (_ ^-1) => bound; set failing := mean _; set passing := mean _ => small.
have <- : passing + failing = 1.
  rewrite -meanD -[RHS]mean_const; apply: eq_mean => t1.
  rewrite -meanD -[RHS]mean_const; apply: eq_mean => t2.
  rewrite -meanD -[RHS]mean_const; apply: eq_mean => t3.
  by rewrite -natrD addn_negb.
by rewrite -subr_lt0 addrAC [passing + _]addrC addrK subr_lt0.
Qed.

Theorem compact32 : compact32_theorem.
Proof.
exists good; split.
  move=> T1 T2 T3 w /existsP[t1 /existsP[t2 /existsP[t3 /and4P[]]]].
  exact: independence.
(* With its numbers hidden, Coq cannot start to draw a table. *)
pattern 2048%N; refine (eq_ind A _ _ _ AE); pattern 1024%N; refine (eq_ind A3 _ _ _ A3E).
refine (of_Q_lt _); rewrite of_Q_almost_1; refine (lt_le_trans seldom_fails _).
apply: (draw_at_least (leqnn A)) => T1 t1 is1.
apply: (draw_at_least (leqnn A)) => T2 t2 is2.
apply: draw_at_least => [|T3 t3 is3]; first by rewrite A3E AE.
rewrite of_Q_if ler_nat; have [//|passes] := boolP (fails t1 t2 t3).
rewrite lt0b; apply/existsP; exists t1; apply/existsP; exists t2; apply/existsP; exists t3.
by rewrite is1 is2 is3.
Qed.
