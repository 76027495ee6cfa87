//! The dependency graph with its cycles merged.

use crate::bits::{Components, Lists};
use crate::grammar::{DependencyGraph, Pair, PairSet};

/// A DAG of groups: pairs that see each other, and so move together.
///
/// A group with no pair is a junction, an edge type between the rules that read it and those that
/// produce it. Each group sees only groups with lower numbers.
#[derive(Clone, Debug)]
pub(super) struct Poset {
    pairs: Lists<Pair>,
    pub sees: Lists<u32>,
    pub seen_by: Lists<u32>,
}

impl Poset {
    pub fn new(graph: &DependencyGraph) -> Self {
        let (nodes, first_type) = graph.routed();
        let components = Components::new(nodes);
        let mut pairs = Lists::default();
        for members in components.members.iter() {
            let own = members
                .iter()
                .filter(|&&node| node < first_type)
                .map(|&node| Pair(node));
            pairs.push(own.filter(|&pair| graph.pairs().contains(pair)));
        }
        let mut edges = Vec::new();
        for (&from, seen) in components.of.iter().zip(nodes.iter()) {
            // An edge type that nothing produces relates nothing.
            let useful = seen
                .iter()
                .filter(|&&to| to < first_type || !nodes.get(to).is_empty());
            edges.extend(
                useful
                    .map(|&to| (from, components.of[to as usize]))
                    .filter(|e| e.0 != e.1),
            );
        }
        edges.sort_unstable();
        edges.dedup();
        let mut read = vec![false; pairs.len()];
        edges.iter().for_each(|edge| read[edge.1 as usize] = true);
        edges.retain(|edge| read[edge.0 as usize] || !pairs.get(edge.0).is_empty());
        let reversed: Vec<(u32, u32)> = edges.iter().map(|&(from, to)| (to, from)).collect();
        let count = pairs.len();
        Poset {
            pairs,
            sees: Lists::grouped(count, &edges),
            seen_by: Lists::grouped(count, &reversed),
        }
    }

    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    pub fn pairs(&self, group: usize) -> &[Pair] {
        self.pairs.get(group)
    }

    /// Whether a group is in a down-set; `None` for a junction.
    fn is_in(&self, group: usize, set: &PairSet) -> Option<bool> {
        self.pairs(group).first().map(|&pair| set.contains(pair))
    }

    /// The groups of a down-set that no other group in it sees.
    pub fn removable(&self, set: &PairSet) -> Vec<usize> {
        let mut seen = vec![false; self.len()];
        for group in (0..self.len()).rev() {
            if seen[group] || self.is_in(group, set) == Some(true) {
                self.sees
                    .get(group)
                    .iter()
                    .for_each(|&below| seen[below as usize] = true);
            }
        }
        (0..self.len())
            .filter(|&group| !seen[group] && self.is_in(group, set) == Some(true))
            .collect()
    }

    /// The groups outside a down-set that see nothing else outside it.
    pub fn addable(&self, set: &PairSet) -> Vec<usize> {
        let (mut complete, mut found) = (Vec::new(), Vec::new());
        for group in 0..self.len() {
            let supported = self.is_supported(group, &complete);
            found.extend((supported && self.is_in(group, set) == Some(false)).then_some(group));
            complete.push(self.is_in(group, set).unwrap_or(supported));
        }
        found
    }

    /// Counts down like a binary number whose last group is the lowest digit.
    pub fn next_down_set(&self, set: &PairSet) -> Option<PairSet> {
        let last = (0..self.len()).rfind(|&group| self.is_in(group, set) == Some(true))?;
        let (mut next, mut complete) = (set.clone(), Vec::new());
        self.pairs(last)
            .iter()
            .for_each(|&pair| _ = next.remove(pair));
        for group in 0..self.len() {
            let supported = self.is_supported(group, &complete);
            if supported && group > last {
                next.extend(self.pairs(group).iter().copied());
            }
            complete.push(self.is_in(group, &next).unwrap_or(supported));
        }
        Some(next)
    }

    fn is_supported(&self, group: usize, complete: &[bool]) -> bool {
        self.sees
            .get(group)
            .iter()
            .all(|&below| complete[below as usize])
    }
}
