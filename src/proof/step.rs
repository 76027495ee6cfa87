//! Rule applications, and the flat vector that holds them.

use crate::base::{Error, Result};
use crate::bits::{heap_bytes, id, narrow};
use crate::calculus::RuleId;
use crate::grammar::{EdgeType, Pair, PairSet};
use crate::graph::Vertex;

id! {
    /// A lemma. In a derivation, lemmas are counted from 0 along each branch, as they become usable.
    pub struct LemmaId
}

impl LemmaId {
    /// The lemma with this number. Whatever takes one checks that it can be used.
    pub const fn new(index: u32) -> Self {
        LemmaId(index)
    }
}

/// What a step does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Inference {
    /// Applies a rule. The step lists the conclusion's vertices, then the rule's fresh ones.
    Rule(RuleId),
    /// Applies a Horn rule. The step lists the path of its body, as the production is written.
    Horn(Pair),
    /// Path weakening: the premise lacks the edge of this type between the step's two vertices.
    Weaken(EdgeType),
    /// Leaves the branch as an assumption.
    Open,
    /// States a lemma. The first premise is its goal, and the second is the conclusion again, above
    /// which the lemma may be used. [`Statement::step`](crate::Statement::step) makes such a step.
    Lemma,
    /// Closes the branch by a lemma. The step lists where each of the lemma's own vertices goes.
    Use(LemmaId),
}

impl From<RuleId> for Inference {
    fn from(rule: RuleId) -> Self {
        Inference::Rule(rule)
    }
}

impl From<Pair> for Inference {
    fn from(pair: Pair) -> Self {
        Inference::Horn(pair)
    }
}

/// One step of a [`Derivation`](crate::Derivation).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Step<'a> {
    /// What it does.
    pub inference: Inference,
    /// Where it does it. Fresh vertices are always the next in number on the branch. In a premise
    /// that gains only some of them, those close ranks.
    pub vertices: &'a [Vertex],
    /// What the rule's [`SequentConstraint`](crate::SequentConstraint) needs beside the vertices.
    pub bindings: &'a [u32],
}

impl<'a> Step<'a> {
    /// A step with these parts. Whether it is right is for the checker to say.
    #[inline]
    pub fn new(
        inference: impl Into<Inference>,
        vertices: &'a [Vertex],
        bindings: &'a [u32],
    ) -> Self {
        Step {
            inference: inference.into(),
            vertices,
            bindings,
        }
    }
}

const TAG_SHIFT: u32 = 30;
const ID_MASK: u32 = (1 << TAG_SHIFT) - 1;
const HORN: u32 = 1;
const WEAKEN: u32 = 2;
/// The last tag has the codes of an open leaf, a lemma, and then the use of each lemma.
const OPEN: u32 = 3 << TAG_SHIFT;
const LEMMA: u32 = OPEN + 1;
const FIRST_USE: u32 = OPEN + 2;

/// A stored step, in 28 bytes. A list that is too long for it holds its offset in a pool instead.
#[derive(Clone, Copy, Debug)]
struct Record {
    code: u32,
    vertex_count: u16,
    binding_count: u16,
    vertices: [Vertex; 3],
    bindings: [u32; 2],
}

impl Record {
    #[inline]
    fn inference(&self) -> Inference {
        let id = self.code & ID_MASK;
        match self.code >> TAG_SHIFT {
            0 => Inference::Rule(RuleId(id)),
            HORN => Inference::Horn(Pair(id)),
            WEAKEN => Inference::Weaken(EdgeType(id)),
            _ if self.code == OPEN => Inference::Open,
            _ if self.code == LEMMA => Inference::Lemma,
            _ => Inference::Use(LemmaId(self.code - FIRST_USE)),
        }
    }
}

/// Steps in pre-order, from the goal upwards.
#[derive(Clone, Debug, Default)]
pub(crate) struct Steps {
    records: Vec<Record>,
    long_vertices: Vec<Vertex>,
    long_bindings: Vec<u32>,
    open_leaves: usize,
    lemmas: usize,
}

/// Puts a list into a record's own cells, or if it is longer into a pool.
#[inline]
fn store<T: Copy, const N: usize>(
    list: &[T],
    pool: &mut Vec<T>,
    wrap: fn(u32) -> T,
) -> Result<(u16, [T; N])> {
    let count = u16::try_from(list.len()).map_err(|_| Error::overflow("arguments in one step"))?;
    if list.len() <= N {
        return Ok((
            count,
            std::array::from_fn(|at| list.get(at).copied().unwrap_or(wrap(0))),
        ));
    }
    let offset = narrow(pool.len(), "arguments of steps")?;
    pool.extend_from_slice(list);
    Ok((count, [wrap(offset); N]))
}

impl Steps {
    #[inline]
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn open_leaves(&self) -> usize {
        self.open_leaves
    }

    /// The number of steps that state a lemma.
    #[inline]
    pub fn lemmas(&self) -> usize {
        self.lemmas
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Step<'_>> {
        self.records.get(index).map(|record| self.view(record))
    }

