//! All pairs of any language, kept up change by change.
//!
//! For each state of the product it holds the vertices at which that state's automaton can have been
//! entered. Only new bits are propagated, a word at a time, and the log of them is at once the
//! worklist, the undo trail and the answer to "what is new".

use super::{Index, Mirror};
use crate::base::{Budget, Result};
use crate::bits::{Id, IdVec, Map, MaybeId, Ones, Row, Rows, bytes_of, id, narrow};
use crate::grammar::Letter;
use crate::graph::{Change, Graph, Vertex};
use crate::path::automata::{Automaton, ESystem, Language, Move, Symbol};

id! { struct CellId }
/// Two further "states" of each automaton. At a vertex, `STARTS` holds the sources of the accepted
/// paths that end there, and `ENDS` the targets of those that start there.
const STARTS: u32 = u32::MAX;
const ENDS: u32 = u32::MAX - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct ProductPlace {
    letter: Letter,
    state: u32,
    vertex: Vertex,
}

#[derive(Clone, Copy, Debug)]
struct ProductCell {
    place: ProductPlace,
    row: Row,
    /// The previous cell at the same vertex.
    sibling: MaybeId<CellId>,
}

/// Bits that a cell gained in one word.
#[derive(Clone, Copy, Debug)]
struct ProductGain {
    cell: CellId,
    index: u32,
    bits: u64,
}

#[derive(Debug, Default)]
struct CellTable {
    rows: Rows,
    cells: IdVec<CellId, ProductCell>,
    cell_at: Map<ProductPlace, CellId>,
    /// The latest cell at each vertex.
    latest: Vec<MaybeId<CellId>>,
    gains: Vec<ProductGain>,
    copied: Vec<(u32, u64)>,
}

impl CellTable {
    #[inline]
    fn row(&self, place: ProductPlace) -> Row {
        self.cell_at
            .get(&place)
            .map_or_else(Row::default, |&cell| self.cells[cell].row)
    }

    #[inline]
    fn add(&mut self, place: ProductPlace, index: u32, bits: u64) {
        let cell = *self.cell_at.entry(place).or_insert_with(|| {
            let cell = self.cells.next_id();
            let sibling = std::mem::replace(&mut self.latest[place.vertex.index()], cell.into());
            self.cells.push(ProductCell {
                place,
                row: Row::default(),
                sibling,
            });
            cell
        });
        let bits = self.rows.set_bits(&mut self.cells[cell].row, index, bits);
        if bits != 0 {
            self.gains.push(ProductGain { cell, index, bits });
        }
    }

    /// Calls `visit` for each word of a row, which may move in its arena meanwhile.
    #[inline]
    fn for_each_word(&mut self, row: Row, mut visit: impl FnMut(&mut Self, u32, u64)) {
        self.copied.clear();
        self.copied.extend(self.rows.words(&row));
        for at in 0..self.copied.len() {
            let (index, bits) = self.copied[at];
            visit(self, index, bits);
        }
    }

    /// Moves everything that waits at `from` for `symbol` on to `to`, and returns the work done.
    fn cross(&mut self, system: &ESystem, from: Vertex, symbol: Symbol, to: Vertex) -> u64 {
        let (mut cell, mut work) = (self.latest[from.index()], 0);
        while let Some(own) = cell.get() {
            let ProductCell { place, sibling, .. } = self.cells[own];
            if place.state < ENDS {
                let automaton = system.automaton(place.letter);
                let moves = if symbol.is_call() {
                    automaton.calls(place.state)
                } else {
                    automaton.edges(place.state)
                };
                for step in Move::reading(moves, symbol) {
                    let target = ProductPlace {
                        state: step.to,
                        vertex: to,
                        ..place
                    };
                    let row = self.cells[own].row;
                    self.for_each_word(row, |table, index, bits| table.add(target, index, bits));
                }
            }
            (cell, work) = (sibling, work + 1);
        }
        work
    }

    fn truncate(&mut self, gains: usize) {
        for ProductGain { cell, index, bits } in self.gains.drain(gains..).rev() {
            let ProductCell {
                place,
                row,
                sibling,
            } = &mut self.cells[cell];
            self.rows.clear_bits(row, index, bits);
            // A cell is made for its first gain, so an emptied one is the latest.
            if row.is_empty() {
                self.latest[place.vertex.index()] = *sibling;
                self.cell_at.remove(place);
                self.cells.pop();
            }
        }
    }
}

#[derive(Debug)]
pub(crate) struct ProductIndex {
    language: Language,
    letters: Vec<Letter>,
    /// The graph as far as it has been followed, so that no answer rests on a later edge.
    mirror: Mirror,
    table: CellTable,
    /// For each change, the number of gains before it.
    gains_before: Vec<usize>,
}

impl ProductIndex {
    pub fn new(language: &Language) -> Self {
        ProductIndex {
            language: language.clone(),
            letters: language.entered_letters(),
            mirror: Mirror::default(),
            table: CellTable::default(),
            gains_before: Vec::new(),
        }
    }

    fn answers(&self, state: u32, vertex: Vertex) -> Row {
        self.table.row(ProductPlace {
            letter: self.language.letter(),
            state,
            vertex,
        })
    }

    #[inline]
    pub fn holds(&self, from: Vertex, to: Vertex) -> bool {
        self.table.rows.contains(&self.answers(STARTS, to), from.0)
    }

