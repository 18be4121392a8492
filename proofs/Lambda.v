(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula Lemma1.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.
Lemma lambda_le1 u : lambda u <= 1. Admitted.
Lemma lambda_bounds_ways u j : (j <= u)%N -> (u <= H)%N -> (ways q j 0)%:R <= (q%:R * lambda u) ^+ j. Admitted.
