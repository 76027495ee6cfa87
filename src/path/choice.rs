//! Which engine answers which question about a fixed graph, and why.
//!
//! | question | finite automaton | recursive automaton |
//! | --- | --- | --- |
//! | one pair | a [`Shortcut`] if the language has one, or else a [`Meeting`] of two searches | the [`Tabulation`], then a solver |
//! | some sources | a [`Sweep`] | the same |
//! | a witness | a [`Meeting`] | the same; a solver only picks the edges, and the tabulation derives them |
//! | all pairs | the [`SummarySolver`], in one wave | the [`SummarySolver`], then [`Matrices`] if the grammar is linear |
//!
//! A host that asks again after each change chooses a [`PathIndex`](super::PathIndex) instead, which
//! keeps its answers up to date.
//!
//! The cost of a query cannot be told beforehand. So "then" means that the engine with less to set up
//! goes first, and gives way once it has spent what the next would cost at the least. That wastes a
//! constant factor at most. By the same rule, single queries that have together cost as much as all
//! pairs are answered from those.
//!
//! - A shortcut (union-find, or ancestry in a tree) answers in constant time, but must follow every change.
//! - The meeting, the sweep and the tabulation allocate nothing once they are warm, and look only at what
//!   the query reaches. Most queries of a proof end after a few edges.
//! - The summary solver shares equal rows and collapses cycles, which is what real graphs reward.
//! - In a linear grammar no summary edge lies on a cycle, so there is nothing to collapse. Where its
//!   pairs are many, a summary edge for each costs tens of times what a bit in a matrix does.

use super::automata::Language;
use super::cache::{AllPairsCache, Memo, Memos, WitnessSolver};
use super::closure::{Closure, LinearGrammar, Matrices, Meter, SummarySolver};
use super::follow::{Follower, Shortcut};
use super::search::{Meeting, Sweep, Tabulated, Tabulation};
use super::witness::{Dag, Parser};
use crate::base::{Budget, Result};
use crate::bits::{Map, bytes_of};
use crate::grammar::Letter;
use crate::graph::{Graph, Vertex};

/// Catching a shortcut up by this many changes costs about as much as the shortest search.
const FREE_BACKLOG: u64 = 8;
/// The work that the tabulation may always do, however small the graph.
const LEAST_TABULATION: u64 = 1 << 14;
/// On a graph no larger than this a meeting is short anyway, and must not allocate.
const LARGEST_SEARCHED: usize = 2048;
/// A meeting that costs no more than this is not worth saving.
const SHORT_SEARCH: u64 = 256;
/// All pairs are tried for a cache when single queries have cost so many passes over the graph.
const PASSES_BEFORE_ALL_PAIRS: u64 = 16;
/// Matrices are not tried before the summary solver has spent so many passes over the graph. It needs
/// up to 9 on the public graphs with linear grammars.
const PASSES_BEFORE_MATRICES: u64 = 16;
/// Solving matrices costs at least one unit of the summary solver's work for so many of their words.
const MATRIX_WORDS_IN_A_UNIT: usize = 4;
/// A finder that has met more languages than this starts afresh, so that it keeps none alive for ever.
const MOST_LANGUAGES: usize = 1 << 14;

/// The work of one pass over a graph.
fn pass_over(graph: &Graph) -> u64 {
    (graph.vertex_count() + graph.edge_count()) as u64
}

/// The least that a solver costs: a pass over the graph and one over the grammar.
fn tabulation_allowance(graph: &Graph, language: &Language) -> u64 {
    pass_over(graph) + language.system().grammar().letter_count() as u64 + LEAST_TABULATION
}

enum Solved<T> {
    BySummaries(T),
    ByMatrices(Box<Matrices>),
}

/// Asks the summary solver, unless that proves dearer than matrices.
fn solve<T>(
    graph: &Graph,
    solver: &mut SummarySolver,
    meter: &mut Meter,
    ask: impl Fn(&mut SummarySolver, &mut Meter) -> Result<T>,
) -> Result<Solved<T>> {
    let fits =
        |grammar: &LinearGrammar| grammar.word_count() < meter.memory_limit() / size_of::<u64>();
    if let Some(grammar) = LinearGrammar::of(solver.machine(), graph).filter(fits) {
        let least_cost = (grammar.word_count() / MATRIX_WORDS_IN_A_UNIT) as u64;
        let allowance = least_cost.max(PASSES_BEFORE_MATRICES * pass_over(graph));
        if let Some(answer) = meter.attempt(allowance, |meter| ask(solver, meter))? {
            return Ok(Solved::BySummaries(answer));
        }
        solver.reset(graph);
        if let Some(matrices) = Matrices::solve(graph, grammar, meter)? {
            return Ok(Solved::ByMatrices(matrices));
        }
    }
    ask(solver, meter).map(Solved::BySummaries)
}