    /// The words of the sources, each with its index.
    pub fn sources(&self, to: Vertex) -> impl Iterator<Item = (u32, u64)> + '_ {
        self.table.rows.words(&self.answers(STARTS, to))
    }

    /// As `sources`, but kept for recursive automata only.
    pub fn targets(&self, from: Vertex) -> impl Iterator<Item = (u32, u64)> + '_ {
        self.table.rows.words(&self.answers(ENDS, from))
    }

    /// Visits each state that a path is in at `vertex`: the letter of its automaton, the state, and
    /// a word of the vertices at which that automaton was entered, with the word's index.
    pub fn states_at(&self, vertex: Vertex, mut visit: impl FnMut(Letter, u32, u32, u64)) {
        let mut next = self.table.latest[vertex.index()];
        while let Some(cell) = next.get().map(|next| &self.table.cells[next]) {
            if cell.place.state < ENDS {
                for (index, bits) in self.table.rows.words(&cell.row) {
                    visit(cell.place.letter, cell.place.state, index, bits);
                }
            }
            next = cell.sibling;
        }
    }

    /// Visits the pairs that the changes from `position` on have joined.
    pub fn pairs_since(
        &self,
        position: usize,
        mut visit: impl FnMut(Vertex, Vertex) -> Result<()>,
    ) -> Result<()> {
        let Some(&first) = self.gains_before.get(position) else {
            return Ok(());
        };
        for gain in &self.table.gains[first..] {
            let place = self.table.cells[gain.cell].place;
            if place.state == STARTS && place.letter == self.language.letter() {
                Ones::new(gain.index, gain.bits)
                    .try_for_each(|from| visit(Vertex(from), place.vertex))?;
            }
        }
        Ok(())
    }

    fn propagate(&mut self, mut next: usize, budget: &mut Budget) -> Result<()> {
        let ProductIndex {
            language,
            mirror: Mirror { graph, .. },
            table,
            ..
        } = self;
        let (system, recursive) = (language.system(), !language.automaton().is_finite());
        while let Some(&gain) = table.gains.get(next) {
            next += 1;
            narrow(table.cells.len(), "states of a path index")?;
            let place = table.cells[gain.cell].place;
            let mut work = 1;
            if place.state < ENDS {
                work += advance(table, graph, system.automaton(place.letter), place, gain);
            } else if place.state == STARTS && recursive {
                let end = place.vertex.0;
                for source in Ones::new(gain.index, gain.bits).map(Vertex) {
                    table.add(
                        ProductPlace {
                            state: ENDS,
                            vertex: source,
                            ..place
                        },
                        end / 64,
                        1 << (end % 64),
                    );
                    work += table.cross(system, source, Symbol::call(place.letter), place.vertex);
                }
            }
            budget.spend(work)?;
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        let CellTable {
            rows,
            cells,
            cell_at,
            latest,
            gains,
            ..
        } = &self.table;
        let lists =
            cells.bytes() + bytes_of(latest) + bytes_of(gains) + bytes_of(&self.gains_before);
        lists + rows.bytes() + cell_at.allocation_size() + self.mirror.bytes()
    }
}

/// Sends a gain along every transition that leaves its place, and returns the work done.
#[inline]
fn advance(
    table: &mut CellTable,
    graph: &Graph,
    automaton: &Automaton,
    place: ProductPlace,
    gain: ProductGain,
) -> u64 {
    let mut work = 0;
    let mut send = |table: &mut CellTable, state: u32, vertex: u32| {
        table.add(
            ProductPlace {
                state,
                vertex: Vertex(vertex),
                ..place
            },
            gain.index,
            gain.bits,
        );
        work += 1;
    };
    if automaton.is_accepting(place.state as usize) {
        send(table, STARTS, place.vertex.0);
    }
    Move::join(
        automaton.edges(place.state),
        graph.adjacent(place.vertex),
        |step, row| {
            graph
                .rows()
                .members(row)
                .for_each(|vertex| send(table, step.to, vertex));
        },
    );
    for step in automaton.calls(place.state) {
        let ends = table.row(ProductPlace {
            letter: step.symbol.letter(),
            state: ENDS,
            ..place
        });
        table.for_each_word(ends, |table, index, bits| {
            Ones::new(index, bits).for_each(|vertex| send(table, step.to, vertex));
        });
    }
    work
}

impl Index for ProductIndex {
    fn push(&mut self, position: usize, change: Change, budget: &mut Budget) -> Result<()> {
        let first = self.table.gains.len();
        if position == self.gains_before.len() {
            self.gains_before.push(first);
        }
        self.mirror.push(position, change, budget)?;
        match change {
            Change::AddVertex => {
                let vertex = Vertex::at(self.table.latest.len());
                self.table.latest.push(MaybeId::NONE);
                for &letter in &self.letters {
                    self.table.add(
                        ProductPlace {
                            letter,
                            state: 0,
                            vertex,
                        },
                        vertex.0 / 64,
                        1 << (vertex.0 % 64),
                    );
                }
            }
            Change::AddEdge(edge) => {
                for (from, letter, to) in edge.both_ways() {
                    self.table
                        .cross(self.language.system(), from, Symbol::edge(letter), to);
                }
            }
            Change::RemoveEdge(_) => {}
        }
        self.propagate(first, budget)
    }

    fn truncate(&mut self, position: usize) {
        let Some(&gains) = self.gains_before.get(position) else {
            return;
        };
        self.gains_before.truncate(position);
        self.table.truncate(gains);
        self.mirror.truncate(position);
        self.table.latest.truncate(self.mirror.graph.vertex_count());
    }
}
