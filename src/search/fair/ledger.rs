//! What happened on the current branch, so that a proof can say which of it was needed.

use smallvec::SmallVec;

use crate::search::support::{Map, NONE, bytes_of};
use crate::{Inference, Side, Term, Vertex};

/// A formula at a vertex.
pub type Place = (Vertex, Side, Term);

/// A position in the ledger. What a step adds has higher ones than all below it.
pub type EventId = u32;

/// A rule instance. Its fresh vertex and fresh variables are left open.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    pub inference: Inference,
    pub vertices: SmallVec<[Vertex; 4]>,
    pub bindings: SmallVec<[Option<Term>; 4]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Present,
    /// Taken apart, so that having it again would be no gain.
    Split,
    /// Used up by a choice.
    Spent,
}

#[derive(Clone, Debug)]
enum Event {
    Copy {
        place: Place,
        fate: Fate,
        previous: EventId,
    },
    Removal(EventId),
    Vertex,
    Variable,
    Applied(Box<Move>),
}

#[derive(Debug, Default)]
pub struct Ledger {
    events: Vec<Event>,
    latest: Map<Place, EventId>,
    /// How many copies of each formula were added, at any vertex.
    anywhere: Map<(Side, Term), u32>,
    applied: Map<Move, ()>,
    /// By vertex.
    births: Vec<EventId>,
    variables: usize,
}

impl Ledger {
    pub fn len(&self) -> EventId {
        self.events.len() as EventId
    }

    fn copies(&self, place: Place) -> impl Iterator<Item = (EventId, Fate)> + '_ {
        let mut next = self.latest.get(&place).copied().unwrap_or(NONE);
        std::iter::from_fn(move || match self.events.get(next as usize)? {
            &Event::Copy { fate, previous, .. } => {
                Some((std::mem::replace(&mut next, previous), fate))
            }
            _ => None,
        })
    }

    pub fn present(&self, place: Place) -> impl Iterator<Item = EventId> + '_ {
        self.copies(place)
            .filter(|copy| copy.1 == Fate::Present)
            .map(|copy| copy.0)
    }

    pub fn has(&self, place: Place) -> bool {
        self.present(place).next().is_some()
    }

    pub fn knows(&self, place: Place) -> bool {
        self.copies(place).any(|copy| copy.1 != Fate::Spent)
    }

    pub fn has_seen(&self, side: Side, formula: Term) -> bool {
        self.anywhere
            .get(&(side, formula))
            .is_some_and(|&copies| copies > 0)
    }

    pub fn has_applied(&self, step: &Move) -> bool {
        self.applied.contains_key(step)
    }

    pub fn birth(&self, vertex: Vertex) -> EventId {
        self.births[vertex.index()]
    }

    pub fn add(&mut self, place: Place) {
        let previous = self.latest.insert(place, self.len()).unwrap_or(NONE);
        *self.anywhere.entry((place.1, place.2)).or_default() += 1;
        let fate = Fate::Present;
        self.events.push(Event::Copy {
            place,
            fate,
            previous,
        });
    }

    pub fn remove(&mut self, copy: EventId, fate: Fate) {
        self.set_fate(copy, fate);
        self.events.push(Event::Removal(copy));
    }

    fn set_fate(&mut self, copy: EventId, new: Fate) {
        if let Event::Copy { fate, .. } = &mut self.events[copy as usize] {
            *fate = new;
        }
    }

    pub fn add_vertex(&mut self) -> Vertex {
        self.births.push(self.len());
        self.events.push(Event::Vertex);
        Vertex::new(self.births.len() as u32 - 1)
    }

    /// The number of one more fresh variable.
    pub fn add_variable(&mut self) -> usize {
        self.events.push(Event::Variable);
        self.variables += 1;
        self.variables - 1
    }

    pub fn note_applied(&mut self, step: &Move) {
        self.applied.insert(step.clone(), ());
        self.events.push(Event::Applied(Box::new(step.clone())));
    }

    pub fn truncate(&mut self, len: EventId) {
        while self.len() > len {
            match self.events.pop() {
                Some(Event::Copy {
                    place, previous, ..
                }) => {
                    self.latest.insert(place, previous);
                    *self.anywhere.entry((place.1, place.2)).or_default() -= 1;
                }
                Some(Event::Removal(copy)) => self.set_fate(copy, Fate::Present),
                Some(Event::Vertex) => _ = self.births.pop(),
                Some(Event::Variable) => self.variables -= 1,
                Some(Event::Applied(step)) => _ = self.applied.remove(&*step),
                None => {}
            }
        }
    }

    pub fn bytes(&self) -> usize {
        let tables = self.latest.allocation_size() + self.anywhere.allocation_size();
        bytes_of(&self.events) + tables + 2 * self.applied.allocation_size()
    }
}
