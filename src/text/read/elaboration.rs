//! From written steps to a derivation.
//!
//! Steps are replayed as they are read, since the names of their vertices and the bindings that they
//! leave out mean something only in the g-sequent that they conclude. The same replay can check them.

use super::binding::WrittenApplication;
use super::step::WrittenStep;
use crate::base::{Budget, Error, ErrorKind, Limit, Result, did_you_mean};
use crate::bits::{Id, Map, Names, narrow};
use crate::calculus::{Rule, RuleKind};
use crate::formula::{Logic, Sequent, Term, Terms};
use crate::graph::{Bookmark, GSequent, Vertex};
use crate::path::PathFinder;
use crate::proof::{
    Derivation, Inference, LemmaId, Measurer, Statement, Step, Verifier, Walk, label_effects,
};
use crate::text::document::{Origin, Proof, Verdict};

/// What is done with a proof while it is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Scrutiny {
    #[default]
    None,
    Check,
    Measure,
}

/// Branches reuse the names of vertices, so most lines of a long proof repeat an earlier one. Lines with so
/// many vertices in all are remembered, and need neither parsing nor look-ups when they come again.
const MOST_REMEMBERED: usize = 1 << 16;

/// A step whose rule and names are looked up: all that its line says but for bindings.
#[derive(Clone, Copy)]
pub(super) struct Resolved {
    inference: Inference,
    /// Where the keys of its vertices' names lie in [`Elaboration::keys`].
    start: usize,
    end: usize,
}

/// The line that states a lemma.
pub(super) struct WrittenLemma<'a> {
    pub name: &'a str,
    pub is_in_context: bool,
    /// For a lemma in context, only the vertices that the line mentions.
    pub goal: GSequent<Sequent>,
    pub vertices: Names,
}

/// A proof that is being read.
pub(super) struct Elaboration<'a> {
    logic: &'a Logic,
    name: String,
    derivation: Derivation<Sequent>,
    origin: Origin,
    walk: Walk<Sequent>,
    /// Whether steps are checked, and all so far have passed. Explaining a failure is left to
    /// [`Document::check`](crate::Document::check), which starts again.
    is_valid: bool,
    finder: PathFinder,
    measurer: Option<Measurer>,
    /// What becomes [`Proof::spelled`], for a proof that is read to be translated.
    spelled: Option<Vec<bool>>,
    /// For each key of a name, the vertex that last had it. The entry is still valid if that vertex has
    /// the same key now.
    positions: Vec<Vertex>,
    /// The graph that `positions` was last brought up to, once there has been a geometric step or a
    /// lemma. Until then, each vertex is where its step put it.
    placed: Option<Bookmark>,
    remembered: Map<&'a str, Resolved>,
    keys: Vec<u32>,
    /// Scratch space for the step that is being read.
    vertices: Vec<Vertex>,
    bindings: Vec<u32>,
}

impl<'a> Elaboration<'a> {
    pub fn new(
        logic: &'a Logic,
        name: String,
        derivation: Derivation<Sequent>,
        origin: Origin,
        scrutiny: Scrutiny,
    ) -> Self {
        let goal = derivation.goal.clone();
        let measurer = (scrutiny == Scrutiny::Measure).then(|| Measurer::new(goal.graph()));
        Elaboration {
            logic,
            name,
            derivation,
            origin,
            positions: goal.graph().vertices().collect(),
            walk: Walk::new(match measurer {
                Some(_) => goal,
                None => goal.without_fingerprint(),
            }),
            is_valid: scrutiny != Scrutiny::None,
            finder: PathFinder::new(),
            measurer,
            spelled: (scrutiny == Scrutiny::Check).then(Vec::new),
            placed: None,
            remembered: Map::default(),
            keys: Vec::new(),
            vertices: Vec::new(),
            bindings: Vec::new(),
        }
    }

    pub fn finish(mut self) -> Proof {
        self.derivation.shrink_to_fit();
        let is_valid = self.is_valid && self.origin.defect.is_none() && self.walk.at_leaf();
        if is_valid {
            self.origin.verdict = match self.measurer {
                Some(measurer) => Verdict::Measured(measurer.finish()),
                None => Verdict::Valid,
            };
        }
        Proof {
            name: self.name,
            derivation: self.derivation,
            origin: Some(self.origin),
            spelled: self.spelled.filter(|_| is_valid),
        }
    }

