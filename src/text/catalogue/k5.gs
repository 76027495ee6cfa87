# The modal logic K5: Euclidean frames
# Adds a frame rule to k, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use k
calculus K5

horn euc: a -> ~a a

# <>p -> []<>p
proof axiom5: |- w: ([]~p | []<>p)
  or w
  box w u with A = <>p
  box w v
  euc u w v
  dia u v
  id v
