(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Tables, for the files that compute. "memo n f" is the function f, but its first n values are
   computed once and kept. So n affects the time that a computation takes, and never its result. *)
From mathcomp Require Import all_ssreflect.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.

Fixpoint memo (T : Type) (n : nat) (f : nat -> T) : nat -> T :=
  if n is n.+1 then
    let first := f 0 in let rest := memo n (fun i => f i.+1) in
    fun i => if i is i.+1 then rest i else first
  else f.

Lemma memoE (T : Type) n (f : nat -> T) i : memo n f i = f i.
Proof. by elim: n f i => // n IH f [|i] //=; rewrite IH. Qed.

(* The number behind a locked constant, to compute with: "unlocked qE" is 342. *)
Definition unlocked (constant n : nat) (_ : constant = n) := n.

Lemma unlockedE constant n (e : constant = n) : unlocked e = constant.
Proof. by rewrite /unlocked e. Qed.
