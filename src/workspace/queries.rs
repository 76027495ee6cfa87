//! Path queries whose answers are kept up as the g-sequent changes.

use super::{Handle, Mark, Workspace};
use crate::base::{Error, Result};
use crate::calculus::SequentConstraint;
use crate::path::{Language, Tracker, Witness};

/// A language that a [`Workspace`] keeps answers for. It lasts as long as the workspace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tracked {
    workspace: u64,
    index: usize,
}

impl std::fmt::Debug for Tracked {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Tracked({})", self.index)
    }
}

#[cold]
fn foreign_language() -> Error {
    Error::misuse("the language is tracked by another workspace")
}

impl<S: SequentConstraint> Workspace<S> {
    /// Starts to keep answers for a language, such as that of a [constraint edge](crate::ConstraintEdge::language).
    ///
    /// Answers are brought up to date when they are asked for, by the changes since the last time.
    /// Equivalences, and transitive languages on trees, take linear memory. Other languages take up to
    /// quadratic memory, and on more than 2,048 vertices are searched afresh instead, unless
    /// [`new_pairs`](Self::new_pairs) is asked for.
    pub fn track(&mut self, language: &Language) -> Tracked {
        let known = self
            .trackers
            .iter()
            .position(|known| known.language().identity() == language.identity());
        let index = known.unwrap_or_else(|| {
            self.trackers.push(Tracker::new(language));
            self.trackers.len() - 1
        });
        Tracked {
            workspace: self.gsequent().graph().identity(),
            index,
        }
    }

    #[inline]
    fn tracker_index(&self, tracked: Tracked) -> Result<usize> {
        if tracked.workspace == self.gsequent().graph().identity() {
            Ok(tracked.index)
        } else {
            Err(foreign_language())
        }
    }

    /// Whether a string of the language spells a path from `from` to `to`.
    #[inline]
    pub fn reaches(&mut self, tracked: Tracked, from: Handle, to: Handle) -> Result<bool> {
        let (index, ends) = (
            self.tracker_index(tracked)?,
            [self.resolve(from)?, self.resolve(to)?],
        );
        self.trackers[index].holds(
            self.walk.gsequent.graph(),
            &mut self.finder,
            ends,
            &mut self.budget,
        )
    }

    /// The vertices that `from` reaches, oldest first.
    pub fn targets(
        &mut self,
        tracked: Tracked,
        from: Handle,
    ) -> Result<impl Iterator<Item = Handle> + '_> {
        self.image(tracked, from, false)
    }

    /// The vertices that reach `to`, oldest first.
    pub fn sources(
        &mut self,
        tracked: Tracked,
        to: Handle,
    ) -> Result<impl Iterator<Item = Handle> + '_> {
        self.image(tracked, to, true)
    }

    fn image(
        &mut self,
        tracked: Tracked,
        end: Handle,
        backward: bool,
    ) -> Result<impl Iterator<Item = Handle> + '_> {
        let (index, end) = (self.tracker_index(tracked)?, self.resolve(end)?);
        let Workspace {
            trackers,
            walk,
            finder,
            vertices,
            budget,
            births,
            ..
        } = self;
        vertices.clear();
        trackers[index].image(
            walk.gsequent.graph(),
            finder,
            (end, backward),
            vertices,
            budget,
        )?;
        Ok(vertices.iter().map(|&vertex| births.handle(vertex)))
    }

    /// The pairs that are joined now and were not at `mark`, each once: where reachability rules have
    /// new instances. Their order is the same on every run.
    pub fn new_pairs(&mut self, tracked: Tracked, mark: Mark) -> Result<&[(Handle, Handle)]> {
        let (index, position) = (
            self.tracker_index(tracked)?,
            self.recall(mark)?.walk.checkpoint.changes,
        );
        let Workspace {
            trackers,
            walk,
            pairs,
            budget,
            births,
            ..
        } = self;
        pairs.clear();
        let collect = |from, to| pairs.push((births.handle(from), births.handle(to)));
        trackers[index].pairs_since(walk.gsequent.graph(), position, collect, budget)?;
        Ok(pairs)
    }

    /// A path from `from` to `to` with its derivation, if there is one.
    pub fn witness(
        &mut self,
        tracked: Tracked,
        from: Handle,
        to: Handle,
    ) -> Result<Option<Witness>> {
        let (index, from, to) = (
            self.tracker_index(tracked)?,
            self.resolve(from)?,
            self.resolve(to)?,
        );
        let language = self.trackers[index].language();
        self.finder.witness(
            self.walk.gsequent.graph(),
            language,
            from,
            to,
            &mut self.budget,
        )
    }
}
