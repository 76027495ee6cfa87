# The modal logic KDB: serial, symmetric frames
# Joins frame rules, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use kd
use kb
calculus KDB

# [][]p -> p, by D and B
proof thereAndBack: |- w: (<><>~p | p)
  or w
  ser w u
  dia w u
  sym u w
  dia u w
  id w
