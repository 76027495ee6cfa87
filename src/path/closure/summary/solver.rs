//! The rounds that find every summary edge, and the queries that they answer.
//!
//! A wave is cheap for each new return when it finds many. When it finds few, the worklist goes on
//! for about as long as a wave takes, so neither is ever far behind the other. Its turn doubles for as
//! long as waves keep finding few.

use super::lookahead::{Lookaheads, Masks};
use super::node_index::NodeId;
use super::product::Product;
use super::returns::Returns;
use super::trace::Trace;
use super::wave::{Roots, Wave};
use super::worklist::Worklist;
use crate::base::Result;
use crate::bits::heap_bytes;
use crate::graph::{Graph, Vertex};
use crate::path::automata::Language;
use crate::path::closure::machine::Machine;
use crate::path::closure::meter::{Meter, Table};
use crate::path::closure::pairs::Closure;

/// The units of work that the worklist spends on a new return.
const NEW_RETURN_COST: u64 = 16;
/// To tell a site's new returns from its old ones, it passes so many old ones in a unit.
const OLD_RETURNS_IN_A_UNIT: u64 = 4;
/// The worklist may spend this many times what the wave before it did, or its own last turn.
const PATIENCE: u64 = 2;

/// It serves one graph, which must not change. After an error it must be [reset](Self::reset).
#[derive(Debug)]
pub(crate) struct SummarySolver {
    product: Product,
    lookaheads: Lookaheads,
    /// The callee of each site that a wave has seen.
    callees: Roots,
    /// The work that the worklist was allowed in the last round, or 0 if it had no turn.
    worklist_turn: u64,
}

impl SummarySolver {
    pub fn new(graph: &Graph, language: &Language) -> Self {
        let machine = Machine::new(graph, language);
        SummarySolver {
            lookaheads: Lookaheads::new(&machine, graph),
            product: Product::new(machine, graph),
            callees: Roots::default(),
            worklist_turn: 0,
        }
    }

    /// A solver that keeps what [`Self::path`] needs.
    pub fn with_log(graph: &Graph, language: &Language) -> Self {
        let mut solver = Self::new(graph, language);
        solver.product.log = Some(Vec::new());
        solver
    }

    pub fn machine(&self) -> &Machine {
        &self.product.machine
    }

    /// Drops all that it has found.
    pub fn reset(&mut self, graph: &Graph) {
        let log = self.product.log.is_some().then(Vec::new);
        self.product = Product::new(std::mem::take(&mut self.product.machine), graph);
        self.product.log = log;
        self.callees = Roots::default();
    }

    pub fn all_pairs(&mut self, graph: &Graph, meter: &mut Meter) -> Result<Closure> {
        meter.spend(graph.vertex_count())?;
        let sources = self.solve(graph, graph.vertices(), meter)?;
        let roots = &mut Roots::from(sources.clone());
        let wave = Wave::new(&self.product, graph, roots, |_| true, meter)?;
        let rows = sources.iter().map(|&source| wave.row(source)).collect();
        Ok(Closure::of_rows(rows, wave.sets, wave.columns))
    }

    /// The vertices that any of `sources` reaches, in order.
    pub fn image(
        &mut self,
        graph: &Graph,
        sources: &[Vertex],
        meter: &mut Meter,
    ) -> Result<Vec<Vertex>> {
        let roots = self.solve(graph, sources.iter().copied(), meter)?;
        Ok(self.product.image(&roots))
    }

    /// The graph with only the edges of one path, if there is any.
    pub fn path(
        &mut self,
        graph: &Graph,
        [from, to]: [Vertex; 2],
        meter: &mut Meter,
    ) -> Result<Option<Graph>> {
        if self
            .image(graph, &[from], meter)?
            .binary_search(&to)
            .is_err()
        {
            return Ok(None);
        }
        let source = self.product.node(Machine::START, from);
        let mut trace = Trace::new(graph, &self.product)?;
        trace.subgraph(source, to, meter).map(Some)
    }

    /// Completes the product as far as `sources` reach, and returns their nodes.
    fn solve(
        &mut self,
        graph: &Graph,
        sources: impl Iterator<Item = Vertex>,
        meter: &mut Meter,
    ) -> Result<Vec<NodeId>> {
        let solved_sites = self.product.sites.len();
        let roots = sources.map(|source| self.product.node(Machine::START, source));
        let roots = roots.collect();
        self.product.expand(graph, meter)?;
        self.worklist_turn = 0;
        let mut is_complete = self.product.sites.len() == solved_sites;
        while !is_complete {
            is_complete = self.round(graph, meter)?;
            meter.release(&[Table::Rows, Table::Returns, Table::Scratch]);
        }
        Ok(roots)
    }

    /// One wave and what follows from it. Tells whether all returns are now known.
    fn round(&mut self, graph: &Graph, meter: &mut Meter) -> Result<bool> {
        let product = &mut self.product;
        let start = meter.spent();
        let unseen = product.sites.iter().skip(self.callees.nodes.len());
        self.callees.nodes.extend(unseen.map(|site| site.callee));
        let admitted = |vertex| self.lookaheads.admit(vertex);
        let wave = Wave::new(product, graph, &mut self.callees, admitted, meter)?;
        let masks = Masks::new(&self.lookaheads, &wave.columns);
        let returns = Returns::new(product, &wave, &masks, meter)?;
        let wave_cost = meter.spent() - start;

        let mut new_returns = 0;
        let mut old_returns = 0;
        for site in product.sites.ids() {
            let known = product.sites[site].return_count;
            debug_assert!(known <= returns.len(site));
            if known < returns.len(site) {
                new_returns += u64::from(returns.len(site) - known);
                old_returns += u64::from(known);
            }
        }
        if new_returns == 0 {
            return Ok(true);
        }
        if new_returns * NEW_RETURN_COST + old_returns / OLD_RETURNS_IN_A_UNIT <= wave_cost {
            self.worklist_turn = PATIENCE.saturating_mul(wave_cost.max(self.worklist_turn));
            let worklist = Worklist::new(graph, product, wave, masks);
            return worklist.run(&returns, self.worklist_turn, meter);
        }
        self.worklist_turn = 0;
        returns.install(product, &wave, meter)?;
        product.expand(graph, meter)?;
        Ok(false)
    }

    heap_bytes!(product, lookaheads, callees.nodes);
}
