//! From the DAG of a refutation to a derivation, by replaying it into a [`SearchLog`].
//!
//! A lemma's proof was found without regard to the steps below the place where it is used. So a step is
//! skipped if the branch has one of its premises already, and the log drops a step whose additions go
//! unused. The shared lemmas that stand alone are proved first, each on an empty branch. If such a
//! lemma does not fit the place of one of its uses, its proof is copied there.

use smallvec::SmallVec;

use super::clause::{ClauseId, Fact, LemmaId, Warrant};
use super::program::FactMeaning;
use super::proof::{ProofAction, ProofNode, Subproof};
use super::sharing::Refutation;
use crate::bits::{IdVec, StackTable, bytes_of, id, pair_key};
use crate::search::ground::subformulas::{InstanceId, Subformula, Subformulas};
use crate::search::rules::Form;
use crate::search::support::{Allowance, Halting, Stop};
use crate::{
    Derivation, Edge, Error, FormulaRule, Inference, LemmaId as StatedId, LogMark, Result, Resume,
    SearchLog, Sequent, Statement, Terms, Vertex,
};

/// The units of the budget for one node.
const NODE_COST: usize = 2;

/// A record of what the branch has at a vertex. The table of these maps each to a second vertex.
#[derive(Clone, Copy, Debug)]
enum EmitterMark {
    /// The vertex has this token. The second vertex is the token's origin.
    Added(Fact),
    Consumed(Fact),
    /// The vertex has applied this expansion. The second vertex is the fresh one.
    Expanded(InstanceId),
}

impl EmitterMark {
    #[inline]
    fn key(self, vertex: Vertex) -> u64 {
        let code = match self {
            EmitterMark::Added(fact) => 3 * fact.0,
            EmitterMark::Consumed(fact) => 3 * fact.0 + 1,
            EmitterMark::Expanded(instance) => 3 * instance.0 + 2,
        };
        pair_key(vertex.index() as u32, code)
    }
}

id! {
    struct ScopeId
}

/// The vertex of the branch at which a part of the refutation is being replayed.
#[derive(Clone, Copy, Debug)]
struct ReplayScope {
    vertex: Vertex,
    /// The node and the scope of the expansion that led here. If a token escapes to the parent, the
    /// proof goes on at that node.
    entrance: Option<(ProofNode, ScopeId)>,
}

/// A choice of the log, with the state before it.
#[derive(Clone, Copy, Debug)]
struct LoggedFork {
    /// `None` for a lemma that stands alone.
    node: Option<ProofNode>,
    /// The lemma that it states, if any.
    stated: Option<(LemmaId, StatedId)>,
    scope: ScopeId,
    scopes: usize,
    marks: usize,
    in_context: usize,
    is_in_lemma: bool,
}

pub struct Emitter<'a> {
    table: &'a Subformulas,
    refutation: Refutation<'a>,
    is_shared: IdVec<LemmaId, bool>,
    log: SearchLog<FormulaRule>,
    empty_branch: LogMark,
    /// The shared lemmas that stand alone and are yet to be proved, the earliest last.
    unproved: Vec<LemmaId>,
    standing_alone: IdVec<LemmaId, Option<StatedId>>,
    in_context: StackTable<StatedId>,
    /// `None` once the goal is proved.
    next: Option<Subproof>,
    marks: StackTable<Vertex>,
    scopes: IdVec<ScopeId, ReplayScope>,
    scope: ScopeId,
    choices: Vec<LoggedFork>,
    is_in_lemma: bool,
}

fn lost() -> Error {
    Error::invalid("a step needs a formula that its branch lacks")
}

