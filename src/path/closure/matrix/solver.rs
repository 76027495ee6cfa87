//! The least fixed point of a linear grammar's rules on a graph.

use super::consequences::Consequences;
use super::facts::Facts;
use super::linear::{Extension, LinearGrammar};
use super::multiplication::Multiplication;
use super::neighbours::Neighbours;
use super::trace;
use crate::base::Result;
use crate::bits::{bytes_of, heap_bytes};
use crate::graph::{Graph, Vertex};
use crate::path::closure::meter::{Meter, Table};
use crate::path::closure::pairs::Closure;
use crate::path::closure::sets::Sets;
use crate::path::closure::union::Union;

/// Every relation of a linear grammar on one graph.
#[derive(Debug)]
pub(crate) struct Matrices {
    grammar: LinearGrammar,
    neighbours: Neighbours,
    facts: Facts,
}

impl Matrices {
    /// Solves the grammar, or gives `None` if the system has no room for its matrices.
    pub fn solve(
        graph: &Graph,
        grammar: LinearGrammar,
        meter: &mut Meter,
    ) -> Result<Option<Box<Self>>> {
        meter.spend(graph.vertex_count() + graph.edge_count())?;
        let neighbours = Neighbours::new(graph, &grammar.letters);
        let Some(facts) = Facts::new(grammar.relation_count, neighbours.columns.len()) else {
            return Ok(None);
        };
        let mut matrices = Matrices {
            grammar,
            neighbours,
            facts,
        };
        matrices.saturate(meter)?;
        Ok(Some(Box::new(matrices)))
    }

    fn saturate(&mut self, meter: &mut Meter) -> Result<()> {
        let consequences = Consequences::new(&self.grammar, &self.neighbours);
        meter.spend(self.facts.seed(&consequences))?;
        loop {
            meter.weigh(Table::Scratch, || self.bytes() + consequences.bytes())?;
            if self.facts.has_overflowed() {
                self.pass(meter)?;
                continue;
            }
            match self.facts.follow_up(&consequences) {
                0 => return Ok(()),
                work => meter.spend(work)?,
            }
        }
    }

    /// Applies every rule to the whole matrix of its body.
    fn pass(&mut self, meter: &mut Meter) -> Result<()> {
        self.facts.clear_queue();
        let facts = &mut self.facts;
        for rule in &self.grammar.rules {
            let Some(body) = rule.body else {
                continue;
            };
            let product = Multiplication {
                head: rule.head,
                body,
            };
            match rule.extension {
                Extension::Nothing => product.by_rows(facts, |source| [source], meter)?,
                Extension::Before(letter) => {
                    let successors = |source| self.neighbours.of(source, letter).iter().copied();
                    product.by_rows(facts, successors, meter)?;
                }
                Extension::After(letter) => {
                    let predecessors = |target| self.neighbours.of(target, letter.converse());
                    product.by_columns(facts, predecessors, meter)?;
                }
            }
        }
        Ok(())
    }

    /// The graph with only the edges of one path, if there is any.
    pub fn path(
        &mut self,
        graph: &Graph,
        ends: [Vertex; 2],
        meter: &mut Meter,
    ) -> Result<Option<Graph>> {
        trace::subgraph(
            graph,
            ends,
            &self.grammar,
            &self.neighbours,
            &mut self.facts,
            meter,
        )
    }

    pub fn into_closure(mut self, graph: &Graph, meter: &mut Meter) -> Result<Closure> {
        let matrix = self
            .facts
            .matrices
            .raw()
            .swap_remove(LinearGrammar::START.index());
        drop(self.facts);
        let mut columns = self.neighbours.columns;
        let mut words = Vec::new();
        if let Some(stand_in) = self.neighbours.stand_in {
            matrix.copy_row(stand_in, &mut words);
        }
        let is_reflexive = words.iter().any(|&bits| bits != 0);
        let mut sets = Sets::new();
        let mut union = Union::default();
        let mut rows = Vec::with_capacity(graph.vertex_count());
        meter.release(&[Table::Scratch]);
        for vertex in graph.vertices() {
            rows.push(match columns.of(vertex) {
                Some(source) => {
                    matrix.copy_row(source, &mut words);
                    union.of_bitset(&mut sets, &words)?
                }
                None if is_reflexive => {
                    union.add_novel_column(columns.add(vertex));
                    union.finish(&mut sets)?
                }
                None => Sets::EMPTY,
            });
            meter.spend(1 + std::mem::take(&mut union.work))?;
            meter.weigh(Table::Rows, || {
                matrix.bytes() + sets.bytes() + bytes_of(&rows)
            })?;
        }
        Ok(Closure::of_rows(rows, sets, columns))
    }

    heap_bytes!(grammar.rules, neighbours, facts);
}
