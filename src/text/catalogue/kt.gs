# The modal logic KT: reflexive frames
# Adds a frame rule to k, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use k
calculus KT

horn ref: a -> eps

# []p -> p
proof axiomT: |- w: (<>~p | p)
  or w
  ref w
  dia w w
  id w