    /// The step that a line with this very text was before, if that is remembered.
    #[inline]
    pub fn recall(&self, text: &str) -> Option<Resolved> {
        self.remembered.get(text).copied()
    }

    /// Looks up the names in a step, whose line is `text`. `None` if that ends the proof's steps.
    pub fn resolve(
        &mut self,
        written: &WrittenStep<'_>,
        text: &'a str,
        line: usize,
    ) -> Result<Option<Resolved>> {
        if self.keys.len() >= MOST_REMEMBERED {
            self.remembered.clear();
            self.keys.clear();
        }
        let resolved = match self.look_up(written) {
            Ok(resolved) => resolved,
            Err(error) => {
                if self.admit(line)? {
                    self.note_defect(written.rule(), error)?;
                }
                return Ok(None);
            }
        };
        if written.bindings.is_empty() && !written.vertices.is_empty() {
            self.remembered.insert(text, resolved);
        }
        Ok(Some(resolved))
    }

    fn look_up(&mut self, written: &WrittenStep<'_>) -> Result<Resolved> {
        let (inference, wanted) = self.inference(written)?;
        if written.vertices.len() != wanted {
            return Err(Error::invalid(format!(
                "the step lists {} vertices, and the rule has {wanted}",
                written.vertices.len()
            )));
        }
        let start = self.keys.len();
        for name in &written.vertices {
            self.keys.push(self.derivation.names.table.intern(name)?);
        }
        Ok(Resolved {
            inference,
            start,
            end: self.keys.len(),
        })
    }

