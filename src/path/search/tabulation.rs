//! Search from given sources in a recursive automaton.
//!
//! An automaton is entered at most once at each vertex, and the vertices where that entry can end are
//! tabulated for all its callers. The table is kept while the graph stays as it is.

use super::forget;
use crate::base::{Budget, Result};
use crate::bits::{Id, IdVec, Map, MaybeId, heap_bytes, id, narrow};
use crate::grammar::Letter;
use crate::graph::{Bookmark, Graph, Vertex};
use crate::path::automata::{ESystem, Language, Move, Symbol};
use crate::path::witness::{Dag, DagNode, Parser, Piece};

id! { struct EntryId }
id! { pub(crate) struct ItemId }
id! { struct LinkId }

/// In `Tabulation::known`, the state that stands for "any accepting one".
const ACCEPTED: u32 = u32::MAX;

/// One automaton, entered at one vertex.
#[derive(Clone, Copy, Debug)]
struct AutomatonEntry {
    letter: Letter,
    source: Vertex,
    /// The heads of two lists in `links`: accepted items, and the items that wait for them.
    results: MaybeId<LinkId>,
    callers: MaybeId<LinkId>,
}

/// A state and vertex that an entry reaches.
#[derive(Clone, Copy, Debug)]
struct Item {
    entry: EntryId,
    state: u32,
    vertex: Vertex,
    previous: MaybeId<ItemId>,
    /// The symbol read since `previous`. For a call, the callee's result is found from the two vertices.
    symbol: Symbol,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    item: ItemId,
    /// For a caller, the state to return to.
    state: u32,
    next: MaybeId<LinkId>,
}

/// How a query with an allowance of work ended.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tabulated<T> {
    Done(T),
    /// It passed the allowance, or the budget's memory limit.
    TooHeavy,
}

#[derive(Debug, Default)]
pub(crate) struct Tabulation {
    table_of: Option<(ESystem, Bookmark)>,
    entries: IdVec<EntryId, AutomatonEntry>,
    entry_at: Map<(Letter, Vertex), EntryId>,
    items: IdVec<ItemId, Item>,
    /// Items by entry, state and vertex.
    known: Map<(EntryId, u32, Vertex), ItemId>,
    links: IdVec<LinkId, Link>,
    /// The items before this one have been followed.
    followed: usize,
    /// Scratch for witnesses: the node of each accepted item that one needs.
    nodes: Map<ItemId, DagNode>,
    needed: Vec<ItemId>,
}

impl Tabulation {
    /// The accepted item for a path from `from` to `to`, if there is one. It stops at the first.
    pub fn find(
        &mut self,
        graph: &Graph,
        language: &Language,
        [from, to]: [Vertex; 2],
        allowance: u64,
        budget: &mut Budget,
    ) -> Result<Tabulated<Option<ItemId>>> {
        self.prepare(graph, language.system());
        let (entry, start) = (self.enter(language.letter(), from), budget.spent());
        while budget.spent() - start <= allowance && self.fits(budget) {
            let found = self.known.get(&(entry, ACCEPTED, to)).copied();
            if found.is_some() || !self.follow_next(graph, language.system(), budget)? {
                return Ok(Tabulated::Done(found));
            }
        }
        Ok(self.give_up(budget))
    }

    /// Appends the vertices that any of `sources` reaches to `out`, in order.
    pub fn image(
        &mut self,
        graph: &Graph,
        language: &Language,
        sources: &[Vertex],
        out: &mut Vec<Vertex>,
        allowance: u64,
        budget: &mut Budget,
    ) -> Result<Tabulated<()>> {
        self.prepare(graph, language.system());
        let Some((&first, others)) = sources.split_first() else {
            return Ok(Tabulated::Done(()));
        };
        // Several sources share one entry, which nothing else can call.
        let entry = match others {
            [] => self.enter(language.letter(), first),
            _ => self.open(language.letter(), first),
        };
        others.iter().for_each(|&source| self.start(entry, source));
        let spent = budget.spent();
        while self.follow_next(graph, language.system(), budget)? {
            if budget.spent() - spent > allowance || !self.fits(budget) {
                return Ok(self.give_up(budget));
            }
        }
        let start = out.len();
        let mut link = self.entries[entry].results;
        while let Some(result) = link.get().map(|link| &self.links[link]) {
            out.push(self.items[result.item].vertex);
            link = result.next;
        }
        out[start..].sort_unstable();
        Ok(Tabulated::Done(()))
    }