fn all_pairs(graph: &Graph, language: &Language, meter: &mut Meter) -> Result<Closure> {
    let solver = &mut SummarySolver::new(graph, language);
    match solve(graph, solver, meter, |solver, meter| {
        solver.all_pairs(graph, meter)
    })? {
        Solved::BySummaries(closure) => Ok(closure),
        Solved::ByMatrices(matrices) => matrices.into_closure(graph, meter),
    }
}

impl Closure {
    /// Solves the query, in time cubic in the number of vertices at worst.
    ///
    /// # Errors
    /// The budget ends, its [memory limit](Budget::with_memory_limit) is passed, or the product of the
    /// graph with the automata outgrows its ids.
    pub fn new(graph: &Graph, language: &Language, budget: &mut Budget) -> Result<Self> {
        all_pairs(graph, language, &mut Meter::new(budget))
    }
}

/// Spends on all pairs what single queries have cost, each time that this has doubled.
fn fill_if_due(
    cache: &mut AllPairsCache,
    graph: &Graph,
    language: &Language,
    budget: &mut Budget,
) -> Result<()> {
    let first_attempt = PASSES_BEFORE_ALL_PAIRS * pass_over(graph);
    if cache.spent < first_attempt.max(2 * cache.failed_at) {
        return Ok(());
    }
    cache.failed_at = cache.spent;
    let attempt = |meter: &mut Meter| all_pairs(graph, language, meter);
    if let Some(closure) = Meter::new(budget).attempt(cache.spent, attempt)? {
        cache.store(graph, closure);
    }
    Ok(())
}

/// Runs a search, which counts as a no if it needs more than `effort`.
#[inline]
fn within(
    effort: Option<u64>,
    budget: &mut Budget,
    search: impl FnOnce(&mut Budget) -> Result<bool>,
) -> Result<bool> {
    let Some(effort) = effort else {
        return search(budget);
    };
    let mut part = Budget::of(effort).with_memory_limit(budget.memory_limit());
    let found = search(&mut part).unwrap_or(false);
    budget.spend(part.spent().min(effort)).map(|()| found)
}

/// What is known of one language with a finite automaton.
#[derive(Debug)]
struct Known {
    /// Held so that no other language can take its identity.
    _language: Language,
    shortcut: Option<Follower<Shortcut>>,
    /// The work that searches have cost since the shortcut last caught up. It catches up when that
    /// would cost no more, so a language that is rarely asked never pays for an index.
    searched: u64,
    all_pairs: AllPairsCache,
}

/// The engines of a [`PathFinder`](super::PathFinder). Vertices must be in the graph.
#[derive(Debug, Default)]
pub(super) struct Engines {
    meeting: Meeting,
    sweep: Sweep,
    numbers: Map<(usize, Letter), u32>,
    known: Vec<Known>,
    tabulation: Tabulation,
    memos: Memos,
    parser: Parser,
    sources: Vec<Vertex>,
    bitset: Vec<u64>,
}

impl Engines {
    /// Whether a path joins a pair that no edge with the language's letter does. With an `effort`, a
    /// search that needs more counts as a no.
    pub fn reaches(
        &mut self,
        graph: &Graph,
        language: &Language,
        [from, to]: [Vertex; 2],
        effort: Option<u64>,
        budget: &mut Budget,
    ) -> Result<bool> {
        let automaton = language.automaton();
        if from == to && automaton.is_accepting(0) {
            return Ok(true);
        }
        if automaton.is_single_edge() {
            return Ok(false);
        }
        if !automaton.is_finite() {
            return within(effort, budget, |budget| {
                self.reaches_recursively(graph, language, [from, to], budget)
            });
        }
        let number = self.number(language);
        let known = &mut self.known[number as usize];
        if let Some(shortcut) = &mut known.shortcut
            && graph.only_grew()
            && shortcut.backlog(graph) as u64 <= known.searched + FREE_BACKLOG
        {
            known.searched = 0;
            if let Some(answer) = shortcut.on(graph, budget)?.holds(from, to) {
                return Ok(answer);
            }
        }
        if let Some(answer) = known.all_pairs.recall(graph, from, to) {
            return Ok(answer);
        }
        let start = budget.spent();
        let answer = within(effort, budget, |budget| {
            self.meeting
                .run(graph, automaton, [from, to], Some(number), budget)
        })?;
        let work = budget.spent() - start;
        known.searched += work + FREE_BACKLOG;
        if work > SHORT_SEARCH && graph.vertex_count() > LARGEST_SEARCHED {
            known.all_pairs.spent += work;
            fill_if_due(&mut known.all_pairs, graph, language, budget)?;
        }
        Ok(answer)
    }

