gseq 1
calculus Example
edges a, b, c
contexts multiset

horn h1: a -> c c
horn h2: a -> eps
horn h3: ~b -> a

initial id
  ---
  w b u |- w: (here), u: (there)

proof long: x c y, y c z |- x: (there), z: (here)
  h1 x y z
  h3 x z
  id z x

proof loop: |- x: (here, there)
  h2 x
  h3 x x
  id x x
