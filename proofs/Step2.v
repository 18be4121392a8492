(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Step 2: few sets with two axes are dead in many positions. Except with a chance of 1 / t over
   the two tables, every count N(u, s, D) is at most t e(u, s, D) / w(s).

   A set of width u has u slices on its widest axis. Step 1 bounds their deltas, so Lemma 2
   bounds the chance that the set is dead in D given positions. Adding up over the sets and the
   positions, the mean of N(u, s, D) is at most e(u, s, D), which is formula (2). By Markov's
   inequality, that count is too large with a chance of at most w(s) / t. The weights w(s) of all
   the counts add up to at most 1. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zify.
From Dtab Require Import Compat Terms Formula Redraw Means Lambda Lemma2 Step1 Shapes.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* N(u, s, D) *)
Definition number (v : point2 -> position -> nat) (u s D : nat) :=
  #|[set X : {set point2} | [&& width X == u, #|X| == s & delta v X == D]]|.

(* No count is more than t times its allowance above its mean. *)
Definition few (t : R) v :=
  [forall h : 'I_H.+1, forall u : 'I_H.+1, forall D : 'I_d.+1,
     (2 <= u <= h.*2)%N ==> ((number v u h.*2 D)%:R <= t * (expected u h.*2 D * allowance h))].

(* Means and chances over two tables. *)

Definition mean2 (f : table -> table -> R) := mean (fun T => mean (f T)).
Definition chance2 (E : table -> table -> bool) := mean2 (fun T U => (E T U)%:R).

Lemma mean2_le f g : (forall T U, f T U <= g T U) -> mean2 f <= mean2 g.
Proof. by move=> le; apply: mean_le => T _; apply: mean_le => U _; apply: le. Qed.

Lemma mean2Z c f : mean2 (fun T U => c * f T U) = c * mean2 f.
Proof. by rewrite /mean2 -meanZ; apply: eq_mean => T; apply: meanZ. Qed.

Lemma mean2_sum (I : finType) (P : pred I) f :
  mean2 (fun T U => \sum_(i | P i) f i T U) = \sum_(i | P i) mean2 (f i).
Proof. by rewrite /mean2 -mean_sum; apply: eq_mean => T; apply: mean_sum. Qed.

Lemma chance2_not_all (I : finType) (E : I -> table -> table -> bool) :
  chance2 (fun T U => ~~ [forall i, E i T U]) <= \sum_i chance2 (fun T U => ~~ E i T U).
Proof.
rewrite /chance2 -mean2_sum; apply: mean2_le => T U; rewrite -natr_sum ler_nat negb_forall.
by case: existsP => // -[i not_Ei]; rewrite (bigD1 i) //= not_Ei.
Qed.

