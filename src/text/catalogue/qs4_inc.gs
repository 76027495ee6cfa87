# First-order S4 with increasing domains
# gseq's own presentation: the quantifiers of qk_inc on the frames of s4.
use qk_inc
use s4
calculus QS4_inc

# [](forall x. p(x)) -> forall x. [][]p(x)
proof converseBarcan: |- w: (<>(exists x. ~p(x)) | (forall x. [][]p(x)))
  or w
  all w with Y = y
  box w u
  box u v
  tra w u v
  dia w v
  own w
  inc w w v
  some w v
  id v
