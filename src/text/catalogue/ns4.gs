# S4 as a nested calculus: the top of the lattice of g3s4
# Follows NS4 in section 6 of Lyon and Ostropolski-Nalewaja (ACM TOCL, doi 10.1145/3821208).
use g3s4 absorb ref, tra
calculus NS4

proof axiom4: |- w: ([][]~p | <>p)
  or w
  box w u
  box u v
  dia w v
  id v

proof axiomT: |- w: (~p | <>p)
  or w
  dia w w
  id w
