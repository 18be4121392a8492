(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Turns the statement's hash and allows into OCaml, and prints the numbers of its drawing. *)
Require Import List NArith QArith Extraction ExtrOcamlBasic.
From Dtab Require Import Statement.

Extraction "model.ml" hash allows.

Goal True.
  lazymatch eval cbv delta [draw] in draw with
  | context [lists ?derived (below ?values)] => idtac "derived" derived; idtac "values" values
  end.
  lazymatch eval cbv delta [independent] in independent with
  | context [Peano.le _ ?k] => idtac "k" k
  end.
  lazymatch eval cbv delta [compact32_theorem] in compact32_theorem with
  | exists good, _ /\ 1 - 1 / 2 ^ ?bits < draw ?a nil (fun T1 => draw ?b nil (fun T2 =>
                                            draw ?c nil _)) =>
    idtac "failure_bits" bits; idtac "rows" a b c
  end.
Abort.
