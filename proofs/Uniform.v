(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The second level. If no set of the keys is bad, then each list of hashes comes from equally
   many second levels, and so has the chance 2^-wk.

   By Siegel's lemma, some table S gives the keys the XOR of any two lists of hashes. XORing S into
   a second level then turns the one list into the other, and doing it twice undoes it. *)
From Coq Require Import NArith QArith Qpower Lia.
From mathcomp Require Import all_ssreflect zify.
From Dtab Require Import Statement Lists Siegel.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope nat_scope.

Lemma mean_indicator (T : Type) (l : seq T) (f : T -> Q) (P : pred T) :
  (forall x, f x = if P x then 1%Q else 0%Q) ->
  (mean l f == inject_Z (Z.of_nat (count P l)) / inject_Z (Z.of_nat (size l)))%Q.
Proof.
move=> fP; apply: Qdiv_comp; last exact: Qeq_refl.
elim: l => [|x l IH]; first exact: Qeq_refl.
apply: Qeq_trans (Qplus_comp _ _ (Qeq_refl (f x)) _ _ IH) _.
by rewrite [count _ (_ :: _)]/= Nat2Z.inj_add inject_Z_plus fP; case: (P x); apply: Qeq_refl.
Qed.

Section Levels.
Variables (tables rows k : nat) (w : N) (reads : 'I_k -> seq (nat * nat)).
Hypothesis in_range : forall x e, e \in reads x -> (e.1 < tables) && (e.2 < rows).
Hypothesis no_bad :
  forall X : {set 'I_k}, X != set0 -> exists e, odd (\sum_(x in X) count_mem e (reads x)).

Let words := below (N.pow 2 w).
Definition levels := lists tables (lists rows words).
Definition entry (R : table) (e : nat * nat) := nth N0 (nth [::] R e.1) e.2.
Definition hashes R := [seq xor_over (reads x) (entry R) | x <- enum 'I_k].

Lemma in_words x : reflect (has_width w x) (x \in words).
Proof. by apply: (iffP (in_below _ _)) => /has_widthP. Qed.

Lemma word_or_0 (s : seq N) i : {subset s <= words} -> has_width w (nth N0 s i).
Proof.
move=> sub; have [lt|ge] := ltnP i (size s); first exact/in_words/sub/mem_nth.
by rewrite nth_default //; apply: N.shiftr_0_l.
Qed.

Lemma entry_width R e : R \in levels -> has_width w (entry R e).
Proof.
case/in_lists=> _ sub; apply: word_or_0; have [lt|ge] := ltnP e.1 (size R).
  by have /in_lists[] := sub _ (mem_nth [::] lt).
by rewrite nth_default.
Qed.

Definition level_of (S : nat * nat -> N) : table :=
  mkseq (fun i => mkseq (fun j => S (i, j)) rows) tables.

Lemma entry_level_of S e : (e.1 < tables) && (e.2 < rows) -> entry (level_of S) e = S e.
Proof. by case: e => i j /andP[? ?]; rewrite /entry !nth_mkseq. Qed.

Lemma level_of_in S : (forall e, has_width w (S e)) -> level_of S \in levels.
Proof.
move=> narrow; apply/in_lists; split=> [|_ /mapP[i _ ->]]; first exact: size_mkseq.
by apply/in_lists; split=> [|_ /mapP[j _ ->]]; [apply: size_mkseq | apply/in_words].
Qed.

Lemma same_entries R R' : R \in levels -> R' \in levels ->
  (forall e, (e.1 < tables) && (e.2 < rows) -> entry R e = entry R' e) -> R = R'.
Proof.
move=> /in_lists[size_R sub] /in_lists[size_R' sub'] same.
apply: (@eq_from_nth _ [::]) => [|i lt]; first by rewrite size_R.
have /sub/in_lists[size_i _] := mem_nth [::] lt; rewrite size_R in lt.
have /sub'/in_lists[size_i' _] : nth [::] R' i \in R' by rewrite mem_nth ?size_R'.
apply: (@eq_from_nth _ N0) => [|j]; rewrite size_i // => lt'.
by apply: (same (i, j)); apply/andP.
Qed.

Lemma hashes_in R : R \in levels -> hashes R \in lists k words.
Proof.
move=> level; apply/in_lists; split=> [|_ /mapP[x _ ->]]; first by rewrite size_map size_enum_ord.
by apply/in_words/has_width_xor => e; apply: entry_width.
Qed.

Let ways V := count (fun R => hashes R == V) levels.

Lemma ways_le V V' : V \in lists k words -> V' \in lists k words -> ways V <= ways V'.
Proof.
move=> /in_lists[_ sub] /in_lists[size_V' sub'].
have [x|S narrow gives] := @siegel _ _ _ no_bad w (fun x => N.lxor (nth N0 V x) (nth N0 V' x)).
  by apply: has_width_lxor; apply: word_or_0.
pose shift R := level_of (fun e => N.lxor (entry R e) (S e)).
rewrite /ways -!size_filter -(size_map shift); apply: uniq_leq_size.
  rewrite map_inj_in_uniq; first exact/filter_uniq/lists_uniq/lists_uniq/below_uniq.
  move=> R R'; rewrite !mem_filter => /andP[_ level] /andP[_ level'] same.
  apply: same_entries => // e range; move/(congr1 (fun U => N.lxor (entry U e) (S e))): same.
  by rewrite !entry_level_of // !N.lxor_assoc N.lxor_nilpotent !N.lxor_0_r.
move=> _ /mapP[R + ->]; rewrite !mem_filter => /andP[/eqP RV level]; apply/andP; split.
  apply/eqP; rewrite -[RHS](mkseq_nth N0) size_V' /mkseq -val_enum_ord -map_comp.
  apply: eq_map => x /=.
  have -> : xor_over (reads x) (entry (shift R)) =
            xor_over (reads x) (fun e => N.lxor (entry R e) (S e)).
    by congr foldr; apply/eq_in_map=> e /in_range; apply: entry_level_of.
  rewrite xor_over_lxor gives -RV (nth_map x) ?size_enum_ord // nth_ord_enum.
  by rewrite -N.lxor_assoc N.lxor_nilpotent N.lxor_0_l.
by apply: level_of_in => e; apply: has_width_lxor; [apply: entry_width | apply: narrow].
Qed.

Lemma ways_equal V : V \in lists k words -> size levels = size words ^ k * ways V.
Proof.
move=> list_V; rewrite -size_lists.
transitivity (\sum_(V' <- lists k words) ways V').
  rewrite /ways; under eq_bigr do rewrite -sum1_count big_mkcond /=.
  rewrite exchange_big /= -sum1_size; apply: eq_big_seq => R /hashes_in found.
  rewrite -big_mkcond /= sum1_count (@eq_count _ _ (pred1 (hashes R))) => [|V']; last exact: eq_sym.
  by rewrite count_uniq_mem ?found //; apply/lists_uniq/below_uniq.
rewrite -sum1_size big_distrl /= mul1n; apply: eq_big_seq => V' list_V'.
by apply/eqP; rewrite eqn_leq !ways_le.
Qed.

Theorem uniform (f : table -> Q) V :
  (forall R, f R = if hashes R == V then 1%Q else 0%Q) ->
  size V = k -> (forall v, v \in V -> N.lt v (N.pow 2 w)) ->
  (mean levels f == 1 / 2 ^ (Z.of_N w * Z.of_nat k))%Q.
Proof.
move=> fE size_V narrow; have list_V : V \in lists k words.
  by apply/in_lists; split=> // v /narrow/in_below.
apply: Qeq_trans (mean_indicator _ fE) _.
have size_words : Z.of_nat (size words) = Z.pow 2 (Z.of_N w).
  by rewrite /words belowE size_map size_iota N_nat_Z N2Z.inj_pow.
have some : 0 < size levels.
  by rewrite !size_lists !expn_gt0 (_ : 0 < size words) //; lia.
have all : Z.of_nat (size levels) = Z.mul (Z.pow 2 (Z.of_N w * Z.of_nat k)) (Z.of_nat (ways V)).
  by rewrite Z.pow_mul_r -?size_words ?(ways_equal list_V); lia.
rewrite -/(ways V); move: (size levels) (ways V) some all => n c some all.
have <- : (inject_Z (2 ^ (Z.of_N w * Z.of_nat k)) == 2 ^ (Z.of_N w * Z.of_nat k))%Q.
  by apply: Zpower_Qpower; lia.
move: (Z.pow _ _) all => p all; rewrite all inject_Z_mult; field.
by split; rewrite /Qeq /=; nia.
Qed.
End Levels.
