# The intuitionistic modal logic IS4, with one output formula
# Adds frame rules to ik, as in Simpson, The Proof Theory and Semantics of Intuitionistic Modal
# Logic (PhD thesis, Edinburgh, 1994).
use ik
calculus IS4

horn ref: a -> eps
horn tra: a -> a a

# Box and diamond are not dual here, so each axiom has two halves.
proof axiomT: |- w: (=> ([]p -> p) & (p -> <>p))
  ref w
  andR w
    impR w
    boxL w w
    id w

    impR w
    diaR w w
    id w

proof axiom4: |- w: (=> ([]p -> [][]p) & (<><>p -> <>p))
  andR w
    impR w
    boxR w u
    boxR u v
    tra w u v
    boxL w v
    id v

    impR w
    diaL w u
    diaL u v
    tra w u v
    diaR w v
    id v
