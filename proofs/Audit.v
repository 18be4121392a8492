(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* What "make proofs" asks Coq last. The answer must be "Closed under the global context", which
   means that the theorem rests on no axiom and on nothing admitted. *)
From Dtab Require Statement Compact32.

Definition theorem : Statement.compact32_theorem := Compact32.compact32.
Print Assumptions theorem.
