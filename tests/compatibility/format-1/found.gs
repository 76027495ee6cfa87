gseq 1
calculus BiInt
edges a
contexts set

horn ref: a -> eps
horn tra: a -> a a

initial id
  ---
  w a u |- w: (A =>), u: (=> A)

initial botL
  ---
  |- w: (false =>)

initial topR
  ---
  |- w: (=> true)

local andL
  |- w: (A, B =>)
  ---
  |- w: (A & B =>)

local andR
  |- w: (=> A)
  |- w: (=> B)
  ---
  |- w: (=> A & B)

local orL
  |- w: (A =>)
  |- w: (B =>)
  ---
  |- w: (A | B =>)

local orR
  |- w: (=> A, B)
  ---
  |- w: (=> A | B)

reachability impL
  |- w: (A -> B =>), u: (=> A)
  |- w: (A -> B =>), u: (B =>)
  ---
  w a u |- w: (A -> B =>)

expansion impR
  w a u |- u: (A => B)
  ---
  |- w: (=> A -> B)

reachability notL
  |- w: (~A =>), u: (=> A)
  ---
  w a u |- w: (~A =>)

expansion notR
  w a u |- u: (A =>)
  ---
  |- w: (=> ~A)

local iffL
  |- w: (A -> B, B -> A =>)
  ---
  |- w: (A <-> B =>)

local iffR
  |- w: (=> A -> B)
  |- w: (=> B -> A)
  ---
  |- w: (=> A <-> B)

expansion exclL
  u a w |- u: (A => B)
  ---
  |- w: (A -< B =>)

reachability exclR
  |- w: (=> A -< B), u: (=> A)
  |- w: (=> A -< B), u: (B =>)
  ---
  w ~a u |- w: (=> A -< B)

proof goal: |- w0: (=> (p -< q) -> p | ~p & false)
  impR w0 w1
  orR w1
  exclL w1 w2
  id w2 w1
