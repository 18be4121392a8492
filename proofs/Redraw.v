(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The price of redrawing: any u rows of a table take given values with a chance of at most
   (rho / q^d)^u.

   The rows are drawn one by one, each uniform among those that the earlier ones allow. By
   Refused.v, a row takes any one value with a chance of at most rho / q^d, whatever came before
   it. An induction over the rows collects that factor for each of the u. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula Refused.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* The mean of f at the row that comes after the rows s. *)
Definition next_row (s : seq row) (f : row -> R) : R :=
  (\sum_(r in allowed s) f r) / #|allowed s|%:R.

(* The mean of f once n more rows have come after s. *)
Fixpoint more_rows n (s : seq row) (f : seq row -> R) : R :=
  if n is n.+1 then next_row s (fun r => more_rows n (rcons s r) f) else f s.

Definition blank_row : row := [ffun=> Ordinal q_gt0].
Definition table_of (s : seq row) : table := [ffun a : char => nth blank_row s a].

(* The chance that a table of A rows comes out as T. *)
Definition law (T : table) : R := more_rows A [::] (fun s => (table_of s == T)%:R).

Lemma eq_next_row s f g : {in allowed s, f =1 g} -> next_row s f = next_row s g.
Proof. by move=> same; rewrite /next_row (eq_bigr g). Qed.

Lemma next_row_le s f g : (forall r, f r <= g r) -> next_row s f <= next_row s g.
Proof. by move=> le; apply: mul_le_r; [rewrite invr_ge0 ler0n | apply: ler_sum => r _]. Qed.

Lemma next_row0 s : next_row s (fun=> 0) = 0.
Proof. by rewrite /next_row big1 ?mul0r. Qed.

Lemma next_row_const s c : (size s < A)%N -> next_row s (fun=> c) = c.
Proof.
move=> /some_allowed some.
by rewrite /next_row sumr_const -[c *+ _]mulr_natr mulfK // pnatr_eq0 -lt0n.
Qed.

Lemma next_row_scale s f c : next_row s (fun r => f r * c) = next_row s f * c.
Proof. by rewrite /next_row -mulr_suml mulrAC. Qed.

