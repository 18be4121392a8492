(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The standard library's integers and fractions, as members of R. *)
From Coq Require Import ZArith QArith Lia.
From mathcomp Require Import all_ssreflect ssralg ssrnum ssrint ssrZ zify.
From Dtab Require Import Compat.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Definition of_Z (z : Z) : R := (int_of_Z z)%:~R.
Definition of_Q (x : Q) : R := of_Z (Qnum x) / of_Z (Zpos (Qden x)).

Lemma of_Z_nat n : of_Z (Z.of_nat n) = n%:R.
Proof. by rewrite /of_Z (_ : int_of_Z _ = Posz n) //; lia. Qed.

Lemma of_Z_add a b : of_Z (Z.add a b) = of_Z a + of_Z b.
Proof. by rewrite /of_Z -intrD; congr (_%:~R); lia. Qed.

Lemma of_Z_mul a b : of_Z (Z.mul a b) = of_Z a * of_Z b.
Proof. by rewrite /of_Z -intrM; congr (_%:~R); lia. Qed.

Lemma of_Z_le a b : of_Z a <= of_Z b <-> Z.le a b.
Proof. by rewrite /of_Z ler_int; lia. Qed.

Lemma of_Z_lt a b : of_Z a < of_Z b <-> Z.lt a b.
Proof. by rewrite /of_Z ltr_int; lia. Qed.

Lemma of_Z_pow a n : of_Z (Z.pow a (Z.of_nat n)) = of_Z a ^+ n.
Proof.
by elim: n => // n IH; rewrite Nat2Z.inj_succ Z.pow_succ_r ?of_Z_mul ?IH ?exprS //; lia.
Qed.

Lemma denominator_gt0 p : 0 < of_Z (Zpos p).
Proof. exact/(of_Z_lt Z0). Qed.

Lemma of_Q_lt a b : of_Q a < of_Q b -> Qlt a b.
Proof.
rewrite !ltNge => /negP lt; apply/of_Z_lt; rewrite !of_Z_mul ltNge; apply/negP=> le; apply: lt.
by rewrite /of_Q le_div ?denominator_gt0 // mulrAC div_le ?denominator_gt0.
Qed.

Lemma of_Q_if (b : bool) : of_Q (if b then Qmake 1 1 else Qmake 0 1) = b%:R.
Proof. by case: b; rewrite /of_Q divr1. Qed.

Lemma of_Q_almost_1 :
  of_Q (Qminus (Qmake 1 1) (Qdiv (Qmake 1 1) (Qpower (Qmake 2 1) 64))) = 1 - (2%:R ^+ 64)^-1.
Proof.
have almost p : of_Q (Qmake (Z.add (Zpos p) (Zneg 1)) p) = 1 - (of_Z (Zpos p))^-1.
  by rewrite /of_Q of_Z_add mulrBl mul1r divff // lt0r_neq0 // denominator_gt0.
have [p [-> e]] : exists p, Qminus (Qmake 1 1) (Qdiv (Qmake 1 1) (Qpower (Qmake 2 1) 64)) =
                             Qmake (Z.add (Zpos p) (Zneg 1)) p /\ Zpos p = Z.pow 2 (Z.of_nat 64).
  by exists (Pos.pow 2 64).
by rewrite almost e of_Z_pow (of_Z_nat 2).
Qed.
