(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Siegel's lemma. Each of k keys reads some entries, and its hash is their XOR. Suppose that every
   non-empty set of the keys reads some entry an odd number of times. Then the entries can be filled
   so that the keys get any hashes at all, of any width.

   Write each key as a vector over GF(2), with a 1 for each entry that it reads. These vectors are
   linearly independent, so their matrix has a right inverse. That gives the entries. *)
From Coq Require Import NArith.
From mathcomp Require Import all_ssreflect ssralg finalg zmodp matrix mxalgebra.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.

Definition xor_over (I : Type) (s : seq I) (f : I -> N) := foldr N.lxor N0 (map f s).

(* That is x < 2^w. *)
Definition has_width (w x : N) := N.shiftr x w = N0.

Lemma has_widthP w x : has_width w x <-> N.lt x (N.pow 2 w).
Proof. by rewrite /has_width N.shiftr_div_pow2; apply/N.div_small_iff/N.pow_nonzero. Qed.

Lemma has_width_lxor w x y : has_width w x -> has_width w y -> has_width w (N.lxor x y).
Proof. by rewrite /has_width N.shiftr_lxor => -> ->. Qed.

Lemma has_width_xor (I : Type) w (s : seq I) f :
  (forall i, has_width w (f i)) -> has_width w (xor_over s f).
Proof.
by move=> each; elim: s => [|i s IH]; [apply: N.shiftr_0_l | apply: has_width_lxor].
Qed.

Local Open Scope ring_scope.

Definition bit (b x : N) : 'F_2 := (N.testbit x b)%:R.

Lemma bit_lxor b x y : bit b (N.lxor x y) = bit b x + bit b y.
Proof. by rewrite /bit N.lxor_spec; do 2!case: (N.testbit _ _); apply: val_inj. Qed.

Lemma bit_xor (I : Type) b (s : seq I) f : bit b (xor_over s f) = \sum_(i <- s) bit b (f i).
Proof. by elim: s => [|i s IH]; rewrite ?big_nil // big_cons -IH -bit_lxor. Qed.

Lemma same_bits x y : (forall b, bit b x = bit b y) -> x = y.
Proof.
move=> same; apply: N.bits_inj => b; move/(congr1 val): (same b); rewrite /bit.
by do 2!case: (N.testbit _ _).
Qed.

Lemma xor_over_lxor (I : Type) (s : seq I) f g :
  xor_over s (fun i => N.lxor (f i) (g i)) = N.lxor (xor_over s f) (xor_over s g).
Proof.
apply: same_bits => b; rewrite bit_lxor !bit_xor -big_split.
by apply: eq_bigr => i _; rewrite bit_lxor.
Qed.

Lemma F2_bool (c : 'F_2) : c = (c != 0)%:R.
Proof. by apply: val_inj; case: c => -[|[|]]. Qed.

Section Siegel.
Variables (E : eqType) (k : nat) (reads : 'I_k -> seq E).
Hypothesis no_bad :
  forall X : {set 'I_k}, X != set0 -> exists e, odd (\sum_(x in X) count_mem e (reads x)).

Let entries := in_tuple (flatten [seq reads x | x <- enum 'I_k]).
Let M : 'M['F_2]_(k, _) := \matrix_(x, j) (count_mem (tnth entries j) (reads x))%:R.

Lemma keys_are_free : row_free M.
Proof.
apply: inj_row_free => v vM; pose X := [set x | v 0 x != 0].
have [X0|/no_bad[e odd_e]] := eqVneq X set0.
  by apply/rowP=> x; move/setP/(_ x): X0; rewrite !inE mxE => /negbFE/eqP.
have /tnthP[j ej] : e \in entries.
  apply: contraLR odd_e => unread; rewrite big1 // => x _; apply/count_memPn.
  by apply: contra unread => read; apply/flatten_mapP; exists x; rewrite ?mem_enum.
have : (\sum_(x in X) count_mem e (reads x))%N%:R = 0 :> 'F_2.
  move/rowP/(_ j): vM; rewrite !mxE => column; rewrite -[RHS]column natr_sum big_mkcond /=.
  apply: eq_bigr => x _; rewrite inE mxE -ej [in RHS](F2_bool (v 0 x)).
  by case: (_ != _); rewrite ?mul1r ?mul0r.
by move/(congr1 val); rewrite /= val_Fp_nat // modn2 odd_e.
Qed.

(* For each key there are entries that change its hash, and no other key's. *)
Lemma own_entries :
  exists c : 'I_k -> E -> 'F_2, forall x i, \sum_(e <- reads x) c i e = (x == i)%:R.
Proof.
have /row_freeP[inverse /matrixP right] := keys_are_free.
exists (fun i e => \sum_j (e == tnth entries j)%:R * inverse j i) => x i.
move: (right x i); rewrite !mxE => <-; rewrite exchange_big; apply: eq_bigr => j _.
by rewrite -mulr_suml -natr_sum mxE -sum1_count [in RHS]big_mkcond.
Qed.

Theorem siegel w (V : 'I_k -> N) : (forall x, has_width w (V x)) ->
  exists2 S : E -> N, forall e, has_width w (S e) & forall x, xor_over (reads x) S = V x.
Proof.
move=> narrow; have [c own] := own_entries.
exists (fun e => xor_over (enum 'I_k) (fun i => if c i e != 0 then V i else N0)) => [e|x].
  by apply: has_width_xor => i; case: ifP => _; [apply: narrow | apply: N.shiftr_0_l].
apply: same_bits => b; rewrite bit_xor; under eq_bigr do rewrite bit_xor big_enum /=.
rewrite exchange_big /= (eq_bigr (fun i => (x == i)%:R * bit b (V i))) => [|i _].
  rewrite (bigD1 x) //= eqxx mul1r big1 ?addr0 // => i.
  by rewrite eq_sym => /negbTE->; rewrite mul0r.
rewrite -own mulr_suml; apply: eq_bigr => e _; rewrite [in RHS](F2_bool (c i e)).
by case: (_ != _); rewrite ?mul1r ?mul0r.
Qed.
End Siegel.
