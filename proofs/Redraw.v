(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* The chance that a table of A rows comes out as T. *)
Definition law (T : table) : R. Admitted.
Lemma law_ge0 T : 0 <= law T. Admitted.
Lemma law_total : \sum_T law T = 1. Admitted.
Lemma law_agreements (T : table) a b : law T != 0 -> a != b -> (agreements (T a) (T b) <= 2)%N. Admitted.
Theorem price_of_redrawing (S : {set char}) (V : table) :
  \sum_(T : table | [forall a in S, T a == V a]) law T <= (rho / (q ^ d)%:R) ^+ #|S|.
Admitted.
