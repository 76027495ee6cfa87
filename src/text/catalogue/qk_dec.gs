# First-order K with decreasing domains
# gseq's own presentation: qk, where what exists at a world exists at its predecessors.
use qk
calculus QK_dec

horn dec: d -> d ~a

# (forall x. []p(x)) -> [](forall x. p(x))
proof barcan: |- w: ((exists x. <>~p(x)) | [](forall x. p(x)))
  or w
  box w u
  all u with Y = y
  own u
  dec u u w
  some u w
  dia w u
  id u
