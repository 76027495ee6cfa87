//! Making a plan of each rule.

use super::plan::{PlannedPath, PlannedPremise, Plans, Role, RulePlan};
use crate::bits::IdVec;
use crate::search::rules::{Growth, Metavariable, RuleView};
use crate::search::task::Task;
use crate::{ESystem, Letter, Pair, PairSet, PathIndex, Result, Side};

/// Leaves out the rules that invent a formula, and those that cannot apply.
pub fn plan_rules<'a>(task: &Task<'a>, index: &mut PathIndex) -> Result<Plans<'a>> {
    let calculus = task.calculus;
    let system = |pairs| ESystem::new(calculus.grammar().clone(), pairs);
    let edges = system(PairSet::new())?;
    let mut planner = Planner {
        task,
        index,
        closure: match calculus.off_lattice() {
            Some(_) => edges.clone(),
            None => system(calculus.absorbed().clone())?,
        },
        edges,
    };
    let mut all = IdVec::default();
    // An eigenvariable is never free in the conclusion.
    let is_unmet = |own: &Metavariable| own.is_eigenvariable && own.is_demanded && !own.is_bound;
    for view in task.rules.iter() {
        if !view.invents() && !view.metavariables.iter().any(is_unmet) {
            all.push(planner.plan(view)?);
        }
    }
    for pair in calculus.horn_rules().iter() {
        all.raw().extend(planner.plan_horn_rule(pair)?);
    }
    Ok(Plans::new(task, all))
}

struct Planner<'a, 'b> {
    task: &'b Task<'a>,
    index: &'b mut PathIndex,
    /// The E-system without productions, in which each language is a single edge.
    edges: ESystem,
    /// The E-system that all rules have absorbed. Wherever one of its paths exists, an edge would add
    /// nothing.
    closure: ESystem,
}

impl<'a> Planner<'a, '_> {
    fn paths(
        &mut self,
        system: &ESystem,
        edges: &[(usize, Letter, usize)],
    ) -> Result<Vec<PlannedPath>> {
        let path = |&(from, letter, to)| {
            let language = self.index.track(&system.language(letter)?);
            Ok(PlannedPath { from, language, to })
        };
        edges.iter().map(path).collect()
    }

    fn plan(&mut self, view: RuleView<'a>) -> Result<RulePlan<'a>> {
        // The view is of the calculus with all Horn rules absorbed into its paths. A calculus whose
        // rules have absorbed different productions is searched as it stands, so the paths are taken
        // from the task's own calculus.
        let rule = &self.task.calculus.rules()[view.rule.id().index()];
        let paths = rule.constraint().edges().iter().map(|edge| PlannedPath {
            from: edge.from(),
            language: self.index.track(edge.language()),
            to: edge.to(),
        });
        let paths = paths.collect();
        let mut demands = view.demands.clone();
        let position_of_output = (demands.iter())
            .position(|demand| demand.is_context && demand.at.side == Side::Right)
            .filter(|_| self.task.has_one_output());
        let output = position_of_output.map(|position| demands.remove(position).at);
        let mut involved = view.involved.clone();
        involved.extend(demands.iter().map(|demand| demand.at.slot));
        involved.sort_unstable();
        involved.dedup();
        let mut premises = Vec::new();
        for premise in &view.premises {
            let kept = premise
                .kept
                .iter()
                .filter(|&&at| Some(at) != position_of_output);
            let is_after_output = |at: usize| position_of_output.is_some_and(|output| at > output);
            premises.push(PlannedPremise {
                added: premise.added.clone(),
                kept: kept
                    .map(|&at| at - usize::from(is_after_output(at)))
                    .collect(),
                keeps_output: position_of_output.is_none_or(|at| premise.kept.contains(&at)),
                paths: self.paths(&self.closure.clone(), &premise.growth.edges)?,
                growth: premise.growth.clone(),
            });
        }
        Ok(RulePlan {
            inference: rule.id().into(),
            view: Some(view),
            role: Role::Eager,
            slots: rule.constraint().vertex_count(),
            fresh_slots: rule.fresh_count(),
            involved,
            demands,
            output: output.and_then(|at| Some((at.slot, view.position(at.formula)?))),
            paths,
            premises,
            metavariables: view.metavariables.len(),
            substituted: view.positions(|own| own.is_substituted).to_vec(),
            eigenvariables: view.positions(|own| own.is_eigenvariable).to_vec(),
            is_semi_invertible: false,
        })
    }

    /// Only a calculus off its lattice is searched with Horn rules.
    fn plan_horn_rule(&mut self, pair: Pair) -> Result<Option<RulePlan<'a>>> {
        let Some((head, body)) = self.task.calculus.grammar().production(pair) else {
            return Ok(None);
        };
        let edges = self.edges.clone();
        let steps: Vec<_> = (0..)
            .zip(body)
            .map(|(at, &letter)| (at, letter, at + 1))
            .collect();
        let growth = Growth {
            fresh: Vec::new(),
            edges: vec![(0, head, body.len())],
        };
        Ok(Some(RulePlan {
            inference: pair.into(),
            view: None,
            role: Role::Eager,
            slots: body.len() + 1,
            fresh_slots: 0,
            involved: (0..=body.len()).collect(),
            demands: Vec::new(),
            output: None,
            paths: self.paths(&edges, &steps)?,
            premises: vec![PlannedPremise {
                added: Vec::new(),
                kept: Vec::new(),
                keeps_output: true,
                paths: self.paths(&edges, &growth.edges)?,
                growth,
            }],
            metavariables: 0,
            substituted: Vec::new(),
            eigenvariables: Vec::new(),
            is_semi_invertible: false,
        }))
    }
}
