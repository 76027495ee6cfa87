gseq 1
calculus S5
edges a
contexts set
goals nnf

horn ref: a -> eps
horn tra: a -> a a
horn sym: a -> ~a

initial id where atom P
  ---
  |- w: (P, ~P)

initial top
  ---
  |- w: (true)

local or
  |- w: (A, B)
  ---
  |- w: (A | B)

local and
  |- w: (A)
  |- w: (B)
  ---
  |- w: (A & B)

expansion box
  w a u |- u: (A)
  ---
  |- w: ([]A)

reachability dia
  |- w: (<>A), u: (A)
  ---
  w a u |- w: (<>A)

let $1 = p6 | <>(p5 | <>(p0 | <>([]p5 | <>(p6 | ~p6))))
let $2 = p4 | <>(([]p6 | <>$1) & (p2 | <>(p1 | <>(p6 | ~p6))))
let $3 = [][]p3 | <>(p7 | (p6 | (p7 | (p2 | (p1 | ~p1)))))
let $4 = p2 | (p2 | (p6 | (p5 | (p3 | <>(p2 | (p5 | ~p5)))))) & ([][]p1 | <>(p4 | <>(p3 | <>(p2 | ~p2)))) & ([]p5 | <>(p7 | <>(([]p4 | <>$3) & ([]p2 | <>$2))))
let $5 = ([]p1 | <>(p3 | ([]p7 | <>(p3 | (p7 | ~p7))))) & (p3 | (p6 | (p1 | (p6 | (p4 | ~p4)))))
let $6 = p5 | <>((p3 | <>(p1 | (p4 | ~p4))) & ([]p6 | <>$5))
let $7 = (p3 | <>$6) & ([]p2 | <>([]p7 | <>(p0 | <>([]p3 | <>$4))))
proof synthetic: |- w0: ([]p2 | <>(p0 | <>(p4 | (p4 | <>(p6 | <>(p6 | <>(p0 | <>$7)))))))
  or w0
  box w0 w1
  dia w0 w1
  or w1
  ref w1
  dia w1 w1
  or w1
  or w1
  ref w1
  sym w1 w1
  dia w1 w1 with A = p6 | <>(p6 | <>(p0 | <>$7))
  or w1
  ref w1
  sym w1 w1
  dia w1 w1 with A = p6 | <>(p0 | <>$7)
  or w1
  ref w1
  dia w1 w1 with A = p0 | <>$7
  or w1
  ref w1
  dia w1 w1 with A = $7
  and w1
    or w1
    ref w1
    dia w1 w1 with A = $6
    or w1
    ref w1
    dia w1 w1 with A = (p3 | <>(p1 | (p4 | ~p4))) & ([]p6 | <>$5)
    and w1
      or w1
      ref w1
      dia w1 w1 with A = p1 | (p4 | ~p4)
      or w1
      or w1
      id w1
      or w1
      box w1 w2
      dia w1 w2 with A = $5
      and w2
        or w2
        box w2 w3
        dia w2 w3
        or w3
        or w3
        box w3 w4
        dia w3 w4
        or w4
        or w4
        id w4
        or w2
        or w2
        or w2
        or w2
        or w2
        id w2
    or w1
    box w1 w2
    dia w1 w2 with A = []p7 | <>(p0 | <>([]p3 | <>$4))
    or w2
    box w2 w3
    ref w2
    ref w2
    tra w2 w2 w2
    tra w2 w2 w3
    dia w2 w3
    or w3
    ref w3
    dia w3 w3
    or w3
    box w3 w4
    dia w3 w4 with A = $4
    or w4
    and w4
      and w4
        or w4
        or w4
        or w4
        or w4
        ref w4
        dia w4 w4
        or w4
        or w4
        id w4
        or w4
        box w4 w5
        box w5 w6
        tra w4 w5 w6
        dia w4 w6
        or w6
        ref w6
        dia w6 w6
        or w6
        ref w6
        dia w6 w6 with A = p2 | ~p2
        or w6
        id w6
      or w4
      box w4 w5
      dia w4 w5
      or w5
      ref w5
      dia w5 w5
      and w5
        or w5
        box w5 w6
        dia w5 w6 with A = $3
        or w6
        box w6 w7
        box w7 w8
        tra w6 w7 w8
        dia w6 w8
        or w8
        or w8
        or w8
        or w8
        or w8
        id w8
        or w5
        box w5 w6
        dia w5 w6 with A = $2
        or w6
        ref w6
        dia w6 w6
        and w6
          or w6
          box w6 w7
          dia w6 w7 with A = $1
          or w7
          ref w7
          sym w7 w7
          dia w7 w7
          or w7
          ref w7
          dia w7 w7 with A = p0 | <>([]p5 | <>(p6 | ~p6))
          or w7
          ref w7
          dia w7 w7 with A = []p5 | <>(p6 | ~p6)
          or w7
          box w7 w8
          dia w7 w8 with A = p6 | ~p6
          or w8
          id w8
          or w6
          ref w6
          dia w6 w6 with A = p1 | <>(p6 | ~p6)
          or w6
          ref w6
          dia w6 w6 with A = p6 | ~p6
          or w6
          id w6