    fn number(&mut self, language: &Language) -> u32 {
        if self.known.len() >= MOST_LANGUAGES {
            self.numbers.clear();
            self.known.clear();
            self.meeting.forget_landmarks();
        }
        *self.numbers.entry(language.identity()).or_insert_with(|| {
            self.known.push(Known {
                _language: language.clone(),
                shortcut: Shortcut::of(language),
                searched: 0,
                all_pairs: AllPairsCache::default(),
            });
            self.known.len() as u32 - 1
        })
    }

    fn reaches_recursively(
        &mut self,
        graph: &Graph,
        language: &Language,
        [from, to]: [Vertex; 2],
        budget: &mut Budget,
    ) -> Result<bool> {
        let memo = memo(&mut self.memos, graph, language, budget)?;
        if let Some(answer) = memo.recall(graph, from, to) {
            return Ok(answer);
        }
        let start = budget.spent();
        let allowance = tabulation_allowance(graph, language);
        let answer = match self
            .tabulation
            .find(graph, language, [from, to], allowance, budget)?
        {
            Tabulated::Done(item) => item.is_some(),
            Tabulated::TooHeavy => {
                let targets = solve_image(memo, graph, language, &[from], budget)?;
                targets.binary_search(&to).is_ok()
            }
        };
        memo.all_pairs.spent += budget.spent() - start;
        Ok(answer)
    }

    /// Appends the vertices that any of `sources` reaches to `out`, in order.
    pub fn image(
        &mut self,
        graph: &Graph,
        language: &Language,
        sources: impl Iterator<Item = Vertex>,
        out: &mut Vec<Vertex>,
        budget: &mut Budget,
    ) -> Result<()> {
        if language.automaton().is_finite() {
            return self
                .sweep
                .run(graph, language.automaton(), sources, out, budget);
        }
        self.sources.clear();
        self.sources.extend(sources);
        let sources = &self.sources[..];
        let memo = memo(&mut self.memos, graph, language, budget)?;
        if let &[from] = sources {
            let before = out.len();
            if let Some(closure) = memo.all_pairs.exact(graph) {
                closure.append_targets(from, &mut self.bitset, out);
                return budget.spend_on(out.len() - before);
            }
            if let Some(targets) = memo.targets(from) {
                out.extend(targets);
                return budget.spend_on(targets.len());
            }
        }
        let start = budget.spent();
        let allowance = tabulation_allowance(graph, language);
        if let Tabulated::TooHeavy = self
            .tabulation
            .image(graph, language, sources, out, allowance, budget)?
        {
            out.extend(solve_image(memo, graph, language, sources, budget)?);
        }
        if sources.len() == 1 {
            memo.all_pairs.spent += budget.spent() - start;
        }
        Ok(())
    }

