gseq 1
calculus QS4_inc
edges a, d
contexts set
goals nnf

horn own: d -> eps
horn inc: d -> d a
horn ref: a -> eps
horn tra: a -> a a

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
  |- w: ([a]A)

reachability dia
  |- w: (<a>A), u: (A)
  ---
  w a u |- w: (<a>A)

initial domain
  ---
  u d w |- u: (~in_domain(T)), w: (in_domain(T))

local all where fresh Y
  |- w: (~in_domain(Y), A[Y/X])
  ---
  |- w: (forall X. A)

reachability some
  |- u: (~in_domain(T)), w: (exists X. A, A[T/X])
  ---
  u d w |- u: (~in_domain(T)), w: (exists X. A)

proof converseBarcan: |- w: (<a>(exists x. ~p(x)) | (forall x. [a][a]p(x)))
  or w
  all w with A = [a][a]p(x), X = x, Y = y
  box w u
  box u v
  tra w u v
  dia w v
  own w
  inc w w v
  some w v with T = y, A = ~p(x), X = x
  id v