impl<'a> Emitter<'a> {
    /// The log must be at the start of a search for the table's roots, at one vertex.
    pub fn new(
        table: &'a Subformulas,
        refutation: Refutation<'a>,
        is_shared: IdVec<LemmaId, bool>,
        log: SearchLog<FormulaRule>,
    ) -> Result<Self> {
        let lemmas = refutation.proofs.lemmas();
        let stands_alone = |&lemma: &LemmaId| is_shared[lemma] && lemmas[lemma].owner.is_none();
        let mut emitter = Emitter {
            table,
            unproved: lemmas.ids().rev().filter(stands_alone).collect(),
            standing_alone: vec![None; lemmas.len()].into(),
            in_context: StackTable::default(),
            refutation,
            is_shared,
            empty_branch: log.mark(),
            log,
            next: None,
            marks: StackTable::default(),
            scopes: IdVec::default(),
            scope: ScopeId(0),
            choices: Vec::new(),
            is_in_lemma: false,
        };
        emitter.next = Some(emitter.start_next_goal()?);
        Ok(emitter)
    }

    /// Goes on until the budget has spent `until`, and gives the derivation once it is whole.
    pub fn advance(
        &mut self,
        until: u64,
        terms: &mut Terms,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Option<Derivation<Sequent>>> {
        while let Some(proof) = self.next.filter(|_| allowance.budget.spent() < until) {
            allowance.spend(NODE_COST)?;
            self.next = match proof {
                Subproof::Node(node) => self.follow(node, terms)?,
                Subproof::Lemma(lemma) => self.use_or_copy(lemma, terms)?,
            };
        }
        let own = self.marks.bytes() + self.scopes.bytes() + bytes_of(&self.choices);
        let bytes = own + self.refutation.bytes() + self.log.memory();
        allowance.hold(bytes).map_err(|_| Stop::ProofSize)?;
        if self.next.is_some() {
            return Ok(None);
        }
        let derivation = self.log.derivation()?;
        allowance.spend(derivation.len())?;
        if derivation.len() > allowance.steps {
            return Err(Stop::ProofSize);
        }
        Ok(Some(derivation))
    }

    #[inline]
    fn vertex(&self) -> Vertex {
        self.scopes[self.scope].vertex
    }

    #[inline]
    fn find(&self, mark: EmitterMark, vertex: Vertex) -> Option<Vertex> {
        let found = self.marks.find(mark.key(vertex)).next();
        found.map(|(_, &other)| other)
    }

    #[inline]
    fn origin(&self, fact: Fact) -> Result<Vertex> {
        self.find(EmitterMark::Added(fact), self.vertex())
            .ok_or_else(lost)
    }

    #[inline]
    fn mark(&mut self, mark: EmitterMark, vertex: Vertex, other: Vertex) {
        if self.find(mark, vertex).is_none() {
            self.marks.push(mark.key(vertex), other);
        }
    }

    #[inline]
    fn add_formulas(&mut self, formulas: &[Subformula], vertex: Vertex) {
        for &formula in formulas {
            self.mark(EmitterMark::Added(formula.into()), vertex, vertex);
        }
    }

    fn enter_scope(&mut self, vertex: Vertex, entrance: Option<(ProofNode, ScopeId)>) {
        self.scope = self.scopes.push(ReplayScope { vertex, entrance });
        self.mark(
            EmitterMark::Added(self.refutation.program.top),
            vertex,
            vertex,
        );
    }

    fn open_choice(&mut self, node: Option<ProofNode>) {
        self.choices.push(LoggedFork {
            node,
            stated: None,
            scope: self.scope,
            scopes: self.scopes.len(),
            marks: self.marks.len(),
            in_context: self.in_context.len(),
            is_in_lemma: self.is_in_lemma,
        });
    }

    /// Moves to where the log says after a leaf, and gives the proof to go on with.
    fn resume(&mut self, resume: Option<Resume>) -> Result<Option<Subproof>> {
        let Some(Resume {
            choice, premise, ..
        }) = resume
        else {
            return Ok(None);
        };
        self.choices.truncate(choice + 1);
        let choice = self.choices[choice];
        self.scope = choice.scope;
        self.scopes.raw().truncate(choice.scopes);
        self.marks.truncate(choice.marks);
        self.in_context.truncate(choice.in_context);
        self.is_in_lemma = choice.is_in_lemma;
        match (choice.node, choice.stated) {
            (Some(node), None) => self.enter_premise(node, premise).map(Some),
            (Some(node), Some((lemma, stated))) => {
                self.in_context.push(lemma.0.into(), stated);
                Ok(Some(self.refutation.proofs.subproof(node, 0)))
            }
            (None, stated) => {
                let (lemma, stated) = stated.ok_or_else(lost)?;
                self.standing_alone[lemma] = Some(stated);
                self.log.roll_back(self.empty_branch)?;
                self.choices.clear();
                self.start_next_goal().map(Some)
            }
        }
    }

    /// Replays one node, and gives the next.
    #[inline]
    fn follow(&mut self, node: ProofNode, terms: &mut Terms) -> Result<Option<Subproof>> {
        let Refutation {
            clauses, proofs, ..
        } = &self.refutation;
        let clause = match proofs.action(node) {
            ProofAction::Apply(clause) => clause,
            ProofAction::State(lemma) => return self.state_in_context(node, lemma).map(Some),
        };
        let vertex = self.vertex();
        let is_there = |head| self.find(EmitterMark::Added(head), vertex).is_some();
        if let Some(there) = clauses.heads(clause).position(is_there) {
            return Ok(Some(proofs.subproof(node, there)));
        }
        let first = clauses.first_trigger(clause);
        let next = match clauses.warrant(clause) {
            Warrant::Step(instance) => return self.apply(node, instance, first, terms),
            Warrant::Alias => {
                let next = proofs.subproof(node, 0);
                let head = clauses.heads(clause).next().ok_or_else(lost)?;
                self.mark(EmitterMark::Added(head), vertex, self.origin(first)?);
                next
            }
            Warrant::Escape(token) => self.escape(first, token)?,
            Warrant::Expansion(instance, lemma) => {
                self.expand(node, clause, instance)?;
                Subproof::Lemma(lemma)
            }
            Warrant::Identity(instance, fallback) => {
                let is_gone = |fact| self.find(EmitterMark::Consumed(fact), vertex).is_some();
                let is_at_risk = self.is_in_lemma || clauses.triggers(clause).any(is_gone);
                let Some(lemma) = fallback.filter(|_| is_at_risk) else {
                    let remote = self.table.instances[instance].remote.first();
                    return self.apply(
                        node,
                        instance,
                        remote.map_or(first, |&far| far.into()),
                        terms,
                    );
                };
                Subproof::Lemma(lemma)
            }
            Warrant::Splits(_) => return Err(lost()),
        };
        Ok(Some(next))
    }

    /// Applies an instance that adds no vertex. If it has a remote vertex, that is the token's origin.
    #[inline]
    fn apply(
        &mut self,
        node: ProofNode,
        id: InstanceId,
        token: Fact,
        terms: &mut Terms,
    ) -> Result<Option<Subproof>> {
        let instance = &self.table.instances[id];
        let own = self.vertex();
        let vertices: &[Vertex] = match self.table.form(instance) {
            Form::Path { remote: 0, .. } => &[self.origin(token)?, own],
            Form::Path { .. } => &[own, self.origin(token)?],
            _ => &[own],
        };
        if instance.premises.is_empty() {
            let resume = self
                .log
                .close(terms, instance.rule, vertices, &instance.bindings)?;
            return self.resume(resume);
        }
        self.log.note(instance.rule, vertices, &instance.bindings)?;
        self.consume(id, own);
        if instance.premises.len() > 1 {
            self.open_choice(Some(node));
        }
        self.enter_premise(node, 0).map(Some)
    }

    #[inline]
    fn consume(&mut self, instance: InstanceId, vertex: Vertex) {
        if !self.refutation.program.identities.is_empty() {
            for &formula in &self.table.instances[instance].consumed {
                self.mark(EmitterMark::Consumed(formula.into()), vertex, vertex);
            }
        }
    }

    fn clause_of(&self, node: ProofNode) -> Result<ClauseId> {
        match self.refutation.proofs.action(node) {
            ProofAction::Apply(clause) => Ok(clause),
            ProofAction::State(_) => Err(lost()),
        }
    }

    #[inline]
    fn enter_premise(&mut self, node: ProofNode, premise: usize) -> Result<Subproof> {
        let clause = self.clause_of(node)?;
        let Warrant::Step(instance) = self.refutation.clauses.warrant(clause) else {
            return Err(lost());
        };
        let (vertex, added) = (
            self.vertex(),
            &self.table.instances[instance].premises[premise],
        );
        self.add_formulas(added, vertex);
        if added.len() > 1 {
            let bundle = self.refutation.clauses.heads(clause).nth(premise);
            self.mark(EmitterMark::Added(bundle.ok_or_else(lost)?), vertex, vertex);
        }
        Ok(self.refutation.proofs.subproof(node, premise))
    }

    /// Goes on at the parent, which a token reaches as `arrived`.
    fn escape(&mut self, token: Fact, arrived: Fact) -> Result<Subproof> {
        let origin = self.origin(token)?;
        let (expansion, outer) = self.scopes[self.scope].entrance.ok_or_else(lost)?;
        self.scope = outer;
        self.mark(EmitterMark::Added(arrived), self.vertex(), origin);
        let mut heads = self.refutation.clauses.heads(self.clause_of(expansion)?);
        let head = heads.position(|head| head == arrived).ok_or_else(lost)?;
        Ok(self.refutation.proofs.subproof(expansion, head))
    }

    /// Goes to the fresh vertex of an expansion, which the branch may have made already. The
    /// expansion is applied at the origin of its first trigger, which a demand may have far away.
    fn expand(&mut self, node: ProofNode, clause: ClauseId, id: InstanceId) -> Result<()> {
        let (program, instance) = (self.refutation.program, &self.table.instances[id]);
        let &Form::Expansion(letter) = self.table.form(instance) else {
            return Err(lost());
        };
        let parent = self.origin(self.refutation.clauses.first_trigger(clause))?;
        let fresh = match self.find(EmitterMark::Expanded(id), parent) {
            Some(known) => known,
            None => {
                let fresh = self
                    .log
                    .note(instance.rule, &[parent], &instance.bindings)?;
                let fresh = fresh.ok_or_else(lost)?;
                self.mark(EmitterMark::Expanded(id), parent, fresh);
                self.consume(id, parent);
                self.add_formulas(&instance.premises[0], fresh);
                fresh
            }
        };
        if let Some(successor) = program.successor(letter) {
            self.mark(EmitterMark::Added(successor), fresh, parent);
        }
        let tokens: SmallVec<[Fact; 16]> = self.refutation.clauses.triggers(clause).collect();
        for token in tokens {
            for step in program
                .moves(token)
                .iter()
                .filter(|step| step.letter == letter)
            {
                self.mark(EmitterMark::Added(step.to), fresh, self.origin(token)?);
            }
        }
        self.enter_scope(fresh, Some((node, self.scope)));
        Ok(())
    }

    /// On an empty branch, moves to the next lemma that stands alone, or after the last to the goal.
    fn start_next_goal(&mut self) -> Result<Subproof> {
        let Some(lemma) = self.unproved.pop() else {
            self.enter_scope(Vertex::new(0), None);
            self.add_formulas(self.table.roots(), Vertex::new(0));
            return Ok(Subproof::Lemma(self.refutation.root));
        };
        // The lemma's vertices come after the goal's one: first its own, then the tokens' origins.
        let in_log = |stated: Vertex| Vertex::new(stated.index() as u32 + 1);
        let own = Vertex::new(0);
        self.open_choice(None);
        self.enter_scope(in_log(own), None);
        let (mut edges, mut formulas) = (Vec::new(), Vec::new());
        for at in 0..self.refutation.proofs.facts(lemma).len() {
            let fact = self.refutation.proofs.facts(lemma)[at];
            let meaning = &self.refutation.program.facts[fact].meaning;
            let mut origin = own;
            if let Some(letter) = meaning.edge() {
                origin = Vertex::new(edges.len() as u32 + 1);
                edges.push(Edge::new(origin, letter, own));
            }
            formulas.extend(meaning.formulas().iter().map(|&formula| (origin, formula)));
            self.assume(fact, in_log(origin));
        }
        self.state(lemma, edges.len() + 1, edges, formulas)
    }

    /// At a node that marks the place of a local lemma, moves to its proof if it is shared.
    fn state_in_context(&mut self, node: ProofNode, lemma: LemmaId) -> Result<Subproof> {
        if !self.is_shared[lemma] {
            return Ok(self.refutation.proofs.subproof(node, 0));
        }
        let own = self.vertex();
        self.open_choice(Some(node));
        let mut formulas = Vec::new();
        for at in 0..self.refutation.proofs.facts(lemma).len() {
            let fact = self.refutation.proofs.facts(lemma)[at];
            let meaning = &self.refutation.program.facts[fact].meaning;
            let is_new = |&formula: &Subformula| {
                self.find(EmitterMark::Added(formula.into()), own) != Some(own)
            };
            let new = meaning.formulas().iter().copied().filter(is_new);
            formulas.extend(new.map(|formula| (own, formula)));
            self.assume(fact, own);
        }
        self.state(lemma, 0, Vec::new(), formulas)
    }

    /// Marks a fact of a lemma's goal.
    fn assume(&mut self, fact: Fact, origin: Vertex) {
        if let FactMeaning::Formulas(formulas) = &self.refutation.program.facts[fact].meaning {
            self.add_formulas(formulas, origin);
        }
        self.mark(EmitterMark::Added(fact), self.vertex(), origin);
    }

    /// States the lemma of the last choice, and gives its proof.
    fn state(
        &mut self,
        lemma: LemmaId,
        vertices: usize,
        edges: Vec<Edge>,
        mut formulas: Vec<(Vertex, Subformula)>,
    ) -> Result<Subproof> {
        formulas.sort_unstable();
        formulas.dedup();
        let facts = formulas.into_iter().map(|(vertex, formula)| {
            let (side, formula) = self.table.members[formula];
            (vertex, Sequent::fact(side, formula))
        });
        let stated = self
            .log
            .state_lemma(&Statement::new(vertices, edges, facts))?;
        self.choices.last_mut().ok_or_else(lost)?.stated = Some((lemma, stated));
        self.is_in_lemma = true;
        Ok(self.refutation.proofs.lemmas()[lemma].proof)
    }

    /// Where the vertices of a stated lemma go, if it fits here.
    fn images(&self, lemma: LemmaId, stands_alone: bool) -> Option<SmallVec<[Vertex; 8]>> {
        let own = self.vertex();
        let mut images = SmallVec::from_iter(stands_alone.then_some(own));
        for &fact in self.refutation.proofs.facts(lemma) {
            let meaning = &self.refutation.program.facts[fact].meaning;
            if let FactMeaning::Token(token) = meaning {
                let origin = self.find(EmitterMark::Added(fact), own)?;
                if stands_alone && token.edge.is_some() {
                    images.push(origin);
                } else if origin != own {
                    return None;
                }
            }
        }
        Some(images)
    }

    #[inline]
    fn use_or_copy(&mut self, lemma: LemmaId, terms: &mut Terms) -> Result<Option<Subproof>> {
        let in_context = || {
            self.in_context
                .find(lemma.0.into())
                .next()
                .map(|found| *found.1)
        };
        if self.is_shared[lemma]
            && let Some(stated) = self.standing_alone[lemma].or_else(in_context)
            && let Some(images) = self.images(lemma, self.standing_alone[lemma].is_some())
        {
            let resume = self
                .log
                .close(terms, Inference::Use(stated), &images, &[])?;
            return self.resume(resume);
        }
        Ok(Some(self.refutation.proofs.lemmas()[lemma].proof))
    }
}
