//! The g-sequent at the top of the current branch, with where each part of it came from.

use crate::bits::{Id, IdVec, Map, bytes_of, id, mix};
pub use crate::search::goal::Place;
use crate::search::hints::VertexName;
use crate::search::rules::Head;
use crate::{Edge, PathIndex, PathMark, Result, Vertex};

id! { pub struct CopyId }

/// How many steps lie below the premise that added something. The goal has depth 0.
pub type Depth = u32;

/// The first stage of a search at which something may be added.
pub type Cost = u32;

fn fingerprint(place: Place) -> u128 {
    let position = (place.vertex.index() as u128) << 64 | (place.formula.index() as u128) << 1;
    mix(position | place.side as u128)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Present,
    /// An eager rule has taken it apart, so a new copy of it would be no gain.
    Split,
    /// A choice has used it up, or another formula has replaced it as the output. A new copy would be
    /// of use.
    Spent,
}

/// One copy of a formula.
#[derive(Clone, Copy, Debug)]
pub struct FormulaCopy {
    pub place: Place,
    pub head: Head,
    pub origin: Depth,
    pub cost: Cost,
    /// Whether it is a part or an instance of the formula that it came from.
    pub is_part: bool,
    pub fate: Fate,
}

/// What is known of a vertex: the step that added it, its cost, and its name in a guide.
#[derive(Clone, Copy, Debug)]
pub struct VertexOrigin {
    pub origin: Depth,
    pub cost: Cost,
    pub name: Option<VertexName>,
}

/// A state of a branch to come back to.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub graph: PathMark,
    pub facts: CopyId,
    pub vertices: usize,
    removals: usize,
    edges: usize,
    fingerprint: u128,
}

pub struct TableauBranch {
    pub index: PathIndex,
    pub facts: IdVec<CopyId, FormulaCopy>,
    /// For each fact, the previous copy of the same formula at the same vertex and side.
    earlier: IdVec<CopyId, Option<CopyId>>,
    latest: Map<Place, CopyId>,
    removals: Vec<CopyId>,
    /// By vertex.
    sites: Vec<VertexOrigin>,
    /// The facts of each vertex. The vectors of vertices that were rolled back stay, so that their
    /// memory is reused.
    labels: Vec<Vec<CopyId>>,
    edges: Vec<Edge>,
    edge_origins: Map<Edge, Depth>,
    /// A hash of the present facts and the edges, by which a g-sequent is recognised when it comes
    /// again.
    pub fingerprint: u128,
}

/// A guess at what a label's vector holds for each fact.
const LABEL_BYTES_PER_FACT: usize = 16;

impl TableauBranch {
    pub fn new(index: PathIndex) -> Self {
        TableauBranch {
            index,
            facts: IdVec::default(),
            earlier: IdVec::default(),
            latest: Map::default(),
            removals: Vec::new(),
            sites: Vec::new(),
            labels: Vec::new(),
            edges: Vec::new(),
            edge_origins: Map::default(),
            fingerprint: 0,
        }
    }

    pub fn vertices(&self) -> impl DoubleEndedIterator<Item = Vertex> + ExactSizeIterator + use<> {
        (0..self.sites.len()).map(Vertex::at)
    }

    pub fn site(&self, vertex: Vertex) -> VertexOrigin {
        self.sites[vertex.index()]
    }

    /// All that a vertex has or had, oldest first.
    pub fn label(&self, vertex: Vertex) -> &[CopyId] {
        &self.labels[vertex.index()]
    }

    /// The copies that a place has or had, newest first.
    pub fn copies(&self, place: Place) -> impl Iterator<Item = CopyId> + '_ {
        std::iter::successors(self.latest.get(&place).copied(), |&copy| self.earlier[copy])
    }

    pub fn origin_of(&self, edge: Edge) -> Depth {
        self.edge_origins[&edge]
    }

    pub fn add_fact(&mut self, fact: FormulaCopy) -> CopyId {
        debug_assert!(fact.place.vertex.index() < self.sites.len() && fact.fate == Fate::Present);
        let id = self.facts.push(fact);
        self.earlier.push(self.latest.insert(fact.place, id));
        self.labels[fact.place.vertex.index()].push(id);
        self.fingerprint = self.fingerprint.wrapping_add(fingerprint(fact.place));
        id
    }

    pub fn remove(&mut self, id: CopyId, fate: Fate) {
        let fact = &mut self.facts[id];
        if fact.fate == Fate::Present {
            fact.fate = fate;
            self.removals.push(id);
            self.fingerprint = self.fingerprint.wrapping_sub(fingerprint(fact.place));
        }
    }

    /// Adds a vertex, as a leaf if it is given a parent.
    pub fn add_vertex(
        &mut self,
        site: VertexOrigin,
        parent: Option<(Vertex, crate::Letter)>,
    ) -> Result<Vertex> {
        let vertex = match parent {
            Some((parent, letter)) => {
                let leaf = self.index.add_leaf(parent, letter)?;
                self.note_edge(Edge::new(parent, letter, leaf), site.origin);
                leaf
            }
            None => self.index.add_vertex()?,
        };
        self.sites.push(site);
        self.labels
            .resize_with(self.labels.len().max(self.sites.len()), Vec::new);
        Ok(vertex)
    }

    pub fn add_edge(&mut self, edge: Edge, origin: Depth) -> Result<()> {
        if self.index.add_edge(edge)? {
            self.note_edge(edge, origin);
        }
        Ok(())
    }

    fn note_edge(&mut self, edge: Edge, origin: Depth) {
        self.edges.push(edge);
        self.edge_origins.insert(edge, origin);
        let [source, target] = [edge.source(), edge.target()].map(|end| end.index() as u128);
        let position = (1 + edge.edge_type().index() as u128) << 96 | source << 32 | target;
        self.fingerprint = self.fingerprint.wrapping_add(mix(position));
    }

    pub fn mark(&self) -> Mark {
        Mark {
            graph: self.index.mark(),
            facts: self.facts.next_id(),
            vertices: self.sites.len(),
            removals: self.removals.len(),
            edges: self.edges.len(),
            fingerprint: self.fingerprint,
        }
    }

    pub fn has_grown_since(&self, mark: &Mark) -> bool {
        self.edges.len() > mark.edges || self.sites.len() > mark.vertices
    }

    pub fn roll_back(&mut self, mark: &Mark) -> Result<()> {
        for id in self.removals.drain(mark.removals..) {
            self.facts[id].fate = Fate::Present;
        }
        let facts = self.facts.raw().drain(mark.facts.index()..);
        for (fact, earlier) in facts
            .zip(self.earlier.raw().drain(mark.facts.index()..))
            .rev()
        {
            self.labels[fact.place.vertex.index()].pop();
            match earlier {
                Some(copy) => self.latest.insert(fact.place, copy),
                None => self.latest.remove(&fact.place),
            };
        }
        for edge in self.edges.drain(mark.edges..) {
            self.edge_origins.remove(&edge);
        }
        self.sites.truncate(mark.vertices);
        self.fingerprint = mark.fingerprint;
        self.index.roll_back(mark.graph)
    }

    pub fn bytes(&self) -> usize {
        let tables = self.latest.allocation_size() + self.edge_origins.allocation_size();
        let facts =
            self.facts.bytes() + self.earlier.bytes() + self.facts.len() * LABEL_BYTES_PER_FACT;
        tables + facts + bytes_of(&self.labels) + self.index.memory()
    }
}