    /// Fills the empty `dag` with the derivation of a path, and tells whether there is one.
    pub fn derive(
        &mut self,
        graph: &Graph,
        language: &Language,
        ends: [Vertex; 2],
        dag: &mut Dag,
        budget: &mut Budget,
    ) -> Result<bool> {
        let system = language.system();
        if language.automaton().is_finite() {
            if !self
                .meeting
                .run(graph, language.automaton(), ends, None, budget)?
            {
                return Ok(false);
            }
            self.parser.word.clear();
            self.meeting.spell(&mut self.parser.word);
            self.parser
                .parse(system, language.letter(), ends[0], dag, budget)?;
            return Ok(true);
        }
        let allowance = tabulation_allowance(graph, language);
        let item = match self
            .tabulation
            .find(graph, language, ends, allowance, budget)?
        {
            Tabulated::Done(item) => item,
            // A solver's automata do not say which productions derive a path, but among the edges of
            // one path the tabulation soon finds out.
            Tabulated::TooHeavy => {
                let memo = memo(&mut self.memos, graph, language, budget)?;
                let Some(path) = solve_path(memo, graph, language, ends, budget)? else {
                    return Ok(false);
                };
                match self
                    .tabulation
                    .find(&path, language, ends, u64::MAX, budget)?
                {
                    Tabulated::Done(item) => item,
                    Tabulated::TooHeavy => return Err(budget.out_of_memory()),
                }
            }
        };
        if let Some(item) = item {
            self.tabulation
                .derive(system, item, &mut self.parser, dag, budget)?;
        }
        Ok(item.is_some())
    }

    pub fn bytes(&self) -> usize {
        let of_language = |known: &Known| {
            let shortcut = known.shortcut.as_ref();
            known.all_pairs.bytes() + shortcut.map_or(0, |shortcut| shortcut.index.bytes())
        };
        let caches = self.memos.bytes() + self.known.iter().map(of_language).sum::<usize>();
        let searches = self.meeting.bytes() + self.sweep.bytes() + self.tabulation.bytes();
        caches + searches + self.parser.bytes() + bytes_of(&self.sources) + bytes_of(&self.bitset)
    }
}

/// The memo of a recursive language, which has all pairs if they are due and not too dear.
fn memo<'a>(
    memos: &'a mut Memos,
    graph: &Graph,
    language: &Language,
    budget: &mut Budget,
) -> Result<&'a mut Memo> {
    let memo = memos.of(graph, language);
    // On a small graph the tabulation does all, and must not allocate.
    let is_much = memo.all_pairs.spent > PASSES_BEFORE_ALL_PAIRS * LEAST_TABULATION / 2;
    if is_much && memo.all_pairs.exact(graph).is_none() {
        fill_if_due(&mut memo.all_pairs, graph, language, budget)?;
    }
    Ok(memo)
}

/// The vertices that any of `sources` reaches, in order, by a solver.
fn solve_image(
    memo: &mut Memo,
    graph: &Graph,
    language: &Language,
    sources: &[Vertex],
    budget: &mut Budget,
) -> Result<Vec<Vertex>> {
    if let Some(closure) = memo.all_pairs.exact(graph) {
        return closure.image(sources, budget);
    }
    let solver = &mut SummarySolver::new(graph, language);
    let meter = &mut Meter::new(budget);
    match solve(graph, solver, meter, |solver, meter| {
        solver.image(graph, sources, meter)
    })? {
        Solved::BySummaries(targets) => {
            if let &[from] = sources {
                memo.latest = Some((from, targets.clone()));
            }
            Ok(targets)
        }
        Solved::ByMatrices(matrices) => {
            let closure = matrices.into_closure(graph, meter)?;
            let targets = closure.image(sources, budget);
            memo.all_pairs.store(graph, closure);
            targets
        }
    }
}

/// The graph with only the edges of one path, if there is any, by a solver.
fn solve_path(
    memo: &mut Memo,
    graph: &Graph,
    language: &Language,
    ends: [Vertex; 2],
    budget: &mut Budget,
) -> Result<Option<Graph>> {
    if memo.recall(graph, ends[0], ends[1]) == Some(false) {
        return Ok(None);
    }
    let meter = &mut Meter::new(budget);
    // A solver that fails is spoiled, so it is put back only after it has answered.
    let fresh = || WitnessSolver::Summaries(Box::new(SummarySolver::with_log(graph, language)));
    let mut matrices = match memo.witnesses.take().unwrap_or_else(fresh) {
        WitnessSolver::Matrices(matrices) => matrices,
        WitnessSolver::Summaries(mut solver) => {
            match solve(graph, &mut solver, meter, |solver, meter| {
                solver.path(graph, ends, meter)
            })? {
                Solved::ByMatrices(matrices) => matrices,
                Solved::BySummaries(path) => {
                    memo.witnesses = Some(WitnessSolver::Summaries(solver));
                    return Ok(path);
                }
            }
        }
    };
    let path = matrices.path(graph, ends, meter)?;
    memo.witnesses = Some(WitnessSolver::Matrices(matrices));
    Ok(path)
}
