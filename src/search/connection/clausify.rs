//! From the instances of a goal to clauses: top down, with Skolem functions and a few definitions.

use smallvec::SmallVec;

use super::layout::ClauseLayout;
use super::matrix::{ClauseStep, Matrix, MatrixClause, MatrixLiteral};
use super::term::{Functor, NodeId, StepId};
use crate::search::ground::schema::{Application, Claim, FactId, InstanceId, Schema};
use crate::search::support::{Allowance, Halting};
use crate::search::task::Task;
use crate::{Connective, Side, Term, Terms, View};

const UNITS_PER_FACT: usize = 16;
const BYTES_PER_LITERAL: usize = 64;

type NodeList = SmallVec<[NodeId; 4]>;

/// A fact with its vertex and its arguments.
#[derive(Clone)]
struct PlacedFact {
    fact: FactId,
    vertex: NodeId,
    arguments: NodeList,
}

/// The variables that a Skolem function must depend on.
#[derive(Clone, Default)]
struct SkolemArguments {
    variables: NodeList,
    /// The variable that the current vertex's Skolem term starts from. A later vertex variable replaces
    /// it, unless an eigenvariable depends on it.
    vertex: Option<NodeId>,
}

impl SkolemArguments {
    fn all(&self) -> NodeList {
        self.variables.iter().copied().chain(self.vertex).collect()
    }
}

/// One disjunct of a clause: the formulas that one premise adds. To close the premise it is enough to
/// close any one of them.
#[derive(Clone)]
struct Disjunct {
    facts: SmallVec<[PlacedFact; 2]>,
    scope: SkolemArguments,
}

/// A clause with some of its disjuncts yet to be unfolded.
#[derive(Clone, Default)]
struct ClauseDraft {
    literals: Vec<MatrixLiteral>,
    disjuncts: Vec<Disjunct>,
    variables: u32,
    last_step: Option<StepId>,
    is_conjecture: bool,
}

struct Clausifier<'a> {
    task: &'a Task<'a>,
    schema: &'a Schema,
    layout: &'a ClauseLayout,
    matrix: Matrix,
    drafts: Vec<ClauseDraft>,
    conjecture: Option<Term>,
}

pub fn clausify(
    task: &Task<'_>,
    schema: &Schema,
    terms: &Terms,
    allowance: &mut Allowance<'_>,
) -> Halting<Matrix> {
    let layout = ClauseLayout::new(schema);
    let mut this = Clausifier {
        task,
        schema,
        layout: &layout,
        matrix: Matrix::new(schema.facts.len()),
        drafts: Vec::new(),
        conjecture: task
            .goal
            .formulas
            .first()
            .map(|first| match terms.view(first.formula) {
                Some(View::Binary(Connective::Implies | Connective::Or, _, last))
                    if task.goal.formulas.len() == 1 =>
                {
                    last
                }
                _ => first.formula,
            }),
    };
    this.start();
    let mut literals = 0;
    while let Some(mut draft) = this.drafts.pop() {
        let size = 1 + draft.literals.len() + draft.disjuncts.len();
        allowance.spend(UNITS_PER_FACT + size)?;
        let matrix = &mut this.matrix;
        allowance.hold(
            2 * (matrix.nodes.bytes() + matrix.steps.bytes()) + literals * BYTES_PER_LITERAL,
        )?;
        let Some(disjunct) = draft.disjuncts.pop() else {
            literals += size;
            matrix.clauses.push(MatrixClause {
                literals: draft.literals,
                variables: draft.variables,
                last_step: draft.last_step,
                is_conjecture: draft.is_conjecture,
            });
            continue;
        };
        for placed in disjunct.facts.iter().rev() {
            this.unfold(&draft, placed, &disjunct.scope);
        }
    }
    Ok(this.matrix)
}

