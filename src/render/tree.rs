//! Rules and proofs as trees of finished lines, for a format to lay out.

/// A g-sequent and the inference that concludes it.
#[derive(Clone, Debug)]
pub(super) struct TreeNode {
    pub sequent: String,
    /// `None` for an assumption, which has no line above it.
    pub inference: Option<String>,
    pub premises: usize,
}

impl TreeNode {
    pub fn assumption(sequent: String) -> Self {
        TreeNode {
            sequent,
            inference: None,
            premises: 0,
        }
    }
}

/// Nodes in pre-order, from the conclusion upwards.
#[derive(Clone, Debug)]
pub(super) struct FigureTree {
    pub nodes: Vec<TreeNode>,
    /// Side conditions and remarks.
    pub notes: Vec<String>,
    /// For each node, the position that follows the last node of its subtree.
    ends: Vec<usize>,
}

impl FigureTree {
    pub fn new(nodes: Vec<TreeNode>, notes: Vec<String>) -> Self {
        let mut ends = vec![0; nodes.len()];
        for (at, node) in nodes.iter().enumerate().rev() {
            ends[at] = (0..node.premises).fold(at + 1, |start, _| ends[start]);
        }
        FigureTree { nodes, notes, ends }
    }

    /// The positions of a node's premises, from the left.
    pub fn premises(&self, at: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(at + 1), |&start| self.ends.get(start).copied())
            .take(self.nodes[at].premises)
    }
}
