# The modal logic KB: symmetric frames
# Adds a frame rule to k, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use k
calculus KB

horn sym: a -> ~a

# p -> []<>p
proof axiomB: |- w: (~p | []<>p)
  or w
  box w u
  sym u w
  dia u w
  id w
