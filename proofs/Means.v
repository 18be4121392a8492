(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Means and chances over one table, drawn as Redraw.v says, and their usual laws. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Redraw.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Definition mean (f : table -> R) := \sum_T law T * f T.
Definition chance (E : pred table) := mean (fun T => (E T)%:R).

(* A table that is never drawn does not count. *)
Lemma mean_le f g : (forall T, law T != 0 -> f T <= g T) -> mean f <= mean g.
Proof.
move=> le; apply: ler_sum => T _; have [->|/le] := eqVneq (law T) 0; first by rewrite !mul0r.
exact/mul_le_l/law_ge0.
Qed.

Lemma eq_mean f g : f =1 g -> mean f = mean g.
Proof. by move=> e; apply: eq_bigr => T _; rewrite e. Qed.

Lemma mean_const c : mean (fun=> c) = c.
Proof. by rewrite /mean -mulr_suml law_total mul1r. Qed.

Lemma mean_le_const f c : (forall T, law T != 0 -> f T <= c) -> mean f <= c.
Proof. by move=> le; rewrite -[c]mean_const; apply: mean_le. Qed.

Lemma mean_ge0 f : (forall T, 0 <= f T) -> 0 <= mean f.
Proof. by move=> f0; rewrite -(mean_const 0); apply: mean_le. Qed.

Lemma meanD f g : mean (fun T => f T + g T) = mean f + mean g.
Proof. by rewrite -big_split; apply: eq_bigr => T _; rewrite mulrDr. Qed.

Lemma meanZ c f : mean (fun T => c * f T) = c * mean f.
Proof. by rewrite mulr_sumr; apply: eq_bigr => T _; rewrite mulrCA. Qed.

Lemma mean_sum (I : Type) (r : seq I) (P : pred I) f :
  mean (fun T => \sum_(i <- r | P i) f i T) = \sum_(i <- r | P i) mean (f i).
Proof. by rewrite exchange_big; apply: eq_bigr => T _; rewrite mulr_sumr. Qed.

(* Two tables may be drawn in either order. *)
Lemma meanC (f : table -> table -> R) :
  mean (fun T => mean (f T)) = mean (fun U => mean (f^~ U)).
Proof. by rewrite mean_sum; apply: eq_bigr => U _; rewrite meanZ. Qed.

Lemma chanceE E : chance E = \sum_(T | E T) law T.
Proof. by rewrite big_mkcond; apply: eq_bigr => T _; case: (E T); rewrite ?mulr1 ?mulr0. Qed.

Lemma chance_le (E F : pred table) : (forall T, E T -> F T) -> chance E <= chance F.
Proof. by move=> EF; apply: mean_le => T _; rewrite ler_nat; case: (E T) (EF T) => // ->. Qed.

Lemma chance_le1 E : chance E <= 1.
Proof. by apply: mean_le_const => T _; rewrite lern1 leq_b1. Qed.

Lemma union_bound (I : finType) (P : pred I) (E : I -> pred table) :
  chance (fun T => [exists i, P i && E i T]) <= \sum_(i | P i) chance (E i).
Proof.
rewrite -mean_sum; apply: mean_le => T _; rewrite -natr_sum ler_nat.
by case: existsP => // -[i /andP[Pi Ei]]; rewrite (bigD1 i) //= Ei.
Qed.
