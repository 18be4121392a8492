(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Represents.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
From Dtab Require Statement.
Theorem independence T1 T2 T3 t1 t2 t3 w :
  represents A T1 t1 -> represents A T2 t2 -> represents A3 T3 t3 -> ~~ fails t1 t2 t3 ->
  Statement.independent w (Statement.hash T1 T2 T3).
Admitted.
