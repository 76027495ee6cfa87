# The modal logic S5: frames whose relation is an equivalence
# Joins frame rules, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use s4
use kb
calculus S5

# []p -> p
proof axiomT: |- w: (<>~p | p)
  or w
  ref w
  dia w w
  id w

# <>p -> []<>p
proof axiom5: |- w: ([]~p | []<>p)
  or w
  box w u with A = <>p
  box w v
  sym u w
  tra u w v
  dia u v
  id v
