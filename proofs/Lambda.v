(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The table of lambda is large enough for Lemma 1: for j <= u <= H, the chance that j shifted sets
   cancel is at most lambda(u)^j. Also lambda(u) <= 1.

   Coq computes Lemma 1's count for each j, in binary integers, and compares it with entry j of the
   table. No later entry is smaller. *)
From Coq Require Import ZArith Lia.
From mathcomp Require Import all_ssreflect ssralg ssrnum zify.
From Dtab Require Import Compat Terms Formula Lemma1 Rationals Memo.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Section Binary.
Local Open Scope Z_scope.

Fixpoint binary_factorial s := if s is s1.+1 then Z.of_nat s * binary_factorial s1 else 1.

Lemma binary_factorialE s : binary_factorial s = Z.of_nat s`!.
Proof. by elim: s => // s IH; rewrite factS Nat2Z.inj_mul -IH. Qed.

(* The functions "ways k n" and "ways k (n - 1)", with the values kept that "ways k j 0" needs. *)
Fixpoint binary_ways (k : Z) (j n : nat) : (nat -> Z) * (nat -> Z) :=
  if n is n.+1 then
    let w := binary_ways k j n in
    (memo (subn j n) (fun s => w.1 s.+1 + Z.of_nat n * (k * w.2 s)), w.1)
  else (binary_factorial, binary_factorial).

Lemma binary_waysE k j n s :
  (binary_ways (Z.of_nat k) j n).1 s = Z.of_nat (ways k n s) /\
  (binary_ways (Z.of_nat k) j n).2 s = Z.of_nat (ways k n.-1 s).
Proof.
elim: n s => [|n IH] s; first by split; apply: binary_factorialE.
split; last exact: (IH s).1.
rewrite [LHS]memoE -/binary_ways (IH _).1 (IH _).2 -!Nat2Z.inj_mul -Nat2Z.inj_add.
by case: (n).
Qed.

Definition entry u := Z.of_N (nth (Npos 1) lambdas u).

Definition entry_suffices (k : Z) (top j : nat) :=
  ((binary_ways k j j).1 O * (2 ^ 16) ^ Z.of_nat j <=? (k * entry j) ^ Z.of_nat j)
  && all (fun u => entry j <=? entry u) (index_iota j top.+1).

Lemma entries_suffice : all (entry_suffices (Z.of_nat q) H) (index_iota 0 H.+1).
Proof. rewrite qE HE; vm_cast_no_check (erefl true). Qed.

Lemma entry_le u : entry u <= 2 ^ 16.
Proof.
have /all_nthP small : all (fun n => Z.of_N n <=? 2 ^ 16) lambdas by [].
rewrite /entry; have [/(small (Npos 1))/Z.leb_le //|past] := ltnP u (size lambdas).
by rewrite nth_default.
Qed.
End Binary.

Local Open Scope ring_scope.

Lemma lambdaE u : lambda u = of_Z (entry u) / of_Z (Z.pow (Zpos 2) (Z.of_nat 16)).
Proof. by rewrite of_Z_pow (of_Z_nat 2) /entry -N_nat_Z of_Z_nat. Qed.

Lemma unit_gt0 : 0 < of_Z (Z.pow (Zpos 2) (Z.of_nat 16)).
Proof. exact/(of_Z_lt Z0). Qed.

Lemma lambda_le1 u : lambda u <= 1.
Proof. by rewrite lambdaE (div_le _ _ unit_gt0) mul1r; apply/of_Z_le/entry_le. Qed.

Lemma lambda_bounds_ways u j :
  (j <= u)%N -> (u <= H)%N -> (ways q j 0)%:R <= (q%:R * lambda u) ^+ j.
Proof.
move=> ju uH; have /andP[/Z.leb_le enough /allP later] : entry_suffices (Z.of_nat q) H j.
  by apply: (allP entries_suffice); rewrite mem_index_iota ltnS (leq_trans ju uH).
have /Z.leb_le grows : Z.leb (entry j) (entry u).
  by apply: later; rewrite mem_index_iota ju ltnS.
rewrite lambdaE mulrA expr_div_n (le_div _ _ (exprn_gt0 j unit_gt0)) -!of_Z_nat.
rewrite -of_Z_mul -2!(of_Z_pow _ j) -of_Z_mul -(binary_waysE q j j 0).1; apply/of_Z_le.
apply: Z.le_trans enough _; apply: Z.pow_le_mono_l; split.
  exact: Z.mul_nonneg_nonneg (Nat2Z.is_nonneg q) (N2Z.is_nonneg _).
exact: Z.mul_le_mono_nonneg_l (Nat2Z.is_nonneg q) grows.
Qed.