    /// A step that must be there.
    #[inline]
    pub fn at(&self, index: usize) -> Step<'_> {
        self.view(&self.records[index])
    }

    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Step<'_>> + ExactSizeIterator {
        self.records.iter().map(|record| self.view(record))
    }

    #[inline]
    fn view<'a>(&'a self, record: &'a Record) -> Step<'a> {
        let (vertices, bindings) = (
            usize::from(record.vertex_count),
            usize::from(record.binding_count),
        );
        let pooled_vertices = || &self.long_vertices[record.vertices[0].index()..][..vertices];
        let pooled_bindings = || &self.long_bindings[record.bindings[0] as usize..][..bindings];
        Step {
            inference: record.inference(),
            vertices: record
                .vertices
                .get(..vertices)
                .unwrap_or_else(pooled_vertices),
            bindings: record
                .bindings
                .get(..bindings)
                .unwrap_or_else(pooled_bindings),
        }
    }

    #[inline(always)]
    fn record(&mut self, step: Step<'_>) -> Result<Record> {
        let code = match step.inference {
            Inference::Rule(rule) => rule.0,
            Inference::Horn(pair) => HORN << TAG_SHIFT | pair.0,
            Inference::Weaken(edge_type) => WEAKEN << TAG_SHIFT | edge_type.0,
            Inference::Open => OPEN,
            Inference::Lemma => LEMMA,
            Inference::Use(lemma) => FIRST_USE
                .checked_add(lemma.0)
                .ok_or_else(|| Error::overflow("lemmas"))?,
        };
        let (vertex_count, vertices) = store(step.vertices, &mut self.long_vertices, Vertex)?;
        let (binding_count, bindings) = store(step.bindings, &mut self.long_bindings, |word| word)?;
        Ok(Record {
            code,
            vertex_count,
            binding_count,
            vertices,
            bindings,
        })
    }

    #[inline(always)]
    pub fn push(&mut self, step: Step<'_>) -> Result<()> {
        narrow(self.len(), "steps")?;
        let record = self.record(step)?;
        self.records.push(record);
        self.open_leaves += usize::from(record.code == OPEN);
        self.lemmas += usize::from(record.code == LEMMA);
        Ok(())
    }

    /// Takes back the steps from `len` on, which must have been pushed.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        while self.len() > len {
            let Some(record) = self.records.pop() else {
                break;
            };
            self.open_leaves -= usize::from(record.code == OPEN);
            self.lemmas -= usize::from(record.code == LEMMA);
            if usize::from(record.vertex_count) > record.vertices.len() {
                self.long_vertices.truncate(record.vertices[0].index());
            }
            if usize::from(record.binding_count) > record.bindings.len() {
                self.long_bindings.truncate(record.bindings[0] as usize);
            }
        }
    }

    /// Deletes path weakenings and the Horn steps of `pairs`, and returns how many of each went.
    pub fn delete(&mut self, pairs: &PairSet) -> (usize, usize) {
        // A table look-up and an unconditional copy, as the branch would be unpredictable.
        let past = pairs.iter().last().map_or(0, |last| last.0 + 1);
        let doomed: Vec<bool> = (0..=past).map(|id| pairs.contains(Pair(id))).collect();
        let (mut kept, mut weakenings, before) = (0, 0, self.len());
        for at in 0..before {
            let record = self.records[at];
            let weakens = record.code >> TAG_SHIFT == WEAKEN;
            let goes = doomed[record.code.wrapping_sub(HORN << TAG_SHIFT).min(past) as usize];
            self.records[kept] = record;
            kept += usize::from(!(weakens | goes));
            weakenings += usize::from(weakens);
        }
        self.records.truncate(kept);
        (weakenings, before - kept - weakenings)
    }

    /// Removes the steps at the ascending positions `removed`, and puts step `i` of `inserted` before
    /// the one that is now at `positions[i]`, which ascend too. None of them is an open leaf or a lemma.
    ///
    /// Every step moves at most twice. On failure nothing has changed.
    pub fn splice(&mut self, removed: &[u32], inserted: &Steps, positions: &[u32]) -> Result<()> {
        narrow(self.len() + inserted.len(), "steps")?;
        let (vertices, bindings) = (self.long_vertices.len(), self.long_bindings.len());
        let longest =
            (vertices + inserted.long_vertices.len()).max(bindings + inserted.long_bindings.len());
        narrow(longest, "arguments of steps")?;
        self.long_vertices.extend(&inserted.long_vertices);
        self.long_bindings.extend(&inserted.long_bindings);
        for (gone, &at) in removed.iter().enumerate() {
            let end = removed
                .get(gone + 1)
                .map_or(self.len(), |&next| next as usize);
            self.records
                .copy_within(at as usize + 1..end, at as usize - gone);
        }
        let (mut end, mut gone) = (self.len() - removed.len(), removed.len());
        self.records.truncate(end);
        self.records.reserve_exact(inserted.len());
        self.records.extend(&inserted.records);
        for (earlier, (mut record, &position)) in inserted
            .records
            .iter()
            .copied()
            .zip(positions)
            .enumerate()
            .rev()
        {
            while gone > 0 && removed[gone - 1] >= position {
                gone -= 1;
            }
            let at = position as usize - gone;
            self.records.copy_within(at..end, at + earlier + 1);
            if usize::from(record.vertex_count) > record.vertices.len() {
                record.vertices[0].0 += vertices as u32;
            }
            if usize::from(record.binding_count) > record.bindings.len() {
                record.bindings[0] += bindings as u32;
            }
            self.records[at + earlier] = record;
            end = at;
        }
        Ok(())
    }

    heap_bytes!(records, long_vertices, long_bindings);

    pub fn shrink_to_fit(&mut self) {
        self.records.shrink_to_fit();
        self.long_vertices.shrink_to_fit();
        self.long_bindings.shrink_to_fit();
    }
}
