//! Synthetic proofs.
//!
//! The steps are chosen first, and the goal is then built to fit them. A branch repeats one figure:
//! `[y]...[z]q | <x>B`, where `y...z` is a random string of G(x), opens the boxes and sends `B` to the
//! last vertex. Conjunctions split branches, and `p | ~p` ends them.

use std::ops::Range;

use super::impossible;
use super::random::Random;
use crate::{
    Budget, Connective, Derivation, GSequent, Inference, Letter, Limit, Logic, Pair, Result,
    RuleId, Sequent, SequentEdit, Side, Step, Term, Terms, Vertex,
};

/// The productions that one figure applies, at most.
const MOST_PRODUCTIONS: usize = 4;
const ATOMS: usize = 8;

/// The settings for a synthetic proof.
#[derive(Clone, Debug)]
#[must_use]
pub struct Proofs {
    steps: usize,
    seed: u64,
}

/// A step without its formulas, or `Filler`, which stands for a disjunct that no step uses.
#[derive(Clone, Debug)]
enum PlannedItem {
    Id(Vertex),
    Or(Vertex),
    And(Vertex),
    Box(Letter, [Vertex; 2]),
    Diamond(Letter, [Vertex; 2]),
    Horn(Pair, Range<u32>),
    Filler,
}

impl Proofs {
    /// A proof of exactly so many steps, Horn steps included. The least is 2.
    pub fn new(steps: usize) -> Self {
        Proofs { steps, seed: 0 }
    }

    /// Sets the seed, which starts as 0.
    pub fn seed(self, seed: u64) -> Self {
        Proofs { seed, ..self }
    }

    /// A complete proof in `logic`, at whatever point of its lattice that is, in linear time.
    ///
    /// The logic must have the rules `id`, `or`, `and`, `box` and `dia` of [`Calculi`](super::Calculi),
    /// as the catalogue's modal, tense and grammar logics do.
    ///
    /// # Errors
    /// It has other rules or is off its lattice, a limit of `terms` is passed, or the budget ends.
    pub fn generate(
        &self,
        logic: &Logic,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Derivation<Sequent>> {
        terms.limits().check(Limit::Steps, self.steps)?;
        if self.steps < 2 {
            return Err(impossible("a synthetic proof has at least 2 steps"));
        }
        if let Some(reason) = logic.calculus().off_lattice() {
            return Err(impossible(&format!(
                "the calculus is off the lattice, as {reason}"
            )));
        }
        let rules = RuleChoices::of(logic)?;
        let mut planner = ProofPlanner::new(logic, &rules, self.seed);
        planner.plan(self.steps, budget)?;
        let (goal, bindings) = fit_goal(&planner.items, terms, &mut planner.random)?;
        let mut gsequent = GSequent::new();
        let root = gsequent.add_vertex()?;
        gsequent.edit(root, SequentEdit::add(logic.contexts(), Side::Right, goal))?;
        let mut derivation = Derivation::new(gsequent);
        for (item, bindings) in planner.items.iter().zip(bindings.iter().rev()) {
            let modal = |rules: &[Option<RuleId>], letter: &Letter| {
                rules[letter.index()].map_or(Inference::Open, Inference::from)
            };
            derivation.push(match item {
                PlannedItem::Id(at) => {
                    Step::new(rules.id, std::slice::from_ref(at), &bindings[..1])
                }
                PlannedItem::Or(at) => Step::new(rules.or, std::slice::from_ref(at), bindings),
                PlannedItem::And(at) => Step::new(rules.and, std::slice::from_ref(at), bindings),
                PlannedItem::Box(letter, ends) => {
                    Step::new(modal(&rules.boxes, letter), ends, &bindings[..1])
                }
                PlannedItem::Diamond(letter, ends) => {
                    Step::new(modal(&rules.diamonds, letter), ends, &bindings[..1])
                }
                PlannedItem::Horn(pair, path) => Step::new(
                    *pair,
                    &planner.paths[path.start as usize..path.end as usize],
                    &[],
                ),
                PlannedItem::Filler => continue,
            })?;
        }
        derivation.shrink_to_fit();
        // The rules were found by name, so only the checker knows that they are the right ones.
        derivation
            .check(logic.calculus(), terms, budget)
            .map_err(|error| match error.kind() {
                crate::ErrorKind::InvalidProof => RuleChoices::unfit(),
                _ => error,
            })?;
        Ok(derivation)
    }
}

struct RuleChoices {
    id: RuleId,
    or: RuleId,
    and: RuleId,
    /// By letter.
    boxes: Vec<Option<RuleId>>,
    diamonds: Vec<Option<RuleId>>,
}

impl RuleChoices {
    fn unfit() -> crate::Error {
        impossible(
            "synthetic proofs need the rules `id`, `or`, `and`, `box` and `dia`, as in `g3s4`",
        )
    }

