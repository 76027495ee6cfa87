gseq 1
calculus G3S4
edges a
contexts set
goals nnf

horn ref: a -> eps
production tra: a -> a a

initial id where atom P
  ---
  |- w: (P, ~P)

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
  w a{tra} u |- w: (<>A)

proof axiom4: |- w: ([][]~p | <>p)
  or w
  box w u
  box u v
  dia w v
  id v

proof axiomT: |- w: (~p | <>p)
  or w
  ref w
  dia w w
  id w
