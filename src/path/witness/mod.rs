//! Why a pair is joined: a path, and the productions that derive it.

mod dag;
mod parser;

pub(crate) use dag::{Dag, DagNode};
pub(super) use parser::{Parser, Piece};

use crate::bits::{IdVec, Map};
use crate::grammar::{Letter, Pair};
use crate::graph::{Edge, Vertex};
use crate::path::automata::Language;

/// The derivation of one path in a [`Language`].
///
/// It is a DAG in which each derived edge occurs once, so it is small even where the path that it
/// stands for is exponentially long.
#[derive(Clone, Debug)]
pub struct Witness {
    language: Language,
    dag: Dag,
    /// The length of the path below each node, or `u128::MAX` if it is that or more.
    lengths: IdVec<DagNode, u128>,
}

/// One production of a [`Witness`], which is one Horn step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WitnessStep {
    /// The production.
    pub pair: Pair,
    /// The vertices along its body, as the production is written.
    pub path: Vec<Vertex>,
    /// The edge that it derives.
    pub edge: Edge,
}

impl Witness {
    /// Keeps the first derivation of each edge, and of those the ones that the root needs.
    pub(super) fn new(language: &Language, found: &Dag) -> Self {
        let mut first_of = Map::default();
        let first = found
            .nodes()
            .map(|node| *first_of.entry(found.edge(node)).or_insert(node));
        let first: IdVec<DagNode, DagNode> = Vec::from_iter(first).into();
        let root = first[found.root()];
        let mut needed: IdVec<DagNode, bool> = vec![false; root.index() + 1].into();
        needed[root] = true;
        for node in needed.ids().rev() {
            if needed[node] {
                found
                    .children(node)
                    .iter()
                    .for_each(|&c| needed[first[c]] = true);
            }
        }
        let (mut dag, mut lengths) = (Dag::default(), IdVec::<DagNode, u128>::default());
        let mut renumbered: IdVec<DagNode, DagNode> = vec![root; needed.len()].into();
        for node in needed.ids().filter(|&node| needed[node]) {
            let children = found.children(node).iter().map(|&c| renumbered[first[c]]);
            let own = u128::from(found.pair(node).is_none());
            lengths.push(
                children
                    .clone()
                    .fold(own, |sum, c| sum.saturating_add(lengths[c])),
            );
            renumbered[node] = dag.push(found.edge(node), found.pair(node), children);
        }
        Witness {
            language: language.clone(),
            dag,
            lengths,
        }
    }

    /// The productions, each after those that derive its body. The last derives the pair itself;
    /// there is none if the pair is an edge of the graph.
    pub fn steps(&self) -> impl Iterator<Item = WitnessStep> + '_ {
        self.dag.nodes().filter_map(|node| {
            let pair = self.dag.pair(node)?;
            let path = self
                .dag
                .path(self.language.system().grammar(), node, pair)
                .collect();
            Some(WitnessStep {
                pair,
                path,
                edge: self.dag.edge(node),
            })
        })
    }

    /// The number of edges on the path, or `None` if that does not fit.
    pub fn path_length(&self) -> Option<u128> {
        self.lengths
            .last()
            .copied()
            .filter(|&length| length < u128::MAX)
    }

    /// The path, lazily: each edge as its letter and the vertex that it leads to.
    ///
    /// Ask for [`path_length`](Self::path_length) before you collect it.
    pub fn path(&self) -> impl Iterator<Item = (Letter, Vertex)> + '_ {
        let grammar = self.language.system().grammar();
        let mut pending = vec![(self.dag.root(), self.language.letter())];
        std::iter::from_fn(move || {
            loop {
                let (node, letter) = pending.pop()?;
                let Some(pair) = self.dag.pair(node) else {
                    return Some((letter, self.dag.ends(node, letter)[1]));
                };
                let parts = self.dag.children(node).iter().zip(grammar.body(pair));
                let parts = parts.filter(|&(&child, _)| self.lengths[child] > 0);
                if grammar.head(pair) == letter {
                    pending.extend(parts.rev().map(|(&child, &x)| (child, x)));
                } else {
                    pending.extend(parts.map(|(&child, &x)| (child, x.converse())));
                }
            }
        })
    }
}