    fn of(logic: &Logic) -> Result<Self> {
        let find = |name: &str| logic.calculus().rule_named(name).map(|rule| rule.id());
        let by_letter = |stem: &str| {
            let rule = |letter: Letter| {
                let plain = || find(stem).filter(|_| letter.index() == 0);
                find(&format!("{stem}[{}]", logic.grammar().spell_letter(letter))).or_else(plain)
            };
            logic.grammar().letters().map(rule).collect::<Vec<_>>()
        };
        let [id, or, and] = ["id", "or", "and"].map(|name| find(name).ok_or_else(Self::unfit));
        Ok(RuleChoices {
            id: id?,
            or: or?,
            and: and?,
            boxes: by_letter("box"),
            diamonds: by_letter("dia"),
        })
    }
}

/// A letter of a derivation tree that is being walked.
enum PlanningTask {
    Derive(Letter),
    /// The body of this pair, or of its converse, has been derived, from this position in `ends` on.
    Reduce(Pair, bool, usize),
}

struct ProofPlanner<'a> {
    logic: &'a Logic,
    rules: &'a RuleChoices,
    random: Random,
    /// The letters that have a diamond rule.
    diamonds: Vec<Letter>,
    /// For each letter, the pairs that derive it.
    productions: Vec<Vec<Pair>>,
    items: Vec<PlannedItem>,
    paths: Vec<Vertex>,
}

impl<'a> ProofPlanner<'a> {
    fn new(logic: &'a Logic, rules: &'a RuleChoices, seed: u64) -> Self {
        let grammar = logic.grammar();
        let mut productions = vec![Vec::new(); grammar.letters().len()];
        for pair in logic.calculus().pairs().iter() {
            let heads = grammar
                .production(pair)
                .into_iter()
                .flat_map(|(head, _)| [head, head.converse()]);
            heads.for_each(|head| productions[head.index()].push(pair));
        }
        let diamonds = grammar
            .letters()
            .filter(|letter| rules.diamonds[letter.index()].is_some())
            .collect();
        ProofPlanner {
            logic,
            rules,
            random: Random::new(seed),
            diamonds,
            productions,
            items: Vec::new(),
            paths: Vec::new(),
        }
    }

    fn plan(&mut self, steps: usize, budget: &mut Budget) -> Result<()> {
        // Each branch that waits: its steps, the vertex that it works at, and the number of vertices.
        let mut branches = vec![(steps, Vertex::new(0), 1)];
        while let Some((steps, at, vertices)) = branches.pop() {
            budget.spend(1)?;
            if steps == 2 {
                self.items
                    .extend([PlannedItem::Or(at), PlannedItem::Id(at)]);
            } else if steps > 16 && self.random.one_in(3) {
                let left = steps / 4 + self.random.below(steps / 2);
                self.items.push(PlannedItem::And(at));
                branches.extend([(steps - 1 - left, at, vertices), (left, at, vertices)]);
            } else {
                let (items, paths) = (self.items.len(), self.paths.len());
                match self
                    .figure(at, vertices)
                    .filter(|_| self.items.len() - items + 2 <= steps)
                {
                    Some((far, vertices)) => {
                        branches.push((steps - (self.items.len() - items), far, vertices))
                    }
                    None => {
                        self.items.truncate(items);
                        self.paths.truncate(paths);
                        self.items
                            .extend([PlannedItem::Or(at), PlannedItem::Filler]);
                        branches.push((steps - 1, at, vertices));
                    }
                }
            }
        }
        Ok(())
    }

