# The modal logic KD4: serial, transitive frames
# Joins frame rules, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use kd
use k4
calculus KD4

# []p -> <>[]p, by D and 4
proof necessityLasts: |- w: (<>~p | <>[]p)
  or w
  ser w u
  dia w u with A = []p
  box u v
  tra w u v
  dia w v with A = ~p
  id v
