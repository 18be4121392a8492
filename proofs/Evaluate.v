(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Formula (3), in floats that round upwards.

   For each definition x of Formula.v there is an x_up here, which Coq can compute, and a lemma that
   x_up bounds x. The two have the same form, apart from the tables that "memo" keeps. *)
From Coq Require Import ZArith Lia.
From mathcomp Require Import all_ssreflect ssralg ssrnum zify.
From Dtab Require Import Compat Terms Formula Rationals Memo Floats.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Local Notation d' := (unlocked dE).
Local Notation H' := (unlocked HE).
Local Notation A' := (Z.of_nat (unlocked AE)).
Local Notation A3' := (Z.of_nat (unlocked A3E)).
Local Infix "**" := mul (at level 40, left associativity).

Definition rho_up := ratio (Z.of_nat 197) (Z.of_nat 125).
Definition lambda_up u := whole (Z.of_N (nth (Npos 1) lambdas u)) ** two_to (Z.opp (Z.of_nat 16)).
Definition lambda_power := memo H'.+1 (fun u => memo d'.+1 (power (lambda_up u))).

(* C(m, k) and C(m^2, k). One slice of m has at most H + 1 - m pairs of keys. *)
Definition in_line := memo H'.+1 (fun m => memo m.+1 (choose (Z.of_nat m))).
Definition in_square :=
  memo H'.+1 (fun m => memo (H'.+1 - m).*2.+1 (choose (Z.mul (Z.of_nat m) (Z.of_nat m)))).

(* n(m, u, s), given C(m^2, s) and C(m, u). *)
Definition shapes_up points lines u s := smaller points (lines ** lines ** in_square u s).

Definition expected_up u s : nat -> float :=
  let n := shapes_up (choose (Z.mul A' A') s) (choose A' u) u s in
  let price := power rho_up u in
  fun D => n ** in_line d' D ** price ** power (lambda_up u) (u * D - 2 * (s - u)).

Definition allowance_up h := whole (Z.of_nat (4 * d'.+1)) ** power (whole (Z.of_nat h)) 3.

(* e(u, 2h, D) / w(2h), which serves every t and m. *)
Definition allowed := memo H'.+1 (fun h => memo (minn (H'.+1 - h) h.*2).+1 (fun u =>
  let e := expected_up u h.*2 in let a := allowance_up h in memo d'.+1 (fun D => e D ** a))).

Definition choices_up t : nat -> nat -> float :=
  let counts := memo H'.+1 (fun h => memo (minn (H'.+1 - h) h.*2).+1 (fun u =>
    let e := allowed h u in memo d'.+1 (fun D => t ** e D))) in
  fun m h => sum 2 (minn m h.*2).+1 (fun u =>
    let n := shapes_up (in_square m h.*2) (in_line m u) u h.*2 in
    let count := counts h u in let factor := lambda_power m in
    sum 0 d'.+1 (fun D => smaller n (count D) ** factor (d' - D))).

Fixpoint fill_up (most : nat) (f : nat -> float) (m : nat) : nat -> float :=
  if m is m.+1 then
    let rest := fill_up most f m in
    memo most.+1 (fun spare => sum 0 spare.+1 (fun i => f i.+1 ** rest (spare - i)))
  else fun=> one.

Definition boxes_up m := choose A' m ** choose A' m ** choose A3' m.

Definition B_up t :=
  let f := choices_up t in
  sum 2 H'.+1 (fun m => let spare := H' - m in
    boxes_up m ** power rho_up m ** fill_up spare (memo spare.+2 (f m)) m spare).

(* The thresholds are 2^k0 and 2^k1. *)
Definition failure_bound_up (k0 k1 : Z) :=
  whole (Z.of_nat 3) **
  add (add (B_up (two_to k0)) (B_up (two_to k1) ** two_to (Z.opp k0))) (two_to (Z.opp k1)).

Local Open Scope ring_scope.

Lemma bounds_nat n : bounds (whole (Z.of_nat n)) n%:R.
Proof. exact: bounds_whole. Qed.

Lemma bounds_pow2 n : bounds (two_to (Z.of_nat n)) (2%:R ^+ n).
Proof. rewrite -pow2_nat; exact: bounds_two_to. Qed.

Lemma bounds_inverse_pow2 n : bounds (two_to (Z.opp (Z.of_nat n))) (2%:R ^+ n)^-1.
Proof. rewrite -pow2_nat -pow2_opp; exact: bounds_two_to. Qed.

Lemma bounds_rho : bounds rho_up rho.
Proof. exact: (@bounds_ratio 197 125 isT). Qed.

Lemma bounds_lambda u : bounds (lambda_up u) (lambda u).
Proof. exact: bounds_mul (bounds_whole (esym (N_nat_Z _))) (bounds_inverse_pow2 16). Qed.

Lemma bounds_lambda_power u k : bounds (lambda_power u k) (lambda u ^+ k).
Proof. rewrite /lambda_power 2!memoE; exact: bounds_power (bounds_lambda u). Qed.

Lemma bounds_in_line m k : bounds (in_line m k) 'C(m, k)%:R.
Proof. rewrite /in_line 2!memoE; exact: bounds_choose. Qed.

