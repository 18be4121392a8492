(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* When a table of the statement, a list of lists, is a table of the proof. *)
From Coq Require Import BinNat.
From mathcomp Require Import all_ssreflect.
From Dtab Require Statement.
From Dtab Require Import Terms.

Definition represents (rows : nat) (T : Statement.table) (t : table) :=
  [forall a : char, forall j : position,
     (a < rows) ==> N.eqb (Statement.get T (N.of_nat a) (N.of_nat j)) (N.of_nat (t a j))].