    #[inline]
    fn fits(&self, budget: &Budget) -> bool {
        budget.memory_limit() == usize::MAX || self.bytes() <= budget.memory_limit()
    }

    /// Drops the table, so that the next query does not have to finish this one. Under a memory limit
    /// its memory goes too, as a solver needs the room.
    fn give_up<T>(&mut self, budget: &Budget) -> Tabulated<T> {
        self.table_of = None;
        if budget.memory_limit() < usize::MAX {
            *self = Tabulation::default();
        }
        Tabulated::TooHeavy
    }

    fn prepare(&mut self, graph: &Graph, system: &ESystem) {
        let same = |(known, bookmark): &(ESystem, Bookmark)| {
            known.identity() == system.identity() && *bookmark == graph.bookmark()
        };
        if self.table_of.as_ref().is_some_and(same) {
            return;
        }
        self.table_of = Some((system.clone(), graph.bookmark()));
        let keys =
            |item: &Item| [item.state, ACCEPTED].map(|state| (item.entry, state, item.vertex));
        forget(&mut self.known, self.items.iter().flat_map(keys));
        forget(
            &mut self.entry_at,
            self.entries
                .iter()
                .map(|entry| (entry.letter, entry.source)),
        );
        self.entries.clear();
        self.items.clear();
        self.links.clear();
        self.followed = 0;
    }

    fn enter(&mut self, letter: Letter, source: Vertex) -> EntryId {
        let next = self.entries.next_id();
        let entry = *self.entry_at.entry((letter, source)).or_insert(next);
        if entry == next {
            self.open(letter, source);
        }
        entry
    }

    fn open(&mut self, letter: Letter, source: Vertex) -> EntryId {
        let entry = self.entries.next_id();
        self.entries.push(AutomatonEntry {
            letter,
            source,
            results: MaybeId::NONE,
            callers: MaybeId::NONE,
        });
        self.start(entry, source);
        entry
    }

    fn start(&mut self, entry: EntryId, vertex: Vertex) {
        self.add(Item {
            entry,
            state: 0,
            vertex,
            previous: MaybeId::NONE,
            symbol: Symbol::edge(Letter(0)),
        });
    }

    #[inline]
    fn add(&mut self, item: Item) {
        let index = self.items.next_id();
        if self
            .known
            .try_insert((item.entry, item.state, item.vertex), index)
            .is_ok()
        {
            self.items.push(item);
        }
    }

    /// Follows one item, and tells whether there was one. The table is whole when it fails.
    fn follow_next(
        &mut self,
        graph: &Graph,
        system: &ESystem,
        budget: &mut Budget,
    ) -> Result<bool> {
        let Some(&item) = self.items.get(self.followed) else {
            return Ok(false);
        };
        narrow(
            self.items.len().max(self.links.len()),
            "states of a path search",
        )?;
        let index = ItemId::at(self.followed);
        self.followed += 1;
        let letter = self.entries[item.entry].letter;
        let automaton = system.automaton(letter);
        let next = |step: Move, vertex| Item {
            entry: item.entry,
            state: step.to,
            vertex,
            previous: index.into(),
            symbol: step.symbol,
        };
        let mut work = 1;
        if automaton.is_accepting(item.state as usize) {
            work += self.accept(index, letter);
        }
        Move::join(
            automaton.edges(item.state),
            graph.adjacent(item.vertex),
            |step, row| {
                work += row.len() as u64;
                graph
                    .rows()
                    .members(row)
                    .for_each(|vertex| self.add(next(step, Vertex(vertex))));
            },
        );
        for &step in automaton.calls(item.state) {
            let callee = self.enter(step.symbol.letter(), item.vertex);
            let callers = std::mem::replace(
                &mut self.entries[callee].callers,
                self.links.next_id().into(),
            );
            self.links.push(Link {
                item: index,
                state: step.to,
                next: callers,
            });
            let mut link = self.entries[callee].results;
            while let Some(&result) = link.get().map(|link| &self.links[link]) {
                self.add(next(step, self.items[result.item].vertex));
                (link, work) = (result.next, work + 1);
            }
        }
        budget.spend(work).map(|()| true)
    }

