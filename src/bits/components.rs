//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use super::Lists;

const UNSEEN: u32 = u32::MAX;

/// The components of a digraph, numbered so that no edge leads to a higher number.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    /// The component of each node.
    pub of: Vec<u32>,
    /// The nodes of each component.
    pub members: Lists<u32>,
}

impl Components {
    /// In `of`, a node that no root reaches.
    pub const UNREACHED: u32 = UNSEEN;

    pub fn new(successors: &Lists<u32>) -> Self {
        let count = successors.len();
        Self::reached_from(0..count as u32, count, |node| successors.get(node))
    }

    /// The components of what `roots` reach among `count` nodes, in depth-first postorder.
    pub fn reached_from<'a>(
        roots: impl Iterator<Item = u32>,
        count: usize,
        successors: impl Fn(usize) -> &'a [u32],
    ) -> Self {
        let mut found = Components {
            of: vec![UNSEEN; count],
            members: Lists::default(),
        };
        // For a node in `open`: the lowest position there that it is known to reach.
        let mut lowest = vec![UNSEEN; count];
        let mut open: Vec<u32> = Vec::new();
        let mut path: Vec<(usize, usize, std::slice::Iter<'_, u32>)> = Vec::new();
        for root in roots.map(|root| root as usize) {
            let mut entering = (lowest[root] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    lowest[node] = open.len() as u32;
                    path.push((node, open.len(), successors(node).iter()));
                    open.push(node as u32);
                }
                let Some((node, position, rest)) = path.last_mut() else {
                    break;
                };
                let (node, position) = (*node, *position);
                match rest.as_slice().first().map(|&next| next as usize) {
                    Some(next) if lowest[next] == UNSEEN => entering = Some(next),
                    Some(next) => {
                        if found.of[next] == UNSEEN {
                            lowest[node] = lowest[node].min(lowest[next]);
                        }
                        rest.next();
                    }
                    None => {
                        path.pop();
                        if lowest[node] as usize == position {
                            for &member in &open[position..] {
                                found.of[member as usize] = found.members.len() as u32;
                            }
                            found.members.push(open.drain(position..));
                        }
                    }
                }
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cycles_merge_and_successors_come_first() {
        let edges = [
            (0, 1),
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