Lemma bounds_choose_square m k :
  bounds (choose (Z.mul (Z.of_nat m) (Z.of_nat m)) k) 'C(m * m, k)%:R.
Proof. rewrite -Nat2Z.inj_mul; exact: bounds_choose. Qed.

Lemma bounds_in_square m k : bounds (in_square m k) 'C(m * m, k)%:R.
Proof. rewrite /in_square 2!memoE; exact: bounds_choose_square. Qed.

Lemma natr_minn m n : (minn m n)%:R = Num.min m%:R n%:R :> R.
Proof. by rewrite /minn /Order.min ltr_nat; case: ifP. Qed.

Lemma bounds_shapes points lines m u s :
  bounds points 'C(m * m, s)%:R -> bounds lines 'C(m, u)%:R ->
  bounds (shapes_up points lines u s) (shapes m u s)%:R.
Proof.
move=> p l; rewrite /shapes natr_minn 2!natrM.
exact: bounds_smaller p (bounds_mul (bounds_mul l l) (bounds_in_square u s)).
Qed.

Lemma bounds_expected u s D : bounds (expected_up u s D) (expected u s D).
Proof.
rewrite /expected_up /expected natrM (unlockedE dE) (unlockedE AE).
apply: bounds_mul (bounds_power _ (bounds_lambda u)).
apply: bounds_mul (bounds_power u bounds_rho); apply: bounds_mul (bounds_in_line d D).
exact: bounds_shapes (bounds_choose_square A s) (bounds_choose A u).
Qed.

Lemma bounds_allowance h : bounds (allowance_up h) (allowance h).
Proof.
rewrite /allowance_up /allowance natrM natrX (unlockedE dE).
exact: bounds_mul (bounds_nat _) (bounds_power 3 (bounds_nat h)).
Qed.

Lemma bounds_allowed h u D : bounds (allowed h u D) (expected u h.*2 D * allowance h).
Proof.
rewrite /allowed 3!memoE; exact: bounds_mul (bounds_expected u h.*2 D) (bounds_allowance h).
Qed.

Lemma bounds_choices a t m h : bounds a t -> bounds (choices_up a m h) (choices t m h).
Proof.
move=> ta; rewrite /choices_up /choices (unlockedE dE) (unlockedE HE).
apply: bounds_sum => u; apply: bounds_sum => D; rewrite 3!memoE.
apply: bounds_mul (bounds_lambda_power m _).
apply: bounds_smaller (bounds_mul ta (bounds_allowed h u D)).
exact: bounds_shapes (bounds_in_square m _) (bounds_in_line m u).
Qed.

Lemma bounds_fill most f g m spare :
  (forall h, bounds (f h) (g h)) -> bounds (fill_up most f m spare) (fill g m spare).
Proof.
move=> fg; elim: m spare => [|m IH] spare; first exact: bounds_one.
cbn [fill_up fill]; rewrite memoE; apply: bounds_sum => i; exact: bounds_mul (fg _) (IH _).
Qed.

Lemma bounds_boxes m : bounds (boxes_up m) (boxes m)%:R.
Proof.
rewrite /boxes_up /boxes 2!natrM (unlockedE AE) (unlockedE A3E).
exact: bounds_mul (bounds_mul (bounds_choose A m) (bounds_choose A m)) (bounds_choose A3 m).
Qed.

Lemma bounds_B a t : bounds a t -> bounds (B_up a) (B t).
Proof.
move=> ta; rewrite /B_up /B (unlockedE HE); apply: bounds_sum => m.
apply: bounds_mul (bounds_mul (bounds_boxes m) (bounds_power m bounds_rho)) _.
apply: bounds_fill => h; rewrite memoE; exact: bounds_choices ta.
Qed.

Lemma bounds_failure_bound k0 k1 :
  bounds (failure_bound_up (Z.of_nat k0) (Z.of_nat k1)) (failure_bound (2%:R ^+ k0) (2%:R ^+ k1)).
Proof.
rewrite /failure_bound_up /failure_bound; apply: bounds_mul (bounds_nat 3) _.
apply: bounds_add (bounds_inverse_pow2 k1); apply: bounds_add (bounds_B (bounds_pow2 k0)) _.
exact: bounds_mul (bounds_B (bounds_pow2 k1)) (bounds_inverse_pow2 k0).
Qed.

(* Whether the thresholds 2^k0 and 2^k1 give a chance of failure below 2^-bits. *)
Definition numeric_bound_holds (k0 k1 bits : nat) :=
  below (failure_bound_up (Z.of_nat k0) (Z.of_nat k1)) (Z.opp (Z.of_nat bits)).

Lemma evaluation_is_sound k0 k1 bits :
  numeric_bound_holds k0 k1 bits = true ->
  failure_bound (2%:R ^+ k0) (2%:R ^+ k1) < (2%:R ^+ bits)^-1.
Proof.
rewrite -(pow2_nat bits) -pow2_opp /numeric_bound_holds.
exact: (@bounds_below _ _ _ (bounds_failure_bound k0 k1)).
Qed.
