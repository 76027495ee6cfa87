# The modal logic KB4: symmetric, transitive frames
# Joins frame rules, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use kb
use k4
calculus KB4

# <>p -> []<>p, by B and 4
proof axiom5: |- w: ([]~p | []<>p)
  or w
  box w u with A = <>p
  box w v
  sym u w
  tra u w v
  dia u v
  id v
