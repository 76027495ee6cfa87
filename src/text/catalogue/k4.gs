# The modal logic K4: transitive frames
# Adds a frame rule to k, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use k
calculus K4

horn tra: a -> a a

# []p -> [][]p
proof axiom4: |- w: (<>~p | [][]p)
  or w
  box w u
  box u v
  tra w u v
  dia w v
  id v
