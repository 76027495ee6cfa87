//! Carrying a few new returns on from a wave, one word at a time.
//!
//! A wave costs the whole product however little has changed, and `a^n b^n` changes one pair in each
//! of very many rounds. Here only what is new moves, and the wave's rows are copied when touched.

use std::collections::VecDeque;

use super::gates::Masks;
use super::log::{Discovery, Log};
use super::meter::Meter;
use super::product::Product;
use super::returns::Returns;
use super::wave::Wave;
use crate::base::Result;
use crate::bits::{Components, Ones, Row, Rows, narrow};
use crate::graph::Graph;

const NONE: u32 = u32::MAX;

/// A component of the wave, or a node that the wave did not reach.
#[derive(Clone, Copy)]
struct Cell {
    /// Its place in `rows`, once it has been touched.
    row: u32,
    /// The heads of two lists: the cells that lead to it, and the sites that call it.
    predecessors: u32,
    callers: u32,
}

impl Cell {
    const NEW: Cell = Cell {
        row: NONE,
        predecessors: NONE,
        callers: NONE,
    };
}

/// Linked lists in one vector.
#[derive(Default)]
struct Links(Vec<(u32, u32)>);

impl Links {
    #[inline]
    fn push(&mut self, head: &mut u32, item: u32) {
        let next = std::mem::replace(head, self.0.len() as u32);
        self.0.push((item, next));
    }

    /// The item at a cursor, which moves on.
    #[inline]
    fn next(&self, cursor: &mut u32) -> Option<u32> {
        let &(item, next) = self.0.get(*cursor as usize)?;
        *cursor = next;
        Some(item)
    }
}

pub(super) struct Trickle<'a> {
    graph: &'a Graph,
    product: &'a mut Product,
    log: &'a mut Log,
    /// Its `components.of` gives the cell of each node.
    wave: Wave,
    masks: Masks<'a>,
    cells: Vec<Cell>,
    rows: Vec<Row>,
    arena: Rows,
    links: Links,
    /// For each node that calls, the head of the list of its returns that no hub has yet.
    added: Vec<u32>,
    /// The sites before this one are among the callers of their callee.
    watched: usize,
    /// Nodes that have a cell, but are not yet joined to their successors.
    unjoined: Vec<u32>,
    /// Words that are due to be added to the row of a cell.
    offers: VecDeque<(u32, u32, u64)>,
    scratch: Vec<(u32, u64)>,
    work: usize,
}

impl<'a> Trickle<'a> {
    pub fn new(
        graph: &'a Graph,
        product: &'a mut Product,
        log: &'a mut Log,
        wave: Wave,
        masks: Masks<'a>,
    ) -> Self {
        let (mut cells, mut links) = (vec![Cell::NEW; wave.rows.len()], Links::default());
        let Components { of, members } = &wave.components;
        let mut latest = vec![NONE; cells.len()];
        for (cell, members) in (0..).zip(members.iter()) {
            latest[cell as usize] = cell;
            for &next in members.iter().flat_map(|&node| product.successors(node)) {
                let next = of[next as usize] as usize;
                if std::mem::replace(&mut latest[next], cell) != cell {
                    links.push(&mut cells[next].predecessors, cell);
                }
            }
        }
        for (index, site) in (0..).zip(&product.sites) {
            links.push(&mut cells[of[site.callee as usize] as usize].callers, index);
        }
        Trickle {
            added: vec![NONE; product.node_count()],
            watched: product.sites.len(),
            graph,
            product,
            log,
            wave,
            masks,
            cells,
            links,
            rows: Vec::new(),
            arena: Rows::default(),
            unjoined: Vec::new(),
            offers: VecDeque::new(),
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
            if let Some(node) = self.unjoined.pop() {
                self.join(node);
            } else if self.watched < self.product.sites.len() {
                self.watch(meter)?;
            } else if let Some((cell, index, bits)) = self.offers.pop_front() {
                self.accept(cell, index, bits, meter)?;
            } else {
                finished = true;
            }
            meter.spend(1 + std::mem::take(&mut self.work))?;
            narrow(self.links.0.len(), "states of a path search")?;
        }
        self.extend_summaries()?;
        Ok(finished)
    }

    /// Adds the returns that the wave found and the summaries lack.
    fn add_missing(&mut self, returns: &Returns, meter: &mut Meter) -> Result<()> {
        let mut known_to = vec![NONE; self.wave.columns.vertices.len()];
        let mut pending = Vec::new();
        for index in 0..self.watched {
            let site = self.product.sites[index];
            if returns.len(index) == site.returns {
                continue;
            }
            pending.push(self.product.summary(site.node));
            while let Some(node) = pending.pop() {
                match self.product.position(node) {
                    None => pending.extend(self.product.successors(node)),
                    Some((_, vertex)) => {
                        let (column, _) = self.wave.columns.number(vertex);
                        known_to[column as usize] = site.node;
                    }
                }
            }
            for column in returns.columns(index) {
                if known_to[column as usize] != site.node {
                    self.add_return(index, column, meter)?;
                }
            }
            meter.spend(site.returns as usize / 4 + std::mem::take(&mut self.work))?;
        }
        Ok(())
    }

