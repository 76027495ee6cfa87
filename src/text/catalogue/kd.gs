# The modal logic KD: serial frames
# Adds a frame rule to k, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use k
calculus KD
semantics serial a

# Seriality asks for a new world, so it is no Horn rule.
expansion ser
  w a u |-
  ---
  |- w: ()

# []p -> <>p
proof axiomD: |- w: (<>~p | <>p)
  or w
  ser w u
  dia w u with A = ~p
  dia w u with A = p
  id u
