(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Floating-point numbers that never round down.

   A float is two binary integers m and e, and stands for m * 2^e. It "bounds" x if
   0 <= x <= m * 2^e. Every operation respects that relation: if a bounds x and b bounds y, then
   "mul a b" bounds x * y, and so on. Mantissas are kept near 16 bits, but no proof needs that. *)
From Coq Require Import ZArith Lia.
From mathcomp Require Import all_ssreflect ssralg ssrnum ssrint ssrZ zify.
From Dtab Require Import Compat Rationals.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Record float := Float { mantissa : Z; exponent : Z }.

Section Operations.
Local Open Scope Z_scope.

(* At least m / 2^k. The second case only saves time. *)
Definition shift_up (m k : Z) :=
  if k <=? 0 then Z.shiftl m (- k) else if Z.log2 m <? k then 1 else Z.shiftr m k + 1.

(* The mantissa of a, when it is written with the exponent e. *)
Definition mantissa_at a e := shift_up (mantissa a) (e - exponent a).

Definition round a :=
  let e := exponent a + (Z.log2 (mantissa a) - 15) in Float (mantissa_at a e) e.

Definition is_zero a := mantissa a =? 0.
Definition zero := Float 0 0.
Definition two_to e := round (Float 1 e).
Definition one := two_to 0.
Definition whole m := round (Float m 0).
Definition ratio m n := round (Float ((m * 2 ^ 24 + n - 1) / n) (-24)).

Definition mul a b := round (Float (mantissa a * mantissa b) (exponent a + exponent b)).

Definition add a b :=
  if is_zero a then b else if is_zero b then a else
  let e := Z.max (exponent a) (exponent b) in round (Float (mantissa_at a e + mantissa_at b e) e).

(* Either float bounds the minimum, so this test need not be proved right. *)
Definition looks_smaller a b :=
  if is_zero a then true else if is_zero b then false else
  match exponent a ?= exponent b with Lt => true | Gt => false | Eq => mantissa a <? mantissa b end.
Definition smaller a b := if looks_smaller a b then a else b.

Fixpoint positive_power a p :=
  match p with
  | xH => a
  | xO p => let b := positive_power a p in mul b b
  | xI p => let b := positive_power a p in mul a (mul b b)
  end.
Definition power a n := if n is n.+1 then positive_power a (Pos.of_succ_nat n) else one.

(* The sum of f i for m <= i < n. *)
Definition sum m n (f : nat -> float) := foldr (fun i => add (f i)) zero (index_iota m n).

Fixpoint choose (n : Z) (k : nat) :=
  if k is k.+1 then mul (ratio (Z.max 0 (n - Z.of_nat k)) (Z.of_nat k.+1)) (choose n k) else one.

(* Whether a is below 2^e. *)
Definition below a e := Z.log2 (mantissa a) <? e - exponent a.

Lemma lt_pow_log2 m k : Z.log2 m < k -> m < 2 ^ k.
Proof.
move=> lt; have k0 := Z.log2_nonneg m; apply: Z.log2_lt_cancel.
by rewrite Z.log2_pow2 //; lia.
Qed.

Lemma shift_up_ge m k : 0 < k -> m <= shift_up m k * 2 ^ k.
Proof.
move=> k0; rewrite /shift_up; case: Z.leb_spec => [|_]; first lia.
case: Z.ltb_spec => [/lt_pow_log2|_]; first lia.
rewrite Z.shiftr_div_pow2 1?Z.mul_comm; last lia.
by apply/Z.lt_le_incl/Z.mul_succ_div_gt/Z.pow_pos_nonneg; lia.
Qed.

Lemma ceiling_ge m n : 0 < n -> m <= (m + n - 1) / n * n.
Proof. by move=> /(Z.mul_succ_div_gt (m + n - 1)); move: (_ / n) => k; lia. Qed.
End Operations.

Local Open Scope ring_scope.

Definition pow2 (e : Z) : R := 2%:R ^ int_of_Z e.
Definition value a : R := of_Z (mantissa a) * pow2 (exponent a).
Variant bounds a (x : R) : Prop := Bounds of 0 <= x & x <= value a.

Lemma pow2_gt0 e : 0 < pow2 e.
Proof. by rewrite exprz_gt0 ?ltr0n. Qed.

Lemma pow2_add e k : pow2 (Z.add e k) = pow2 e * pow2 k.
Proof. by rewrite /pow2 -expfzDr ?pnatr_eq0 //; congr (_ ^ _); lia. Qed.

Lemma pow2_nat n : pow2 (Z.of_nat n) = 2%:R ^+ n.
Proof. by rewrite /pow2 (_ : int_of_Z _ = Posz n) //; lia. Qed.

Lemma pow2_opp e : pow2 (Z.opp e) = (pow2 e)^-1.
Proof. by rewrite /pow2 invr_expz; congr (_ ^ _); lia. Qed.

Lemma of_Z_pow2 k : Z.le Z0 k -> of_Z (Z.pow (Zpos 2) k) = pow2 k.
Proof. by move=> /Z2Nat.id <-; rewrite of_Z_pow pow2_nat (of_Z_nat 2). Qed.

Lemma value_at a e : value a <= of_Z (mantissa_at a e) * pow2 e.
Proof.
rewrite /value /mantissa_at -{2}(Z.sub_add (exponent a) e) pow2_add mulrA.
apply: mul_le_r; first exact/ltW/pow2_gt0.
move: (mantissa a) (Z.sub e _) => m k; have [k0|k0] := Z.leb_spec k Z0; last first.
  by rewrite -of_Z_pow2 -?of_Z_mul; [apply/of_Z_le/shift_up_ge | lia].
