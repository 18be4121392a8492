(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The Fact, position by position.

   Take u rows of a table, and call their u entries in one position a column. In each position,
   take the share of all q^u columns that an event leaves possible. The chance of the event is at
   most rho^u times the product of these shares.

   A column for each position fixes the u rows, so by the price of redrawing each such choice has a
   chance of at most (rho / q^d)^u. It remains to count the choices. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat Terms Formula Redraw Means.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* The values of f on the members of J, in their order. *)
Definition restrict (I V : finType) (J : {set I}) (f : I -> V) : {ffun 'I_#|J| -> V} :=
  [ffun k => f (enum_val k)].

Lemma restrict_eq (I V : finType) (J : {set I}) (f g : I -> V) :
  restrict J f = restrict J g -> {in J, f =1 g}.
Proof.
by move=> /ffunP same i iJ; have := same (enum_rank_in iJ i); rewrite !ffunE enum_rankK_in.
Qed.

Section Columns.
Variable S : {set char}.
Notation entries := {ffun 'I_#|S| -> 'I_q}.

Definition column (T : table) (j : position) : entries := restrict S (fun a => T a j).

(* The columns that the event E leaves possible in position j. *)
Definition columns (E : pred table) (j : position) : {set entries} := [set column T j | T in E].

Let all_columns T : {ffun position -> entries} := [ffun j => column T j].

(* The chance of one choice of columns. *)
Lemma price_of_columns (E : pred table) c :
  \sum_(T | E T && (all_columns T == c)) law T <= (rho / (q ^ d)%:R) ^+ #|S|.
Proof.
have [V /eqP Vc|none] := pickP (fun T => all_columns T == c); last first.
  rewrite big_pred0 => [|T]; last by rewrite none andbF.
  by apply/exprn_ge0/divr_ge0; [apply/ltW/rho_gt0 | apply: ler0n].
apply: le_trans (price_of_redrawing S V).
rewrite [leLHS]big_mkcond [leRHS]big_mkcond; apply: ler_sum => T _.
case: ifP => [/andP[_ /eqP Tc]|_]; last by case: ifP => _; [apply: law_ge0 | apply: lexx].
suff -> : [forall a in S, T a == V a] by apply: lexx.
apply/forall_inP=> a aS; apply/eqP/ffunP=> j.
have : all_columns T j = all_columns V j by rewrite Tc Vc.
by rewrite 2!ffunE => /restrict_eq/(_ a aS).
Qed.

Theorem chance_by_columns (E : pred table) :
  chance E <= rho ^+ #|S| * \prod_j (#|columns E j|%:R / q%:R ^+ #|S|).
Proof.
pose possible j (c : entries) := c \in columns E j.
rewrite chanceE (partition_big all_columns (fun c => c \in family possible)); last first.
  by move=> T ET; apply/familyP=> j; rewrite ffunE; apply/imsetP; exists T.
apply: le_trans (ler_sum _ (fun c _ => price_of_columns E c)) _.
have -> : (rho / (q ^ d)%:R) ^+ #|S| = rho ^+ #|S| * \prod_(j < d) (q%:R ^+ #|S|)^-1.
  by rewrite prodr_const card_ord exprMn natrX !exprVn exprAC.
rewrite -mulr_sumr -(bigA_distr_big_dep possible (fun _ _ => (q%:R ^+ #|S|)^-1 : R)).
apply: mul_le_l; first exact/exprn_ge0/ltW/rho_gt0.
rewrite le_eqVlt; apply/predU1l/eq_bigr => j _.
by rewrite mulr_natl -sumr_const.
Qed.
End Columns.
