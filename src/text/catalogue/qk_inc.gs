# First-order K with increasing domains
# gseq's own presentation: qk, where what exists at a world exists at its successors.
use qk
calculus QK_inc

horn inc: d -> d a

# [](forall x. p(x)) -> forall x. []p(x)
proof converseBarcan: |- w: (<>(exists x. ~p(x)) | (forall x. []p(x)))
  or w
  all w with Y = y
  box w u
  dia w u
  own w
  inc w w u
  some w u
  id u
