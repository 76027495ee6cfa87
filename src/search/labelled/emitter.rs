//! From a refutation to a derivation.
//!
//! Each learned lemma that the refutation rests on is stated at the root, as a g-sequent of its own,
//! and proved by the clauses that conflict analysis resolved. The goal then uses the last one.

use hashbrown::hash_map::Entry;
use smallvec::SmallVec;

use super::facts::{ChaseVertex, PlacedRule};
use super::rules::{Atom, GroundRuleId, RuleSource};
use super::solver::LabelledSolver;
use crate::bits::{Id, Map, Set};
use crate::search::clausal::{Fact, LemmaId, ProofAction, Subproof};
use crate::search::ground::schema::Schema;
use crate::search::support::{Allowance, Halting, Stop};
use crate::search::task::Task;
use crate::{
    Contexts, Derivation, Edge, EdgeType, GSequent, Inference, Sequent, SequentEdit, Statement,
    Step, Vertex,
};

const UNITS_PER_STEP: usize = 8;

/// A solver that has closed its goal, by this lemma.
pub struct ClosedBranch<'a> {
    pub solver: LabelledSolver<'a>,
    pub root: LemmaId,
}

impl ClosedBranch<'_> {
    /// The lemmas that it rests on, each after those that it uses, and the applications in their proofs.
    pub fn survey(&self) -> (Vec<LemmaId>, Vec<&PlacedRule>) {
        let state = &self.solver.state;
        let (mut lemmas, mut applications) = (Set::default(), Vec::new());
        let mut pending = vec![Subproof::Lemma(self.root)];
        while let Some(proof) = pending.pop() {
            match proof {
                Subproof::Lemma(lemma) if lemmas.insert(lemma) => {
                    pending.push(state.proofs.lemmas()[lemma].proof)
                }
                Subproof::Lemma(_) => {}
                Subproof::Node(node) => {
                    let ProofAction::Apply(clause) = state.proofs.action(node) else {
                        continue;
                    };
                    applications.extend(&self.solver.facts.applications[clause]);
                    let heads = 0..state.clauses.heads(clause).len();
                    pending.extend(heads.map(|head| state.proofs.subproof(node, head)));
                }
            }
        }
        let mut lemmas = Vec::from_iter(lemmas);
        lemmas.sort_unstable();
        (lemmas, applications)
    }
}

/// A lemma of the derivation, with the vertices that its own stand for.
#[derive(Clone)]
pub struct EmittedLemma {
    id: crate::LemmaId,
    names: Vec<ChaseVertex>,
}

pub struct LemmaEmitter<'a> {
    task: &'a Task<'a>,
    schema: &'a Schema,
    derivation: Derivation<Sequent>,
    /// The lemma of each identity that has been proved. Its names are positions among the rule's slots.
    pub identities: Map<GroundRuleId, EmittedLemma>,
}

/// A subproof that is yet to be written.
struct PendingSubproof {
    proof: Subproof,
    /// How many vertices its conclusion has without the fresh ones of `head`.
    vertex_count: usize,
    /// The premise that it is the proof of, if a step made that.
    head: Option<Fact>,
}

impl<'a> LemmaEmitter<'a> {
    pub fn new(task: &'a Task<'a>, schema: &'a Schema, goal: GSequent<Sequent>) -> Self {
        LemmaEmitter {
            task,
            schema,
            derivation: Derivation::new(goal),
            identities: Map::default(),
        }
    }

    /// States and proves the lemmas of a refutation, whose identities are proved. Gives the last.
    pub fn state_lemmas(
        &mut self,
        refutation: &ClosedBranch<'_>,
        allowance: &mut Allowance<'_>,
    ) -> Halting<EmittedLemma> {
        let solver = &refutation.solver;
        let mut stated: Map<LemmaId, EmittedLemma> = Map::default();
        for lemma in refutation.survey().0 {
            let mut vertices: Map<ChaseVertex, Vertex> = Map::default();
            let (mut goal, mut names) = (GSequent::new(), Vec::new());
            let facts = solver.state.proofs.facts(lemma).iter();
            for atom in facts.flat_map(|&fact| solver.facts.atoms(fact, &solver.state)) {
                allowance.spend(UNITS_PER_STEP)?;
                for name in atom.ends() {
                    if let Entry::Vacant(entry) = vertices.entry(name) {
                        entry.insert(goal.add_vertex()?);
                        names.push(name);
                    }
                }
                self.add_atom(&mut goal, atom.map(|name| vertices[&name]))?;
            }
            let id = crate::LemmaId::at(self.derivation.lemma_count());
            self.derivation
                .push(Statement::standing_alone(&goal).step())?;
            self.prove(
                solver,
                solver.state.proofs.lemmas()[lemma].proof,
                vertices,
                &stated,
                allowance,
            )?;
            stated.insert(lemma, EmittedLemma { id, names });
        }
        Ok(stated[&refutation.root].clone())
    }

