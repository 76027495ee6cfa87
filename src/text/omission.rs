//! Which steps are written without their bindings, since a reader can find those.

use smallvec::SmallVec;

use crate::base::Budget;
use crate::calculus::Conclusion;
use crate::formula::{Logic, NONE, Sequent, Terms};
use crate::graph::{GSequent, Vertex};
use crate::proof::{Inference, Step};

/// Bindings are left out only where labels are this short, so that reading them back stays linear.
const LONGEST_SEARCHED: usize = 16;
/// Bindings are also written out if finding them would take more work than this.
const LONGEST_SEARCH: u64 = 1000;

/// Whether the labels at these vertices are short enough for bindings to be left out.
#[inline]
pub(super) fn has_short_labels(gsequent: &GSequent<Sequent>, vertices: &[Vertex]) -> bool {
    let is_short = |label: &Sequent| label.len() <= LONGEST_SEARCHED;
    vertices
        .iter()
        .all(|&vertex| gsequent.label(vertex).is_some_and(is_short))
}

/// Whether a step's conclusion determines its bindings. The step need not be checked yet, so nothing
/// about it is taken on trust.
pub(super) fn can_be_inferred(
    logic: &Logic,
    step: Step<'_>,
    gsequent: &GSequent<Sequent>,
    terms: &mut Terms,
) -> bool {
    let calculus = logic.calculus();
    let Inference::Rule(id) = step.inference else {
        return false;
    };
    let Some(rule) = calculus.rules().get(id.index()) else {
        return false;
    };
    let Some(old) = step.vertices.get(..rule.constraint().vertex_count()) else {
        return false;
    };
    let pattern = &calculus.sequent_constraints()[id.index()];
    // The name that the reader would choose for a bound variable depends on the rest of the file.
    if pattern.has_binders() || !has_short_labels(gsequent, old) {
        return false;
    }
    let mut bindings = SmallVec::<[u32; 8]>::from_elem(NONE, rule.binding_count());
    let conclusion = Conclusion::new(gsequent, old);
    let budget = &mut Budget::of(LONGEST_SEARCH);
    let outcome = pattern.infer(terms, conclusion, (&mut bindings, false), budget);
    matches!(outcome, Ok(Ok(())))
}
