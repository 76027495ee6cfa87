//! Semi-naive propagation of a few new returns, one word of a row at a time.
//!
//! A wave costs the whole product however little has changed, and on a path that spells `a^n b^n` one
//! pair changes in each of `n` rounds. Here only what is new moves. It starts from a wave's components
//! and rows, and copies a row when it first touches it. New cycles are not collapsed.

use std::collections::VecDeque;

use super::lookahead::Masks;
use super::node_index::NodeId;
use super::product::{COUNTED, Discovery, Product, SiteId};
use super::returns::Returns;
use super::wave::Wave;
use crate::base::Result;
use crate::bits::{Chain, Chains, Components, Id, IdVec, MaybeId, Row, Rows, bytes_of, id, narrow};
use crate::graph::Graph;
use crate::path::closure::columns::{Column, Columns, Word};
use crate::path::closure::meter::{Meter, Table};
use crate::path::closure::sets::{SetId, Sets};

id! {
    /// A component of the wave, or a single node that the wave did not reach.
    struct ComponentId
}

id! {
    /// A row that can grow.
    struct RowId
}

#[derive(Clone, Copy, Default)]
struct Component {
    /// None until it is touched.
    row: MaybeId<RowId>,
    /// The components with an edge to it.
    predecessors: Chain,
    /// The sites whose callee is in it.
    callers: Chain,
}

/// Columns that are due to be added to a row.
#[derive(Clone, Copy)]
struct Delta {
    component: ComponentId,
    word: Word,
}

pub(super) struct Worklist<'a> {
    graph: &'a Graph,
    product: &'a mut Product,
    masks: Masks<'a>,
    columns: Columns,
    /// By component: the row that the wave gave it, in `sets`.
    first_rows: Vec<SetId>,
    sets: Sets,
    rows: IdVec<RowId, Row>,
    arena: Rows,
    /// None for a node that no callee reaches, whose row is of no use yet.
    component_of: IdVec<NodeId, MaybeId<ComponentId>>,
    components: IdVec<ComponentId, Component>,
    predecessors: Chains<ComponentId>,
    callers: Chains<SiteId>,
    /// For each node that calls, the returns that its summary lacks, in `returns`.
    new_returns: IdVec<NodeId, Chain>,
    returns: Chains<NodeId>,
    /// The sites before this one are among the callers of their callee.
    subscribed: usize,
    /// Nodes that have a component, but are not yet linked to their successors.
    unlinked: Vec<NodeId>,
    deltas: VecDeque<Delta>,
    scratch: Vec<Word>,
    /// Units that are not yet spent.
    work: usize,
}

impl<'a> Worklist<'a> {
    pub fn new(graph: &'a Graph, product: &'a mut Product, wave: Wave, masks: Masks<'a>) -> Self {
        let Components { of, members } = wave.components;
        let mut components: IdVec<ComponentId, _> =
            vec![Component::default(); members.len()].into();
        let mut predecessors = Chains::default();
        // The last predecessor that each was given, which keeps an edge from being listed twice.
        let mut latest: IdVec<ComponentId, _> = vec![MaybeId::NONE; members.len()].into();
        for (component, members) in components.ids().zip(members.iter()) {
            latest[component] = component.into();
            for next in members.iter().flat_map(|&node| product.successors(node)) {
                let next = ComponentId(of[next.index()]);
                if latest[next] != component.into() {
                    latest[next] = component.into();
                    predecessors.push(&mut components[next].predecessors, component);
                }
            }
        }
        let mut callers = Chains::default();
        for site in product.sites.ids() {
            let callee = ComponentId(of[product.sites[site].callee.index()]);
            callers.push(&mut components[callee].callers, site);
        }
        let reached = |number| match number {
            Components::UNREACHED => MaybeId::NONE,
            _ => ComponentId(number).into(),
        };
        Worklist {
            component_of: of.into_iter().map(reached).collect::<Vec<_>>().into(),
            new_returns: vec![Chain::default(); product.node_count()].into(),
            subscribed: product.sites.len(),
            graph,
            product,
            masks,
            columns: wave.columns,
            first_rows: wave.rows,
            sets: wave.sets,
            rows: IdVec::default(),
            arena: Rows::default(),
            components,
            predecessors,
            callers,
            returns: Chains::default(),
            unlinked: Vec::new(),
            deltas: VecDeque::new(),
            scratch: Vec::new(),
            work: 0,
        }
    }

