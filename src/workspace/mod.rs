//! The state of one proof search: a g-sequent that grows and rolls back, and the steps so far.

mod applying;
mod instances;
mod listing;
mod marks;
mod paths;
mod queries;

pub use instances::{Instance, Instances};
pub use marks::Mark;

use listing::Listing;
use paths::Paths;

use crate::base::{Budget, Error, Result};
use crate::bits::{Id, bytes_of, mix};
use crate::calculus::{Calculus, SequentConstraint};
use crate::grammar::Letter;
use crate::graph::{Checkpoint, Edge, GSequent, Graph, Label, Vertex};
use crate::path::PathMark;
use crate::proof::{Steps, VertexNames, Walk, WalkMark};

/// A vertex as a host keeps it. Once the vertex is rolled back the handle is stale, and using it is
/// an error, even if another vertex has taken its place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Handle {
    vertex: Vertex,
    /// Tells it from the four billion vertices made before or after it.
    birth: u32,
}

impl Handle {
    /// The vertex that it stands for, while it is not stale.
    #[inline]
    pub fn vertex(self) -> Vertex {
        self.vertex
    }
}

// The birth differs between workspaces, so neither output nor a host's map order may follow it.
impl std::fmt::Debug for Handle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Handle({})", self.vertex.0)
    }
}

impl std::hash::Hash for Handle {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.vertex.hash(state);
    }
}

/// The birth of each vertex, and of some past the last that were rolled back.
#[derive(Debug)]
struct Births {
    of: Vec<u32>,
    next: u32,
}

impl Births {
    #[inline]
    fn record(&mut self, vertex: Vertex) -> Handle {
        self.of.truncate(vertex.index());
        self.of.push(self.next);
        self.next = self.next.wrapping_add(1);
        self.handle(vertex)
    }

    /// Records the vertices from `first` on, and gives the first of them if there is one.
    #[inline]
    fn record_from(&mut self, first: usize, graph: &Graph) -> Option<Handle> {
        for vertex in graph.vertices().skip(first) {
            self.record(vertex);
        }
        (first < graph.vertex_count()).then(|| self.handle(Vertex::at(first)))
    }

    #[inline]
    fn handle(&self, vertex: Vertex) -> Handle {
        Handle {
            vertex,
            birth: self.of[vertex.index()],
        }
    }
}

/// The state that a [`Mark`] stands for.
#[derive(Clone, Copy, Debug)]
struct Saved {
    walk: WalkMark,
    steps: usize,
    paths: PathMark,
    tampered: bool,
    serial: u64,
}

/// The g-sequent of one search, on which every step is checked as it is applied. The strategy is the
/// host's. A host that keeps its own labels is faster with a [`SearchLog`](crate::SearchLog).
///
/// Build the goal with [`add_vertex`](Self::add_vertex), [`add_edge`](Self::add_edge) and
/// [`edit`](Self::edit); [`apply`](Self::apply) rules to it; [`mark`](Self::mark) and
/// [`roll_back`](Self::roll_back) to try alternatives; take the [`derivation`](Self::derivation).
///
/// Once its vectors have grown to the size of the search, no call but `derivation` and `witness`
/// allocates, on graphs of up to 2,048 vertices. Every call that takes a [`Handle`], [`Mark`] or [`Tracked`](crate::Tracked) fails with
/// [`Misuse`](crate::ErrorKind::Misuse) if that is stale or of another workspace, and every call that
/// can run long fails when the [budget](Self::budget) ends. A failed call changes nothing.
pub struct Workspace<S: SequentConstraint> {
    calculus: Calculus<S>,
    store: S::Store,
    budget: Budget,
    walk: Walk<S::Label>,
    births: Births,
    steps: Steps,
    /// The g-sequent at the first step.
    goal: Checkpoint,
    /// Whether the g-sequent was changed by hand after the first step, so that the steps prove nothing.
    tampered: bool,
    /// Whether the g-sequent that it was given is known to be of its calculus and store.
    is_start_checked: bool,
    saved: Vec<Saved>,
    marks_made: u64,
    paths: Paths,
    listing: Listing,
    /// Always empty: a workspace names no vertex.
    names: VertexNames,
    vertices: Vec<Vertex>,
    pairs: Vec<(Handle, Handle)>,
}

#[cold]
fn stale_handle() -> Error {
    Error::misuse(
        "the handle is stale: its vertex was rolled back, or belongs to another workspace",
    )
}

impl<S: SequentConstraint> Workspace<S> {
    /// A workspace whose g-sequent has no vertex.
    pub fn new(calculus: &Calculus<S>, store: S::Store) -> Self {
        Self::with_goal(calculus, store, GSequent::new())
    }

