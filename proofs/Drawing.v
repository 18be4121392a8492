(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Statement.v draws a table as Redraw.v does, so a lower bound on a mean carries over to it.

   The statement writes a row as a list, and goes through all lists of d numbers below q. Those
   are the rows of the proof, once each, and the same ones are allowed. So the two drawings agree
   row by row. If the statement stops at n rows, the proof draws the rest and never reads them. *)
From Coq Require Import BinNat Nnat.
From mathcomp Require Import all_ssreflect ssralg ssrnum zify.
From Dtab Require Import Compat Terms Lists Refused Redraw Means Rationals Represents.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
From Coq Require QArith.
From Dtab Require Statement.

(* A row as the statement writes it. *)
Definition written (r : row) : seq N := [seq N.of_nat (r j) | j <- enum 'I_d].

Lemma nth_written r (j : position) : nth N0 (written r) j = N.of_nat (r j).
Proof. by rewrite (nth_map j) ?nth_ord_enum // size_enum_ord. Qed.

Lemma written_inj : injective written.
Proof.
by move=> a b same; apply/ffunP=> j; apply/ord_inj/Nat2N.inj; rewrite -!nth_written same.
Qed.

Definition candidates := Statement.lists d (Statement.below (N.of_nat q)).

(* The q^d rows are among the candidates, and there are no more candidates than that. *)
Lemma candidates_are_rows : perm_eq candidates (map written (enum {: row})).
Proof.
have distinct : uniq (map written (enum {: row})) by rewrite (map_inj_uniq written_inj) enum_uniq.
have among : {subset map written (enum {: row}) <= candidates}.
  move=> _ /mapP[r _ ->]; rewrite /candidates belowE Nat2N.id.
  apply/in_lists; split=> [|_ /mapP[j _ ->]]; first by rewrite size_map size_enum_ord.
  by apply: map_f; rewrite mem_iota add0n ltn_ord.
have few : size candidates <= size (map written (enum {: row})).
  by rewrite size_lists belowE Nat2N.id [leqRHS]size_map -cardE card_row size_map size_iota.
have [_ same] := uniq_min_size distinct among few.
by rewrite perm_sym; apply: uniq_perm distinct (leq_size_uniq distinct among few) same.
Qed.

Lemma agree_written a b : Statement.agree (written a) (written b) = agreements a b.
Proof.
have -> : agreements a b = count (fun j => a j == b j) (enum 'I_d).
  by rewrite /agreements cardsE cardE size_filter enumT.
rewrite /Statement.agree /written; elim: (enum 'I_d) => //= j l <-.
have -> : N.eqb (N.of_nat (a j)) (N.of_nat (b j)) = (a j == b j).
  by apply/idP/eqP=> [/N.eqb_eq/Nat2N.inj/ord_inj|->] //; apply: N.eqb_refl.
by case: (a j == b j).
Qed.

Lemma allows_written s r : Statement.allows (map written s) (written r) = (r \in allowed s).
Proof.
rewrite inE; elim: s => //= old s ->; congr (_ && _).
by rewrite agree_written /apart; case: (agreements old r) => [|[|[|n]]].
Qed.

Lemma written_represents s t : represents (size s) (map written s) (table_of (s ++ t)).
Proof.
apply/forallP=> a; apply/forallP=> j; apply/implyP=> drawn; apply/N.eqb_eq.
rewrite /Statement.get !Nat2N.id !List_nth (nth_map blank_row) // nth_written.
by rewrite ffunE nth_cat drawn.
Qed.

Lemma drawS n T f : Statement.draw n.+1 T f =
  Statement.mean (List.filter (Statement.allows T) candidates)
                 (fun r => Statement.draw n (T ++ [:: r]) f).
Proof. rewrite /candidates dE qE; reflexivity. Qed.

Local Open Scope ring_scope.

Lemma of_Q_add a b : of_Q (QArith_base.Qplus a b) = of_Q a + of_Q b.
Proof.
rewrite /of_Q addf_div; try exact/lt0r_neq0/denominator_gt0.
by rewrite -!of_Z_mul -of_Z_add.
Qed.

Lemma of_Q_mul a b : of_Q (QArith_base.Qmult a b) = of_Q a * of_Q b.
Proof. by rewrite /of_Q mulf_div -!of_Z_mul. Qed.

Lemma of_Q_inv_nat n : of_Q (QArith_base.Qinv (QArith_base.inject_Z (BinInt.Z.of_nat n))) = n%:R^-1.
Proof.
case: n => [|n]; first by rewrite invr0; apply: (of_Q_if false).
by rewrite -of_Z_nat -[RHS]mul1r.
Qed.

Lemma of_Q_mean (X : Type) (l : seq X) f :
  of_Q (Statement.mean l f) = (\sum_(x <- l) of_Q (f x)) / (size l)%:R.
Proof.
rewrite /Statement.mean /QArith_base.Qdiv of_Q_mul of_Q_inv_nat; congr (_ / _).
elim: l => [|x l IH]; first by rewrite big_nil; apply: (of_Q_if false).
by rewrite big_cons -IH -of_Q_add.
Qed.

Lemma of_Q_next_row s f :
  of_Q (Statement.mean (List.filter (Statement.allows (map written s)) candidates) f)
  = next_row s (fun r => of_Q (f (written r))).
Proof.
have same (F : seq N -> R) :
    \sum_(x <- List.filter (Statement.allows (map written s)) candidates) F x
    = \sum_(r in allowed s) F (written r).
  rewrite List_filter big_filter (perm_big _ candidates_are_rows) big_map big_enum_cond.
  by apply: eq_bigl => r; apply: allows_written.
by rewrite of_Q_mean -sum1_size natr_sum !same sumr_const.
Qed.

Lemma of_Q_draw n s f :
  of_Q (Statement.draw n (map written s) f) = more_rows n s (fun t => of_Q (f (map written t))).
Proof.
elim: n s => [|n IH] s; first reflexivity.
rewrite drawS of_Q_next_row more_rowsS; apply: eq_next_row => r _.
by rewrite cats1 -map_rcons; apply: IH.
Qed.

Theorem draw_at_least n (f : Statement.table -> QArith_base.Q) (g : table -> R) : (n <= A)%N ->
  (forall T t, represents n T t -> g t <= of_Q (f T)) -> mean g <= of_Q (Statement.draw n nil f).
Proof.
move=> /subnKC rows le; rewrite (of_Q_draw n [::]) /mean law_mean.
rewrite -[in X in more_rows X]rows more_rows_add; apply: more_rows_le => s size_s.
rewrite cat0s -[leRHS](@more_rows_const (A - n) s); last by rewrite size_s rows.
by apply: more_rows_le => t _; apply: le; rewrite -size_s; apply: written_represents.
Qed.
