//! Pruning and unfolding. Both replay a derivation into a search log, which drops what is not needed.

use super::tree::Tree;
use crate::base::{Budget, Limit, Limits, Result};
use crate::bits::{Names, StackTable, hash_of};
use crate::calculus::{Calculus, Footprint, Question, Renaming, SequentConstraint, Tolerance};
use crate::graph::{Label, Vertex};
use crate::log::{SearchLog, Written};
use crate::proof::{Derivation, Inference, LemmaId, NonCumulative, Statement, Step, Steps};

/// Both take a derivation that is valid in `calculus`, and do not check it: a wrong one gives an
/// error or another derivation. Both first [eliminate](Self::eliminate_weakening) path weakening, and
/// after a failure nothing has changed.
impl<L: Label> Derivation<L> {
    /// Drops the steps that it does not need, and returns how many went.
    ///
    /// A step is needed if one above it reads a formula, a vertex or an edge that it added. Where
    /// the proof of one premise does not need its step, the other premises go too. Lemmas stay
    /// lemmas, cut down to what their proofs need. An open leaf needs every step below it, and so
    /// does a step without a [footprint](SequentConstraint::footprint).
    ///
    /// Dropping steps can make others needless, so it goes on until nothing more is dropped. A round
    /// takes linear time, plus a path query for each step that is kept.
    ///
    /// # Errors
    /// The derivation is malformed, or the budget ends.
    pub fn prune<S>(
        &mut self,
        calculus: &Calculus<S>,
        store: &mut S::Store,
        budget: &mut Budget,
    ) -> Result<usize>
    where
        S: SequentConstraint<Label = L>,
    {
        let mut pruned = self.clone();
        pruned.eliminate_weakening();
        loop {
            let tree = Tree::new(calculus.skeleton(), &pruned, budget)?;
            let mut replay = RewritingReplay::new(calculus, &pruned, &tree, None)?;
            let written = replay.run(store, budget)?;
            if size(&written.steps) >= size(&pruned.steps) {
                break;
            }
            let ordinals = replay.ordinals;
            pruned.take_names_along(&written, &ordinals, tree.fresh_count())?;
            pruned.steps = written.steps;
        }
        let dropped = self.len() - pruned.len();
        *self = pruned;
        Ok(dropped)
    }

    /// Replaces each use of a lemma by its proof, so that it becomes a tree, which may be
    /// exponentially larger. A derivation without lemmas stays as it is.
    ///
    /// Eigenvariables are renamed where they must be. A copy leaves out the steps that its branch has
    /// taken already, steps that turn out not to be needed are dropped, and fresh vertices lose
    /// their names.
    ///
    /// # Errors
    /// The derivation is malformed, it would pass [`Limit::Steps`], or the budget ends.
    pub fn unfold<S>(
        &mut self,
        calculus: &Calculus<S>,
        store: &mut S::Store,
        limits: &Limits,
        budget: &mut Budget,
    ) -> Result<()>
    where
        S: SequentConstraint<Label = L>,
    {
        if self.lemma_count() == 0 {
            return Ok(());
        }
        let mut source = self.clone();
        source.eliminate_weakening();
        let tree = Tree::new(calculus.skeleton(), &source, budget)?;
        let unfolding = LemmaUnfolding {
            limits,
            non_cumulative: find_non_cumulative(calculus, store, &source.steps, &tree)?,
        };
        let mut replay = RewritingReplay::new(calculus, &source, &tree, Some(unfolding))?;
        self.steps = replay.run(store, budget)?.steps;
        self.names.fresh.clear();
        self.names.lemmas = Names::default();
        Ok(())
    }

