# First-order S4 with varying domains
# gseq's own presentation: the quantifiers of qk on the frames of s4.
use qk
use s4
calculus QS4

# (forall x. []p(x)) -> forall x. p(x) & [][]p(x)
proof axiomsT4: |- w: (exists x. <>~p(x), forall x. p(x) & [][]p(x))
  all w with Y = y
  own w
  some w w
  and w
    ref w
    dia w w
    id w

    box w u
    box u v
    tra w u v
    dia w v
    id v
