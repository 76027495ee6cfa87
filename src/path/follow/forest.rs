//! A transitive language on a graph that grows leaf by leaf, as ancestry in a forest.
//!
//! Each vertex has one jump pointer (Myers, *An applicative random-access stack*, 1983), so memory is
//! linear, a leaf takes constant time and a query logarithmic time. The first vertices, which in most
//! searches are all, also have a bitset of their ancestors, and a query on them reads one bit.

use super::Index;
use crate::base::{Budget, Result};
use crate::bits::{IdVec, heap_bytes};
use crate::grammar::Letter;
use crate::graph::{Change, Edge, Vertex};
use crate::path::automata::Star;

/// How many vertices have a bitset.
const NEAR: usize = 1024;

#[derive(Clone, Copy, Debug)]
struct ForestNode {
    /// A root is its own parent.
    parent: Vertex,
    /// The position of the change that gave it its parent.
    link: u32,
    jump: Vertex,
    depth: u32,
    children: u32,
    looped: bool,
}

#[derive(Clone, Copy, Debug)]
enum ForestEvent {
    Added(Vertex),
    Attached(Vertex),
    /// Added and attached at once.
    Leaf(Vertex),
    Looped(Vertex),
    /// An edge that no forest has: from here on this index cannot answer.
    Broken,
}

#[derive(Debug)]
pub(crate) struct Forest {
    star: Star,
    /// Whether paths lead to ancestors, as for `~a`, since trees tend to grow along `a`.
    upward: bool,
    nodes: IdVec<Vertex, ForestNode>,
    /// For each near vertex its ancestors, which are near too, and itself if it has a path to itself.
    ancestors: Vec<[u64; NEAR / 64]>,
    /// Each with the position of the change that caused it.
    events: Vec<(usize, ForestEvent)>,
    broken: bool,
}

impl Forest {
    pub fn new(star: Star) -> Self {
        let upward = star.letters.iter().all(|letter| letter.is_converse());
        Forest {
            star,
            upward,
            nodes: IdVec::default(),
            ancestors: Vec::new(),
            events: Vec::new(),
            broken: false,
        }
    }

    #[inline]
    pub fn is_broken(&self) -> bool {
        self.broken
    }

    #[inline]
    fn oriented(&self, from: Vertex, to: Vertex) -> (Vertex, Vertex) {
        if self.upward { (to, from) } else { (from, to) }
    }

    #[inline]
    pub fn holds(&self, from: Vertex, to: Vertex) -> bool {
        let (above, below) = self.oriented(from, to);
        self.joins(above, below)
    }

    #[inline]
    fn joins(&self, above: Vertex, below: Vertex) -> bool {
        match self
            .ancestors
            .get(below.index())
            .and_then(|row| row.get(above.index() / 64))
        {
            Some(word) => word >> (above.0 % 64) & 1 == 1,
            None => self.joins_far(above, below),
        }
    }

    fn joins_far(&self, above: Vertex, mut below: Vertex) -> bool {
        if above == below {
            return self.star.reflexive || self.nodes[below].looped;
        }
        let depth = self.nodes[above].depth;
        loop {
            let node = &self.nodes[below];
            if node.depth <= depth {
                return below == above;
            }
            let far_enough = self.nodes[node.jump].depth >= depth;
            below = if far_enough { node.jump } else { node.parent };
        }
    }

    /// Appends the positions of the edges between two distinct vertices, and tells whether they are joined.
    pub fn support(&self, from: Vertex, to: Vertex, positions: &mut Vec<u32>) -> bool {
        let (above, mut below) = self.oriented(from, to);
        let is_joined = self.joins(above, below);
        while is_joined && below != above {
            positions.push(self.nodes[below].link);
            below = self.nodes[below].parent;
        }
        is_joined
    }