    /// Hands a result to the entry's callers if it is new, and returns how many they are.
    fn accept(&mut self, index: ItemId, letter: Letter) -> u64 {
        let Item { entry, vertex, .. } = self.items[index];
        if self
            .known
            .try_insert((entry, ACCEPTED, vertex), index)
            .is_err()
        {
            return 0;
        }
        let entry = &mut self.entries[entry];
        let results = std::mem::replace(&mut entry.results, self.links.next_id().into());
        self.links.push(Link {
            item: index,
            state: ACCEPTED,
            next: results,
        });
        let (mut link, mut count) = (entry.callers, 0);
        while let Some(&Link {
            item: previous,
            state,
            next,
        }) = link.get().map(|link| &self.links[link])
        {
            let entry = self.items[previous].entry;
            self.add(Item {
                entry,
                state,
                vertex,
                previous: previous.into(),
                symbol: Symbol::call(letter),
            });
            (link, count) = (next, count + 1);
        }
        count
    }

    /// The moves that led to an item, last first, each with the accepted item that a call used.
    fn moves_to(&self, index: ItemId) -> impl Iterator<Item = (Item, Option<ItemId>)> + '_ {
        let first = Some(&self.items[index]);
        let chain = std::iter::successors(first, |item| Some(&self.items[item.previous.get()?]));
        chain.map_while(|&item| {
            let from = self.items[item.previous.get()?].vertex;
            let callee = item
                .symbol
                .is_call()
                .then(|| self.entry_at[&(item.symbol.letter(), from)]);
            Some((
                item,
                callee.map(|entry| self.known[&(entry, ACCEPTED, item.vertex)]),
            ))
        })
    }

    /// Fills `dag` with the derivation of an accepted item. Each call's result is derived once.
    pub fn derive(
        &mut self,
        system: &ESystem,
        accepted: ItemId,
        parser: &mut Parser,
        dag: &mut Dag,
        budget: &mut Budget,
    ) -> Result<()> {
        let (mut nodes, mut needed) = (
            std::mem::take(&mut self.nodes),
            std::mem::take(&mut self.needed),
        );
        forget(&mut nodes, needed.iter().copied());
        needed.clear();
        needed.push(accepted);
        let mut next = 0;
        while let Some(&result) = needed.get(next) {
            let used = self.moves_to(result).filter_map(|(_, used)| used);
            needed.extend(used.filter(|&used| nodes.insert(used, DagNode::at(0)).is_none()));
            next += 1;
        }
        // An item is younger than all that it uses.
        needed.sort_unstable();
        for &result in &needed {
            parser.word.clear();
            parser
                .word
                .extend(self.moves_to(result).map(|(item, used)| match used {
                    Some(used) => Piece::derived(item.symbol, item.vertex, nodes[&used]),
                    None => Piece::new(item.symbol, item.vertex),
                }));
            parser.word.reverse();
            let entry = self.entries[self.items[result].entry];
            nodes.insert(
                result,
                parser.parse(system, entry.letter, entry.source, dag, budget)?,
            );
        }
        (self.nodes, self.needed) = (nodes, needed);
        Ok(())
    }

    heap_bytes!(entries, items, links, entry_at, known);
}
