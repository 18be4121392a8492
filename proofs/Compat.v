(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The numbers that chances are measured in, and the lemmas that MathComp 2 renamed. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum ssrint rat.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* These are the rationals. Only their laws matter, so Coq is kept from computing with them. *)
Lemma R : realFieldType.
Proof. exact: (fun (F : realFieldType) (_ : F) => F) _ (0 : rat). Qed.

(* Each is proved by whichever name exists. *)
Section Renamed.
Implicit Types x y z t : R.

Lemma add_le x y z t : x <= y -> z <= t -> x + z <= y + t.
Proof. move=> a b; first [exact (ler_add a b) | exact (lerD a b)]. Qed.

Lemma mul_le x y z t : 0 <= x -> 0 <= z -> x <= y -> z <= t -> x * z <= y * t.
Proof. move=> a b c e; first [exact (ler_pmul a b c e) | exact (ler_pM a b c e)]. Qed.

Lemma mul_le_l x y z : 0 <= x -> y <= z -> x * y <= x * z.
Proof. move=> a b; first [exact (ler_wpmul2l a b) | exact (ler_wpM2l a b)]. Qed.

Lemma mul_le_r x y z : 0 <= x -> y <= z -> y * x <= z * x.
Proof. move=> a b; first [exact (ler_wpmul2r a b) | exact (ler_wpM2r a b)]. Qed.

Lemma div_le x y z : 0 < z -> (y / z <= x) = (y <= x * z).
Proof. move=> a; first [exact (ler_pdivr_mulr _ _ a) | exact (ler_pdivrMr _ _ a)]. Qed.

Lemma le_div x y z : 0 < z -> (x <= y / z) = (x * z <= y).
Proof. move=> a; first [exact (ler_pdivl_mulr _ _ a) | exact (ler_pdivlMr _ _ a)]. Qed.

Lemma le_add_r x y : 0 <= y -> x <= x + y.
Proof. by move=> y0; rewrite -{1}[x]addr0 add_le. Qed.

Lemma le_add_l x y : 0 <= y -> x <= y + x.
Proof. by rewrite addrC; apply: le_add_r. Qed.

Lemma pow_le x y n : 0 <= x -> x <= y -> x ^+ n <= y ^+ n.
Proof. by move=> x0 xy; elim: n => // n IH; rewrite !exprS mul_le ?exprn_ge0. Qed.

Lemma small_pow_le x m n : 0 <= x -> x <= 1 -> (m <= n)%N -> x ^+ n <= x ^+ m.
Proof.
move=> x0 x1 /subnKC <-; rewrite exprD -[leRHS]mulr1.
by rewrite mul_le_l ?exprn_ge0 ?exprn_ile1.
Qed.
End Renamed.