    /// Adds the new `returns`, then their consequences for about `allowance` units of work. It tells
    /// whether that was all of them.
    pub fn run(mut self, returns: &Returns, allowance: u64, meter: &mut Meter) -> Result<bool> {
        self.add_missing(returns, meter)?;
        let stop_at = meter.spent().saturating_add(allowance);
        let mut finished = false;
        while !finished && meter.spent() < stop_at {
            if let Some(node) = self.unlinked.pop() {
                self.link_successors(node);
            } else if self.subscribed < self.product.sites.len() {
                self.subscribe(meter)?;
            } else if let Some(delta) = self.deltas.pop_front() {
                self.propagate(delta, meter)?;
            } else {
                finished = true;
            }
            meter.spend(1 + std::mem::take(&mut self.work))?;
            meter.weigh(Table::Scratch, || self.bytes())?;
            meter.weigh(Table::Product, || self.product.bytes())?;
            narrow(self.predecessors.len() + self.returns.len(), COUNTED)?;
        }
        self.extend_summaries()?;
        Ok(finished)
    }

    /// Adds the returns that the wave found and the summaries lack.
    fn add_missing(&mut self, returns: &Returns, meter: &mut Meter) -> Result<()> {
        let mut known_to: IdVec<Column, _> = vec![MaybeId::NONE; self.columns.len()].into();
        let mut pending = Vec::new();
        for id in self.product.sites.ids() {
            let site = self.product.sites[id];
            if returns.len(id) == site.return_count {
                continue;
            }
            pending.push(self.product.summary(site.node));
            while let Some(node) = pending.pop() {
                match self.product.position(node) {
                    None => pending.extend(self.product.successors(node)),
                    Some((_, vertex)) => {
                        if let Some(column) = self.columns.of(vertex) {
                            known_to[column] = id.into();
                        }
                    }
                }
            }
            for column in returns.columns(id) {
                if known_to[column] != id.into() {
                    self.add_return(id, column, meter)?;
                }
            }
            debug_assert_eq!(self.product.sites[id].return_count, returns.len(id));
            meter.spend(site.return_count as usize / 4 + std::mem::take(&mut self.work))?;
        }
        Ok(())
    }

    fn add_return(&mut self, site: SiteId, column: Column, meter: &mut Meter) -> Result<()> {
        let site = &mut self.product.sites[site];
        site.return_count += 1;
        let caller = site.node;
        let state = site.returns_to;
        let target = self.product.node(state, self.columns.vertices[column]);
        if target.index() >= self.component_of.len() {
            self.product.expand(self.graph, meter)?;
            let count = self.product.node_count();
            self.new_returns.raw().resize(count, Chain::default());
            self.component_of.raw().resize(count, MaybeId::NONE);
        }
        self.returns.push(&mut self.new_returns[caller], target);
        self.product.record(Discovery { caller, target });
        self.work += 1;
        if let Some(component) = self.component_of[caller].get() {
            self.link(component, target);
        }
        Ok(())
    }

    /// The component of a node, which gets one of its own if it has none.
    #[inline]
    fn component(&mut self, node: NodeId) -> ComponentId {
        self.component_of[node].get().unwrap_or_else(|| {
            let component = self.components.push(Component::default());
            self.component_of[node] = component.into();
            self.unlinked.push(node);
            component
        })
    }

    #[inline]
    fn row(&mut self, component: ComponentId) -> RowId {
        match self.components[component].row.get() {
            Some(row) => row,
            None => self.copy_first_row(component),
        }
    }

    fn copy_first_row(&mut self, component: ComponentId) -> RowId {
        let mut row = Row::default();
        if let Some(&set) = self.first_rows.get(component.index()) {
            self.sets.view(set).for_each_word(|word| {
                self.arena.set_bits(&mut row, word.index, word.bits);
                self.work += 1;
            });
        }
        let row = self.rows.push(row);
        self.components[component].row = row.into();
        row
    }

