//! Finding every return of every call, after which a query is plain reachability in the product.
//!
//! Waves and trickles take turns. A wave is cheap for each return when it finds many. When it finds
//! few, a trickle goes on for about as long as a wave takes, so neither is ever far behind the other.

use super::gates::{Gates, Masks};
use super::log::{Discovery, Log};
use super::machine::Machine;
use super::meter::Meter;
use super::product::Product;
use super::returns::Returns;
use super::trickle::Trickle;
use super::wave::{Roots, Wave};
use crate::base::Result;
use crate::bits::bytes_of;
use crate::graph::{Graph, Vertex};
use crate::path::automata::Language;

/// A wave has found few returns if it spent this much on each.
const FEW: u64 = 16;
/// A trickle may spend this many times what the wave before it did.
const PATIENCE: u64 = 2;

#[derive(Debug)]
pub(super) struct Solver {
    pub product: Product,
    pub log: Log,
    gates: Gates,
    /// The callee of each site that a wave has seen.
    callees: Roots,
}

impl Solver {
    pub fn new(graph: &Graph, language: &Language, log: Log) -> Self {
        let machine = Machine::new(graph, language);
        Solver {
            gates: Gates::new(&machine, graph),
            product: Product::new(machine, graph),
            log,
            callees: Roots::default(),
        }
    }

    /// Completes the product as far as `sources` reach, and returns their nodes. After an error the
    /// solver is of no further use.
    pub fn solve(
        &mut self,
        graph: &Graph,
        sources: impl Iterator<Item = Vertex>,
        meter: &mut Meter,
    ) -> Result<Vec<u32>> {
        let solved = self.product.sites.len();
        let roots = sources.map(|source| self.product.node(Machine::START, source));
        let roots = roots.collect();
        self.product.expand(graph, meter)?;
        if self.product.sites.len() > solved {
            while !self.advance(graph, meter)? {}
        }
        Ok(roots)
    }

    /// One wave and what follows from it. Tells whether all returns are now known.
    fn advance(&mut self, graph: &Graph, meter: &mut Meter) -> Result<bool> {
        let Solver {
            product,
            log,
            gates,
            callees,
        } = self;
        let (start, seen) = (meter.spent(), callees.nodes.len());
        callees
            .nodes
            .extend(product.sites[seen..].iter().map(|site| site.callee));
        let admitted = |vertex| gates.admit(vertex);
        let wave = Wave::new(product, callees, graph.vertex_count(), admitted, meter)?;
        let masks = Masks::new(gates, &wave.columns);
        let returns = Returns::new(product, &wave, &masks, meter)?;
        let cost = meter.spent() - start;

        let (mut grown, mut new, mut old) = (Vec::new(), 0, 0);
        for (index, site) in product.sites.iter().enumerate() {
            if returns.len(index) > site.returns {
                grown.push(site.node);
                new += u64::from(returns.len(index) - site.returns);
                old += u64::from(site.returns);
            }
        }
        if grown.is_empty() {
            return Ok(true);
        }
        if new * FEW + old / 4 <= cost {
            let trickle = Trickle::new(graph, product, log, wave, masks);
            return trickle.run(&returns, PATIENCE * cost, meter);
        }
        // A log goes on naming the old hubs.
        if log.0.is_none() {
            product.forget_hubs();
        }
        returns.install(product, &wave, meter)?;
        for caller in grown {
            let target = product.summary(caller);
            log.record(Discovery { caller, target });
        }
        product.expand(graph, meter)?;
        Ok(false)
    }

    pub fn bytes(&self) -> usize {
        let log = self.log.0.as_ref().map_or(0, bytes_of);
        self.product.bytes() + self.gates.bytes() + bytes_of(&self.callees.nodes) + log
    }
}