    /// Plans one figure, and returns its last vertex and the new number of vertices. `None` if its
    /// string has a letter without a box rule.
    fn figure(&mut self, start: Vertex, mut vertices: u32) -> Option<(Vertex, u32)> {
        let letter = *self.diamonds.get(self.random.below(self.diamonds.len()))?;
        let (mut tasks, mut ends, mut horn_steps) =
            (vec![PlanningTask::Derive(letter)], vec![start], Vec::new());
        let mut productions = self.random.below(MOST_PRODUCTIONS + 1);
        self.items.push(PlannedItem::Or(start));
        while let Some(task) = tasks.pop() {
            let at = *ends.last()?;
            match task {
                PlanningTask::Derive(letter)
                    if productions > 0 && !self.productions[letter.index()].is_empty() =>
                {
                    productions -= 1;
                    let pair = self.random.pick(&self.productions[letter.index()]);
                    let (head, body) = self.logic.grammar().production(pair)?;
                    tasks.push(PlanningTask::Reduce(pair, head != letter, ends.len() - 1));
                    match head == letter {
                        true => tasks.extend(body.iter().rev().map(|&x| PlanningTask::Derive(x))),
                        false => {
                            tasks.extend(body.iter().map(|x| PlanningTask::Derive(x.converse())))
                        }
                    }
                }
                PlanningTask::Derive(letter) => {
                    self.rules.boxes[letter.index()]?;
                    ends.push(Vertex::new(vertices));
                    self.items
                        .push(PlannedItem::Box(letter, [at, Vertex::new(vertices)]));
                    vertices += 1;
                }
                PlanningTask::Reduce(pair, is_converse, first) => {
                    if self.logic.calculus().horn_rules().contains(pair) {
                        let offset = self.paths.len();
                        self.paths.extend(&ends[first..]);
                        if is_converse {
                            self.paths[offset..].reverse();
                        }
                        horn_steps.push(PlannedItem::Horn(
                            pair,
                            offset as u32..self.paths.len() as u32,
                        ));
                    }
                    ends.truncate(first + 1);
                    ends.push(at);
                }
            }
        }
        let far = *ends.last()?;
        self.items.extend(horn_steps);
        self.items.push(PlannedItem::Diamond(letter, [start, far]));
        Some((far, vertices))
    }
}

/// Builds the formulas from the leaves down. Returns the goal, and each item's bindings, last first.
fn fit_goal(
    items: &[PlannedItem],
    terms: &mut Terms,
    random: &mut Random,
) -> Result<(Term, Vec<[u32; 2]>)> {
    let atoms = (0..ATOMS)
        .map(|index| terms.name(&format!("p{index}")))
        .collect::<Result<Vec<_>>>()?;
    let (mut formulas, mut bindings) = (Vec::new(), Vec::with_capacity(items.len()));
    let pop = |formulas: &mut Vec<Term>| formulas.pop().ok_or_else(RuleChoices::unfit);
    for item in items.iter().rev() {
        let (parts, made) = match item {
            PlannedItem::Id(_) => {
                let atom = random.pick(&atoms);
                formulas.push(terms.not(atom)?);
                ([atom; 2], atom)
            }
            PlannedItem::Or(_) | PlannedItem::And(_) => {
                let connective = if matches!(item, PlannedItem::Or(_)) {
                    Connective::Or
                } else {
                    Connective::And
                };
                let (left, right) = (pop(&mut formulas)?, pop(&mut formulas)?);
                ([left, right], terms.binary(connective, left, right)?)
            }
            PlannedItem::Box(letter, _) => {
                pop(&mut formulas).and_then(|body| Ok(([body; 2], terms.boxed(*letter, body)?)))?
            }
            PlannedItem::Diamond(letter, _) => {
                let body = pop(&mut formulas)?;
                formulas.push(terms.diamond(*letter, body)?);
                ([body; 2], random.pick(&atoms))
            }
            PlannedItem::Horn(..) => pop(&mut formulas).map(|same| ([same; 2], same))?,
            PlannedItem::Filler => ([atoms[0]; 2], random.pick(&atoms)),
        };
        formulas.push(made);
        bindings.push(parts.map(Term::binding));
    }
    Ok((pop(&mut formulas)?, bindings))
}