    /// Keeps the names of the vertices and lemmas that are left.
    fn take_names_along(
        &mut self,
        written: &Written,
        ordinals: &[u32],
        fresh: usize,
    ) -> Result<()> {
        let names = &mut self.names;
        names.fresh = match names.fresh.len() == fresh {
            true => Vec::from_iter(
                written
                    .fresh_tags
                    .iter()
                    .map(|&tag| names.fresh[tag as usize]),
            ),
            false => Vec::new(),
        };
        let mut lemmas = Names::default();
        if names.lemmas.len() > 0 {
            for lemma in &written.lemmas {
                lemmas.intern(&names.lemma(ordinals[lemma.index()]))?;
            }
        }
        names.lemmas = lemmas;
        Ok(())
    }
}

/// What each round of pruning makes smaller.
fn size(steps: &Steps) -> usize {
    let own = |step: Step<'_>| 1 + step.vertices.len() + step.bindings.len();
    steps.iter().map(own).sum()
}

fn find_non_cumulative<S: SequentConstraint>(
    calculus: &Calculus<S>,
    store: &mut S::Store,
    steps: &Steps,
    tree: &Tree,
) -> Result<NonCumulative> {
    let mut found = NonCumulative::default();
    let mut footprint = Footprint::default();
    for (position, step) in steps.iter().enumerate() {
        let is_cumulative = match step.inference {
            Inference::Rule(rule) => {
                let constraint = &calculus.sequent_constraints()[rule.index()];
                constraint.footprint(store, step.bindings, footprint.ask(Question::Tolerance))?;
                footprint.tolerance == Tolerance::Cumulative
            }
            Inference::Use(_) => found.spares(tree.lemma_used_at(position).stated),
            _ => true,
        };
        if !is_cumulative {
            found.push(position);
        }
    }
    Ok(found)
}

struct LemmaUnfolding<'a> {
    limits: &'a Limits,
    non_cumulative: NonCumulative,
}

/// Where the replay is in the source.
#[derive(Clone, Copy, Debug, Default)]
struct ReplayPosition {
    position: usize,
    /// Where the images of the source's vertices start.
    frame: usize,
    /// Whether it is in the copy of a cumulative lemma, where a step may have been taken already.
    may_skip: bool,
    /// The first of the steps taken that came after the last one that was not cumulative.
    first_repeatable: usize,
}

/// The state at a step with several premises.
#[derive(Clone, Copy, Debug)]
struct ReplayedFork {
    /// With the position of the premise that is being replayed.
    place: ReplayPosition,
    images: usize,
    renamings: usize,
    taken: usize,
    vertex_count: usize,
}

/// A cumulative step on the log's branch.
#[derive(Clone, Copy, Debug)]
struct Taken {
    inference: Inference,
    /// Where its vertices and bindings start in `arguments`.
    arguments: usize,
    premise: usize,
    first_fresh: u32,
}

struct RewritingReplay<'a, S: SequentConstraint> {
    calculus: &'a Calculus<S>,
    steps: &'a Steps,
    tree: &'a Tree,
    unfolding: Option<LemmaUnfolding<'a>>,
    log: SearchLog<S>,
    place: ReplayPosition,
    choices: Vec<ReplayedFork>,
    /// The log's vertex for each of the source's, frame after frame.
    images: Vec<Vertex>,
    renaming: Renaming,
    taken: StackTable<Taken>,
    arguments: Vec<u32>,
    /// Each lemma's id in the log by its ordinal in the source, and the other way round.
    lemmas: Vec<LemmaId>,
    ordinals: Vec<u32>,
    /// Of the step at hand, as the log gets them.
    vertices: Vec<Vertex>,
    bindings: Vec<u32>,
}

impl<'a, S: SequentConstraint> RewritingReplay<'a, S> {
    fn new(
        calculus: &'a Calculus<S>,
        source: &'a Derivation<S::Label>,
        tree: &'a Tree,
        unfolding: Option<LemmaUnfolding<'a>>,
    ) -> Result<Self> {
        let mut log = SearchLog::new(calculus, source.goal.clone())?;
        log.track_all_losses();
        Ok(RewritingReplay {
            calculus,
            steps: &source.steps,
            tree,
            unfolding,
            log,
            place: ReplayPosition::default(),
            choices: Vec::new(),
            images: source.goal.graph().vertices().collect(),
            renaming: Renaming::new(),
            taken: StackTable::default(),
            arguments: Vec::new(),
            lemmas: vec![LemmaId(u32::MAX); source.lemma_count()],
            ordinals: Vec::new(),
            vertices: Vec::new(),
            bindings: Vec::new(),
        })
    }

