(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Redraw Means Rationals Represents.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
From Coq Require QArith.
From Dtab Require Statement.
Local Open Scope ring_scope.
Theorem draw_at_least n (f : Statement.table -> QArith_base.Q) (g : table -> R) : (n <= A)%N ->
  (forall T t, represents n T t -> g t <= of_Q (f T)) -> mean g <= of_Q (Statement.draw n nil f).
Admitted.
