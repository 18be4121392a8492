(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Choosing a set slice by slice, for Step 3. Give each slice a weight, and let the slices of 2h
   points weigh at most f(h) together. Let a set weigh the product of its slices' weights. Take the
   sets that have even slices at m given characters, and at most 2 (m + spare) points. Together
   they weigh at most [fill f m spare], which adds up the coefficients of F_m(z)^m in formula (3).

   The proof is an induction on m. A set is determined by one slice and by the rest. If that
   slice has i + 1 pairs of points, then spare - i spare pairs are left for the rest. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zify.
From Dtab Require Import Compat Terms Formula.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

Section Slices.
Variable P : finType.
Implicit Types (Y : {set char * P}) (S : {set char}) (a b : char).

Definition even_slices Y := [forall a, ~~ odd #|slice Y a|].

(* Y has its slices at S. Each is of one pair or more, and the extra pairs are at most spare. *)
Definition stack S spare Y := [&& axis Y == S, even_slices Y & #|Y| <= (#|S| + spare).*2].

Definition without a Y := [set p in Y | p.1 != a].

Lemma slice_pairs Y a : even_slices Y -> a \in axis Y -> exists i, #|slice Y a| = i.+1.*2.
Proof.
move=> /forallP/(_ a); rewrite in_axis -card_gt0; move: #|slice Y a| => n even n0.
by exists n./2.-1; lia.
Qed.

Lemma axis_le_half Y : even_slices Y -> #|axis Y|.*2 <= #|Y|.
Proof.
move=> even; rewrite (card_slices Y) -muln2 -sum_nat_const.
by apply: leq_sum => a /(slice_pairs even)[i ->].
Qed.

Lemma slice_without a Y b : slice (without a Y) b = if b == a then set0 else slice Y b.
Proof. by apply/setP=> p; rewrite !inE /=; case: (b == a); rewrite !inE ?andbT ?andbF. Qed.

Lemma axis_without a Y : axis (without a Y) = axis Y :\ a.
Proof.
by apply/setP=> b; rewrite in_setD1 !in_axis slice_without; case: (b == a); rewrite ?eqxx.
Qed.

Lemma card_without a Y : #|Y| = #|slice Y a| + #|without a Y|.
Proof.
rewrite card_slice -(cardsID [set p | p.1 == a] Y).
by congr addn; apply: eq_card => p; rewrite !inE // andbC.
Qed.

Lemma split_injective a : injective (fun Y => (slice Y a, without a Y)).
Proof.
move=> Y Z [/setP slices /setP rests]; apply/setP=> -[b p].
have [->|ba] := eqVneq b a; first by move: (slices p); rewrite !inE.
by move: (rests (b, p)); rewrite !inE /= ba !andbT.
Qed.

Lemma stack_split S spare Y a : a \in S -> stack S spare Y ->
  exists2 i, i <= spare & (#|slice Y a| == i.+1.*2) && stack (S :\ a) (spare - i) (without a Y).
Proof.
move=> aS /and3P[/eqP YS even small].
have [i pairs] : exists i, #|slice Y a| = i.+1.*2 by apply: (slice_pairs even); rewrite YS.
have even' : even_slices (without a Y).
  apply/forallP=> b; rewrite slice_without.
  by case: (b == a); [rewrite cards0 | apply: (forallP even)].
have /andP[le small'] : (i <= spare) && (#|without a Y| <= (#|S :\ a| + (spare - i)).*2).
  move: small (axis_le_half even'); rewrite axis_without YS (card_without a Y) pairs.
  by rewrite (cardsD1 a S) aS; move: #|S :\ a| #|without a Y| => m n; lia.
by exists i; rewrite // /stack pairs axis_without YS even' small' !eqxx.
Qed.

Lemma stack0 spare Y : stack set0 spare Y = (Y == set0).
Proof.
rewrite /stack imset_eq0; have [->|//] := eqVneq Y set0; rewrite cards0 leq0n andbT.
by apply/forallP=> a; rewrite eq_card0 // => p; rewrite !inE.
Qed.
End Slices.

Local Open Scope ring_scope.

Section Sums.
Variables (I : finType) (F : I -> R).
Hypothesis F_ge0 : forall i, 0 <= F i.

(* The union bound, for any weights. *)
Lemma sum_cover (J : eqType) (r : seq J) (Q : J -> pred I) (P : pred I) :
  (forall i, P i -> exists2 j, j \in r & Q j i) ->
  \sum_(i | P i) F i <= \sum_(j <- r) \sum_(i | Q j i) F i.
Proof.
move=> cover; rewrite (exchange_big_dep xpredT) //= [leLHS]big_mkcond /=; apply: ler_sum => i _.
case: ifP => [/cover[j jr Qji]|_]; last exact: sumr_ge0.
by rewrite (big_rem j jr) /= Qji; apply/le_add_r/sumr_ge0.
Qed.

Lemma sum_injective (J : finType) (h : J -> I) (P : pred I) :
  injective h -> \sum_(j | P (h j)) F (h j) <= \sum_(i | P i) F i.
Proof.
move=> inj; rewrite [leRHS](bigID (fun i => i \in h @: setT)) /=.
apply: le_trans (le_add_r _ (sumr_ge0 _ (fun i _ => F_ge0 i))).
rewrite big_andbC [leRHS]big_mkcondr (big_imset _ (in2W inj)) /= -big_mkcondr /=.
by under [leRHS]eq_bigl do rewrite in_setT.
Qed.
End Sums.

Section Convolution.
Variables (P : finType) (g : {set P} -> R).
Hypothesis g_ge0 : forall X, 0 <= g X.

Definition weight (S : {set char}) (Y : {set char * P}) := \prod_(a in S) g (slice Y a).

Lemma weight_ge0 S Y : 0 <= weight S Y.
Proof. exact: prodr_ge0. Qed.

Lemma weight_split (S : {set char}) a Y :
  a \in S -> weight S Y = g (slice Y a) * weight (S :\ a) (without a Y).
Proof.
move=> aS; rewrite /weight (big_setD1 a aS) /=; congr (_ * _).
by apply: eq_bigr => b /setD1P[/negPf ba _]; rewrite slice_without ba.
Qed.

Lemma sum_split (S : {set char}) a (one : pred {set P}) (rest : pred {set char * P}) : a \in S ->
  \sum_(Y | one (slice Y a) && rest (without a Y)) weight S Y <=
  (\sum_(X | one X) g X) * \sum_(Z | rest Z) weight (S :\ a) Z.
Proof.
move=> aS; rewrite big_distrlr pair_big /= (eq_bigr _ (fun Y _ => weight_split Y aS)).
pose F (p : {set P} * {set char * P}) := g p.1 * weight (S :\ a) p.2.
have F_ge0 p : 0 <= F p by apply: mulr_ge0 (g_ge0 _) (weight_ge0 _ _).
exact: (sum_injective F_ge0 (fun p => one p.1 && rest p.2) (@split_injective P a)).
Qed.

Theorem convolution (f : nat -> R) m (S : {set char}) spare : #|S| = m ->
  (forall h, (0 < h <= spare.+1)%N -> \sum_(X : {set P} | #|X| == h.*2) g X <= f h) ->
  \sum_(Y | stack S spare Y) weight S Y <= fill f m spare.
Proof.
elim: m S spare => [|m IH] S spare size bound.
  by rewrite (cards0_eq size) (big_pred1 set0 (@stack0 P spare)) /weight big_set0.
have /card_gt0P[a aS] : (0 < #|S|)%N by rewrite size.
pose Q i (Y : {set char * P}) :=
  (#|slice Y a| == i.+1.*2) && stack (S :\ a) (spare - i) (without a Y).
apply: le_trans (sum_cover (weight_ge0 S) (r := index_iota 0 spare.+1) (Q := Q) _) _.
  by move=> Y /(stack_split aS)[i le QiY]; exists i; rewrite // mem_index_iota.
apply: ler_sum_nat => i /andP[_ le].
apply: le_trans (sum_split (fun X => #|X| == i.+1.*2) (stack (S :\ a) (spare - i)) aS) _.
apply: mul_le; [exact: sumr_ge0 | by apply: sumr_ge0 => Z _; apply: weight_ge0 | exact: bound |].
apply: IH => [|h /andP[h0 small]]; first by move: size; rewrite (cardsD1 a S) aS add1n => -[].
by apply: bound; rewrite h0 (leq_trans small) // ltnS leq_subr.
Qed.
End Convolution.