(* Markov's inequality. It holds for e = 0 too, because a count that is not 0 is at least 1. *)
Lemma markov (N : table -> table -> nat) (c e : R) :
  0 < c -> 0 <= e -> mean2 (fun T U => (N T U)%:R) <= e ->
  chance2 (fun T U => ~~ ((N T U)%:R <= c * e)) <= c^-1.
Proof.
move=> c0; rewrite le0r => /orP[/eqP->|e0] small.
  apply: (@le_trans _ _ 0); last by rewrite invr_ge0 ltW.
  apply: le_trans small; apply: mean2_le => T U.
  by rewrite mulr0 lern0 ler_nat; case: (N T U).
have ce0 : 0 < c * e := mulr_gt0 c0 e0.
rewrite -[c^-1](mulfK (lt0r_neq0 e0)) (le_div _ _ e0) [leRHS]mulrC (le_div _ _ c0).
rewrite -mulrA mulrC [e * c]mulrC -mean2Z; apply: le_trans small; apply: mean2_le => T U.
rewrite -ltNge; have [/ltW large|_] := boolP (c * e < (N T U)%:R); first by rewrite mulr1.
by rewrite mulr0 ler0n.
Qed.

(* Formula (2). *)

(* Formula (1) for a set of width u and size s, in D positions. *)
Definition dead_bound (u s D : nat) : R := rho ^+ u * lambda u ^+ (u * D - 2 * (s - u)).

Lemma dead_bound_ge0 u s D : 0 <= dead_bound u s D.
Proof. exact: mulr_ge0 (exprn_ge0 _ (ltW rho_gt0)) (exprn_ge0 _ (lambda_ge0 u)). Qed.

(* By Step 1, the deltas of u slices with s points in all add up to at most 2 (s - u). *)
Lemma deltas_of_slices T (X : {set point2}) : law T != 0 ->
  (\sum_(a in axis X) delta (one_axis T) (slice X a) <= 2 * (#|X| - #|axis X|))%N.
Proof.
move=> drawn; rewrite (card_slices X) -[#|axis X|]sum1_card -sumnB => [|a]; last first.
  by rewrite card_gt0 -in_axis.
rewrite big_distrr; apply: leq_sum => a aX; rewrite subn1.
by apply: step1 drawn _; rewrite -in_axis.
Qed.

Lemma dead_by_first_axis (X : {set point2}) (J : {set position}) : (#|axis X| <= H)%N ->
  chance2 (fun T2 T3 => J \subset dead (two_axes T2 T3) X) <= dead_bound #|axis X| #|X| #|J|.
Proof.
move=> narrow; rewrite /chance2 /mean2 meanC; apply: mean_le_const => T3 drawn.
apply: le_trans (lemma2 (one_axis T3) J narrow) _.
apply: mul_le_l; first exact: exprn_ge0 (ltW rho_gt0).
apply: small_pow_le (lambda_ge0 _) (lambda_le1 _) _.
apply: leq_trans (leq_sub2l _ (deltas_of_slices X drawn)) _.
rewrite leq_subLR -big_split -sum_nat_const; apply: leq_sum => a _.
by rewrite -leq_subLR.
Qed.

(* If the second axis is the widest, the axes change places, and the tables with them. *)
Lemma dead_by_widest_axis (X : {set point2}) (J : {set position}) : (width X <= H)%N ->
  chance2 (fun T2 T3 => J \subset dead (two_axes T2 T3) X) <= dead_bound (width X) #|X| #|J|.
Proof.
rewrite /width /maxn; case: ifP => _; last exact: dead_by_first_axis.
pose swap (p : point2) := (p.2, p.1).
have inj : injective swap by apply: (can_inj (g := swap)) => -[a b].
have -> : [set p.2 | p in X] = axis (swap @: X) by rewrite /axis -imset_comp.
rewrite -(card_imset X inj) => /(dead_by_first_axis J); apply: le_trans.
rewrite /chance2 {1}/mean2 meanC; apply: mean2_le => T3 T2.
by rewrite (@dead_imset _ _ swap (two_axes T2 T3) (two_axes T3 T2) X inj) // => p j; apply: addnC.
Qed.

Definition shaped (u s : nat) := [set X : {set point2} | width X == u & #|X| == s].

Lemma card_shaped u s : (#|shaped u s| <= shapes A u s)%N.
Proof.
have all : #|[set: char]| = A by rewrite cardsT card_ord.
apply: leq_trans (count_shapes u s all all); apply/subset_leq_card/subsetP=> X.
by rewrite !inE => ->; rewrite andbT; apply/subsetP=> p _; rewrite !inE.
Qed.

(* A set with delta = D is dead in some D positions. *)
Lemma number_le_sum v u s D :
  (number v u s D <=
     \sum_(X in shaped u s) \sum_(J in [set J : {set position} | #|J| == D])
       (J \subset dead v X))%N.
Proof.
rewrite /number -sum1dep_card big_mkcond [leqRHS]big_mkcond; apply: leq_sum => X _.
rewrite inE andbA; case: (_ && (#|X| == s)); last by [].
rewrite andTb; case: ifP => [isD|_]; last by [].
by rewrite (bigD1 (dead v X)) ?subxx ?leq_addr // inE.
Qed.

Theorem mean_number u s D : (u <= H)%N ->
  mean2 (fun T2 T3 => (number (two_axes T2 T3) u s D)%:R) <= expected u s D.
Proof.
move=> narrow; pose Js := [set J : {set position} | #|J| == D].
apply: (@le_trans _ _ (mean2 (fun T2 T3 =>
    \sum_(X in shaped u s) \sum_(J in Js) (J \subset dead (two_axes T2 T3) X)%:R))).
  apply: mean2_le => T2 T3; under eq_bigr do rewrite -natr_sum.
  by rewrite -natr_sum ler_nat; apply: number_le_sum.
apply: (@le_trans _ _ (\sum_(X in shaped u s) \sum_(J in Js) dead_bound u s D)).
  rewrite mean2_sum; apply: ler_sum => X /setIdP[/eqP wide /eqP <-].
  rewrite mean2_sum; apply: ler_sum => J; rewrite inE => /eqP <-.
  by rewrite -wide in narrow *; apply: dead_by_widest_axis.
rewrite !sumr_const -mulrnA -mulr_natl /expected -mulrA; apply: mul_le_r (dead_bound_ge0 u s D) _.
by rewrite ler_nat card_draws card_ord mulnC leq_mul2r card_shaped orbT.
Qed.

(* The weights add up to at most 1. *)

Lemma fraction_le (a b m n : nat) :
  (0 < b)%N -> (0 < n)%N -> (a * n <= m * b)%N -> a%:R / b%:R <= m%:R / n%:R :> R.
Proof. by move=> b0 n0; rewrite div_le ?ltr0n // mulrAC le_div ?ltr0n // -!natrM ler_nat. Qed.

(* There are at most 2h widths and d + 1 deltas for the size s = 2h. *)
Lemma weights_of_size n h :
  \sum_(u < n) \sum_(D < d.+1) (2 <= u <= h.*2)%N%:R / allowance h <= 1 / (2 * h ^ 2)%N%:R.
Proof.
have widths : (\sum_(u < n) (2 <= u <= h.*2) <= minn n.-1 h.*2)%N.
  elim: n => [|n]; first by rewrite big_ord0.
  by rewrite big_ord_recr /=; move: (\sum_(u < n) _)%N => k; lia.
rewrite exchange_big /= sumr_const card_ord -mulr_suml -natr_sum -mulrnAl -mulrnA /allowance.
move: (\sum_(u < n) _)%N d.+1 (ltn0Sn d) {widths}(leq_trans widths (geq_minr _ _)) => k e e0 kh.
have [->|h0] := posnP h; first by rewrite exp0n // !muln0 invr0 !mulr0.
apply: (@fraction_le _ _ 1); rewrite ?muln_gt0 ?expn_gt0 ?e0 ?h0 //.
by apply: leq_trans (leq_mul (leq_mul kh (leqnn e)) (leqnn _)) _; lia.
Qed.

(* The sum telescopes, since 1 / (2 h^2) <= 1 / h - 1 / (h + 1). For Coq, 1 / 0 is 0. *)
Lemma inverse_squares n : \sum_(h < n.+1) 1 / (2 * h ^ 2)%N%:R + 1 / n.+1%:R <= 1 :> R.
Proof.
elim: n => [|n IH].
  by rewrite big_ord_recl big_ord0 [X in X%:R](_ : _ = 0%N) // invr0 mulr0 !add0r divr1.
rewrite big_ord_recr -addrA; apply: le_trans IH; apply: add_le (lexx _) _.
rewrite -[nat_of_ord _]/n.+1 addf_div ?pnatr_eq0 // !mul1r -natrD -natrM -[n.+1%:R^-1]mul1r.
by apply: (@fraction_le _ _ 1); lia.
Qed.

(* One count is seldom too large. *)
Lemma one_count t h u D : 0 < t -> (u <= H)%N ->
  chance2 (fun T2 T3 => ~~ ((2 <= u <= h.*2)%N ==>
      ((number (two_axes T2 T3) u h.*2 D)%:R <= t * (expected u h.*2 D * allowance h))))
    <= t^-1 * ((2 <= u <= h.*2)%N%:R / allowance h).
Proof.
move=> t0 narrow; have [range|_] := boolP (2 <= u <= h.*2)%N; last first.
  by rewrite mul0r mulr0; apply: mean_le_const => T2 _; apply: mean_le_const => T3 _; apply: lexx.
have h0 : (0 < h)%N by case: h range => //; lia.
have allowed : 0 < allowance h by rewrite ltr0n !muln_gt0 h0.
rewrite mul1r -invfM [_ * allowance h]mulrC mulrA.
exact: markov (mulr_gt0 t0 allowed) (expected_ge0 _ _ _) (mean_number _ _ narrow).
Qed.

Theorem step2 t : 0 < t -> mean (fun T2 => chance (fun T3 => ~~ few t (two_axes T2 T3))) <= t^-1.
Proof.
move=> t0; have t_inv : 0 <= t^-1 by rewrite invr_ge0 ltW.
apply: (@le_trans _ _ (t^-1 * \sum_(h < H.+1) 1 / (2 * h ^ 2)%N%:R)); last first.
  rewrite -[leRHS]mulr1; apply: (mul_le_l t_inv); apply: le_trans (inverse_squares H).
  exact: le_add_r (divr_ge0 ler01 (ler0n _ _)).
rewrite -/(chance2 (fun T2 T3 => ~~ few t (two_axes T2 T3))) mulr_sumr.
apply: le_trans (chance2_not_all _) _; apply: ler_sum => h _.
apply: le_trans (mul_le_l t_inv (weights_of_size H.+1 h)); rewrite mulr_sumr.
apply: le_trans (chance2_not_all _) _; apply: ler_sum => u _; rewrite mulr_sumr.
apply: le_trans (chance2_not_all _) _; apply: ler_sum => D _.
exact: one_count t0 (ltn_ord u).
Qed.
