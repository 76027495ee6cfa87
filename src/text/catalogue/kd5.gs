# The modal logic KD5: serial, Euclidean frames
# Joins frame rules, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use kd
use k5
calculus KD5

# <>([]p -> p), by D and 5
proof reflexiveSuccessor: |- w: (<>(<>~p | p))
  ser w u
  dia w u
  or u
  euc u w u
  dia u u
  id u
