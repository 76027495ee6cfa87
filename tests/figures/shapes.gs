# Proofs that fit on no page in one piece.
calculus Shapes

initial top
  ---
  |- w: (true)

local and
  |- w: (A)
  |- w: (B)
  ---
  |- w: (A & B)

local not
  |- w: (A)
  ---
  |- w: (~A)

local seven
  |- w: (A)
  |- w: (B)
  |- w: (C)
  |- w: (D)
  |- w: (E)
  |- w: (F)
  |- w: (G)
  ---
  |- w: (all(A, B, C, D, E, F, G))

let $1 = true & true
let $2 = $1 & $1
let $3 = $2 & $2
let $4 = $3 & $3
let $5 = $4 & $4
let $6 = $5 & $5
let $7 = $6 & $6
let $8 = $7 & $7
let $9 = $8 & $8

proof many: |- w: (all(true, $1, true, true, true, true, true))
  seven w
  top w
  and w
  top w
  top w
  top w
  top w
  top w
  top w
  open

proof wide: |- w: ($4)
  and w
  and w
  and w
  and w
  top w
  top w
  and w
  top w
  top w
  and w
  and w
  top w
  top w
  and w
  top w
  top w
  and w
  and w
  and w
  top w
  top w
  and w
  top w
  top w
  and w
  and w
  top w
  top w
  and w
  top w
  top w

proof tall: |- w: (~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~true)
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  not w
  top w

proof long: |- w: ($9)
  and w
  and w
  and w
  and w
  open
  open
  open
  open
  open
