gseq 1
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

local all where fresh Y
  |- w: (A[Y/X])
  ---
  |- w: (forall X. A)

proof p: w a u |- w: (forall x. r(x, y) -< <>q => forall x. r(x, y) -< <>q), u: (p, ~p)
  pw w a u
  all w with A = r(x, y) -< <>q, X = x, Y = z
  open
