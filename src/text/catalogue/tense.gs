# The tense logic Kt: [a] and <a> look to the future, [~a] and <~a> to the past
# gseq's own presentation: the grammar logic with one edge type and no production.
use grammar
calculus Kt
edges a

# p -> [a]<~a>p
proof willHaveBeen: |- w: (~p | [a]<~a>p)
  or w
  box[a] w u
  dia[~a] u w
  id w

# p -> [~a]<a>p
proof wasGoingToBe: |- w: (~p | [~a]<a>p)
  or w
  box[~a] w u
  dia[a] u w
  id w
