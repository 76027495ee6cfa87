//! The rules joined with the graph, so that following up a fact is a pass over two short lists.

use super::linear::{Extension, LinearGrammar, Relation, Rule};
use super::neighbours::Neighbours;
use crate::bits::{Id, Lists, heap_bytes};
use crate::path::closure::columns::Column;

/// A rule takes a fact to its head, and moves one of its ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Consequence {
    pub head: Relation,
    pub end: Column,
}

pub(super) struct Consequences {
    /// A relation past the grammar's own, which stands for the empty path and has no matrix.
    pub empty_path: Relation,
    size: usize,
    /// By relation, and then by the end that moves.
    by_source: Lists<Consequence>,
    by_target: Lists<Consequence>,
}

impl Consequences {
    pub fn new(grammar: &LinearGrammar, neighbours: &Neighbours) -> Self {
        let empty_path = Relation::at(grammar.relation_count);
        let keyed = |&rule: &Rule| (rule.body.unwrap_or(empty_path).0, rule);
        let by_body: Vec<(u32, Rule)> = grammar.rules.iter().map(keyed).collect();
        let mut by_source = Lists::default();
        let mut by_target = Lists::default();
        let mut sources = Vec::new();
        let mut targets = Vec::new();
        for rules in Lists::grouped(grammar.relation_count + 1, &by_body).iter() {
            for vertex in neighbours.columns.vertices.ids() {
                for rule in rules {
                    let (list, ends) = match rule.extension {
                        Extension::Nothing => (&mut sources, &[vertex][..]),
                        Extension::Before(x) => (&mut sources, neighbours.of(vertex, x.converse())),
                        Extension::After(x) => (&mut targets, neighbours.of(vertex, x)),
                    };
                    let head = rule.head;
                    list.extend(ends.iter().map(|&end| Consequence { head, end }));
                }
                by_source.push(sources.drain(..));
                by_target.push(targets.drain(..));
            }
        }
        Consequences {
            empty_path,
            size: neighbours.columns.len(),
            by_source,
            by_target,
        }
    }

    /// What follows from a fact with this source: each has a new source, and the same target.
    #[inline]
    pub fn of_source(&self, relation: Relation, source: Column) -> &[Consequence] {
        self.by_source
            .get(relation.index() * self.size + source.index())
    }

    #[inline]
    pub fn of_target(&self, relation: Relation, target: Column) -> &[Consequence] {
        self.by_target
            .get(relation.index() * self.size + target.index())
    }

    heap_bytes!(by_source, by_target);
}
