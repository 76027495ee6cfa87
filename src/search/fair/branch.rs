//! The current g-sequent, in a workspace, with its ledger.

use smallvec::SmallVec;

use super::ledger::{EventId, Fate, Ledger, Move, Place};
use crate::search::support::Halting;
use crate::{
    Calculus, Contexts, Edge, Error, FormulaRule, Handle, Inference, Mark, Occurrence, PathFinder,
    Rule, RuleKind, Term, Vertex, Workspace,
};

pub type Events = SmallVec<[EventId; 4]>;

/// A state of a branch to come back to.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    mark: Mark,
    pub events: EventId,
}

pub struct Branch<'a> {
    pub calculus: &'a Calculus<FormulaRule>,
    pub contexts: Contexts,
    pub workspace: Workspace<FormulaRule>,
    pub ledger: Ledger,
    pub goal: Term,
    /// Variables that the goal does not have, in the order in which a branch uses them.
    pub variables: Vec<Term>,
    pub finder: PathFinder,
}

impl<'a> Branch<'a> {
    /// `None` for a Horn rule.
    pub fn rule(&self, step: &Move) -> Option<(&'a Rule, &'a FormulaRule)> {
        let Inference::Rule(id) = step.inference else {
            return None;
        };
        let calculus = self.calculus;
        Some((
            &calculus.rules()[id.index()],
            &calculus.sequent_constraints()[id.index()],
        ))
    }

    pub fn premise_count(&self, step: &Move) -> usize {
        self.rule(step).map_or(1, |rule| rule.0.premise_count())
    }

    pub fn point(&mut self) -> Point {
        Point {
            mark: self.workspace.mark(),
            events: self.ledger.len(),
        }
    }

    pub fn return_to(&mut self, point: Point) -> Halting<()> {
        self.ledger.truncate(point.events);
        Ok(self.workspace.roll_back(point.mark)?)
    }

    /// Appends instances of a rule, until there are `most` moves.
    pub fn list(
        &mut self,
        inference: Inference,
        most: usize,
        moves: &mut Vec<Move>,
    ) -> Halting<()> {
        let mut instances = self.workspace.instances(inference)?;
        while moves.len() < most
            && let Some(instance) = instances.next()
        {
            let (instance, terms) = (instance?, instances.workspace().store());
            moves.push(Move {
                inference,
                vertices: instance
                    .vertices()
                    .iter()
                    .map(|handle| handle.vertex())
                    .collect(),
                bindings: instance
                    .bindings()
                    .iter()
                    .map(|&word| terms.bound(word))
                    .collect(),
            });
        }
        Ok(())
    }

    /// Where a pattern of a move's rule stands. `None` at a fresh vertex, or with a fresh variable.
    pub fn place(
        &mut self,
        step: &Move,
        rule: &FormulaRule,
        at: Occurrence,
    ) -> Halting<Option<Place>> {
        let formula = rule.instantiate(self.workspace.store_mut(), at.formula, &step.bindings)?;
        Ok(step
            .vertices
            .get(at.slot)
            .zip(formula)
            .map(|(&vertex, formula)| (vertex, at.side, formula)))
    }

    /// The copy that meets each demand of a move, or `None` if one is gone.
    pub fn demands(&mut self, step: &Move) -> Halting<Option<Events>> {
        let mut copies = Events::new();
        let Some((_, rule)) = self.rule(step) else {
            return Ok(Some(copies));
        };
        for at in rule.conclusion() {
            let is_free =
                |copy: &EventId, contexts| contexts == Contexts::Set || !copies.contains(copy);
            let place = self.place(step, rule, at)?;
            let copy = place.and_then(|place| {
                self.ledger
                    .present(place)
                    .find(|c| is_free(c, self.contexts))
            });
            let Some(copy) = copy else {
                return Ok(None);
            };
            copies.push(copy);
        }
        Ok(Some(copies))
    }

