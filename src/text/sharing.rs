//! Chooses the formulas that a written file names with `let`, which keeps its size linear.

use crate::formula::{Tag, Term, Terms};

/// A formula that is used twice is named if it has more nodes than this.
const LARGEST_REPEATED: u32 = 16;
/// Any formula is named if it has more nodes than this, which bounds a line's length and nesting.
const LARGEST_INLINE: u32 = 1000;
/// Sorting one term costs about as much as passing over this many.
const SORTING_COST: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Sharing {
    /// By term: how often it would be written, up to 2.
    uses: Vec<u8>,
    /// By term: the nodes that it takes to write it. 0 until it is planned.
    sizes: Vec<u32>,
    /// By term: the number of its `let`, or 0.
    pub numbers: Vec<u32>,
    pub named: u32,
    /// The terms whose uses have changed since the last plan, as a list and by term.
    unplanned: Vec<Term>,
    is_unplanned: Vec<bool>,
    pending: Vec<Term>,
}

impl Sharing {
    /// Counts one use of a term in the text that comes next.
    pub fn note(&mut self, terms: &Terms, term: Term) {
        if self.uses.len() < terms.len() {
            self.uses.resize(terms.len(), 0);
            self.is_unplanned.resize(terms.len(), false);
        }
        self.pending.push(term);
        while let Some(term) = self.pending.pop() {
            let Some(uses) = self.uses.get_mut(term.index()) else {
                continue;
            };
            // A list of arguments cannot get a `let` of its own, so each use of the list counts as a
            // use of each argument.
            if *uses == 0 || (*uses == 1 && terms.node(term).tag == Tag::List) {
                self.pending.extend(terms.node(term).children());
            }
            // A second use may come in a later text, when the first is already written out.
            if *uses < 2 {
                *uses += 1;
                if !std::mem::replace(&mut self.is_unplanned[term.index()], true) {
                    self.unplanned.push(term);
                }
            }
        }
    }

    /// Gives a `let` number to each formula that the uses since the last call make worth naming.
    /// Returns those formulas in the order in which to define them.
    pub fn plan(&mut self, terms: &Terms) -> Vec<Term> {
        self.sizes.resize(terms.len(), 0);
        self.numbers.resize(terms.len(), 0);
        let mut due = std::mem::take(&mut self.unplanned);
        // Parts have smaller ids than the whole, and must come first.
        if due.len() * SORTING_COST < self.is_unplanned.len() {
            due.sort_unstable();
        } else {
            let marked = (0..).map(Term).zip(&self.is_unplanned);
            due.clear();
            due.extend(marked.filter_map(|(term, &is_due)| is_due.then_some(term)));
        }
        due.retain(|term| {
            let (at, node) = (term.index(), terms.node(*term));
            self.is_unplanned[at] = false;
            if self.numbers[at] != 0 {
                return false;
            }
            let size = node.children().fold(1u32, |sum, child| {
                sum.saturating_add(self.sizes[child.index()])
            });
            let largest = if self.uses[at] > 1 {
                LARGEST_REPEATED
            } else {
                LARGEST_INLINE
            };
            let is_named = size > largest && node.tag != Tag::List;
            self.named += u32::from(is_named);
            (self.numbers[at], self.sizes[at]) = if is_named { (self.named, 1) } else { (0, size) };
            is_named
        });
        due
    }
}