    fn run(&mut self, store: &mut S::Store, budget: &mut Budget) -> Result<Written> {
        loop {
            let step = self.steps.at(self.place.position);
            budget.spend_on(1 + step.bindings.len() / 4)?;
            self.log
                .set_tag(self.tree.fresh_before(self.place.position));
            self.load(step);
            let inference = match (step.inference, &self.unfolding) {
                (Inference::Lemma, None) => {
                    self.state_lemma(step)?;
                    continue;
                }
                (Inference::Lemma, Some(_)) => {
                    self.place.position = self.tree.end_of(self.place.position + 1);
                    continue;
                }
                (Inference::Use(_), None) => {
                    let used = self.tree.lemma_used_at(self.place.position);
                    Inference::Use(self.lemmas[used.stated.ordinal as usize])
                }
                (Inference::Use(_), Some(_)) => {
                    self.enter_lemma(budget)?;
                    continue;
                }
                (other, None) => other,
                (other, Some(unfolding)) => {
                    unfolding
                        .limits
                        .check(Limit::Steps, self.log.step_count())?;
                    if self.skip_or_record(other, store)? {
                        continue;
                    }
                    other
                }
            };
            if self.calculus.premise_count(inference) != Some(0) {
                self.note(inference)?;
                continue;
            }
            match self
                .log
                .close(store, inference, &self.vertices, &self.bindings)?
            {
                Some(resume) => self.resume(resume.choice, resume.premise),
                None => return self.log.written(),
            }
        }
    }

    /// Fills `vertices` with the images of a step's old vertices, and `bindings`.
    fn load(&mut self, step: Step<'_>) {
        let images = &self.images[self.place.frame..];
        self.vertices.clear();
        self.vertices.extend(
            step.vertices
                .iter()
                .map_while(|vertex| images.get(vertex.index())),
        );
        self.bindings.clear();
        if step.inference != Inference::Lemma {
            self.bindings.extend(step.bindings);
        }
    }

    fn open_choice(&mut self) {
        self.choices.push(ReplayedFork {
            place: ReplayPosition {
                position: self.place.position + 1,
                ..self.place
            },
            images: self.images.len(),
            renamings: self.renaming.len(),
            taken: self.taken.len(),
            vertex_count: self.log.paths().vertex_count(),
        });
    }

    /// Gives the source's next vertices the log's, from `first` to the last, as images.
    fn adopt_vertices(&mut self, first: usize) {
        let fresh = first as u32..self.log.paths().vertex_count() as u32;
        self.images.extend(fresh.map(Vertex));
    }

    fn note(&mut self, inference: Inference) -> Result<()> {
        if self.calculus.premise_count(inference) > Some(1) {
            self.open_choice();
        }
        let count = self.log.paths().vertex_count();
        self.log.note(inference, &self.vertices, &self.bindings)?;
        self.adopt_vertices(count);
        self.place.position += 1;
        Ok(())
    }

    fn resume(&mut self, number: usize, premise: usize) {
        self.choices.truncate(number + 1);
        let choice = &mut self.choices[number];
        choice.place.position = self.tree.end_of(choice.place.position);
        let choice = *choice;
        self.place = choice.place;
        self.images.truncate(choice.images);
        self.renaming.truncate(choice.renamings);
        if choice.taken < self.taken.len() {
            self.arguments
                .truncate(self.taken.get_mut(choice.taken).arguments);
            self.taken.truncate(choice.taken);
        }
        // Unless the choice is not cumulative, it is the last step taken.
        if choice.taken > self.place.first_repeatable {
            self.taken.get_mut(choice.taken - 1).premise = premise;
        }
        self.adopt_vertices(choice.vertex_count);
    }

