(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* What must be shown. If no set of up to 100 keys is bad, the statement's hash is independent.

   A set that is not bad has some character, derived or its own, an odd number of times. So it reads
   some entry of the second level an odd number of times, which is all that Uniform.v needs. *)
From Coq Require Import NArith Lia ZifyN.
From mathcomp Require Import all_ssreflect zify.
From Dtab Require Import Terms Lists Represents Siegel Uniform.
From Dtab Require Statement.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope nat_scope.

Lemma char_subproof n : n %% A < A.
Proof. by rewrite ltn_mod AE. Qed.

Definition char_of (x : N) : char := Ordinal (char_subproof (N.to_nat x)).

Lemma char_ofE x : N.of_nat (char_of x) = N.modulo x 2048.
Proof. by rewrite /char_of /nat_of_ord AE; lia. Qed.

Definition key_of (x : N) : key :=
  (char_of x, (char_of (N.div x 2048), char_of (N.div (N.div x 2048) 2048))).

Definition is_key (x : N) := N.lt x 4294967296.

Lemma key_ofE x : is_key x ->
  [/\ N.of_nat (x1 (key_of x)) = N.modulo x 2048,
      N.of_nat (x2 (key_of x)) = N.modulo (N.div x 2048) 2048
    & N.of_nat (x3 (key_of x)) = N.div (N.div x 2048) 2048].
Proof. by rewrite /is_key => lt; split; rewrite char_ofE //; lia. Qed.

Lemma key_of_third x : is_key x -> x3 (key_of x) < A3.
Proof.
by move=> lt; have [_ _] := key_ofE lt; move: lt (nat_of_ord _); rewrite /is_key A3E; lia.
Qed.

Lemma key_of_inj x y : is_key x -> is_key y -> key_of x = key_of y -> x = y.
Proof.
move=> /key_ofE[a b c] /key_ofE[] + + + same; rewrite -same a b c; clear; lia.
Qed.

Section Reads.
Variables t1 t2 t3 : table.

(* The tables of the second level, and the entry that a key reads in each. *)
Definition used := [:: 36; 37; 38] ++ iota 0 d.

Definition picked (y : key) (j : nat) : nat :=
  if insub j is Some p then three_axes t1 t2 t3 y p
  else if j == 36 then x1 y : nat else if j == 37 then x2 y : nat else x3 y.

Definition reads y := [seq (j, picked y j) | j <- used].

Lemma picked_derived y (p : position) : picked y p = three_axes t1 t2 t3 y p.
Proof. by rewrite /picked valK. Qed.

Lemma picked_own y : [/\ picked y 36 = x1 y, picked y 37 = x2 y & picked y 38 = x3 y].
Proof. by rewrite /picked !insubF // dE. Qed.