impl Clausifier<'_> {
    fn start(&mut self) {
        for &instance in &self.layout.unprompted {
            self.apply(
                ClauseDraft::default(),
                instance,
                None,
                SkolemArguments::default(),
            );
        }
        for fact in self
            .schema
            .facts
            .ids()
            .filter(|&id| self.layout.facts[id].is_named)
        {
            let mut draft = ClauseDraft::default();
            let parameters = self.schema.facts[fact].parameters.iter();
            let placed = PlacedFact {
                fact,
                arguments: parameters.map(|_| self.new_variable(&mut draft)).collect(),
                vertex: self.new_variable(&mut draft),
            };
            draft.literals.push(self.literal(&placed, false));
            let scope = SkolemArguments {
                variables: placed.arguments.clone(),
                vertex: Some(placed.vertex),
            };
            for &instance in &self.layout.facts[fact].instances {
                self.apply(draft.clone(), instance, Some(&placed), scope.clone());
            }
        }
        let mut values = NodeList::new();
        self.run(&self.schema.root_applications, &mut values);
        let roots = self.schema.roots.iter().rev();
        let disjunct = Disjunct {
            facts: roots
                .map(|claim| place(claim, &[self.matrix.root], &values))
                .collect(),
            scope: SkolemArguments::default(),
        };
        self.drafts.push(ClauseDraft {
            disjuncts: vec![disjunct],
            ..ClauseDraft::default()
        });
    }

    fn new_variable(&mut self, draft: &mut ClauseDraft) -> NodeId {
        draft.variables += 1;
        self.matrix.nodes.variable(draft.variables - 1)
    }

    fn run(&mut self, applications: &[Application], values: &mut NodeList) {
        for Application { symbol, arguments } in applications {
            let arguments: NodeList = arguments.iter().map(|&at| values[at as usize]).collect();
            values.push(
                self.matrix
                    .nodes
                    .apply(Functor::Function(*symbol), &arguments),
            );
        }
    }

    fn literal(&mut self, placed: &PlacedFact, is_positive: bool) -> MatrixLiteral {
        let arguments: NodeList = placed
            .arguments
            .iter()
            .copied()
            .chain([placed.vertex])
            .collect();
        let atom = self.matrix.nodes.apply(Functor::Atom, &arguments);
        MatrixLiteral::new(placed.fact.index(), is_positive, atom)
    }

    /// Adds a draft for each way to use one fact.
    fn unfold(&mut self, draft: &ClauseDraft, placed: &PlacedFact, scope: &SkolemArguments) {
        let treatment = &self.layout.facts[placed.fact];
        let fact = &self.schema.facts[placed.fact];
        let copy = || ClauseDraft {
            is_conjecture: draft.is_conjecture
                || (Some(fact.formula) == self.conjecture && fact.side == Side::Right),
            ..draft.clone()
        };
        let mut copies: Vec<ClauseDraft> = Vec::new();
        let is_literal = treatment.is_named || treatment.is_demanded;
        let instances = if treatment.is_named {
            &[]
        } else {
            &treatment.instances[..]
        };
        copies.resize_with(instances.len() + usize::from(is_literal), copy);
        if let Some(mut draft) = copies.pop_if(|_| is_literal) {
            draft.literals.push(self.literal(placed, true));
            self.drafts.push(draft);
        }
        for (draft, &instance) in copies.into_iter().zip(instances) {
            self.apply(draft, instance, Some(placed), scope.clone());
        }
    }

    /// Adds to a draft the other demands of an instance, negated, and a disjunct for each premise.
    fn apply(
        &mut self,
        mut draft: ClauseDraft,
        id: InstanceId,
        principal: Option<&PlacedFact>,
        mut scope: SkolemArguments,
    ) {
        let instance = &self.schema.instances[id];
        let unfolding = self.layout.unfolding(instance);
        if unfolding.clauses == 0 {
            return;
        }
        let rule = &self.task.calculus.rules()[instance.rule.index()];
        let own_slot = instance.principal.as_ref().map(|claim| claim.slot);
        let mut vertices = NodeList::from_elem(self.matrix.root, rule.constraint().vertex_count());
        let mut others = NodeList::new();
        for &slot in &instance.slots {
            vertices[slot] = match principal.filter(|_| Some(slot) == own_slot) {
                Some(placed) => placed.vertex,
                None => {
                    others.push(self.new_variable(&mut draft));
                    others[others.len() - 1]
                }
            };
        }
        let additions = || {
            instance
                .premises
                .iter()
                .flat_map(|premise| &premise.additions)
        };
        match others[..] {
            [other] if additions().all(|claim| vertices.get(claim.slot) == Some(&other)) => {
                scope.vertex = Some(other)
            }
            _ => scope.variables.extend(others),
        }

        let step = self.matrix.steps.next_id();
        let mut values = principal
            .map(|placed| placed.arguments.clone())
            .unwrap_or_default();
        for _ in 0..instance.universals {
            values.push(self.new_variable(&mut draft));
            scope.variables.push(values[values.len() - 1]);
        }
        let given = values.clone();
        for position in 0..instance.eigenvariables as u32 {
            scope
                .variables
                .extend(scope.vertex.filter(|at| !scope.variables.contains(at)));
            values.push(
                self.matrix
                    .nodes
                    .apply(Functor::Eigenvariable(step, position), &scope.variables),
            );
        }
        self.run(&instance.applications, &mut values);
        for claim in &instance.demands {
            draft
                .literals
                .push(self.literal(&place(claim, &vertices, &values), false));
        }

        let mut children = SmallVec::new();
        let first_disjunct = draft.disjuncts.len();
        for (premise, is_defined) in instance.premises.iter().zip(unfolding.is_defined) {
            let mut vertices = vertices.clone();
            if let Some((slot, letter)) = premise.growth.as_leaf() {
                let arguments: NodeList = [vertices[slot]]
                    .into_iter()
                    .chain(scope.variables.clone())
                    .collect();
                let child = self
                    .matrix
                    .nodes
                    .apply(Functor::Child(step, letter), &arguments);
                vertices.resize(premise.growth.fresh[0] + 1, child);
                children.push(child);
            }
            let disjunct = Disjunct {
                facts: premise
                    .additions
                    .iter()
                    .map(|claim| place(claim, &vertices, &values))
                    .collect(),
                scope: scope.clone(),
            };
            match is_defined {
                true => self.define(&mut draft, disjunct),
                false => draft.disjuncts.insert(first_disjunct, disjunct),
            }
        }
        self.matrix.steps.push(ClauseStep {
            instance: id,
            values: given,
            vertices,
            children,
            previous: draft.last_step.replace(step),
        });
        self.drafts.push(draft);
    }

    /// Gives a draft a new literal in place of a disjunct, and starts the clauses that define it.
    fn define(&mut self, draft: &mut ClauseDraft, disjunct: Disjunct) {
        let predicate = self.matrix.predicates;
        self.matrix.predicates += 1;
        let atom = self
            .matrix
            .nodes
            .apply(Functor::Atom, &disjunct.scope.all());
        draft
            .literals
            .push(MatrixLiteral::new(predicate, true, atom));
        self.drafts.push(ClauseDraft {
            literals: vec![MatrixLiteral::new(predicate, false, atom)],
            disjuncts: vec![disjunct],
            variables: draft.variables,
            last_step: None,
            is_conjecture: draft.is_conjecture,
        });
    }
}

fn place(claim: &Claim, vertices: &[NodeId], values: &[NodeId]) -> PlacedFact {
    PlacedFact {
        fact: claim.fact,
        vertex: vertices[claim.slot],
        arguments: claim
            .arguments
            .iter()
            .map(|&at| values[at as usize])
            .collect(),
    }
}
