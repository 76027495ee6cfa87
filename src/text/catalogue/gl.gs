# The provability logic GL: transitive frames with no infinite path
# Follows Negri, Proof Analysis in Modal Logic (J. Philos. Logic 34, 2005), with `id` for
# any formula and with rules for `true`, `~`, `<->` and `<>`. It has no rule for irreflexivity,
# which only a goal with a cycle would need.
calculus GL
edges a
contexts set
semantics acyclic a

horn tra: a -> a a

initial id
  ---
  |- w: (A => A)

initial botL
  ---
  |- w: (false =>)

initial topR
  ---
  |- w: (=> true)

local notL
  |- w: (=> A)
  ---
  |- w: (~A =>)

local notR
  |- w: (A =>)
  ---
  |- w: (=> ~A)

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

local impL
  |- w: (=> A)
  |- w: (B =>)
  ---
  |- w: (A -> B =>)

local impR
  |- w: (A => B)
  ---
  |- w: (=> A -> B)

local iffL
  |- w: (A, B =>)
  |- w: (=> A, B)
  ---
  |- w: (A <-> B =>)

local iffR
  |- w: (A => B)
  |- w: (B => A)
  ---
  |- w: (=> A <-> B)

reachability boxL
  |- w: ([]A =>), u: (A =>)
  ---
  w a u |- w: ([]A =>)

# If A fails at some successor, there is a last one at which it does.
expansion boxR
  w a u |- u: ([]A => A)
  ---
  |- w: (=> []A)

expansion diaL
  w a u |- u: (A => <>A)
  ---
  |- w: (<>A =>)

reachability diaR
  |- w: (=> <>A), u: (=> A)
  ---
  w a u |- w: (=> <>A)

proof loeb: |- w: (=> []([]p -> p) -> []p)
  impR w
  boxR w u
  boxL w u
  impL u
    id u
    id u

proof axiom4: |- w: (=> []p -> [][]p)
  impR w
  boxR w u
  boxR u v
  tra w u v
  boxL w v
  id v

proof lastWitness: |- w: (=> <>p -> <>(p & ~<>p))
  impR w
  diaL w u
  diaR w u
  andR u
    id u
    notR u
    id u

# Gödel's second incompleteness theorem.
proof consistencyIsUnprovable: |- w: (=> []~[]false -> []false)
  impR w
  boxR w u
  boxL w u
  notL u
  id u