    /// A workspace that starts from `goal`.
    pub fn with_goal(calculus: &Calculus<S>, store: S::Store, goal: GSequent<S::Label>) -> Self {
        let mut goal = goal.settled();
        let mut births = Births {
            of: Vec::new(),
            next: mix(goal.graph().identity().into()) as u32,
        };
        births.record_from(0, goal.graph());
        Workspace {
            calculus: calculus.clone(),
            store,
            budget: Budget::unlimited(),
            goal: goal.checkpoint(),
            walk: Walk::nameless(goal),
            births,
            steps: Steps::default(),
            tampered: false,
            is_start_checked: false,
            saved: Vec::new(),
            marks_made: 0,
            paths: Paths::new(calculus.grammar()),
            listing: Listing::default(),
            names: VertexNames::default(),
            vertices: Vec::new(),
            pairs: Vec::new(),
        }
    }

    /// Its calculus.
    pub fn calculus(&self) -> &Calculus<S> {
        &self.calculus
    }

    /// What its labels refer to.
    pub fn store(&self) -> &S::Store {
        &self.store
    }

    /// The store, to add to. A rollback leaves it alone.
    pub fn store_mut(&mut self) -> &mut S::Store {
        &mut self.store
    }

    /// Ends the search, and gives the store back.
    pub fn into_store(self) -> S::Store {
        self.store
    }

    /// The budget that its calls spend, to read, to spend from or to replace. It starts unlimited.
    pub fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    /// The current g-sequent. It has the [fingerprint](GSequent::fingerprint) for caches.
    #[inline]
    pub fn gsequent(&self) -> &GSequent<S::Label> {
        &self.walk.gsequent
    }

    /// The handle of a vertex of the current g-sequent.
    #[inline]
    pub fn handle(&self, vertex: Vertex) -> Result<Handle> {
        self.gsequent()
            .graph()
            .check_vertex(vertex)
            .map(|()| self.births.handle(vertex))
    }

    /// The label of a vertex. It has the [fingerprint](Label::fingerprint) for loop checks.
    #[inline]
    pub fn label(&self, handle: Handle) -> Result<&S::Label> {
        Ok(&self.gsequent().labels()[self.resolve(handle)?.index()])
    }

    /// Adds a vertex with the default label.
    #[inline]
    pub fn add_vertex(&mut self) -> Result<Handle> {
        let vertex = self.walk.gsequent.add_vertex()?;
        self.note_change(true);
        Ok(self.births.record(vertex))
    }

    /// Adds a vertex with the default label, and an edge to it from `parent`.
    #[inline]
    pub fn add_leaf(&mut self, parent: Handle, letter: impl Into<Letter>) -> Result<Handle> {
        let (parent, letter) = (self.resolve(parent)?, letter.into());
        self.calculus.grammar().check_letter(letter)?;
        let key = self.gsequent().graph().vertex_count() as u32;
        let leaf = self.walk.gsequent.add_leaf(parent, letter, key)?;
        self.note_change(true);
        Ok(self.births.record(leaf))
    }

    /// Adds an edge, and tells whether it is new. The letter must be of the calculus.
    #[inline]
    pub fn add_edge(
        &mut self,
        from: Handle,
        letter: impl Into<Letter>,
        to: Handle,
    ) -> Result<bool> {
        let letter = letter.into();
        self.calculus.grammar().check_letter(letter)?;
        let new = self.walk.gsequent.add_edge(Edge::new(
            self.resolve(from)?,
            letter,
            self.resolve(to)?,
        ))?;
        Ok(self.note_change(new))
    }

    /// Edits a label, and tells whether that changed it. A formula must be of the store.
    #[inline]
    pub fn edit(&mut self, handle: Handle, edit: <S::Label as Label>::Edit) -> Result<bool> {
        let vertex = self.resolve(handle)?;
        self.calculus.check_edit(&mut self.store, &edit)?;
        let changed = self.walk.gsequent.edit_present(vertex, edit);
        Ok(self.note_change(changed))
    }

    /// The bytes that it holds on the heap, without the store and the calculus.
    pub fn memory(&self) -> usize {
        let lists = bytes_of(&self.births.of)
            + bytes_of(&self.saved)
            + bytes_of(&self.vertices)
            + bytes_of(&self.pairs);
        self.walk.bytes() + self.steps.bytes() + self.listing.bytes() + self.paths.bytes() + lists
    }

    #[inline]
    fn note_change(&mut self, changed: bool) -> bool {
        self.tampered |= changed && self.steps.len() > 0;
        changed
    }

    #[inline]
    fn resolve(&self, handle: Handle) -> Result<Vertex> {
        let present = handle.vertex.index() < self.gsequent().graph().vertex_count();
        if present && self.births.handle(handle.vertex) == handle {
            Ok(handle.vertex)
        } else {
            Err(stale_handle())
        }
    }
}