    /// The words of a component's row, in a vector to be put back in `scratch`.
    #[inline]
    fn words(&mut self, component: ComponentId) -> Vec<Word> {
        let row = self.row(component);
        let mut words = std::mem::take(&mut self.scratch);
        words.clear();
        for (index, bits) in self.arena.words(&self.rows[row]) {
            words.push(Word { index, bits });
        }
        self.work += words.len();
        words
    }

    /// Queues the part of a word that a row lacks.
    #[inline]
    fn offer(&mut self, component: ComponentId, word: Word) {
        let row = self.row(component);
        let word = word.masked(!self.arena.word(&self.rows[row], word.index));
        if word.bits != 0 {
            self.deltas.push_back(Delta { component, word });
        }
    }

    /// Lets the successor's row flow into the component's, now and whenever it grows.
    fn link(&mut self, component: ComponentId, successor: NodeId) {
        let next = self.component(successor);
        self.work += 1;
        if next != component {
            self.predecessors
                .push(&mut self.components[next].predecessors, component);
            let words = self.words(next);
            words.iter().for_each(|&word| self.offer(component, word));
            self.scratch = words;
        }
    }

    fn link_successors(&mut self, node: NodeId) {
        let component = self.component(node);
        if let Some(vertex) = self.product.accepted(node)
            && self.masks.lookaheads.admit(vertex)
        {
            let column = self.columns.of(vertex).unwrap_or_else(|| {
                let column = self.columns.add(vertex);
                self.masks.add(column, vertex);
                column
            });
            self.offer(component, Word::of(column));
        }
        for at in 0..self.product.successors(node).len() {
            self.link(component, self.product.successors(node)[at]);
        }
        let mut new_returns = self.new_returns[node];
        while let Some(target) = self.returns.next(&mut new_returns) {
            self.link(component, target);
        }
    }

    /// Gives the next new site the returns of its callee's row, now and whenever that grows.
    fn subscribe(&mut self, meter: &mut Meter) -> Result<()> {
        let site = SiteId::at(self.subscribed);
        self.subscribed += 1;
        let callee = self.component(self.product.sites[site].callee);
        self.callers
            .push(&mut self.components[callee].callers, site);
        let words = self.words(callee);
        for &word in &words {
            self.add_returns(site, word, meter)?;
        }
        self.scratch = words;
        Ok(())
    }

    /// A row grows only here, so each caller hears of each column exactly once.
    #[inline]
    fn propagate(&mut self, Delta { component, word }: Delta, meter: &mut Meter) -> Result<()> {
        let row = self.row(component);
        let new = word.masked(
            self.arena
                .set_bits(&mut self.rows[row], word.index, word.bits),
        );
        if new.bits == 0 {
            return Ok(());
        }
        let mut lists = self.components[component];
        while let Some(predecessor) = self.predecessors.next(&mut lists.predecessors) {
            self.offer(predecessor, new);
            self.work += 1;
        }
        while let Some(site) = self.callers.next(&mut lists.callers) {
            self.add_returns(site, new, meter)?;
            self.work += 1;
        }
        Ok(())
    }

    #[inline]
    fn add_returns(&mut self, site: SiteId, word: Word, meter: &mut Meter) -> Result<()> {
        let useful = self.masks.filter(self.product.sites[site].returns_to, word);
        useful
            .columns()
            .try_for_each(|column| self.add_return(site, column, meter))
    }

    /// Leaves the new returns in the product.
    fn extend_summaries(&mut self) -> Result<()> {
        let mut targets = Vec::new();
        for site in self.product.sites.ids() {
            let caller = self.product.sites[site].node;
            let mut new_returns = self.new_returns[caller];
            if new_returns.is_empty() {
                continue;
            }
            let known = self.product.summary(caller);
            targets.clear();
            targets.extend((known != Product::NOWHERE).then_some(known));
            targets.extend(std::iter::from_fn(|| self.returns.next(&mut new_returns)));
            let summary = self.product.fan_out(&targets)?;
            self.product.set_summary(caller, summary);
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        let rows = self.rows.bytes() + self.arena.bytes();
        let lists = self.predecessors.bytes() + self.callers.bytes() + self.returns.bytes();
        let queues = self.deltas.capacity() * size_of::<Delta>() + bytes_of(&self.unlinked);
        rows + lists + queues + self.components.bytes() + self.new_returns.bytes()
    }
}
