# The modal logic K45: transitive, Euclidean frames
# Joins frame rules, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use k4
use k5
calculus K45

# <><>p -> []<>p, by 4 and 5
proof oneCluster: |- w: ([][]~p | []<>p)
  or w
  box w u with A = <>p
  box w v
  box v x
  tra w v x
  euc u w x
  dia u x
  id x