    fn add_atom(&self, goal: &mut GSequent<Sequent>, atom: Atom<Vertex>) -> Halting<()> {
        match atom {
            Atom::Vertex(_) => {}
            Atom::Formula(vertex, formula) => {
                let fact = &self.schema.facts[formula];
                goal.edit(
                    vertex,
                    SequentEdit::add(Contexts::Set, fact.side, fact.formula),
                )?;
            }
            Atom::Edge(from, relation, to) => {
                goal.add_edge(Edge::new(from, EdgeType::at(relation.index()), to))?;
            }
        }
        Ok(())
    }

    fn prove(
        &mut self,
        solver: &LabelledSolver<'_>,
        proof: Subproof,
        mut vertices: Map<ChaseVertex, Vertex>,
        stated: &Map<LemmaId, EmittedLemma>,
        allowance: &mut Allowance<'_>,
    ) -> Halting<()> {
        let state = &solver.state;
        let mut pending = vec![PendingSubproof {
            proof,
            vertex_count: vertices.len(),
            head: None,
        }];
        while let Some(PendingSubproof {
            proof,
            mut vertex_count,
            head,
        }) = pending.pop()
        {
            allowance.spend(UNITS_PER_STEP)?;
            if self.derivation.len() > allowance.steps {
                return Err(Stop::ProofSize);
            }
            for atom in head
                .into_iter()
                .flat_map(|head| solver.facts.atoms(head, state))
            {
                if let Atom::Vertex(fresh) = atom {
                    vertices.insert(fresh, Vertex::at(vertex_count));
                    vertex_count += 1;
                }
            }
            let node = match proof {
                Subproof::Node(node) => node,
                Subproof::Lemma(lemma) => {
                    self.use_lemma(&stated[&lemma], |name| vertices[&name])?;
                    continue;
                }
            };
            let ProofAction::Apply(clause) = state.proofs.action(node) else {
                unreachable!("the solver makes no local lemma");
            };
            let application = solver.facts.applications[clause].as_ref();
            if let Some(application) = application {
                self.step(solver, application, &vertices, vertex_count)?;
            }
            for (number, head) in state.clauses.heads(clause).enumerate().rev() {
                let proof = state.proofs.subproof(node, number);
                pending.push(PendingSubproof {
                    proof,
                    vertex_count,
                    head: application.map(|_| head),
                });
            }
        }
        Ok(())
    }

    fn step(
        &mut self,
        solver: &LabelledSolver<'_>,
        PlacedRule { rule, names }: &PlacedRule,
        vertices: &Map<ChaseVertex, Vertex>,
        vertex_count: usize,
    ) -> Halting<()> {
        let instance = match solver.rules.all[*rule].source {
            RuleSource::Step(instance) => &self.schema.instances[instance],
            RuleSource::Frame => return Ok(()),
            RuleSource::Identity => {
                let lemma = self.identities[rule].clone();
                return self.use_lemma(&lemma, |position| vertices[&names[position.index()]]);
            }
        };
        let own = self.task.rules.get(instance.rule).rule;
        // Any vertex will do for a slot that nothing involves.
        let mut at: SmallVec<[Vertex; 6]> =
            SmallVec::from_elem(vertices[&names[0]], own.constraint().vertex_count());
        for (&slot, name) in solver.rules.all[*rule].slots.iter().zip(names) {
            at[slot] = vertices[name];
        }
        at.extend((vertex_count..vertex_count + own.fresh_count()).map(Vertex::at));
        let bindings: SmallVec<[u32; 4]> = instance
            .bindings
            .iter()
            .flatten()
            .map(|term| term.binding())
            .collect();
        Ok(self
            .derivation
            .push(Step::new(instance.rule, &at, &bindings))?)
    }

    fn use_lemma(
        &mut self,
        lemma: &EmittedLemma,
        vertex: impl Fn(ChaseVertex) -> Vertex,
    ) -> Halting<()> {
        let images: Vec<Vertex> = lemma.names.iter().map(|&name| vertex(name)).collect();
        Ok(self
            .derivation
            .push(Step::new(Inference::Use(lemma.id), &images, &[]))?)
    }

    /// Closes the goal by a lemma that is about its own vertices.
    pub fn finish(mut self, root: &EmittedLemma) -> Halting<Derivation<Sequent>> {
        self.use_lemma(root, |name| Vertex::at(name.index()))?;
        Ok(self.derivation)
    }
}
