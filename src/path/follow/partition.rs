//! A symmetric and transitive language as a union-find with undo.

use super::Index;
use crate::base::{Budget, Result};
use crate::bits::{IdVec, heap_bytes};
use crate::grammar::Letter;
use crate::graph::{Change, Vertex};
use crate::path::automata::Star;

#[derive(Clone, Copy, Debug)]
struct ClassMember {
    parent: Vertex,
    /// For a root, the size of its class. A class is a list through `next`, from its root to `last`.
    size: u32,
    last: Vertex,
    next: Vertex,
    /// Whether it has a path to itself, which without `eps` takes an edge.
    related: bool,
}

#[derive(Clone, Copy, Debug)]
enum PartitionEvent {
    Added,
    Related(Vertex),
    /// This vertex was added, and appended to a class of `size` members that ended in `last`.
    Leaf {
        leaf: Vertex,
        size: u32,
        last: Vertex,
    },
    /// The class of `small` was appended to one of `size` members that ended in `last`.
    Merged {
        small: Vertex,
        size: u32,
        last: Vertex,
    },
}

#[derive(Debug)]
pub(crate) struct Partition {
    star: Star,
    members: IdVec<Vertex, ClassMember>,
    /// Each with the position of the change that caused it.
    events: Vec<(usize, PartitionEvent)>,
}

impl Partition {
    pub fn new(star: Star) -> Self {
        Partition {
            star,
            members: IdVec::default(),
            events: Vec::new(),
        }
    }

    /// Union by size keeps this walk logarithmic.
    #[inline]
    fn root(&self, mut member: Vertex) -> Vertex {
        loop {
            let parent = self.members[member].parent;
            if parent == member {
                return member;
            }
            member = parent;
        }
    }

    #[inline]
    pub fn holds(&self, from: Vertex, to: Vertex) -> bool {
        self.members[from].related && self.root(from) == self.root(to)
    }

    /// The class that `root` had when it had `size` members. Merges only ever append to it.
    fn class(&self, root: Vertex, size: u32) -> impl Iterator<Item = Vertex> + '_ {
        let list = std::iter::successors(Some(root), |&at| Some(self.members[at].next));
        list.take(size as usize)
    }

    /// Visits the pairs that the changes from `position` on have joined.
    pub fn pairs_since(
        &self,
        position: usize,
        mut visit: impl FnMut(Vertex, Vertex) -> Result<()>,
    ) -> Result<()> {
        let first = self.events.partition_point(|event| event.0 < position);
        for &(_, event) in &self.events[first..] {
            match event {
                PartitionEvent::Added => {}
                PartitionEvent::Related(member) => visit(member, member)?,
                PartitionEvent::Leaf { leaf, size, .. } => {
                    visit(leaf, leaf)?;
                    for other in self.class(self.members[leaf].parent, size) {
                        visit(other, leaf)?;
                        visit(leaf, other)?;
                    }
                }
                PartitionEvent::Merged { small, size, .. } => {
                    let ClassMember {
                        parent,
                        size: joined,
                        ..
                    } = self.members[small];
                    for one in self.class(small, joined) {
                        for other in self.class(parent, size) {
                            visit(other, one)?;
                            visit(one, other)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn relate(&mut self, position: usize, member: Vertex) {
        if !std::mem::replace(&mut self.members[member].related, true) {
            self.events
                .push((position, PartitionEvent::Related(member)));
        }
    }

    heap_bytes!(members, events);
}

impl Index for Partition {
    #[inline]
    fn push(&mut self, position: usize, change: Change, _: &mut Budget) -> Result<()> {
        match change {
            Change::AddVertex => {
                let own = self.members.next_id();
                self.members.push(ClassMember {
                    parent: own,
                    size: 1,
                    last: own,
                    next: own,
                    related: false,
                });
                self.events.push((position, PartitionEvent::Added));
                if self.star.reflexive {
                    self.relate(position, own);
                }
            }
            Change::AddEdge(edge) if self.star.contains(edge.edge_type.forward()) => {
                let [mut large, mut small] = [edge.source, edge.target].map(|end| {
                    self.relate(position, end);
                    self.root(end)
                });
                if large == small {
                    return Ok(());
                }
                if self.members[large].size < self.members[small].size {
                    std::mem::swap(&mut large, &mut small);
                }
                let (ClassMember { size, last, .. }, joined) =
                    (self.members[large], self.members[small]);
                self.members[small].parent = large;
                self.members[last].next = small;
                self.members[large].size += joined.size;
                self.members[large].last = joined.last;
                self.events
                    .push((position, PartitionEvent::Merged { small, size, last }));
            }
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn push_leaf(
        &mut self,
        position: usize,
        parent: Vertex,
        letter: Letter,
        leaf: Vertex,
        budget: &mut Budget,
    ) -> Result<()> {
        if !self.star.contains(letter) {
            return self.push(position, Change::AddVertex, budget);
        }
        self.relate(position, parent);
        let root = self.root(parent);
        let class = &mut self.members[root];
        let ClassMember { size, last, .. } = *class;
        class.size += 1;
        class.last = leaf;
        self.members[last].next = leaf;
        self.members.push(ClassMember {
            parent: root,
            size: 1,
            last: leaf,
            next: leaf,
            related: true,
        });
        self.events
            .push((position, PartitionEvent::Leaf { leaf, size, last }));
        Ok(())
    }

    #[inline]
    fn truncate(&mut self, position: usize) {
        while let Some((_, event)) = self.events.pop_if(|event| event.0 >= position) {
            match event {
                PartitionEvent::Added => _ = self.members.pop(),
                PartitionEvent::Related(member) => self.members[member].related = false,
                PartitionEvent::Leaf { leaf, size, last } => {
                    let root = self.members[leaf].parent;
                    let class = &mut self.members[root];
                    class.size = size;
                    class.last = last;
                    self.members.pop();
                }
                PartitionEvent::Merged { small, size, last } => {
                    let large = std::mem::replace(&mut self.members[small].parent, small);
                    self.members[large].size = size;
                    self.members[large].last = last;
                }
            }
        }
    }
}
