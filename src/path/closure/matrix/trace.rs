//! Reading off solved matrices which edges a path needs.
//!
//! A linear rule has one premise, so a derivation is a chain of facts. A breadth-first search from the
//! goal takes an edge off one end of the path at a time, and stays on facts that hold.

use super::facts::{Fact, Facts};
use super::linear::{Extension, LinearGrammar};
use super::neighbours::Neighbours;
use crate::base::{Error, Result};
use crate::bits::{Lists, bytes_of};
use crate::graph::{Edge, Graph, Vertex};
use crate::path::closure::meter::{Meter, Table};

/// A fact that the search has come to, or last of all the empty path that ends it.
#[derive(Clone, Copy)]
struct TracedPair {
    fact: Fact,
    /// The position of the visit that this one is the premise of. The goal is its own.
    conclusion: usize,
    extension: Extension,
}

/// The graph with only the edges of one path, if there is any. After an error, facts may be missing.
pub(super) fn subgraph(
    graph: &Graph,
    ends: [Vertex; 2],
    grammar: &LinearGrammar,
    neighbours: &Neighbours,
    facts: &mut Facts,
    meter: &mut Meter,
) -> Result<Option<Graph>> {
    let Some([source, target]) = neighbours.pair(ends) else {
        return Ok(None);
    };
    let goal = Fact {
        relation: LinearGrammar::START,
        source,
        target,
    };
    // To mark a fact as visited, the search takes it out of its matrix for a while.
    if !facts.set(goal, false) {
        return Ok(None);
    }
    let mut visits = vec![TracedPair {
        fact: goal,
        conclusion: 0,
        extension: Extension::Nothing,
    }];
    let mut visit = search(&mut visits, grammar, neighbours, facts, meter)?;
    for visited in &visits {
        facts.set(visited.fact, true);
    }

    let mut subgraph = Graph::new();
    for _ in graph.vertices() {
        subgraph.add_vertex()?;
    }
    let vertices = &neighbours.columns.vertices;
    loop {
        let inner = visit.fact;
        let outer = visits[visit.conclusion].fact;
        let edge = |from, letter, to| Edge::new(vertices[from], letter, vertices[to]);
        match visit.extension {
            Extension::Nothing => false,
            Extension::Before(x) => subgraph.add_edge(edge(outer.source, x, inner.source))?,
            Extension::After(x) => subgraph.add_edge(edge(inner.target, x, outer.target))?,
        };
        if visit.conclusion == 0 {
            return Ok(Some(subgraph));
        }
        visit = visits[visit.conclusion];
    }
}

/// Extends `visits` until a rule leaves the empty path, and returns that last step.
fn search(
    visits: &mut Vec<TracedPair>,
    grammar: &LinearGrammar,
    neighbours: &Neighbours,
    facts: &mut Facts,
    meter: &mut Meter,
) -> Result<TracedPair> {
    let by_head: Vec<_> = grammar
        .rules
        .iter()
        .map(|&rule| (rule.head.0, rule))
        .collect();
    let by_head = Lists::grouped(grammar.relation_count, &by_head);
    let mut conclusion = 0;
    while let Some(&TracedPair { fact, .. }) = visits.get(conclusion) {
        for rule in by_head.get(fact.relation.index()) {
            let Fact { source, target, .. } = fact;
            let (sources, targets) = match rule.extension {
                Extension::Nothing => (&[source][..], &[target][..]),
                Extension::Before(x) => (neighbours.of(source, x), &[target][..]),
                Extension::After(x) => (&[source][..], neighbours.of(target, x.converse())),
            };
            meter.spend(sources.len() + targets.len())?;
            for &source in sources {
                for &target in targets {
                    let premise = TracedPair {
                        fact: Fact {
                            relation: rule.body.unwrap_or(rule.head),
                            source,
                            target,
                        },
                        conclusion,
                        extension: rule.extension,
                    };
                    match rule.body {
                        None if source == target => return Ok(premise),
                        Some(_) if facts.set(premise.fact, false) => visits.push(premise),
                        _ => {}
                    }
                }
            }
        }
        meter.weigh(Table::Scratch, || facts.bytes() + bytes_of(visits))?;
        conclusion += 1;
    }
    Err(Error::misuse(
        "a witness was asked of a path that is not there",
    ))
}
