# First-order S4 with a constant domain
# gseq's own presentation: the quantifiers of qk_const on the frames of s4.
use qk_const
use s4
calculus QS4_const

# (forall x. []p(x)) -> [][](forall x. p(x))
proof barcan: |- w: ((exists x. <>~p(x)) | [][](forall x. p(x)))
  or w
  box w u
  box u v
  all v with Y = y
  witness w with T = y
  tra w u v
  dia w v
  id v

# [](forall x. p(x)) -> forall x. p(x) & []p(x)
proof converseBarcan: |- w: (<>(exists x. ~p(x)) | (forall x. p(x) & []p(x)))
  or w
  all w with Y = y
  and w
    ref w
    dia w w
    witness w with T = y
    id w

    box w u
    dia w u
    witness u with T = y
    id u
