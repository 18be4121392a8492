(* SPDX-License-Identifier: GPL-2.0 OR MIT *)
(* Answers the questions of trace.c with the functions that Extract.v made of the statement.

     row TABLE ENTRY...   prints whether the table allows that row, and keeps the row if so
     level                begins a new second level
     table ENTRY...       adds a table to it
     key KEY              prints the key's hash

   Numbers are hexadecimal, since a hash may be wider than OCaml's integers. *)
open Model

let rec positive x =
  if x = 1L then XH else
  let rest = positive (Int64.shift_right_logical x 1) in
  if Int64.logand x 1L = 1L then XI rest else XO rest

let number text = match Int64.of_string ("0x" ^ text) with 0L -> N0 | x -> Npos (positive x)

let rec int64 = function
  | XH -> 1L
  | XO p -> Int64.shift_left (int64 p) 1
  | XI p -> Int64.succ (Int64.shift_left (int64 p) 1)

let first = Array.make 3 []
let second = ref []

let answer line = match String.split_on_char ' ' line with
  | "row" :: table :: entries ->
    let i = int_of_string table and row = Stdlib.List.map number entries in
    let kept = allows first.(i) row in
    if kept then first.(i) <- first.(i) @ [row];
    print_endline (if kept then "keep" else "redraw")
  | ["level"] -> second := []
  | "table" :: entries -> second := !second @ [Stdlib.List.map number entries]
  | ["key"; key] ->
    Printf.printf "%Lx\n" (match hash first.(0) first.(1) first.(2) !second (number key) with
        | N0 -> 0L
        | Npos p -> int64 p)
  | _ -> failwith line

let () = try while true do answer (read_line ()) done with End_of_file -> ()
