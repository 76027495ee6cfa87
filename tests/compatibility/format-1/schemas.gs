gseq 1
calculus Balanced
edges s, a, b
contexts set
goals nnf

horn nest: s -> a s b
horn none: s -> eps

initial id where atom P
  ---
  |- w: (P, ~P)

local or
  |- w: (A, B)
  ---
  |- w: (A | B)

expansion box for x in letters
  w x u |- u: (A)
  ---
  |- w: ([x]A)

reachability dia for x in letters
  |- w: (<x>A), u: (A)
  ---
  w x u |- w: (<x>A)

proof balanced: |- 0: (<s>p | [a][a][b][b]~p)
  or 0
  box[a] 0 1
  box[a] 1 2
  box[b] 2 3
  box[b] 3 4
  none 2
  nest 1 2 2 3
  nest 0 1 3 4
  dia[s] 0 4
  id 4

proof backwards: |- 0: (<~s>p | [~b][~a]~p)
  or 0
  box[~b] 0 1
  box[~a] 1 2
  none 1
  nest 2 1 1 0
  dia[~s] 0 2
  id 2