Lemma next_row_value s v : (size s < A)%N -> next_row s (fun r => (r == v)%:R) <= rho / (q ^ d)%:R.
Proof.
move=> short; have some := some_allowed short.
apply: (@le_trans _ _ (1 / #|allowed s|%:R)).
  apply: mul_le_r; first by rewrite invr_ge0 ler0n.
  rewrite -natr_sum lern1 sum_indicator -(cards1 v).
  by apply/subset_leq_card/subsetP=> r; rewrite !in_set => /andP[_ /eqP->]; rewrite ?set11.
rewrite le_div; last by rewrite ltr0n expn_gt0 q_gt0.
rewrite /rho le_div; last by rewrite ltr0n.
rewrite mul1r -mulrA mulrC div_le; last by rewrite ltr0n.
by rewrite -!natrM ler_nat mulnC; apply: many_allowed.
Qed.

Lemma more_rowsS n s f : more_rows n.+1 s f = next_row s (fun r => more_rows n (rcons s r) f).
Proof. by []. Qed.

Lemma eq_more_rows n s f g : f =1 g -> more_rows n s f = more_rows n s g.
Proof. by move=> same; elim: n s => [|n IH] s; [apply: same | apply: eq_next_row => r _]. Qed.

Lemma more_rows_le n s f g :
  (forall t, size t = n -> f (s ++ t) <= g (s ++ t)) -> more_rows n s f <= more_rows n s g.
Proof.
elim: n s => [|n IH] s le; first by have := le [::] erefl; rewrite cats0.
by apply: next_row_le => r; apply: IH => t size_t; rewrite cat_rcons le //= size_t.
Qed.

Lemma more_rows_const n s c : (size s + n <= A)%N -> more_rows n s (fun=> c) = c.
Proof.
elim: n s => [//|n IH] s; rewrite addnS => room.
rewrite -[RHS](next_row_const c (leq_ltn_trans (leq_addr n _) room)).
by apply: eq_next_row => r _; apply: IH; rewrite size_rcons.
Qed.

Lemma more_rows_add m n s f : more_rows (m + n) s f = more_rows m s (fun t => more_rows n t f).
Proof. by elim: m s => [//|m IH] s; rewrite addSn; apply: eq_next_row => r _. Qed.

Lemma more_rows_linear (I : finType) n s (f : I -> seq row -> R) (c : I -> R) :
  \sum_i more_rows n s (f i) * c i = more_rows n s (fun t => \sum_i f i t * c i).
Proof.
elim: n s => [//|n IH] s; rewrite more_rowsS -(eq_next_row (fun r _ => IH (rcons s r))).
rewrite [RHS]/next_row exchange_big mulr_suml; apply: eq_bigr => i _.
by rewrite more_rowsS -next_row_scale.
Qed.

(* Only lists whose rows are apart are ever drawn. *)
Lemma more_rows_eq0 n s f : pairwise apart s ->
  (forall t, pairwise apart t -> size t = (size s + n)%N -> f t = 0) -> more_rows n s f = 0.
Proof.
elim: n s => [|n IH] s good zero; first by apply: zero; rewrite ?addn0.
rewrite -[RHS](next_row0 s); apply: eq_next_row => r; rewrite inE => new.
by apply: IH; [rewrite pairwise_rcons new | rewrite size_rcons addSnnS].
Qed.

(* A mean under the law is a mean over the drawing. *)
Lemma law_mean (g : table -> R) : \sum_T law T * g T = more_rows A [::] (fun s => g (table_of s)).
Proof.
rewrite /law more_rows_linear; apply: eq_more_rows => s.
rewrite (bigD1 (table_of s)) // eqxx mul1r big1 => [|T]; first exact: addr0.
by rewrite eq_sym => /negbTE->; rewrite mul0r.
Qed.

Lemma law_ge0 T : 0 <= law T.
Proof.
by rewrite -(@more_rows_const A [::] 0 (leqnn A)); apply: more_rows_le => t _; apply: ler0n.
Qed.

Lemma law_total : \sum_T law T = 1.
Proof.
rewrite -[RHS](@more_rows_const A [::] 1 (leqnn A)) -(law_mean (fun=> 1)).
by apply: eq_bigr => T _; rewrite mulr1.
Qed.

Lemma law_agreements (T : table) a b : law T != 0 -> a != b -> (agreements (T a) (T b) <= 2)%N.
Proof.
move=> drawn ab; apply: contraNT drawn => close; apply/eqP/more_rows_eq0=> // s.
move=> /(pairwiseP blank_row) good full; case: eqP close => // <- /negP[].
have inside (c : char) : (c < size s)%N by rewrite full; apply: ltn_ord.
rewrite !ffunE -/(apart _ _); move: ab; rewrite neq_ltn => /orP[] lt; last rewrite apartC.
  exact: good (inside a) (inside b) lt.
exact: good (inside b) (inside a) lt.
Qed.

Section Given.
(* For each i that is chosen, row i is to take the value v i. *)
Variables (chosen : pred nat) (v : nat -> row).

Definition as_given (s : seq row) :=
  all (fun i => chosen i ==> (nth blank_row s i == v i)) (iota 0 (size s)).

Lemma as_given_rcons s r :
  as_given (rcons s r) = (chosen (size s) ==> (r == v (size s))) && as_given s.
Proof.
rewrite /as_given size_rcons -addn1 iotaD all_cat andbC add0n; congr (_ && _).
  by rewrite /= nth_rcons ltnn eqxx andbT.
by apply: eq_in_all => i; rewrite mem_iota add0n nth_rcons => /andP[_ ->].
Qed.

Lemma more_rows_as_given n s : (size s + n <= A)%N ->
  more_rows n s (fun t => (as_given t)%:R)
    <= (as_given s)%:R * (rho / (q ^ d)%:R) ^+ count chosen (iota (size s) n).
Proof.
have := divr_ge0 (ltW rho_gt0) (ler0n R (q ^ d)); have := @next_row_value.
move: (rho / _) => c value c0; elim: n s => [|n IH] s; first by rewrite expr0 mulr1.
rewrite addnS => room; have short := leq_ltn_trans (leq_addr n _) room.
pose rest := (as_given s)%:R * c ^+ count chosen (iota (size s).+1 n).
apply: (@le_trans _ _ (next_row s (fun r => (chosen (size s) ==> (r == v (size s)))%:R * rest))).
  apply: next_row_le => r; have := IH (rcons s r).
  by rewrite size_rcons as_given_rcons -mulnb natrM -mulrA; apply.
rewrite next_row_scale [count _ _]/= exprD [leRHS]mulrCA; apply: mul_le_r.
  by apply: mulr_ge0; [apply: ler0n | apply: exprn_ge0].
by case: (chosen _); [apply: value | rewrite (next_row_const 1 short)].
Qed.
End Given.

Theorem price_of_redrawing (S : {set char}) (V : table) :
  \sum_(T : table | [forall a in S, T a == V a]) law T <= (rho / (q ^ d)%:R) ^+ #|S|.
Proof.
pose chosen i := i \in [seq nat_of_ord a | a in S].
have <- : count chosen (iota 0 A) = #|S|.
  rewrite -val_enum_ord count_map cardE size_filter enumT.
  by apply: eq_count => a; apply: (mem_image (@ord_inj A)).
have := @more_rows_as_given chosen (nth blank_row (fgraph V)) A [::] (leqnn A).
rewrite mul1r; apply: le_trans.
rewrite big_mkcond (eq_bigr (fun T => law T * [forall a in S, T a == V a]%:R)); last first.
  by move=> T _; case: [forall a in S, _]; rewrite ?mulr1 ?mulr0.
rewrite law_mean; apply: more_rows_le => s _; rewrite cat0s ler_nat.
case: forall_inP => // same; rewrite lt0b; apply/allP=> i _; apply/implyP=> /imageP[a aS ->].
by have := same a aS; rewrite nth_fgraph_ord ffunE.
Qed.

(* The other files need only the lemmas above. *)
Global Opaque law.
