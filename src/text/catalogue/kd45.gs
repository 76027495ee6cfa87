# The modal logic KD45: serial, transitive, Euclidean frames
# Joins frame rules, as in Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005).
use kd
use k45
calculus KD45

# []p -> <>([]p & <>p), by D, 4 and 5
proof introspection: |- w: (<>~p | <>([]p & <>p))
  or w
  ser w u
  dia w u with A = []p & <>p
  and u
    box u v
    tra w u v
    dia w v with A = ~p
    id v

    dia w u with A = ~p
    euc u w u
    dia u u
    id u