have k0' : Z.le Z0 (Z.opp k) by lia.
rewrite /shift_up (proj2 (Z.leb_le _ _) k0) Z.shiftl_mul_pow2 // of_Z_mul of_Z_pow2 //.
by rewrite pow2_opp divfK // lt0r_neq0 // pow2_gt0.
Qed.

Lemma bounds_round m e x : 0 <= x -> x <= of_Z m * pow2 e -> bounds (round (Float m e)) x.
Proof. by move=> x0 le; split=> //; apply: le_trans (value_at _ _). Qed.

Lemma bounds_zero : bounds zero 0.
Proof. by split; rewrite /value ?(of_Z_nat 0) ?mul0r. Qed.

Lemma bounds_two_to e : bounds (two_to e) (pow2 e).
Proof. by apply: bounds_round; [apply/ltW/pow2_gt0 | rewrite (of_Z_nat 1) mul1r]. Qed.

Lemma bounds_one : bounds one 1.
Proof. exact: (bounds_two_to Z0). Qed.

Lemma bounds_whole m n : m = Z.of_nat n -> bounds (whole m) n%:R.
Proof. by move->; apply: bounds_round; rewrite ?ler0n // of_Z_nat (pow2_nat 0) mulr1. Qed.

Lemma bounds_ratio m n : (0 < n)%N -> bounds (ratio (Z.of_nat m) (Z.of_nat n)) (m%:R / n%:R).
Proof.
move=> n0; apply: bounds_round; first by rewrite divr_ge0 ?ler0n.
rewrite (pow2_opp (Zpos 24)) le_div ?pow2_gt0 // mulrAC div_le ?ltr0n //.
by rewrite -of_Z_pow2 // -!of_Z_nat -!of_Z_mul; apply/of_Z_le/ceiling_ge; lia.
Qed.

Lemma bounds_mul a b x y : bounds a x -> bounds b y -> bounds (mul a b) (x * y).
Proof.
move=> [x0 xa] [y0 yb]; apply: bounds_round; first exact: mulr_ge0.
by rewrite of_Z_mul pow2_add mulrACA; apply: mul_le.
Qed.

Lemma bounded_by_zero a x : is_zero a -> bounds a x -> x = 0.
Proof.
move=> /Z.eqb_eq a0 [x0]; rewrite /value a0 (of_Z_nat 0) mul0r => le.
by apply/eqP; rewrite eq_le le.
Qed.

Lemma bounds_add a b x y : bounds a x -> bounds b y -> bounds (add a b) (x + y).
Proof.
move=> xa yb; rewrite /add; case: ifP => [a0|_]; first by rewrite (bounded_by_zero a0 xa) add0r.
case: ifP => [b0|_]; first by rewrite (bounded_by_zero b0 yb) addr0.
case: xa yb => x0 xa [y0 yb]; apply: bounds_round; first exact: addr_ge0.
by rewrite of_Z_add mulrDl; apply: add_le; apply: le_trans (value_at _ _).
Qed.

Lemma bounds_smaller a b x y : bounds a x -> bounds b y -> bounds (smaller a b) (Num.min x y).
Proof.
move=> [x0 xa] [y0 yb]; rewrite /smaller /Order.min.
by case: (looks_smaller a b); case: ltP => xy; split=> //;
  [apply: le_trans xy xa | apply: le_trans (ltW xy) yb].
Qed.

Lemma bounds_positive_power a x p : bounds a x -> bounds (positive_power a p) (x ^+ Pos.to_nat p).
Proof.
move=> xa; elim: p => [p IH|p IH|]; last exact: xa.
  have -> : Pos.to_nat (xI p) = (Pos.to_nat p + Pos.to_nat p).+1 by lia.
  by rewrite exprS exprD; apply: bounds_mul xa (bounds_mul IH IH).
have -> : Pos.to_nat (xO p) = (Pos.to_nat p + Pos.to_nat p)%N by lia.
by rewrite exprD; apply: (bounds_mul IH IH).
Qed.

Lemma bounds_power a x n : bounds a x -> bounds (power a n) (x ^+ n).
Proof.
case: n => [_|n xa]; first exact: bounds_one.
by rewrite -{2}(SuccNat2Pos.id_succ n); apply: bounds_positive_power.
Qed.

Lemma bounds_sum m n f (g : nat -> R) :
  (forall i, bounds (f i) (g i)) -> bounds (sum m n f) (\sum_(m <= i < n) g i).
Proof.
move=> fg; rewrite /sum; elim: (index_iota m n) => [|i s IH].
  by rewrite big_nil; apply: bounds_zero.
by rewrite big_cons; apply: bounds_add (fg i) IH.
Qed.

Lemma bounds_choose n k : bounds (choose (Z.of_nat n) k) 'C(n, k)%:R.
Proof.
elim: k => [|k IH]; first by rewrite bin0; apply: bounds_one.
have -> : 'C(n, k.+1)%:R = (n - k)%N%:R / k.+1%:R * 'C(n, k)%:R :> R.
  by rewrite mulrAC -natrM -mul_bin_left mulnC natrM mulfK // pnatr_eq0.
apply: bounds_mul IH; rewrite (_ : Z.max _ _ = Z.of_nat (n - k)%N); last lia.
exact: bounds_ratio.
Qed.

Lemma bounds_below a x e : bounds a x -> below a e -> x < pow2 e.
Proof.
move=> [_ xa] /Z.ltb_lt lt; apply: le_lt_trans xa _.
rewrite /value ltNge -div_le ?pow2_gt0 // -pow2_opp -pow2_add -of_Z_pow2 -?ltNge.
  exact/of_Z_lt/lt_pow_log2.
by have := Z.log2_nonneg (mantissa a); lia.
Qed.
