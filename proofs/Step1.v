(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Step 1: sets with one axis.

   In any table that can be drawn, a non-empty set L of characters is dead in at most 2 (|L| - 1)
   positions.

   Fix a member of L. Wherever L is dead, its row agrees with the row of some other member. The rule
   for redrawing allows that twice for each. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Redraw Lemma1.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

(* In an even set, every member shares its value with another. *)
Lemma even_partner (P : finType) (V : eqType) (f : P -> V) (X : {set P}) x :
  even_under f X -> x \in X -> exists2 y, y \in X :\ x & f y = f x.
Proof.
move=> /even_underP/(_ (f x)) even xX; set Y := [set y in X | _] in even.
have xY : x \in Y by rewrite inE xX eqxx.
have [alone|[y /setD1P[yx /setIdP[yX /eqP same]]]] := set_0Vmem (Y :\ x).
  by rewrite (cardsD1 x) xY alone cards0 in even.
by exists y => //; apply/setD1P.
Qed.

Theorem step1 (T : table) (L : {set char}) :
  law T != 0%R -> L != set0 -> delta (one_axis T) L <= 2 * #|L|.-1.
Proof.
move=> drawn /set0Pn[a aL]; have -> : #|L|.-1 = #|L :\ a| by rewrite (cardsD1 a L) aL.
rewrite mulnC; apply: (@card_cover _ _ _ _ (fun b => [set j | T b j == T a j])) => [j|b].
  rewrite inE => /even_partner/(_ aL)[b bL same].
  by exists b => //; rewrite inE; apply/eqP/val_inj.
by case/setD1P=> ba _; apply: (law_agreements drawn ba).
Qed.
