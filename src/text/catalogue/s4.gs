# The modal logic S4: reflexive, transitive frames
# Joins frame rules, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use kt
use k4
calculus S4

# []p -> p & [][]p
proof axiomsT4: |- w: (<>~p | p & [][]p)
  or w
  and w
    ref w
    dia w w
    id w

    box w u
    box u v
    tra w u v
    dia w v
    id v
