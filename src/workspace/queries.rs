//! Path queries whose answers are kept up as the g-sequent changes.

use super::{Handle, Mark, Workspace};
use crate::base::{Error, Result};
use crate::calculus::SequentConstraint;
use crate::path::{Language, Tracker, Witness};

slotmap::new_key_type! {
    pub(super) struct TrackerKey;
}

/// A language that a [`Workspace`] keeps answers for, until it is [untracked](Workspace::untrack).
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tracked {
    workspace: u64,
    key: TrackerKey,
}

impl std::fmt::Debug for Tracked {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Tracked({:?})", self.key.0)
    }
}

#[cold]
fn stale_language() -> Error {
    Error::misuse("the language was untracked, or is tracked by another workspace")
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
            .find(|(_, known)| known.language().identity() == language.identity());
        let key = known
            .map(|(key, _)| key)
            .unwrap_or_else(|| self.trackers.insert(Tracker::new(language)));
        Tracked {
            workspace: self.gsequent().graph().identity(),
            key,
        }
    }

    /// Stops keeping answers for a language, and frees their memory.
    pub fn untrack(&mut self, tracked: Tracked) -> Result<()> {
        self.tracker_key(tracked)
            .map(|key| drop(self.trackers.remove(key)))
    }

    #[inline]
    fn tracker_key(&self, tracked: Tracked) -> Result<TrackerKey> {
        let is_own = tracked.workspace == self.gsequent().graph().identity();
        if is_own && self.trackers.contains_key(tracked.key) {
            Ok(tracked.key)
        } else {
            Err(stale_language())
        }
    }

    /// Whether a string of the language spells a path from `from` to `to`.
    #[inline]
    pub fn reaches(&mut self, tracked: Tracked, from: Handle, to: Handle) -> Result<bool> {
        let (key, ends) = (
            self.tracker_key(tracked)?,
            [self.resolve(from)?, self.resolve(to)?],
        );
        self.trackers[key].holds(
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
        let (key, end) = (self.tracker_key(tracked)?, self.resolve(end)?);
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
        trackers[key].image(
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
        let (key, position) = (
            self.tracker_key(tracked)?,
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
        trackers[key].pairs_since(walk.gsequent.graph(), position, collect, budget)?;
        Ok(pairs)
    }

    /// A path from `from` to `to` with its derivation, if there is one.
    pub fn witness(
        &mut self,
        tracked: Tracked,
        from: Handle,
        to: Handle,
    ) -> Result<Option<Witness>> {
        let (key, from, to) = (
            self.tracker_key(tracked)?,
            self.resolve(from)?,
            self.resolve(to)?,
        );
        let language = self.trackers[key].language();
        self.finder.witness(
            self.walk.gsequent.graph(),
            language,
            from,
            to,
            &mut self.budget,
        )
    }
}