    /// States a lemma to the log, which keeps it one.
    fn state_lemma(&mut self, step: Step<'_>) -> Result<()> {
        let statement = Statement::of_checked(step);
        let count = self.log.paths().vertex_count();
        self.open_choice();
        let id = if statement.stands_alone() {
            self.place.frame = self.images.len();
            self.log.state_lemma(&statement)?
        } else {
            let images = &self.images[self.place.frame..];
            let facts = statement
                .facts()
                .map(|(at, fact)| (images[at.index()], fact));
            self.log.state_lemma(&Statement::in_context(facts))?
        };
        self.adopt_vertices(count);
        let ordinal = self.tree.lemmas_before(self.place.position);
        self.lemmas[ordinal as usize] = id;
        self.ordinals.push(ordinal);
        self.place.position += 1;
        Ok(())
    }

    /// Goes on with the proof of the lemma that the step at hand uses.
    fn enter_lemma(&mut self, budget: &mut Budget) -> Result<()> {
        let used = self.tree.lemma_used_at(self.place.position);
        let frame = self.images.len();
        if used.stated.statement(self.steps).stands_alone() {
            self.images.extend(&self.vertices);
        } else {
            let context = self.place.frame..self.place.frame + used.context_vertices as usize;
            budget.spend_on(context.len())?;
            self.images.extend_from_within(context);
        }
        let is_cumulative =
            |unfolding: &LemmaUnfolding<'_>| unfolding.non_cumulative.spares(used.stated);
        self.place = ReplayPosition {
            position: used.stated.start as usize + 1,
            frame,
            may_skip: self.unfolding.as_ref().is_some_and(is_cumulative),
            ..self.place
        };
        Ok(())
    }

    /// Renames the step at hand. If the branch has taken it already and it may be skipped, moves to
    /// the premise that the branch is in, and says so.
    fn skip_or_record(&mut self, inference: Inference, store: &mut S::Store) -> Result<bool> {
        let Inference::Rule(rule) = inference else {
            return Ok(false);
        };
        let position = self.place.position;
        let is_cumulative = (self.unfolding.as_ref())
            .is_some_and(|unfolding| !unfolding.non_cumulative.contains(position));
        if !is_cumulative || !self.renaming.is_empty() {
            let constraint = &self.calculus.sequent_constraints()[rule.index()];
            let context = &mut self.log.facts(store)?;
            constraint.rename_apart(store, &mut self.bindings, &mut self.renaming, context)?;
        }
        if !is_cumulative {
            self.place.first_repeatable = self.taken.len();
            return Ok(false);
        }
        let start = self.arguments.len();
        self.arguments
            .extend(self.vertices.iter().map(|vertex| vertex.0));
        self.arguments.extend(&self.bindings);
        let own = &self.arguments[start..];
        let key = hash_of((rule, own));
        let is_same = |(number, earlier): &(usize, &Taken)| {
            *number >= self.place.first_repeatable
                && earlier.inference == inference
                && self.arguments[earlier.arguments..].starts_with(own)
        };
        let earlier = self
            .taken
            .find(key)
            .take_while(|_| self.place.may_skip)
            .find(is_same);
        let Some(earlier) = earlier.map(|found| *found.1) else {
            let taken = Taken {
                inference,
                arguments: start,
                premise: 0,
                first_fresh: self.log.paths().vertex_count() as u32,
            };
            self.taken.push(key, taken);
            return Ok(false);
        };
        self.arguments.truncate(start);
        let extension = self.calculus.rules()[rule.index()].extension(earlier.premise);
        let fresh = (earlier.first_fresh..).take(extension.fresh().len());
        self.images.extend(fresh.map(Vertex));
        let premises = 0..earlier.premise;
        self.place.position = premises.fold(position + 1, |start, _| self.tree.end_of(start));
        Ok(true)
    }
}