    fn add_return(&mut self, site: usize, column: u32, meter: &mut Meter) -> Result<()> {
        let site = &mut self.product.sites[site];
        site.returns += 1;
        let (caller, state) = (site.node, site.returns_to);
        let vertex = self.wave.columns.vertices[column as usize];
        let target = self.product.node(state, vertex);
        self.product.expand(self.graph, meter)?;
        let nodes = self.product.node_count();
        self.added.resize(nodes, NONE);
        (self.wave.components.of).resize(nodes, Components::UNREACHED);

        self.links.push(&mut self.added[caller as usize], target);
        self.log.record(Discovery { caller, target });
        self.work += 1;
        // If no callee reaches the caller, its row is of no use yet.
        match self.wave.components.of[caller as usize] {
            Components::UNREACHED => {}
            cell => self.link(cell, target),
        }
        Ok(())
    }

    fn cell(&mut self, node: u32) -> u32 {
        let cell = &mut self.wave.components.of[node as usize];
        if *cell == Components::UNREACHED {
            *cell = self.cells.len() as u32;
            self.cells.push(Cell::NEW);
            self.unjoined.push(node);
        }
        *cell
    }

    /// The place of a cell's row in `rows`.
    #[inline]
    fn row(&mut self, cell: u32) -> usize {
        if self.cells[cell as usize].row == NONE {
            self.cells[cell as usize].row = self.rows.len() as u32;
            let mut row = Row::default();
            if let Some(&set) = self.wave.rows.get(cell as usize) {
                self.wave.sets.view(set).for_each_word(|index, bits| {
                    self.arena.set_bits(&mut row, index, bits);
                    self.work += 1;
                });
            }
            self.rows.push(row);
        }
        self.cells[cell as usize].row as usize
    }

    /// The words of a cell's row, in a vector to be put back in `scratch`.
    fn words(&mut self, cell: u32) -> Vec<(u32, u64)> {
        let (row, mut words) = (self.row(cell), std::mem::take(&mut self.scratch));
        words.clear();
        words.extend(self.arena.words(&self.rows[row]));
        self.work += words.len();
        words
    }

    #[inline]
    fn offer(&mut self, cell: u32, index: u32, bits: u64) {
        let row = self.row(cell);
        let new = bits & !self.arena.word(&self.rows[row], index);
        self.offers.extend((new != 0).then_some((cell, index, new)));
    }

    fn link(&mut self, cell: u32, successor: u32) {
        let next = self.cell(successor);
        self.work += 1;
        if next != cell {
            (self.links).push(&mut self.cells[next as usize].predecessors, cell);
            let words = self.words(next);
            (words.iter()).for_each(|&(index, bits)| self.offer(cell, index, bits));
            self.scratch = words;
        }
    }

    fn join(&mut self, node: u32) {
        let cell = self.cell(node);
        if let Some(vertex) = self.product.accepted(node)
            && self.masks.admit(vertex)
        {
            let (column, is_new) = self.wave.columns.number(vertex);
            if is_new {
                self.masks.add(column, vertex);
            }
            self.offer(cell, column / 64, 1 << (column % 64));
        }
        for at in 0..self.product.successors(node).len() {
            self.link(cell, self.product.successors(node)[at]);
        }
        let mut added = self.added[node as usize];
        while let Some(target) = self.links.next(&mut added) {
            self.link(cell, target);
        }
    }

    fn watch(&mut self, meter: &mut Meter) -> Result<()> {
        let site = self.watched;
        self.watched += 1;
        let callee = self.cell(self.product.sites[site].callee);
        (self.links).push(&mut self.cells[callee as usize].callers, site as u32);
        let words = self.words(callee);
        for &(index, bits) in &words {
            self.deliver(site, index, bits, meter)?;
        }
        self.scratch = words;
        Ok(())
    }

    /// A row grows only here, so each caller hears of each column exactly once.
    fn accept(&mut self, cell: u32, index: u32, bits: u64, meter: &mut Meter) -> Result<()> {
        let row = self.row(cell);
        let new = self.arena.set_bits(&mut self.rows[row], index, bits);
        if new == 0 {
            return Ok(());
        }
        let mut lists = self.cells[cell as usize];
        while let Some(predecessor) = self.links.next(&mut lists.predecessors) {
            self.offer(predecessor, index, new);
            self.work += 1;
        }
        while let Some(site) = self.links.next(&mut lists.callers) {
            self.deliver(site as usize, index, new, meter)?;
            self.work += 1;
        }
        Ok(())
    }

    fn deliver(&mut self, site: usize, index: u32, bits: u64, meter: &mut Meter) -> Result<()> {
        let state = self.product.sites[site].returns_to;
        Ones::new(index, self.masks.filter(state, index, bits))
            .try_for_each(|column| self.add_return(site, column, meter))
    }

    fn extend_summaries(&mut self) -> Result<()> {
        let mut targets = Vec::new();
        for (caller, mut added) in (0..).zip(self.added.iter().copied()) {
            if added != NONE {
                let known = self.product.summary(caller);
                targets.clear();
                targets.extend((known != Product::NOWHERE).then_some(known));
                targets.extend(std::iter::from_fn(|| self.links.next(&mut added)));
                let summary = self.product.hub(&targets)?;
                self.product.set_summary(caller, summary);
            }
        }
        Ok(())
    }
}
