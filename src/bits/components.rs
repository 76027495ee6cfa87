//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use super::{Id, Lists};

const UNSEEN: u32 = u32::MAX;
/// Set in `of` while a node has no component, beside its position among the open nodes. A position is
/// then below every component, once this bit is flipped.
const OPEN: u32 = 1 << 31;

/// The components of a digraph, numbered so that no edge leads to a higher number.
#[derive(Clone, Debug)]
pub(crate) struct Components<Node = u32> {
    /// The component of each node.
    pub of: Vec<u32>,
    /// The nodes of each component.
    pub members: Lists<Node>,
}

impl Components {
    /// In `of`, a node that no root reaches.
    pub const UNREACHED: u32 = UNSEEN;

    pub fn new(successors: &Lists<u32>) -> Self {
        let count = successors.len();
        Self::reached_from(0..count as u32, count, |node| successors.get(node))
    }
}

impl<Node: Id> Components<Node> {
    /// The components of what `roots` reach among `count` nodes, in depth-first postorder.
    pub fn reached_from<'a>(
        roots: impl Iterator<Item = Node>,
        count: usize,
        successors: impl Fn(usize) -> &'a [Node],
    ) -> Self
    where
        Node: 'a,
    {
        let (mut of, mut members) = (vec![UNSEEN; count], Lists::default());
        let (mut open, mut path) = (Vec::new(), Vec::new());
        for root in roots {
            if of[root.position()] != UNSEEN {
                continue;
            }
            of[root.position()] = OPEN;
            open.push(root);
            // The node at hand: its position, the lowest that it reaches, and what it has yet to try.
            let (mut position, mut lowest, mut rest) = (0, 0, successors(root.position()));
            loop {
                while let Some(&next) = rest.split_off_first() {
                    let mark = &mut of[next.position()];
                    if *mark != UNSEEN {
                        lowest = u32::min(lowest, *mark ^ OPEN);
                        continue;
                    }
                    path.push((position, lowest, rest));
                    position = open.len() as u32;
                    (*mark, lowest, rest) =
                        (OPEN | position, position, successors(next.position()));
                    open.push(next);
                }
                if lowest == position {
                    let (component, number) = (&open[position as usize..], members.len() as u32);
                    (component.iter()).for_each(|&member| of[member.position()] = number);
                    match *component {
                        [only] => members.push([only]),
                        _ => members.push(component.iter().copied()),
                    }
                    open.truncate(position as usize);
                }
                let Some(parent) = path.pop() else {
                    break;
                };
                (position, lowest, rest) = (parent.0, lowest.min(parent.1), parent.2);
            }
        }
        Components { of, members }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cycles_merge_and_successors_come_first() {
        let edges = [
            (0_u32, 1),
            (1, 2),
            (2, 1),
            (2, 3),
            (4, 0),
            (3, 3),
            (0, 5),
            (5, 4),
        ];
        let components = Components::new(&Lists::grouped(6, &edges));
        assert_eq!(components.of, [2, 1, 1, 0, 2, 2]);
    }
}
