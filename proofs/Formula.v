(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The numbers of the proof, up to the failure bound 3 (B(t0) + B(t1) / t0 + 1 / t1).

   These are only definitions. The three steps show that they bound what they should, and
   Numeric.v evaluates them. *)
From Coq Require Import BinNat.
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Local Open Scope ring_scope.

(* At least 1 / (1 - epsilon), the price of redrawing one row. *)
Definition rho : R := 197%:R / 125%:R.

(* Lemma 1's base for up to u sets, in units of 2^-16. Lambda.v checks the table. *)
Definition lambdas : seq N :=
  [:: 1; 192; 3555; 3555; 4678; 4678; 5582; 5582; 6360; 6360; 7052; 7052; 7683; 7683; 8265; 8265;
      8810; 8810; 9322; 9322; 9808; 9808; 10271; 10271; 10714; 10714; 11140; 11140; 11549; 11549;
      11945; 11945; 12328; 12328; 12700; 12700; 13061; 13061; 13412; 13412; 13755; 13755; 14089;
      14089; 14415; 14415; 14734; 14734; 15046; 15046; 15352]%num.
Definition lambda u : R := (N.to_nat (nth 1%num lambdas u))%:R / 2%:R ^+ 16.

(* n(m, u, s) *)
Definition shapes (m u s : nat) := minn 'C(m * m, s) ('C(m, u) * 'C(m, u) * 'C(u * u, s)).

(* e(u, s, D), formula (2). A difference of naturals stops at 0. *)
Definition expected (u s D : nat) : R :=
  (shapes A u s * 'C(d, D))%:R * rho ^+ u * lambda u ^+ (u * D - 2 * (s - u)).

(* 1 / w(s), for s = 2h. *)
Definition allowance (h : nat) : R := (4 * d.+1 * h ^ 3)%:R.

(* The coefficient of z^2h in F_m. *)
Definition choices (t : R) (m h : nat) : R :=
  \sum_(2 <= u < (minn m h.*2).+1) \sum_(0 <= D < d.+1)
    Num.min (shapes m u h.*2)%:R (t * (expected u h.*2 D * allowance h)) * lambda m ^+ (d - D).

(* The weight of m slices, each of one pair of keys or more, and of m + spare pairs at most. *)
Fixpoint fill (f : nat -> R) (m spare : nat) : R :=
  if m is m.+1 then \sum_(0 <= i < spare.+1) f i.+1 * fill f m (spare - i) else 1.

Definition boxes m := ('C(A, m) * 'C(A, m) * 'C(A3, m))%N.

(* Formula (3). *)
Definition B (t : R) : R :=
  \sum_(2 <= m < H.+1) (boxes m)%:R * rho ^+ m * fill (choices t m) m (H - m).

Definition failure_bound (t0 t1 : R) : R := 3%:R * (B t0 + B t1 / t0 + t1^-1).

Lemma rho_gt0 : 0 < rho.
Proof. by rewrite divr_gt0 ?ltr0n. Qed.

Lemma lambda_ge0 u : 0 <= lambda u.
Proof. by rewrite divr_ge0 ?exprn_ge0 ?ler0n. Qed.

Lemma expected_ge0 u s D : 0 <= expected u s D.
Proof.
apply: mulr_ge0; last exact/exprn_ge0/lambda_ge0.
by apply: mulr_ge0; [apply: ler0n | apply/exprn_ge0/ltW/rho_gt0].
Qed.

Lemma choices_ge0 t m h : 0 <= t -> 0 <= choices t m h.
Proof.
move=> t0; apply: sumr_ge0 => u _; apply: sumr_ge0 => D _.
apply: mulr_ge0; last exact/exprn_ge0/lambda_ge0.
rewrite /Order.min; case: ifP => _; first exact: ler0n.
by apply/(mulr_ge0 t0)/mulr_ge0; [apply: expected_ge0 | apply: ler0n].
Qed.

Lemma fill_ge0 f m spare : (forall h, 0 <= f h) -> 0 <= fill f m spare.
Proof.
move=> f0; elim: m spare => [|m IH] spare /=; first exact: ler01.
by apply: sumr_ge0 => i _; apply: mulr_ge0.
Qed.

Lemma B_ge0 t : 0 <= t -> 0 <= B t.
Proof.
move=> t0; apply: sumr_ge0 => m _.
apply: mulr_ge0; last by apply: fill_ge0 => h; apply: choices_ge0.
by apply: mulr_ge0; [apply: ler0n | apply/exprn_ge0/ltW/rho_gt0].
Qed.
