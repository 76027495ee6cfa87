# The modal logic KTB: reflexive, symmetric frames
# Joins frame rules, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use kt
use kb
calculus KTB

# []p -> []<>(p & <>p), by T and B
proof backAndStay: |- w: (<>~p | []<>(p & <>p))
  or w
  ref w
  dia w w
  box w u
  sym u w
  dia u w
  and w
    id w
    dia w w with A = p
    id w
