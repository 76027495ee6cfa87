//! The steps of the subproofs that are finished, and the derivation that they make.

use smallvec::SmallVec;

use super::plan::{PlanId, Plans};
use crate::{Derivation, Result, Sequent, Step, Vertex};

pub struct ClosedStep {
    pub plan: PlanId,
    /// Those of the conclusion, numbered as on the branch that was searched.
    pub vertices: SmallVec<[Vertex; 4]>,
    pub bindings: SmallVec<[u32; 4]>,
    /// How many vertices that branch had.
    pub vertex_count: usize,
}

/// A step that is yet to be written.
struct PendingStep {
    position: usize,
    /// How many vertices its conclusion has, in the derivation.
    vertex_count: usize,
    /// The vertices that the step below gave it, numbered as they were searched.
    fresh: std::ops::Range<usize>,
}

/// `steps` has each step after those of its premises. They are written in pre-order, and the
/// vertices are numbered again, since the steps that made some of them were dropped.
pub fn write(
    plans: &Plans<'_>,
    steps: &[ClosedStep],
    derivation: &mut Derivation<Sequent>,
) -> Result<()> {
    // Where the subproof of each step starts.
    let mut starts: Vec<usize> = Vec::new();
    for (position, step) in steps.iter().enumerate() {
        let premises = plans.all[step.plan].premises.iter();
        starts.push(premises.fold(position, |start, _| starts[start - 1]));
    }
    debug_assert_eq!(starts.last(), Some(&0), "the steps form one tree");
    let (root, in_goal) = (Vertex::new(0), derivation.goal().graph().vertex_count());
    let mut numbers = Vec::new();
    let mut pending = vec![PendingStep {
        position: steps.len() - 1,
        vertex_count: in_goal,
        fresh: 0..in_goal,
    }];
    while let Some(PendingStep {
        position,
        vertex_count,
        fresh,
    }) = pending.pop()
    {
        numbers.resize(numbers.len().max(fresh.end), root);
        for (old, new) in fresh.rev().zip((0..vertex_count as u32).rev()) {
            numbers[old] = Vertex::new(new);
        }
        let step = &steps[position];
        let plan = &plans.all[step.plan];
        let mut vertices: SmallVec<[Vertex; 4]> =
            step.vertices.iter().map(|at| numbers[at.index()]).collect();
        vertices.extend(
            (vertex_count as u32..)
                .take(plan.fresh_slots)
                .map(Vertex::new),
        );
        let mut end = position;
        for premise in plan.premises.iter().rev() {
            let fresh = &premise.growth.fresh;
            pending.push(PendingStep {
                position: end - 1,
                vertex_count: vertex_count + fresh.len(),
                fresh: step.vertex_count..step.vertex_count + fresh.len(),
            });
            end = starts[end - 1];
        }
        derivation.push(Step::new(plan.inference, &vertices, &step.bindings))?;
    }
    Ok(())
}
