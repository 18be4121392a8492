(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The terms of the proof: dead positions, delta, slices, width and bad sets.

   A key is a point with three axes, one for each character. The proof also uses points with two
   axes, or one. Such a point adds up only the rows of the axes that it has. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Dtab Require Import Compat.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import Order.TTheory GRing.Theory Num.Theory.

(* The shape of compact32. The numbers are locked, so that Coq never counts up to one of them. *)
Definition d := locked 36.    (* the positions of a row *)
Definition q := locked 342.   (* the values of an entry *)
Definition A := locked 2048.  (* the rows of the first two tables *)
Definition A3 := locked 1024. (* the rows of the third *)
Definition H := locked 50.    (* half of the 100 keys *)

Lemma dE : d = 36. Proof. by rewrite /d -lock. Qed.
Lemma qE : q = 342. Proof. by rewrite /q -lock. Qed.
Lemma AE : A = 2048. Proof. by rewrite /A -lock. Qed.
Lemma A3E : A3 = 1024. Proof. by rewrite /A3 -lock. Qed.
Lemma HE : H = 50. Proof. by rewrite /H -lock. Qed.

(* The proof gives the third table A rows too, and never reads those from A3 on. *)
Notation position := 'I_d.
Notation char := 'I_A.
Notation row := {ffun position -> 'I_q}.
Notation table := {ffun char -> row}.

Definition agreements (a b : row) := #|[set j | a j == b j]|.

Section Points.
Variable P : finType.

(* A set is even under f if it takes each value of f an even number of times. *)
Definition even_under (V : eqType) (f : P -> V) (X : {set P}) :=
  [forall x in X, ~~ odd #|[set y in X | f y == f x]|].

(* Here v gives the derived character of each point in each position. *)
Definition dead (v : P -> position -> nat) (X : {set P}) := [set j | even_under (v^~ j) X].
Definition delta v X := #|dead v X|.

(* The derived characters of points with one more axis, whose table is T. *)
Definition lift_by (T : table) (v : P -> position -> nat) (p : char * P) j := T p.1 j + v p.2 j.

Definition axis (X : {set char * P}) := [set p.1 | p in X].
Definition slice (X : {set char * P}) a := [set p | (a, p) \in X].
End Points.

Notation point2 := (char * char)%type.
Notation key := (char * (char * char))%type.

Definition one_axis (T : table) (a : char) j : nat := T a j.
Definition two_axes T2 T3 : point2 -> position -> nat := lift_by T2 (one_axis T3).
Definition three_axes T1 T2 T3 : key -> position -> nat := lift_by T1 (two_axes T2 T3).

Definition width (X : {set point2}) := maxn #|[set p.1 | p in X]| #|[set p.2 | p in X]|.

Definition x1 (x : key) := x.1.
Definition x2 (x : key) := x.2.1.
Definition x3 (x : key) := x.2.2.

Definition bad T1 T2 T3 (Y : {set key}) :=
  [&& Y != set0, even_under x1 Y, even_under x2 Y, even_under x3 Y
    & dead (three_axes T1 T2 T3) Y == setT].

Definition fails T1 T2 T3 :=
  [exists Y : {set key}, [&& #|Y| <= H.*2, [forall x in Y, x3 x < A3] & bad T1 T2 T3 Y]].

Lemma even_underP (P : finType) (V : eqType) (f : P -> V) (X : {set P}) :
  reflect (forall n, ~~ odd #|[set y in X | f y == n]|) (even_under f X).
Proof.
apply: (iffP forall_inP) => [even n|even x _]; last exact: even.
have [->|[x /setIdP[xX /eqP<-]]] := set_0Vmem [set y in X | f y == n]; last exact: even.
by rewrite cards0.
Qed.

(* Naming the points otherwise changes nothing. *)
Lemma even_under_imset (P P' : finType) (V : eqType) (g : P -> P') (f : P -> V) f' (X : {set P}) :
  injective g -> (forall x, f' (g x) = f x) -> even_under f' (g @: X) = even_under f X.
Proof.
move=> inj same; have count n : #|[set y in g @: X | f' y == n]| = #|[set x in X | f x == n]|.
  rewrite -(card_imset _ inj); apply: eq_card => y; rewrite inE; apply/andP/imsetP.
    by case=> /imsetP[x xX ->]; rewrite same => e; exists x; rewrite // inE xX.
  by case=> x /setIdP[xX e] ->; rewrite same imset_f.
by apply/even_underP/even_underP=> even n; [rewrite -count | rewrite count].
Qed.

Lemma dead_imset (P P' : finType) (g : P -> P') v v' (X : {set P}) :
  injective g -> (forall x j, v' (g x) j = v x j) -> dead v' (g @: X) = dead v X.
Proof. by move=> inj same; apply/setP=> j; rewrite !inE; apply: even_under_imset. Qed.

Lemma delta_le (P : finType) v (X : {set P}) : delta v X <= d.
Proof. by rewrite -[leqRHS]card_ord max_card. Qed.

Lemma in_axis (P : finType) (X : {set char * P}) a : (a \in axis X) = (slice X a != set0).
Proof.
apply/imsetP/set0Pn=> [[[b p] pX ->]|[p]]; first by exists p; rewrite inE.
by rewrite inE; exists (a, p).
Qed.

Lemma card_slice (P : finType) (X : {set char * P}) a : #|slice X a| = #|[set p in X | p.1 == a]|.
Proof.
rewrite -(@card_imset _ _ (fun p : P => (a, p))); last by move=> p p' [].
apply: eq_card => -[b p]; rewrite inE /=; apply/imsetP/andP=> [[p' + [-> ->]]|[pX /eqP e]].
  by rewrite inE.
by exists p; rewrite -?e // inE.
Qed.

Lemma card_slices (P : finType) (X : {set char * P}) : #|X| = \sum_(a in axis X) #|slice X a|.
Proof.
rewrite -sum1_card (partition_big_imset fst) /=; apply: eq_bigr => a _.
by rewrite card_slice sum1dep_card.
Qed.
