(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* The lists of Statement.v in MathComp's terms. [below n] has each number below n once, and
   [lists n l] has each list of n members of l once. *)
From Coq Require Import NArith.
From mathcomp Require Import all_ssreflect zify.
From Dtab Require Import Statement.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope nat_scope.

(* The standard library's functions on lists are MathComp's. *)
Lemma List_map (X Y : Type) (f : X -> Y) l : List.map f l = map f l.
Proof. by []. Qed.

Lemma List_filter (X : Type) (p : X -> bool) l : List.filter p l = filter p l.
Proof. by []. Qed.

Lemma List_length (X : Type) (l : seq X) : length l = size l.
Proof. by []. Qed.

Lemma List_nth (X : Type) (x : X) l i : List.nth i l x = nth x l i.
Proof. by elim: l i => [|y l IH] [|i] /=. Qed.

Lemma InP (T : eqType) (x : T) s : reflect (List.In x s) (x \in s).
Proof.
elim: s => [|y s IH]; first by right.
by rewrite inE; apply: (iffP predU1P) => -[->|/IH]; [left | right | left | right].
Qed.

Lemma belowE n : below n = map N.of_nat (iota 0 (N.to_nat n)).
Proof. by []. Qed.

Lemma in_below n x : reflect (N.lt x n) (x \in below n).
Proof.
rewrite belowE; apply: (iffP mapP) => [[i + ->]|lt]; first by rewrite mem_iota; lia.
by exists (N.to_nat x); rewrite ?mem_iota ?N2Nat.id //; lia.
Qed.

Lemma below_uniq n : uniq (below n).
Proof. by rewrite belowE (map_inj_uniq Nat2N.inj) iota_uniq. Qed.

Section Lists.
Variables (T : eqType) (l : seq T).

Lemma listsS n : lists n.+1 l = [seq x :: s | x <- l, s <- lists n l].
Proof. by rewrite /=; move: (lists n l) => rest; elim: l => //= x s ->. Qed.

Lemma size_lists n : size (lists n l) = size l ^ n.
Proof. by elim: n => // n IH; rewrite listsS size_allpairs IH expnS. Qed.

Lemma in_lists n s : reflect (size s = n /\ {subset s <= l}) (s \in lists n l).
Proof.
elim: n s => [|n IH] s; first by rewrite inE; apply: (iffP eqP) => [->|[/size0nil]].
rewrite listsS; apply: (iffP allpairsP) => [[[x r] /= [xl /IH[<- sub] ->]]|].
  by split=> // y; rewrite inE => /predU1P[->|/sub].
case: s => [[]|x r [[size_r] sub]] //; exists (x, r); split=> //; first exact/sub/mem_head.
by apply/IH; split=> // y yr; apply: sub; rewrite inE yr orbT.
Qed.

Lemma lists_uniq n : uniq l -> uniq (lists n l).
Proof.
move=> ul; elim: n => // n IH; rewrite listsS allpairs_uniq //.
by move=> [x s] [y r] _ _ [-> ->].
Qed.
End Lists.
