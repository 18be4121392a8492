(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The theorem, for any thresholds t0 and t1: the first level fails with a chance of at most

       3 (B(t0) + B(t1) / t0 + 1 / t1).

   Step 3 bounds the chance of a bad set whose widest axis is the first, once the other two
   tables are known to have few dead sets. Step 2 says how often they do not. Every bad set
   has some widest axis, and the axes can change places, which gives the factor 3. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zify.
From Dtab Require Import Compat Terms Formula Redraw Means Step2 Step3.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Definition third : {set char} := [set a : char | a < A3].

Lemma card_third : #|third| = A3.
Proof.
have le : A3 <= A by rewrite A3E AE.
rewrite -sum1dep_card -(big_ord_widen _ (fun=> 1) le).
by rewrite sum1_card card_ord.
Qed.

(* A bad set fails Step 3's test, once g has put its widest axis first. *)
Lemma widest_first (g : key -> key) (S1 S2 S3 : {set char}) T v T1 T2 T3 (Y : {set key}) :
  injective g -> (forall x j, lift_by T v (g x) j = three_axes T1 T2 T3 x j) ->
  bad T1 T2 T3 Y -> #|Y| <= H.*2 -> {in Y, forall x, g x \in setX S1 (setX S2 S3)} ->
  even_under (x1 \o g) Y ->
  #|(x2 \o g) @: Y| <= #|(x1 \o g) @: Y| -> #|(x3 \o g) @: Y| <= #|(x1 \o g) @: Y| ->
  fails_first S1 S2 S3 v T.
Proof.
move=> inj same /and5P[Y0 _ _ _ all_dead] small within even wide2 wide3.
apply/existsP; exists (g @: Y); rewrite (dead_imset _ inj same) all_dead andbT.
rewrite /suspect imset_eq0 Y0 (card_imset _ inj) small -!imset_comp wide2 wide3 !andbT /=.
rewrite (@even_under_imset _ _ _ g (x1 \o g)) // even andbT.
by apply/subsetP=> _ /imsetP[x /within + ->].
Qed.

Lemma some_axis_is_widest T1 T2 T3 : fails T1 T2 T3 ->
  [|| fails_first setT setT third (two_axes T2 T3) T1,
      fails_first setT setT third (two_axes T1 T3) T2
    | fails_first third setT setT (two_axes T1 T2) T3].
Proof.
case/existsP=> Y /and3P[small /forall_inP real bad]; have /and5P[_ e1 e2 e3 _] := bad.
have : [|| (#|x2 @: Y| <= #|x1 @: Y|) && (#|x3 @: Y| <= #|x1 @: Y|),
           (#|x1 @: Y| <= #|x2 @: Y|) && (#|x3 @: Y| <= #|x2 @: Y|)
         | (#|x1 @: Y| <= #|x3 @: Y|) && (#|x2 @: Y| <= #|x3 @: Y|)].
  by move: #|x1 @: Y| #|x2 @: Y| #|x3 @: Y| => a b c; lia.
case/or3P=> /andP[w w']; apply/or3P; [apply: Or31 | apply: Or32 | apply: Or33].
- apply: (@widest_first id _ _ _ _ _ T1 T2 T3 Y _ _ bad small _ e1 w w') => // x /real.
  by rewrite !inE.
- apply: (@widest_first (fun x => (x2 x, (x1 x, x3 x))) _ _ _ _ _ _ _ _ _ _ _ bad small _ e2 w w').
  + by move=> [a [b c]] [a' [b' c']]; rewrite /x1 /x2 /x3 /= => -[-> -> ->].
  + by move=> x j; apply: addnCA.
  + by move=> x /real; rewrite !inE.
- apply: (@widest_first (fun x => (x3 x, (x1 x, x2 x))) _ _ _ _ _ _ _ _ _ _ _ bad small _ e3 w w').
  + by move=> [a [b c]] [a' [b' c']]; rewrite /x1 /x2 /x3 /= => -[-> -> ->].
  + by move=> x j; apply: etrans (addnC _ _) (esym (addnA _ _ _)).
  + by move=> x /real; rewrite !inE => ->.
Qed.

Local Open Scope ring_scope.

Section Thresholds.
Variables t0 t1 : R.
Hypotheses (t0_gt0 : 0 < t0) (t1_gt0 : 0 < t1).

(* The other two tables have few dead sets at t0, or only at t1, or at neither. *)
Lemma three_cases (S1 S2 S3 : {set char}) : (H <= #|S2|)%N -> (H <= #|S3|)%N ->
  (forall m, 'C(#|S1|, m) * 'C(#|S2|, m) * 'C(#|S3|, m) = boxes m)%N ->
  mean (fun U => mean (fun V => chance (fails_first S1 S2 S3 (two_axes U V))))
    <= B t0 + B t1 / t0 + t1^-1.
Proof.
move=> big2 big3 box; have [B0 B1] := (B_ge0 (ltW t0_gt0), B_ge0 (ltW t1_gt0)).
pose many t U V : R := (~~ few t (two_axes U V))%:R.
apply: (@le_trans _ _ (mean (fun U => mean (fun V => B t0 + B t1 * many t0 U V + many t1 U V)))).
  apply: mean_le => U _; apply: mean_le => V _; rewrite /many.
  have [few0|_] := boolP (few t0 (two_axes U V)).
    apply: le_trans (step3 (ltW t0_gt0) few0 big2 big3 box) _.
    by rewrite mulr0 addr0; apply/le_add_r/ler0n.
  rewrite mulr1; have [few1|_] := boolP (few t1 (two_axes U V)).
    by apply: le_trans (step3 (ltW t1_gt0) few1 big2 big3 box) _; rewrite addr0; apply: le_add_l.
  exact: le_trans (chance_le1 _) (le_add_l _ (addr_ge0 B0 B1)).
under eq_mean do rewrite !meanD mean_const meanZ.
rewrite !meanD mean_const meanZ.
apply: add_le (step2 t1_gt0); apply: add_le (lexx _) _.
exact: mul_le_l B1 (step2 t0_gt0).
Qed.

Theorem failure : mean (fun T1 => mean (fun T2 => chance (fails T1 T2))) <= failure_bound t0 t1.
Proof.
pose f1 T1 T2 T3 : R := (fails_first setT setT third (two_axes T2 T3) T1)%:R.
pose f3 T1 T2 T3 : R := (fails_first third setT setT (two_axes T1 T2) T3)%:R.
have all : #|[set: char]| = A by rewrite cardsT card_ord.
have [bigA big3] : (H <= #|[set: char]|)%N /\ (H <= #|third|)%N by rewrite all card_third HE AE A3E.
have first : mean (fun T1 => mean (fun T2 => mean (f1 T1 T2))) <= B t0 + B t1 / t0 + t1^-1.
  rewrite meanC; under eq_mean do rewrite meanC.
  by apply: (three_cases bigA big3) => m; rewrite all card_third.
apply: (@le_trans _ _ (mean (fun T1 => mean (fun T2 => mean (fun T3 =>
                         f1 T1 T2 T3 + (f1 T2 T1 T3 + f3 T1 T2 T3)))))).
  apply: mean_le => T1 _; apply: mean_le => T2 _; apply: mean_le => T3 _.
  rewrite /f1 /f3 -!natrD ler_nat; move: (@some_axis_is_widest T1 T2 T3).
  by case: (fails _ _ _) => // /(_ isT); do 3!case: (fails_first _ _ _ _ _).
under eq_mean => T1 do [under eq_mean do rewrite !meanD].
under eq_mean do rewrite !meanD.
rewrite !meanD /failure_bound mulr_natl !mulrS mulr0n addr0.
apply: (add_le first); apply: add_le; first by rewrite meanC.
by apply: (three_cases bigA bigA) => m; rewrite all card_third -mulnA mulnC.
Qed.
End Thresholds.
