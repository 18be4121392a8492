(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Whatever the earlier rows of a table are, at least q^d / rho values are allowed for the next.

   A refused row matches one of at most A - 1 earlier rows in one of C(d, 3) sets of positions,
   and is free in the other d - 3. So a share of at most epsilon is refused. *)
From Coq Require Import BinNat.
From mathcomp Require Import all_ssreflect zify.
From Dtab Require Import Terms.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.

Definition apart (a b : row) := agreements a b <= 2.
Definition allowed (earlier : seq row) := [set r : row | all (apart^~ r) earlier].

Lemma apartC a b : apart a b = apart b a.
Proof. by congr (_ <= 2); apply: eq_card => j; rewrite !inE eq_sym. Qed.

Lemma card_row : #|{: row}| = q ^ d.
Proof. by rewrite card_ffun !card_ord. Qed.

Lemma sum_indicator (I : finType) (P E : pred I) :
  \sum_(i | P i) (E i : nat) = #|[set i | P i && E i]|.
Proof. by rewrite -sum1dep_card big_mkcondr; apply: eq_bigr => i _; case: (E i). Qed.

(* The rows that match a given one in the positions J. *)
Lemma count_matching (old : row) (J : {set position}) :
  \sum_(r : row) (J \subset [set j | old j == r j] : nat) = q ^ (d - #|J|).
Proof.
pose F j : pred 'I_q := fun x => (j \in J) ==> (old j == x).
transitivity #|(family F : simpl_pred row)|.
  rewrite sum_indicator; apply: eq_card => r; rewrite in_set andTb.
  apply/subsetP/familyP=> [same j|same j jJ]; first by apply/implyP=> /same; rewrite inE.
  by rewrite inE; apply: (implyP (same j)).
have -> : d - #|J| = #|~: J| by rewrite [RHS]cardsCs setCK card_ord.
rewrite card_family foldrE big_image -prod_nat_const [RHS]big_mkcond; apply: eq_bigr => j _.
rewrite inE /F; case: (j \in J); last by rewrite -[RHS]card_ord; apply: eq_card.
by rewrite -[RHS](card1 (old j)); apply: eq_card => x; rewrite inE eq_sym.
Qed.

Lemma refused_by_one old : \sum_(r : row) (~~ apart old r : nat) <= 'C(d, 3) * q ^ (d - 3).
Proof.
pose matches (J : {set position}) (r : row) := J \subset [set j | old j == r j].
apply: (@leq_trans (\sum_(r : row) \sum_(J : {set position} | #|J| == 3) (matches J r : nat))).
  apply: leq_sum => r _; have -> : ~~ apart old r = (0 < 'C(agreements old r, 3)).
    by rewrite bin_gt0 ltnNge.
  apply: (@leq_trans 'C(agreements old r, 3)); first by case: 'C(_, _).
  rewrite sum_indicator /agreements -cards_draws.
  by apply/eq_leq/eq_card=> J; rewrite !inE andbC.
rewrite exchange_big (eq_bigr (fun=> q ^ (d - 3))) => [|J /eqP <-]; last exact: count_matching.
by rewrite sum_nat_cond_const card_draws card_ord.
Qed.

Lemma count_refused earlier : #|~: allowed earlier| <= size earlier * ('C(d, 3) * q ^ (d - 3)).
Proof.
elim: earlier => [|old earlier IH].
  by rewrite mul0n leqn0; apply/eqP/eq_card0=> r; rewrite !inE.
rewrite [size _]/= mulSn; apply: leq_trans (leq_add (refused_by_one old) IH).
rewrite sum_indicator; apply: leq_trans (leq_card_setU _ _).
by apply/eq_leq/eq_card=> r; rewrite !inE -negb_and.
Qed.

(* epsilon <= 1 - 1 / rho, where rho is 197 / 125. *)
Lemma epsilon_small : 197 * (A.-1 * 'C(d, 3)) <= 72 * q ^ 3.
Proof.
have triples : 'C(d, 3) * 6 = d * (d.-1 * (d.-2 * 1)) := bin_ffact d 3.
by move: 'C(d, 3) triples => c; rewrite !expnS expn0 dE qE AE; lia.
Qed.

Lemma many_allowed earlier : size earlier < A -> 125 * q ^ d <= 197 * #|allowed earlier|.
Proof.
move=> short; have : 197 * #|~: allowed earlier| <= 72 * q ^ d.
  have -> : q ^ d = q ^ 3 * q ^ (d - 3) by rewrite -expnD subnKC // dE.
  rewrite mulnA; apply: leq_trans (leq_mul epsilon_small (leqnn _)).
  rewrite -!mulnA leq_pmul2l //; apply: leq_trans (count_refused _) (leq_mul _ (leqnn _)).
  by rewrite -ltnS (ltn_predK short).
by rewrite -card_row -(cardsC (allowed earlier)); move: #|~: _| #|allowed _| => m n; lia.
Qed.

Lemma q_gt0 : 0 < q.
Proof. by rewrite qE. Qed.

Lemma some_allowed earlier : size earlier < A -> 0 < #|allowed earlier|.
Proof.
move/many_allowed; have : 0 < q ^ d by rewrite expn_gt0 q_gt0.
by move: (q ^ d) #|_| => m n; lia.
Qed.
