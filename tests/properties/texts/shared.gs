use g3s4 absorb tra
let $1 = forall x. r(x, y) -< ◇q
local all where fresh Y
  |- w: (A[Y/X])
  ---
  |- w: (forall X. A)
proof p: w a u ⊢ w: ($1 => $1), u: (p, ~p)
  pw w a u
  all w with Y = z
  open
