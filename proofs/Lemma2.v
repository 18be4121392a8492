(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Lemma 2: a set is dead only as often as its slices allow.

   Let X have u slices on its first axis, and fix the tables of its other axes. Then X is dead in D
   given positions with a chance of at most rho^u lambda(u)^n, where n adds up D - delta over the
   slices.

   Take one position. A slice that is not dead there takes some values an odd number of times. X is
   dead only if these sets of values cancel, each shifted by the entry of its slice's row. If there
   are j such slices, Lemma 1 leaves a share of at most lambda(u)^j of the columns. Columns.v
   multiplies these shares. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula Redraw Means Columns Lemma1 Lambda.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

(* Lemma 1 when only the sets in J are non-empty. The shifts of the others are free. *)
Lemma lemma1_with_empty (I : finType) n (sets : I -> pred nat) (J : {set I})
    (F : {set {ffun I -> 'I_n}}) :
  (forall i, reflect (exists x, sets i x) (i \in J)) -> {in F, forall f, cancels sets f} ->
  #|F| <= ways n #|J| 0 * n ^ #|~: J|.
Proof.
move=> JP can; pose inside (f : {ffun I -> 'I_n}) := restrict J f.
pose sets' (k : 'I_#|J|) := sets (enum_val k).
have nonempty k : exists x, sets' k x by apply/JP/enum_valP.
have few : #|inside @: F| <= ways n #|J| 0.
  rewrite -[m in ways n m]card_ord; apply: (@lemma1 _ _ sets' (fun k => ex_minn (nonempty k))).
  - by move=> k; case: ex_minnP.
  - by move=> k; case: ex_minnP.
  move=> _ /imsetP[f fF ->] x; rewrite -[RHS](can f fF x) [RHS](bigID (fun i => i \in J)) /=.
  rewrite [b in _ (+) b]big1 => [|i iJ]; last first.
    by apply: contraNF iJ => /andP[_ covered]; apply/JP; exists (x - f i).
  by rewrite addbF [RHS]big_enum_val; apply: eq_bigr => k _; rewrite /covers ffunE.
have -> : n ^ #|~: J| = #|[set: {ffun 'I_#|~: J| -> 'I_n}]| by rewrite cardsT card_ffun !card_ord.
apply: leq_trans (leq_mul few (leqnn _)); rewrite -cardsX.
rewrite -(@card_imset _ _ (fun f => (inside f, restrict (~: J) f))).
  by apply/subset_leq_card/subsetP=> _ /imsetP[f fF ->]; rewrite in_setX in_setT imset_f.
move=> f g [/restrict_eq same_in /restrict_eq same_out]; apply/ffunP=> i.
by have [/same_in //|iJ] := boolP (i \in J); apply: same_out; rewrite inE.
Qed.

Section OddValues.
Variables (P : finType) (w : P -> nat).

(* The values that Y takes an odd number of times. *)
Definition odd_values (Y : {set P}) : pred nat := fun n => odd #|[set p in Y | w p == n]|.

Lemma odd_valuesP Y : reflect (exists n, odd_values Y n) (~~ even_under w Y).
Proof.
apply: (iffP idP) => [/forall_inPn[p _ /negPn]|[n]]; first by exists (w p).
by apply: contraL => /even_underP/(_ n).
Qed.

(* X takes the value n oddly if an odd number of its slices do, each shifted by t. *)
Lemma odd_by_slices (X : {set char * P}) (t : char -> nat) n :
  odd #|[set p in X | t p.1 + w p.2 == n]| =
    \big[addb/false]_(a in axis X) ((t a <= n) && odd_values (slice X a) (n - t a)).
Proof.
rewrite -sum1dep_card (partition_big fst (fun a => a \in axis X)); last first.
  by move=> p /andP[pX _]; apply: imset_f.
rewrite (big_morph odd oddD (erefl : odd 0 = false)); apply: eq_bigr => a _.
have [le|lt] := leqP (t a) n; last first.
  rewrite big_pred0 // => p; apply: contraTF lt => /andP[/andP[_ /eqP<-] /eqP->].
  by rewrite -leqNgt leq_addr.
rewrite sum1dep_card; congr odd.
have := card_slice [set p in X | t p.1 + w p.2 == n] a.
rewrite [n in _ = n -> _](eq_card (B := [set p | (p \in X) && (t p.1 + w p.2 == n) && (p.1 == a)])).
  by move<-; apply: eq_card => p; rewrite !inE /= -(eqn_add2l (t a) (w p)) subnKC.
by move=> p; rewrite !inE.
Qed.
End OddValues.

Section Lemma2.
Variables (P : finType) (v : P -> position -> nat) (X : {set char * P}) (D : {set position}).
Let u := #|axis X|.
Let all_dead : pred table := fun T => D \subset dead (lift_by T v) X.

(* The slices that are not dead in position j, by their numbers. *)
Let live j := [set i : 'I_#|axis X| | j \notin dead v (slice X (enum_val i))].

(* Each slice is live in at least #|D| - delta of the positions. *)
Lemma live_total : \sum_(a in axis X) (#|D| - delta v (slice X a)) <= \sum_(j in D) #|live j|.
Proof.
under [leqRHS]eq_bigr do rewrite -sum1dep_card big_mkcond.
rewrite exchange_big [leqLHS]big_enum_val; apply: leq_sum => i _; set Y := slice X _.
rewrite -big_mkcondr sum1dep_card (@eq_card _ [set j in D | _] (D :\: dead v Y)) => [|j].
  by rewrite cardsD leq_sub2l // subset_leq_card // subsetIr.
by rewrite in_setD [LHS]inE andbC.
Qed.

(* Where X is dead, the column makes the odd values of the live slices cancel. *)
Lemma dead_columns j :
  j \in D -> #|columns (axis X) all_dead j| <= ways q #|live j| 0 * q ^ #|~: live j|.
Proof.
move=> jD; pose sets (i : 'I_#|axis X|) := odd_values (v^~ j) (slice X (enum_val i)).
apply: (@lemma1_with_empty _ _ sets) => [i|_ /imsetP[T /subsetP/(_ j jD) + ->] n].
  by rewrite 2!inE; apply: odd_valuesP.
rewrite inE => /even_underP/(_ n)/negbTE even; rewrite -[RHS]even.
rewrite [RHS](odd_by_slices (v^~ j) X (fun a => T a j)) [RHS]big_enum_val.
by apply: eq_bigr => i _; rewrite /covers ffunE.
Qed.

Local Open Scope ring_scope.

Lemma share_of_columns j : (u <= H)%N ->
  #|columns (axis X) all_dead j|%:R / q%:R ^+ u <= if j \in D then lambda u ^+ #|live j| else 1.
Proof.
move=> uH; rewrite div_le; last by rewrite exprn_gt0 // ltr0n qE.
case: ifP => [jD|_]; last first.
  by rewrite mul1r -natrX ler_nat (leq_trans (max_card _)) // card_ffun !card_ord.
have split_u : (#|live j| + #|~: live j|)%N = u by rewrite cardsC card_ord.
have := dead_columns jD; rewrite -(ler_nat R) => /le_trans; apply.
rewrite natrM natrX -[n in _ <= _ * _ ^+ n]split_u exprD mulrA -exprMn [_ * q%:R]mulrC.
apply: mul_le_r; first exact/exprn_ge0/ler0n.
by apply: lambda_bounds_ways uH; rewrite -split_u leq_addr.
Qed.

Theorem lemma2 : (#|axis X| <= H)%N ->
  chance (fun T => D \subset dead (lift_by T v) X) <=
    rho ^+ #|axis X| * lambda #|axis X| ^+ (\sum_(a in axis X) (#|D| - delta v (slice X a))).
Proof.
move=> uH; apply: le_trans (chance_by_columns (axis X) all_dead) _.
apply: mul_le_l; first exact/exprn_ge0/ltW/rho_gt0.
apply: le_trans (small_pow_le (lambda_ge0 u) (lambda_le1 u) live_total).
rewrite -prodrXr [leRHS]big_mkcond; apply: ler_prod => j _.
apply/andP; split; last exact: share_of_columns.
by apply: divr_ge0; [apply: ler0n | apply/exprn_ge0/ler0n].
Qed.
End Lemma2.