Lemma reads_in_range y e : e \in reads y -> (e.1 < 39) && (e.2 < 2048).
Proof.
case/mapP=> j use ->; apply/andP; split; first by move: use; rewrite !inE mem_iota dE /=; lia.
have own (a : char) : a < 2048 by rewrite -[X in _ < X]AE.
have value (c : 'I_q) : c < 342 by rewrite -[X in _ < X]qE.
rewrite -[_.2]/(picked y j) /picked; case: insub => [p|]; last first.
  by case: (j == 36); [|case: (j == 37)]; apply: own.
exact: leq_trans (leq_add (value _) (leq_add (ltnW (value _)) (ltnW (value _)))) _.
Qed.

Lemma count_reads y j n : j \in used -> count_mem (j, n) (reads y) = (picked y j == n).
Proof.
move=> use; have distinct : uniq (reads y).
  by rewrite map_inj_uniq => [|a b []] //; rewrite /used dE.
rewrite count_uniq_mem //; congr nat_of_bool.
by apply/mapP/eqP=> [[i _ [-> ->]]|<-] //; exists j.
Qed.

Lemma odd_entry (V : eqType) (f : key -> V) (code : V -> nat) j (Y : {set key}) :
  j \in used -> injective code -> (forall y, picked y j = code (f y)) -> ~~ even_under f Y ->
  exists e, odd (\sum_(y in Y) count_mem e (reads y)).
Proof.
move=> use inj picks /forall_inPn[x _ /negPn]; rewrite -sum1dep_card big_mkcondr => odd_x.
exists (j, code (f x)); apply: etrans odd_x; congr odd; apply: eq_bigr => y _.
by rewrite (count_reads _ _ use) picks (inj_eq inj).
Qed.

Lemma not_bad (Y : {set key}) : Y != set0 -> ~~ bad t1 t2 t3 Y ->
  exists e, odd (\sum_(y in Y) count_mem e (reads y)).
Proof.
rewrite /bad => ->; rewrite andTb !negb_and => /or4P[].
- by apply: (@odd_entry _ _ val 36) => [||y]; [|apply: val_inj | case: (picked_own y)].
- by apply: (@odd_entry _ _ val 37) => [||y]; [|apply: val_inj | case: (picked_own y)].
- by apply: (@odd_entry _ _ val 38) => [||y]; [|apply: val_inj | case: (picked_own y)].
rewrite -subTset => /subsetPn[p _]; rewrite inE.
apply: (@odd_entry _ _ id p) => [||y] //; last exact: picked_derived.
by rewrite mem_cat mem_iota add0n ltn_ord orbT.
Qed.

Lemma representsP n T t (a : char) (p : position) :
  represents n T t -> a < n -> Statement.get T (N.of_nat a) (N.of_nat p) = N.of_nat (t a p).
Proof. by move=> /forallP/(_ a)/forallP/(_ p)/implyP same /same/N.eqb_eq. Qed.

Lemma hashE T1 T2 T3 R x : represents A T1 t1 -> represents A T2 t2 -> represents A3 T3 t3 ->
  is_key x -> Statement.hash T1 T2 T3 R x = xor_over (reads (key_of x)) (entry R).
Proof.
move=> is1 is2 is3 lt; have third := key_of_third lt; rewrite /Statement.hash.
have [<- <- <-] := key_ofE lt; move: (key_of x) third => y third.
have getE i j : Statement.get R (N.of_nat i) (N.of_nat j) = entry R (i, j).
  by rewrite /Statement.get !List_nth !Nat2N.id.
have both a b a' b' : a = a' -> b = b' ->
    List.fold_right N.lxor N0 (List.app a b) = foldr N.lxor N0 (a' ++ b') by move=> -> ->.
rewrite /xor_over /reads -map_comp /used map_cat; apply: both.
  by rewrite /= -!getE; case: (picked_own y) => -> -> ->.
rewrite belowE (_ : N.to_nat 36 = d) ?dE // -dE -val_enum_ord.
rewrite List_map -!map_comp; apply: eq_map => p.
rewrite /comp picked_derived -getE (representsP p is1) // (representsP p is2) //.
by rewrite (representsP p is3) // -N.add_assoc -!Nat2N.inj_add.
Qed.
End Reads.

Theorem independence T1 T2 T3 t1 t2 t3 w :
  represents A T1 t1 -> represents A T2 t2 -> represents A3 T3 t3 -> ~~ fails t1 t2 t3 ->
  Statement.independent w (Statement.hash T1 T2 T3).
Proof.
move=> is1 is2 is3 good keys values distinct /leP few size_values.
move=> /List.Forall_forall narrow_keys /List.Forall_forall narrow_values.
pose at_ (i : 'I_(size keys)) := nth N0 keys i.
have valid i : is_key (at_ i) by apply/narrow_keys/InP/mem_nth.
have inj : injective (key_of \o at_).
  move=> i j /(key_of_inj (valid i) (valid j)); rewrite /at_ -!List_nth => same; apply: val_inj.
  by apply: (proj1 (List.NoDup_nth keys N0) distinct) same; apply/ltP/ltn_ord.
refine (@uniform 39 2048 (size keys) w (fun i => reads t1 t2 t3 (key_of (at_ i))) _ _
          _ values _ size_values _).
- by move=> i e; apply: reads_in_range.
- move=> X X0; pose Y := (key_of \o at_) @: X.
  have [||e] := @not_bad t1 t2 t3 Y; first by rewrite imset_eq0.
    apply: contra good => is_bad; apply/existsP; exists Y; rewrite is_bad andbT (card_imset _ inj).
    apply/andP; split; first by apply: leq_trans (max_card _) _; rewrite card_ord HE.
    by apply/forall_inP=> _ /imsetP[i _ ->]; apply/key_of_third/valid.
  by rewrite big_imset; [exists e | apply: in2W].
- move=> R; set all := hashes _ R; suff -> : all = List.map (Statement.hash T1 T2 T3 R) keys.
    by case: List.list_eq_dec; case: eqP.
  transitivity (map (Statement.hash T1 T2 T3 R) (mkseq (nth N0 keys) (size keys))).
    rewrite /mkseq -val_enum_ord -2![in RHS]map_comp.
    by apply: eq_map => i; apply/esym/(hashE R is1 is2 is3 (valid i)).
  by rewrite mkseq_nth.
- by move=> v /InP/narrow_values.
Qed.