    /// Visits the pairs that the changes from `position` on have joined.
    pub fn pairs_since(
        &self,
        position: usize,
        mut visit: impl FnMut(Vertex, Vertex) -> Result<()>,
    ) -> Result<()> {
        let first = self.events.partition_point(|event| event.0 < position);
        for &(_, event) in &self.events[first..] {
            if let ForestEvent::Added(own) | ForestEvent::Leaf(own) = event
                && self.star.reflexive
            {
                visit(own, own)?;
            }
            match event {
                ForestEvent::Looped(own) => visit(own, own)?,
                ForestEvent::Attached(leaf) | ForestEvent::Leaf(leaf) => {
                    let mut above = leaf;
                    for _ in 0..self.nodes[leaf].depth {
                        above = self.nodes[above].parent;
                        let (from, to) = self.oriented(above, leaf);
                        visit(from, to)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    #[inline]
    fn link(&mut self, position: usize, parent: Vertex, child: Vertex) {
        let leaf = self.nodes[child];
        let is_near = child.index() < NEAR;
        if leaf.depth > 0
            || leaf.children > 0
            || parent == child
            || (is_near && parent.index() >= NEAR)
        {
            match self.joins(parent, child) {
                true => {}
                false if parent == child => {
                    self.set_loop(child, true);
                    self.events.push((position, ForestEvent::Looped(child)));
                }
                false => {
                    self.broken = true;
                    self.events.push((position, ForestEvent::Broken));
                }
            }
            return;
        }
        self.nodes[child] = ForestNode {
            looped: leaf.looped,
            ..self.adopt(position, parent, child)
        };
        self.set_loop(child, leaf.looped);
        self.events.push((position, ForestEvent::Attached(child)));
    }

    /// Gives `parent` a child that has none of its own, and returns the child's node.
    #[inline(always)]
    fn adopt(&mut self, link: usize, parent: Vertex, child: Vertex) -> ForestNode {
        self.nodes[parent].children += 1;
        let above = self.nodes[parent];
        if child.index() < NEAR {
            if self.ancestors.len() == child.index() {
                self.ancestors
                    .extend_from_within(parent.index()..=parent.index());
            } else {
                self.ancestors[child.index()] = self.ancestors[parent.index()];
            }
            let row = &mut self.ancestors[child.index()];
            row[parent.index() / 64] |= 1 << (parent.0 % 64);
            row[child.index() / 64] |= u64::from(self.star.reflexive) << (child.0 % 64);
        }
        let once = self.nodes[above.jump];
        let twice = self.nodes[once.jump];
        let equal_jumps = above.depth - once.depth == once.depth - twice.depth;
        ForestNode {
            parent,
            link: link as u32,
            jump: if equal_jumps { once.jump } else { parent },
            depth: above.depth + 1,
            children: 0,
            looped: false,
        }
    }

    fn set_loop(&mut self, own: Vertex, looped: bool) {
        self.nodes[own].looped = looped;
        if let Some(row) = self.ancestors.get_mut(own.index()) {
            let word = &mut row[own.index() / 64];
            *word &= !(1 << (own.0 % 64));
            *word |= u64::from(looped || self.star.reflexive) << (own.0 % 64);
        }
    }

    fn make_root(&mut self, own: Vertex, looped: bool) {
        self.nodes[own] = root(own);
        if let Some(row) = self.ancestors.get_mut(own.index()) {
            row.fill(0);
        }
        self.set_loop(own, looped);
    }

    heap_bytes!(nodes, ancestors, events);
}

fn root(own: Vertex) -> ForestNode {
    ForestNode {
        parent: own,
        link: 0,
        jump: own,
        depth: 0,
        children: 0,
        looped: false,
    }
}

impl Index for Forest {
    #[inline]
    fn push(&mut self, position: usize, change: Change, _: &mut Budget) -> Result<()> {
        match change {
            Change::AddVertex if !self.broken => {
                let own = self.nodes.next_id();
                self.nodes.push(root(own));
                self.ancestors
                    .resize(self.nodes.len().min(NEAR), [0; NEAR / 64]);
                self.make_root(own, false);
                self.events.push((position, ForestEvent::Added(own)));
            }
            Change::AddEdge(edge) => {
                for (from, letter, to) in edge.both_ways() {
                    if self.star.contains(letter) && !self.broken {
                        let (parent, child) = self.oriented(from, to);
                        self.link(position, parent, child);
                    }
                }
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
        let is_child = self.star.letters
            == [if self.upward {
                letter.converse()
            } else {
                letter
            }];
        if self.broken || !is_child {
            self.push(position, Change::AddVertex, budget)?;
            let edge = Edge::new(parent, letter, leaf);
            return self.push(position, Change::AddEdge(edge), budget);
        }
        let node = self.adopt(position, parent, leaf);
        self.nodes.push(node);
        self.events.push((position, ForestEvent::Leaf(leaf)));
        Ok(())
    }

    #[inline]
    fn truncate(&mut self, position: usize) {
        while let Some((_, event)) = self.events.pop_if(|event| event.0 >= position) {
            match event {
                ForestEvent::Added(_) => _ = self.nodes.pop(),
                ForestEvent::Attached(child) => {
                    let leaf = self.nodes[child];
                    self.make_root(child, leaf.looped);
                    self.nodes[leaf.parent].children -= 1;
                }
                ForestEvent::Leaf(leaf) => {
                    let parent = self.nodes[leaf].parent;
                    self.nodes[parent].children -= 1;
                    self.nodes.pop();
                }
                ForestEvent::Looped(own) => self.set_loop(own, false),
                ForestEvent::Broken => self.broken = false,
            }
        }
        self.ancestors.truncate(self.nodes.len());
    }
}