    /// Takes a step. One that has no meaning here becomes the proof's defect, and ends its steps.
    /// Returns the name of a binding that the rule has no use for.
    #[inline]
    pub fn take<'s>(
        &mut self,
        step: Resolved,
        bindings: &[(&'s str, Term)],
        line: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<&'s str>> {
        if !self.pay_and_admit(line, terms, budget)? {
            return Ok(None);
        }
        self.elaborate(step, bindings, terms, budget)
            .or_else(|error| {
                let rule = self.logic.calculus().name_of(step.inference);
                self.note_defect(rule, error).map(|()| None)
            })
    }

    #[inline]
    fn pay_and_admit(&mut self, line: usize, terms: &Terms, budget: &mut Budget) -> Result<bool> {
        budget.spend(1)?;
        terms
            .limits()
            .check(Limit::Steps, self.derivation.len() + 1)?;
        self.admit(line)
    }

    /// Takes the step that states a lemma. Whether uses are right is left to the checker.
    pub fn state_lemma(
        &mut self,
        lemma: &WrittenLemma<'_>,
        line: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<()> {
        if !self.pay_and_admit(line, terms, budget)? {
            return Ok(());
        }
        self.is_valid = false;
        self.placed.get_or_insert_default();
        self.load_statement(lemma)
            .and_then(|()| self.replay(Inference::Lemma, terms, budget))
            .or_else(|error| self.note_defect("lemma", error))
    }

    fn load_statement(&mut self, lemma: &WrittenLemma<'_>) -> Result<()> {
        let name = lemma.name;
        if self.derivation.names.lemmas.find(name).is_some() {
            return Err(Error::invalid(format!(
                "the proof has a lemma `{name}` already"
            )));
        }
        self.load_vertices(lemma.vertices.iter().filter(|_| lemma.is_in_context))?;
        let mut statement = Statement::standing_alone(&lemma.goal);
        let names = &mut self.derivation.names;
        if lemma.is_in_context {
            let facts = statement.facts();
            statement =
                Statement::in_context(facts.map(|(at, fact)| (self.vertices[at.index()], fact)));
        } else {
            for vertex in lemma.vertices.iter() {
                names.fresh.push(names.table.intern(vertex)?);
            }
        }
        names.lemmas.intern(name)?;
        self.vertices.clear();
        self.bindings.clear();
        self.bindings.extend(statement.step().bindings);
        Ok(())
    }

    pub fn use_lemma(
        &mut self,
        name: &str,
        vertices: &[&str],
        line: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<()> {
        if !self.pay_and_admit(line, terms, budget)? {
            return Ok(());
        }
        self.is_valid = false;
        self.bindings.clear();
        self.load_vertices(vertices.iter().copied())
            .and_then(|()| self.usable_lemma(name))
            .and_then(|lemma| self.replay(Inference::Use(lemma), terms, budget))
            .or_else(|error| self.note_defect("use", error))
    }

    fn usable_lemma(&self, name: &str) -> Result<LemmaId> {
        let lemmas = &self.derivation.names.lemmas;
        let Some(ordinal) = lemmas.find(name) else {
            let hint = did_you_mean(name, lemmas.iter());
            return Err(Error::invalid(format!(
                "no lemma `{name}` is stated before this step{hint}"
            )));
        };
        let usable = self.walk.scope.usable();
        let found = usable.binary_search_by_key(&ordinal, |lemma| lemma.ordinal);
        found.map(LemmaId::at).map_err(|_| {
            Error::invalid(format!(
                "the lemma `{name}` is not proved further down this branch"
            ))
        })
    }

    fn load_vertices<'n>(&mut self, names: impl Iterator<Item = &'n str>) -> Result<()> {
        self.vertices.clear();
        for name in names {
            let key = self.derivation.names.table.intern(name)?;
            self.vertices
                .push(self.vertex(key).ok_or_else(|| self.no_vertex(key))?);
        }
        Ok(())
    }

    /// Notes where the vertices are that the graph has gained since it was last looked at.
    #[inline(never)]
    fn place_new_vertices(&mut self, since: Bookmark) {
        let gsequent = &self.walk.gsequent;
        let graph = gsequent.graph();
        let keys = self.derivation.names.table.len();
        self.positions.resize(keys, Vertex::ABSENT);
        for vertex in graph.vertices().skip(graph.vertices_kept_since(since)) {
            self.positions[gsequent.key(vertex) as usize] = vertex;
        }
        self.placed = Some(graph.bookmark());
    }

    /// Records the line of the next step, and tells whether the proof can take one.
    #[inline]
    fn admit(&mut self, line: usize) -> Result<bool> {
        if self.origin.defect.is_some() {
            return Ok(false);
        }
        self.origin.lines.push(narrow(line, "lines")?);
        if self.walk.at_leaf() {
            // The line could not be made a step. An arbitrary step takes its place, so that the
            // derivation is invalid as the text is.
            self.derivation.push(Step::new(Inference::Open, &[], &[]))?;
            self.origin.defect = Some("a step after the last branch closed".to_owned());
        }
        Ok(!self.walk.at_leaf())
    }

    /// Keeps what is wrong with the proof, and passes on any other error.
    #[cold]
    fn note_defect(&mut self, rule: &str, error: Error) -> Result<()> {
        if error.kind() != ErrorKind::InvalidProof {
            return Err(error);
        }
        self.origin.defect = Some(format!("`{rule}`: {}", error.message()));
        Ok(())
    }

    #[inline]
    fn elaborate<'s>(
        &mut self,
        step: Resolved,
        bindings: &[(&'s str, Term)],
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<&'s str>> {
        let rule = match step.inference {
            Inference::Rule(id) => Some(&self.logic.calculus().rules()[id.index()]),
            _ => None,
        };
        let keys = &self.keys[step.start..step.end];
        let (old, fresh) =
            keys.split_at(rule.map_or(keys.len(), |rule| rule.constraint().vertex_count()));
        self.vertices.clear();
        for &key in old {
            self.vertices
                .push(self.vertex(key).ok_or_else(|| self.no_vertex(key))?);
        }
        self.bindings.clear();
        let is_taken =
            |&(at, key): &(usize, &u32)| self.vertex(*key).is_some() || fresh[..at].contains(key);
        if let Some((_, &key)) = fresh.iter().enumerate().find(is_taken) {
            let name = self.derivation.names.name(key);
            return Err(Error::invalid(format!("the vertex `{name}` is not fresh")));
        }
        let unused = match rule {
            Some(rule) => {
                if rule.kind() == RuleKind::Geometric {
                    self.placed.get_or_insert_default();
                }
                let application = WrittenApplication {
                    logic: self.logic,
                    rule,
                    gsequent: &self.walk.gsequent,
                    names: &self.derivation.names,
                    vertices: &self.vertices,
                };
                let unused = application.bind(bindings, &mut self.bindings, terms, budget)?;
                if let Some(spelled) = self.spelled.as_mut().filter(|_| rule.binding_count() > 0) {
                    spelled.push(!application.needs_no_bindings(bindings.is_empty(), terms));
                }
                unused
            }
            None => bindings.first().map(|binding| binding.0),
        };
        for (&key, position) in fresh
            .iter()
            .zip(self.walk.gsequent.graph().vertex_count() as u32..)
        {
            let names = &mut self.derivation.names;
            names.fresh.push(key);
            self.positions.resize(names.table.len(), Vertex(position));
            self.positions[key as usize] = Vertex(position);
            self.vertices.push(Vertex(position));
        }
        self.replay(step.inference, terms, budget)?;
        Ok(unused)
    }

    /// Appends the step at hand, checks it if that is wanted, and moves to the next conclusion.
    #[inline]
    fn replay(
        &mut self,
        inference: Inference,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<()> {
        let calculus = self.logic.calculus();
        let Derivation { steps, names, .. } = &mut self.derivation;
        let step = Step::new(inference, &self.vertices, &self.bindings);
        let index = steps.len();
        steps.push(step)?;
        if self.is_valid {
            let mut verifier = Verifier {
                calculus,
                gsequent: &self.walk.gsequent,
                names,
                finder: &mut self.finder,
            };
            self.is_valid = verifier.verify(step, terms, budget).is_ok();
        }
        if let Some(measurer) = &mut self.measurer {
            measurer.before(step, &self.walk.gsequent);
        }
        let effects = &mut label_effects(calculus, terms);
        self.walk
            .take(calculus.skeleton(), names, (index, step), effects)?;
        self.walk
            .next_branch(calculus.skeleton(), (steps, names), index + 1, effects)?;
        if let Some(measurer) = &mut self.measurer {
            measurer.after(calculus.skeleton(), step, self.walk.gsequent.graph());
        }
        if let Some(since) = self.placed {
            self.place_new_vertices(since);
        }
        Ok(())
    }

    /// What a step does, and the number of vertices that it lists.
    fn inference(&self, written: &WrittenStep<'_>) -> Result<(Inference, usize)> {
        let calculus = self.logic.calculus();
        let grammar = self.logic.grammar();
        let name = written.rule();
        if let Some(rule) = calculus.rule_named(name) {
            let vertices = rule.constraint().vertex_count() + rule.fresh_count();
            return Ok((rule.id().into(), vertices));
        }
        match (name, grammar.pair(name)) {
            (_, Some(pair)) => Ok((pair.into(), grammar.body(pair).len() + 1)),
            ("open", _) => Ok((Inference::Open, 0)),
            ("pw", _) => {
                let letter = grammar
                    .letter(written.weakened)
                    .map_err(|error| Error::invalid(error.message()))?;
                Ok((Inference::Weaken(letter.edge_type()), 2))
            }
            _ => {
                let horn = calculus
                    .horn_rules()
                    .iter()
                    .map(|pair| grammar.pair_name(pair));
                let hint = did_you_mean(name, calculus.rules().iter().map(Rule::name).chain(horn));
                Err(Error::invalid(format!(
                    "there is no such rule in this calculus{hint}"
                )))
            }
        }
    }

    /// The vertex that has the name with this key, if the g-sequent has one.
    #[inline]
    fn vertex(&self, key: u32) -> Option<Vertex> {
        let vertex = *self.positions.get(key as usize)?;
        let gsequent = &self.walk.gsequent;
        let is_there = vertex.index() < gsequent.graph().vertex_count();
        (is_there && gsequent.key(vertex) == key).then_some(vertex)
    }

    #[cold]
    fn no_vertex(&self, key: u32) -> Error {
        let gsequent = &self.walk.gsequent;
        let names = &self.derivation.names.table;
        let name = names.name(key);
        let present = gsequent.graph().vertices();
        let hint = did_you_mean(name, present.map(|vertex| names.name(gsequent.key(vertex))));
        Error::invalid(format!(
            "there is no vertex `{name}` in the g-sequent{hint}"
        ))
    }
}