    /// Whether a Horn step's edge is there already.
    pub fn has_edge_of(&self, step: &Move) -> bool {
        let (Inference::Horn(pair), Some(&from), Some(&to)) =
            (step.inference, step.vertices.first(), step.vertices.last())
        else {
            return false;
        };
        let head = self
            .calculus
            .grammar()
            .production(pair)
            .map(|production| production.0);
        head.is_some_and(|head| {
            self.workspace
                .gsequent()
                .graph()
                .has_edge(Edge::new(from, head, to))
        })
    }

    fn fresh_variable(&mut self) -> Halting<Term> {
        let (number, terms) = (self.ledger.add_variable(), self.workspace.store_mut());
        while self.variables.len() <= number {
            let taken = self.variables.iter().copied().chain([self.goal]);
            let variable =
                terms.fresh_variable(&format!("v{}", self.variables.len() + 1), taken)?;
            self.variables.push(variable);
        }
        Ok(self.variables[number])
    }

    /// Applies a move and goes to one of its premises. Gives the move with nothing left open.
    pub fn enter(
        &mut self,
        step: &Move,
        premise: usize,
        demands: &[EventId],
        fate: Fate,
    ) -> Halting<Move> {
        let mut step = step.clone();
        for binding in step.bindings.iter_mut().filter(|binding| binding.is_none()) {
            *binding = Some(self.fresh_variable()?);
        }
        let handles = step
            .vertices
            .iter()
            .map(|&vertex| self.workspace.handle(vertex));
        let handles = handles.collect::<Result<SmallVec<[Handle; 4]>, Error>>()?;
        self.workspace
            .apply(step.inference, &handles, &words(&step))?;
        for _ in 0..premise {
            self.workspace.apply(Inference::Open, &[], &[])?;
            self.workspace.next_premise()?;
        }
        let Some((rule, patterns)) = self
            .rule(&step)
            .filter(|rule| rule.0.kind() != RuleKind::Initial)
        else {
            return Ok(step);
        };
        if rule.kind() == RuleKind::Expansion {
            step.vertices.push(self.ledger.add_vertex());
        }
        let mut added: SmallVec<[Occurrence; 4]> = patterns.premise(premise).collect();
        for (demand, &copy) in patterns.conclusion().zip(demands) {
            match added.iter().position(|&kept| kept == demand) {
                Some(kept) => _ = added.remove(kept),
                None => self.ledger.remove(copy, fate),
            }
        }
        // In a set, a formula that goes may be one that stays, which then comes back.
        if self.contexts == Contexts::Set {
            added = patterns.premise(premise).collect();
        }
        for at in added {
            if let Some(place) = self.place(&step, patterns, at)?
                && !(self.contexts == Contexts::Set && self.ledger.has(place))
            {
                self.ledger.add(place);
            }
        }
        Ok(step)
    }

    /// The births of the vertices that a move stands on, those along its paths included.
    pub fn footing(&mut self, step: &Move, events: &mut Vec<EventId>) -> Halting<()> {
        let mut vertices: Vec<Vertex> = step.vertices.to_vec();
        let mut budget = std::mem::take(self.workspace.budget());
        let (edges, graph) = (
            self.rule(step).map(|rule| rule.0.constraint().edges()),
            self.workspace.gsequent().graph(),
        );
        let outcome = edges.into_iter().flatten().try_for_each(|edge| {
            let (from, to) = (step.vertices[edge.from()], step.vertices[edge.to()]);
            let witness = self
                .finder
                .witness(graph, edge.language(), from, to, &mut budget)?;
            vertices.extend(
                witness
                    .iter()
                    .flat_map(|witness| witness.steps())
                    .flat_map(|step| step.path),
            );
            Ok::<(), Error>(())
        });
        *self.workspace.budget() = budget;
        events.extend(vertices.into_iter().map(|vertex| self.ledger.birth(vertex)));
        Ok(outcome?)
    }
}

pub fn words(step: &Move) -> SmallVec<[u32; 4]> {
    step.bindings
        .iter()
        .flatten()
        .map(|term| term.binding())
        .collect()
}
