(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* At most n(m, u, s) sets of s points and of width u lie in an m x m square.

   Such a set is some s of the square's points, which gives C(m^2, s). It also lies within some
   u rows and u columns of the square, which gives C(m, u)^2 C(u^2, s). *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

(* Between a set and a superset there is a set of every size in between. *)
Lemma superset_of_size (I : finType) (S U : {set I}) m :
  S \subset U -> #|S| <= m <= #|U| ->
  exists2 W : {set I}, (S \subset W) && (W \subset U) & #|W| = m.
Proof.
move=> SU /andP[/subnK <-]; elim: (m - #|S|) => [_|k IH]; first by exists S; rewrite ?subxx.
rewrite addSn => room; have [W /andP[SW WU] cardW] := IH (ltnW room).
have /properP[_ [x xU xW]] : W \proper U by rewrite properEcard WU cardW.
exists (x |: W); last by rewrite cardsU1 xW cardW.
by rewrite subUset sub1set xU WU (subset_trans SW (subsetUr _ _)).
Qed.

Lemma card_cover_le (I J : finType) (S : {set I}) (F : I -> {set J}) :
  #|\bigcup_(i in S) F i| <= \sum_(i in S) #|F i|.
Proof.
apply: (big_ind2 (fun (X : {set J}) n => #|X| <= n)) => // [|X m Y n Xm Yn].
  by rewrite cards0.
exact: leq_trans (leq_card_setU X Y) (leq_add Xm Yn).
Qed.

(* A set of width u in a square lies in a smaller square, of side u. *)
Lemma smaller_square (S2 S3 : {set char}) (X : {set point2}) :
  #|S2| = #|S3| -> X \subset setX S2 S3 ->
  exists W2 W3 : {set char},
    [/\ W2 \subset S2, #|W2| = width X, W3 \subset S3, #|W3| = width X & X \subset setX W2 W3].
Proof.
move=> square /subsetP within.
have sub2 : [set p.1 | p in X] \subset S2.
  by apply/subsetP=> _ /imsetP[[a b] /within/setXP[aS _] ->].
have sub3 : [set p.2 | p in X] \subset S3.
  by apply/subsetP=> _ /imsetP[[a b] /within/setXP[_ bS] ->].
have fits : width X <= #|S2| by rewrite geq_max {2}square !subset_leq_card.
have [|W2 /andP[/subsetP has2 in2] card2] := superset_of_size (m := width X) sub2.
  by rewrite fits leq_maxl.
have [|W3 /andP[/subsetP has3 in3] card3] := superset_of_size (m := width X) sub3.
  by rewrite -square fits leq_maxr.
exists W2, W3; split=> //; apply/subsetP=> p pX.
by rewrite inE (has2 _ (imset_f _ pX)) (has3 _ (imset_f _ pX)).
Qed.

Theorem count_shapes (S2 S3 : {set char}) m u s : #|S2| = m -> #|S3| = m ->
  #|[set X : {set point2} | [&& X \subset setX S2 S3, width X == u & #|X| == s]]| <= shapes m u s.
Proof.
move=> card2 card3; rewrite leq_min; apply/andP; split.
  rewrite -{1}card2 -card3 -cardsX -cards_draws; apply/subset_leq_card/subsetP=> X.
  by rewrite !inE => /and3P[-> _ ->].
pose sides (S : {set char}) := [set W : {set char} | W \subset S & #|W| == u].
pose inside (W : {set char} * {set char}) :=
  [set X : {set point2} | X \subset setX W.1 W.2 & #|X| == s].
apply: (@leq_trans #|\bigcup_(W in setX (sides S2) (sides S3)) inside W|).
  apply/subset_leq_card/subsetP=> X; rewrite inE => /and3P[within /eqP wide size].
  have [W2 [W3 [in2 side2 in3 side3 XW]]] := smaller_square (etrans card2 (esym card3)) within.
  apply/bigcupP; exists (W2, W3); last by rewrite inE size andbT.
  by apply/setXP; rewrite !inE in2 in3 side2 side3 wide eqxx.
apply: leq_trans (card_cover_le _ _) _; rewrite (eq_bigr (fun=> 'C(u * u, s))).
  by rewrite sum_nat_const cardsX !cards_draws card2 card3.
move=> [W2 W3] /setXP[/setIdP[_ /eqP side2] /setIdP[_ /eqP side3]].
by rewrite cards_draws cardsX side2 side3.
Qed.
