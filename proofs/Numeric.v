(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The numeric bound: with t0 = 2^54 and t1 = 2^68, 3 (B(t0) + B(t1) / t0 + 1 / t1) is below 2^-64.

   Coq's kernel runs the evaluator of Evaluate.v, once, at the first Qed. An error there means that
   the bound that it found for this shape is too large. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula Evaluate.
Local Open Scope ring_scope.

Lemma computed_bound_is_small_enough : numeric_bound_holds 54 68 64 = true.
Proof. vm_cast_no_check (erefl true). Qed.

Theorem numeric_bound : failure_bound (2%:R ^+ 54) (2%:R ^+ 68) < (2%:R ^+ 64)^-1.
Proof. exact (evaluation_is_sound computed_bound_is_small_enough). Qed.
