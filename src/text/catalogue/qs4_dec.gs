# First-order S4 with decreasing domains
# gseq's own presentation: the quantifiers of qk_dec on the frames of s4.
use qk_dec
use s4
calculus QS4_dec

# (forall x. []p(x)) -> [][](forall x. p(x))
proof barcan: |- w: ((exists x. <>~p(x)) | [][](forall x. p(x)))
  or w
  box w u
  box u v
  all v with Y = y
  tra w u v
  own v
  dec v v w
  some v w
  dia w v
  id v
