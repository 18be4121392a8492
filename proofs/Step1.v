(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Redraw.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Theorem step1 (T : table) (L : {set char}) :
  law T != 0%R -> L != set0 -> delta (one_axis T) L <= 2 * #|L|.-1.
Admitted.
