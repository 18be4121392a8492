(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Step 3. Fix the tables of the axes 2 and 3 so that they have few dead sets, at the threshold t.
   Then a bad set whose widest axis is the first exists with a chance of at most B(t).

   The proof is a union bound. Choose the number m of slices, then a box with m characters on each
   axis, then each slice within the box's face. By Lemma 2, the chosen set is dead everywhere with
   a chance of at most rho^m times a factor of lambda(m)^(d - delta) for each slice. The factors of
   all the slices of one size add up to at most a coefficient of F_m, and Convolution.v puts the
   m slices together. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zify.
From Dtab Require Import Compat Terms Formula Redraw Means Lemma2 Shapes Step2 Convolution.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

(* A set that could be bad, within the alphabets S1, S2 and S3, whose widest axis is the first. *)
Definition suspect (S1 S2 S3 : {set char}) (Y : {set key}) :=
  [&& Y != set0, (#|Y| <= H.*2)%N, Y \subset setX S1 (setX S2 S3), even_under x1 Y,
      (#|x2 @: Y| <= #|x1 @: Y|)%N & (#|x3 @: Y| <= #|x1 @: Y|)%N].

Definition fails_first S1 S2 S3 (v : point2 -> position -> nat) (T1 : table) :=
  [exists Y, suspect S1 S2 S3 Y && (dead (lift_by T1 v) Y == setT)].

(* Two different points cannot both lie in a square of side 1. *)
Lemma width_gt1 (X : {set point2}) : 1 < #|X| -> 1 < width X.
Proof.
have : #|X| <= #|[set p.1 | p in X]| * #|[set p.2 | p in X]|.
  rewrite -cardsX; apply/subset_leq_card/subsetP=> p pX.
  by rewrite inE (imset_f _ pX) (imset_f _ pX).
by rewrite /width; move: #|X| #|[set p.1 | p in X]| #|[set p.2 | p in X]| => s a b; nia.
Qed.

Lemma width_le_size (X : {set point2}) : width X <= #|X|.
Proof. by rewrite geq_max !leq_imset_card. Qed.

Lemma width_le_side (X : {set point2}) (W2 W3 : {set char}) m :
  X \subset setX W2 W3 -> #|W2| <= m -> #|W3| <= m -> width X <= m.
Proof.
move=> /subsetP within le2 le3; rewrite geq_max (leq_trans _ le2) ?(leq_trans _ le3) //.
  by apply/subset_leq_card/subsetP=> _ /imsetP[p /within + ->]; rewrite inE => /andP[].
by apply/subset_leq_card/subsetP=> _ /imsetP[p /within + ->]; rewrite inE => /andP[].
Qed.

Lemma slice_in_face (Y : {set key}) (W2 W3 : {set char}) a :
  x2 @: Y \subset W2 -> x3 @: Y \subset W3 -> slice Y a \subset setX W2 W3.
Proof.
move=> /subsetP in2 /subsetP in3; apply/subsetP=> p; rewrite !inE => pY.
by apply/andP; split; [apply: in2 _ (imset_f x2 pY) | apply: in3 _ (imset_f x3 pY)].
Qed.

Local Notation box := ({set char} * ({set char} * {set char}))%type.

(* Y has even slices at the box's m characters, all within its face, and at most 2H keys. *)
Definition in_box m (W : box) (Y : {set key}) :=
  stack W.1 (H - m) Y && [forall a, slice Y a \subset setX W.2.1 W.2.2].

Definition sides (S : {set char}) m := [set W : {set char} | W \subset S & #|W| == m].

Lemma side_around (S U : {set char}) m :
  U \subset S -> #|U| <= m -> m <= #|S| -> exists2 W, W \in sides S m & U \subset W.
Proof.
move=> US low high; have /(superset_of_size US)[W /andP[UW WS] size] : #|U| <= m <= #|S|.
  by rewrite low.
by exists W; rewrite // inE WS size eqxx.
Qed.

Section Suspects.
Variables S1 S2 S3 : {set char}.

Definition all_boxes m : {set box} := setX (sides S1 m) (setX (sides S2 m) (sides S3 m)).

Lemma card_all_boxes m : #|all_boxes m| = 'C(#|S1|, m) * 'C(#|S2|, m) * 'C(#|S3|, m).
Proof. by rewrite !cardsX !cards_draws mulnA. Qed.

Lemma suspect_even Y : suspect S1 S2 S3 Y -> even_slices Y.
Proof.
case/and5P=> _ _ _ /even_underP even _; apply/forallP=> a.
by rewrite card_slice; apply: even.
Qed.

Lemma suspect_slices Y : suspect S1 S2 S3 Y -> 2 <= #|axis Y| <= H.
Proof.
move=> sus; have even := suspect_even sus.
case/and5P: sus => /set0Pn[x xY] small _ _ /andP[wide2 wide3].
apply/andP; split; last by rewrite -leq_double; apply: leq_trans (axis_le_half even) small.
have [i pairs] := slice_pairs even (imset_f _ xY).
apply: leq_trans (width_le_side (slice_in_face x.1 (subxx _) (subxx _)) wide2 wide3).
by apply: width_gt1; rewrite pairs.
Qed.

Lemma suspect_in_box Y : H <= #|S2| -> H <= #|S3| -> suspect S1 S2 S3 Y ->
  exists2 W, W \in all_boxes #|axis Y| & in_box #|axis Y| W Y.
Proof.
move=> big2 big3 sus; have even := suspect_even sus; have /andP[_ mH] := suspect_slices sus.
case/and5P: sus => _ small /subsetP within _ /andP[wide2 wide3].
have [in1 in2 in3] : [/\ axis Y \subset S1, x2 @: Y \subset S2 & x3 @: Y \subset S3].
  by split; apply/subsetP=> _ /imsetP[x /within + ->]; rewrite !inE => /and3P[].
have [W2 side2 YW2] := side_around (m := #|axis Y|) in2 wide2 (leq_trans mH big2).
have [W3 side3 YW3] := side_around (m := #|axis Y|) in3 wide3 (leq_trans mH big3).
exists (axis Y, (W2, W3)); first by rewrite !in_setX side2 side3 inE in1 eqxx.
apply/andP; split; last by apply/forallP=> a; apply: slice_in_face.
by apply/and3P; split; [apply: eqxx | apply: even | rewrite (subnKC mH)].
Qed.
End Suspects.

Local Open Scope ring_scope.

Section Chances.
Variables (v : point2 -> position -> nat) (t : R).
Hypothesis few_dead : few t v.

Definition factor m (X : {set point2}) := lambda m ^+ (d - delta v X).

Lemma factor_ge0 m X : 0 <= factor m X.
Proof. exact/exprn_ge0/lambda_ge0. Qed.

Definition dies (Y : {set key}) := chance (fun T => dead (lift_by T v) Y == setT).

Lemma dies_ge0 Y : 0 <= dies Y.
Proof. by apply: mean_ge0 => T; apply: ler0n. Qed.

(* Lemma 2, for all d positions. *)
Lemma dies_le (Y : {set key}) m :
  #|axis Y| = m -> (m <= H)%N -> dies Y <= rho ^+ m * weight (factor m) (axis Y) Y.
Proof.
move=> <- mH; have := lemma2 v setT mH; rewrite cardsT card_ord /weight /factor prodrXr.
by apply: le_trans; apply: chance_le => T; rewrite subTset.
Qed.

Section Face.
Variables (m : nat) (W2 W3 : {set char}).
Hypotheses (size2 : #|W2| = m) (size3 : #|W3| = m) (mH : (m <= H)%N).

(* X is a choice for a slice of size s and width u. *)
Definition slice_of s u (X : {set point2}) := [&& X \subset setX W2 W3, width X == u & #|X| == s].

Lemma count_slices h u D : (h <= H)%N -> (2 <= u <= minn m h.*2)%N -> (D <= d)%N ->
  #|[set X | slice_of h.*2 u X & delta v X == D]|%:R <=
    Num.min (shapes m u h.*2)%:R (t * (expected u h.*2 D * allowance h)).
Proof.
rewrite leq_min => hH /and3P[u2 um uh] Dd; rewrite /Order.min; case: ifP => _.
  rewrite ler_nat; apply: leq_trans (count_shapes u h.*2 size2 size3).
  by apply/subset_leq_card/subsetP=> X; rewrite !inE => /andP[].
have bound : (number v u h.*2 D)%:R <= t * (expected u h.*2 D * allowance h).
  move/forallP/(_ (@Ordinal H.+1 h hH)): few_dead.
  move/forallP/(_ (@Ordinal H.+1 u (leq_trans um mH)))/forallP/(_ (@Ordinal d.+1 D Dd))/implyP.
  by apply; apply/andP.
apply: le_trans bound; rewrite ler_nat; apply/subset_leq_card/subsetP=> X.
by rewrite !inE => /andP[/and3P[_ -> ->] ->].
Qed.

Lemma sum_factors h : (0 < h <= H)%N ->
  \sum_(X : {set point2} | (#|X| == h.*2) && (X \subset setX W2 W3)) factor m X <= choices t m h.
Proof.
case/andP=> h0 hH; pose widths := index_iota 2 (minn m h.*2).+1.
apply: le_trans (sum_cover (factor_ge0 m) (r := widths) (Q := slice_of h.*2) _) _.
  move=> X /andP[/eqP size within]; exists (width X); last by rewrite /slice_of within size !eqxx.
  rewrite mem_index_iota width_gt1; last by rewrite size; case: (h) h0.
  by rewrite ltnS leq_min -size width_le_size (width_le_side within) ?size2 ?size3.
apply: ler_sum_nat => u range; pose Q D X := X \in [set X | slice_of h.*2 u X & delta v X == D].
apply: le_trans (sum_cover (factor_ge0 m) (r := index_iota 0 d.+1) (Q := Q) _) _.
  move=> X choice; exists (delta v X); first by rewrite mem_index_iota ltnS delta_le.
  by rewrite /Q inE choice eqxx.
apply: ler_sum_nat => D /andP[_ Dd].
rewrite /Q (eq_bigr (fun=> lambda m ^+ (d - D))); last by move=> X /setIdP[_ /eqP<-].
rewrite sumr_const -[leLHS]mulr_natl.
exact: mul_le_r (exprn_ge0 _ (lambda_ge0 m)) (count_slices hH range Dd).
Qed.

Lemma sum_in_box (W1 : {set char}) : #|W1| = m -> (0 < m)%N ->
  \sum_(Y | in_box m (W1, (W2, W3)) Y) dies Y <= rho ^+ m * fill (choices t m) m (H - m).
Proof.
move=> size1 m0; pose g (X : {set point2}) := if X \subset setX W2 W3 then factor m X else 0.
have g_ge0 X : 0 <= g X by rewrite /g; case: ifP => _; [apply: factor_ge0 | apply: lexx].
have rho_ge0 : 0 <= rho ^+ m by apply/exprn_ge0/ltW/rho_gt0.
apply: le_trans (mul_le_l rho_ge0 (convolution g_ge0 size1 _)); last first.
  move=> h /andP[h0 small]; rewrite -big_mkcondr; apply: sum_factors.
  by rewrite h0 (leq_trans small) // ltn_subrL m0 (leq_trans m0 mH).
rewrite mulr_sumr [leLHS]big_mkcondr; apply: ler_sum => Y /and3P[/eqP YW _ _].
case: ifP => [/forallP within|_]; last exact: mulr_ge0 rho_ge0 (weight_ge0 g_ge0 _ _).
have -> : weight g W1 Y = weight (factor m) (axis Y) Y.
  by rewrite YW; apply: eq_bigr => a _; rewrite /g (within a).
by apply: dies_le mH; rewrite YW.
Qed.
End Face.

Lemma sum_of_width (S1 S2 S3 : {set char}) m : (H <= #|S2|)%N -> (H <= #|S3|)%N -> (0 < m <= H)%N ->
  \sum_(Y | suspect S1 S2 S3 Y && (#|axis Y| == m)) dies Y <=
    #|all_boxes S1 S2 S3 m|%:R * (rho ^+ m * fill (choices t m) m (H - m)).
Proof.
move=> big2 big3 /andP[m0 mH].
apply: le_trans (sum_cover dies_ge0 (r := enum (all_boxes S1 S2 S3 m)) (Q := in_box m) _) _.
  by move=> Y /andP[/(suspect_in_box big2 big3)[W boxW inside] /eqP<-]; exists W; rewrite ?mem_enum.
rewrite big_enum mulr_natl -sumr_const; apply: ler_sum => -[W1 [W2 W3]].
case/setXP=> /setIdP[_ /eqP size1] /setXP[/setIdP[_ /eqP size2] /setIdP[_ /eqP size3]].
exact: (sum_in_box size2 size3 mH size1 m0).
Qed.
End Chances.

Theorem step3 (S1 S2 S3 : {set char}) v t : 0 <= t -> few t v -> (H <= #|S2|)%N -> (H <= #|S3|)%N ->
  (forall m, 'C(#|S1|, m) * 'C(#|S2|, m) * 'C(#|S3|, m) = boxes m)%N ->
  chance (fails_first S1 S2 S3 v) <= B t.
Proof.
move=> _ few_dead big2 big3 count.
apply: le_trans (union_bound (suspect S1 S2 S3) (fun Y T => dead (lift_by T v) Y == setT)) _.
pose Q m Y := suspect S1 S2 S3 Y && (#|axis Y| == m).
apply: le_trans (sum_cover (dies_ge0 v) (r := index_iota 2 H.+1) (Q := Q) _) _.
  move=> Y sus; exists #|axis Y|; last by rewrite /Q sus eqxx.
  by rewrite mem_index_iota ltnS (suspect_slices sus).
apply: ler_sum_nat => m /andP[m2 mH]; rewrite -count -card_all_boxes -mulrA.
by apply: (sum_of_width few_dead S1 big2 big3); rewrite (ltnW m2).
Qed.
