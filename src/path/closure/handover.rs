//! Queries from given vertices on a recursive automaton, by whichever engine suits their weight.
//!
//! Each starts in the tabulation, which costs nothing to set up. Once that has worked for as long as a
//! pass over the graph takes, the solver takes over, with the same sources. And when the queries on
//! one graph have together cost as much as all pairs would, all pairs answer the rest.

use super::Closure;
use super::log::Log;
use super::meter::Meter;
use super::solver::Solver;
use super::trace::Trace;
use crate::base::{Budget, Result};
use crate::bits::bytes_of;
use crate::graph::{Bookmark, Graph, Vertex};
use crate::path::automata::Language;
use crate::path::search::{Outcome, Tabulation};
use crate::path::witness::{Dag, Parser};

/// The work that the tabulation may always do, however small the graph.
const LEAST_ALLOWANCE: u64 = 1 << 14;
/// All pairs are first tried when queries have cost this many allowances.
const FIRST_ATTEMPT: u64 = 8;
const MOST_LANGUAGES: usize = 16;

/// What the queries on one language have left behind.
#[derive(Debug)]
struct Account {
    language: Language,
    spent: u64,
    /// What `spent` must reach before all pairs are tried.
    next_attempt: u64,
    closure: Option<Box<Closure>>,
    /// The last source that the solver took, and its targets.
    latest: Option<(Vertex, Vec<Vertex>)>,
    for_witnesses: Option<Box<Solver>>,
}

#[derive(Debug, Default)]
pub(crate) struct Handover {
    tabulation: Tabulation,
    /// The graph that the accounts are about.
    moment: Bookmark,
    accounts: Vec<Account>,
    sources: Vec<Vertex>,
    bitset: Vec<u64>,
}

fn allowance(graph: &Graph, language: &Language) -> u64 {
    let letters = language.system().grammar().letter_count();
    (graph.vertex_count() + graph.edge_count() + letters) as u64 + LEAST_ALLOWANCE
}

impl Handover {
    pub fn reaches(
        &mut self,
        graph: &Graph,
        language: &Language,
        [from, to]: [Vertex; 2],
        budget: &mut Budget,
    ) -> Result<bool> {
        let at = self.account(graph, language, budget)?;
        let account = &mut self.accounts[at];
        if let Some(answer) = account.recall(from, to) {
            return Ok(answer);
        }
        let (start, allowed) = (budget.spent(), allowance(graph, language));
        let answer = match (self.tabulation).find(graph, language, [from, to], allowed, budget)? {
            Outcome::Done(found) => found.is_some(),
            Outcome::TooHeavy => account
                .solve(graph, from, budget)?
                .binary_search(&to)
                .is_ok(),
        };
        account.spent += budget.spent() - start;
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
        self.sources.clear();
        self.sources.extend(sources);
        let at = self.account(graph, language, budget)?;
        let (account, sources) = (&mut self.accounts[at], &self.sources[..]);
        if let (Some(closure), &[from]) = (&account.closure, sources) {
            let before = out.len();
            closure.append_targets(from, &mut self.bitset, out);
            return budget.spend((out.len() - before) as u64);
        }
        let (start, allowed) = (budget.spent(), allowance(graph, language));
        match (self.tabulation).image(graph, language, sources, out, allowed, budget)? {
            Outcome::Done(()) => {}
            Outcome::TooHeavy => match *sources {
                [from] => out.extend(account.solve(graph, from, budget)?),
                _ => out.extend(solved_image(graph, language, sources, budget)?),
            },
        }
        if sources.len() == 1 {
            account.spent += budget.spent() - start;
        }
        Ok(())
    }

    /// Fills `dag` with the derivation of a path, and tells whether there is one.
    pub fn derive(
        &mut self,
        graph: &Graph,
        language: &Language,
        [from, to]: [Vertex; 2],
        (parser, dag): (&mut Parser, &mut Dag),
        budget: &mut Budget,
    ) -> Result<bool> {
        let (ends, allowed) = ([from, to], allowance(graph, language));
        let mut outcome = self
            .tabulation
            .find(graph, language, ends, allowed, budget)?;
        if let Outcome::TooHeavy = outcome
            && let Some(subgraph) = self.narrow_down(graph, language, ends, budget)?
        {
            outcome = self
                .tabulation
                .find(&subgraph, language, ends, u64::MAX, budget)?;
        }
        let Outcome::Done(Some(item)) = outcome else {
            return Ok(false);
        };
        self.tabulation
            .derive(language.system(), item, parser, dag, budget)?;
        Ok(true)
    }

    /// The edges of one path, if there is any. The solver's automata no longer say which productions
    /// derive it, but among so few edges the tabulation soon finds out.
    fn narrow_down(
        &mut self,
        graph: &Graph,
        language: &Language,
        [from, to]: [Vertex; 2],
        budget: &mut Budget,
    ) -> Result<Option<Graph>> {
        let at = self.account(graph, language, budget)?;
        let account = &mut self.accounts[at];
        if account.recall(from, to) == Some(false) {
            return Ok(None);
        }
        let fresh = || Solver::new(graph, language, Log(Some(Vec::new())));
        let mut solver = (account.for_witnesses.take()).unwrap_or_else(|| Box::new(fresh()));
        let meter = &mut Meter::new(budget);
        let roots = solver.solve(graph, std::iter::once(from), meter)?;
        let Solver { product, log, .. } = &**account.for_witnesses.insert(solver);
        if product.image(&roots).binary_search(&to).is_err() {
            return Ok(None);
        }
        let mut trace = Trace::new(graph, product, log.0.as_deref().unwrap_or_default())?;
        trace.subgraph(roots[0], to, meter).map(Some)
    }

    /// The position of a language's account, which has all pairs if they are due and not too dear.
    fn account(
        &mut self,
        graph: &Graph,
        language: &Language,
        budget: &mut Budget,
    ) -> Result<usize> {
        if std::mem::replace(&mut self.moment, graph.bookmark()) != self.moment {
            self.accounts.clear();
        }
        let is_its = |account: &Account| account.language.identity() == language.identity();
        let Some(at) = self.accounts.iter().position(is_its) else {
            if self.accounts.len() == MOST_LANGUAGES {
                self.accounts.swap_remove(0);
            }
            self.accounts.push(Account {
                language: language.clone(),
                spent: 0,
                next_attempt: FIRST_ATTEMPT * allowance(graph, language),
                closure: None,
                latest: None,
                for_witnesses: None,
            });
            return Ok(self.accounts.len() - 1);
        };
        let account = &mut self.accounts[at];
        if account.closure.is_none() && account.spent >= account.next_attempt {
            account.next_attempt = account.spent.saturating_mul(2);
            let all_pairs = |meter: &mut Meter| Closure::metered(graph, language, meter);
            account.closure = Meter::attempt(budget, account.spent, all_pairs)?.map(Box::new);
        }
        Ok(at)
    }

    pub fn bytes(&self) -> usize {
        let scratch = bytes_of(&self.accounts) + bytes_of(&self.sources) + bytes_of(&self.bitset);
        self.tabulation.bytes() + scratch + self.accounts.iter().map(Account::bytes).sum::<usize>()
    }
}

impl Account {
    /// Whether `from` reaches `to`, if that is known.
    fn recall(&self, from: Vertex, to: Vertex) -> Option<bool> {
        match (&self.closure, &self.latest) {
            (Some(closure), _) => Some(closure.contains(from, to)),
            (_, Some((source, targets))) if *source == from => {
                Some(targets.binary_search(&to).is_ok())
            }
            _ => None,
        }
    }

    fn solve(&mut self, graph: &Graph, from: Vertex, budget: &mut Budget) -> Result<&[Vertex]> {
        let targets = match self.latest.take() {
            Some((source, targets)) if source == from => targets,
            _ => solved_image(graph, &self.language, &[from], budget)?,
        };
        Ok(&self.latest.insert((from, targets)).1)
    }

    fn bytes(&self) -> usize {
        self.closure.as_ref().map_or(0, |closure| closure.memory())
            + self.latest.as_ref().map_or(0, |latest| bytes_of(&latest.1))
            + self
                .for_witnesses
                .as_ref()
                .map_or(0, |solver| solver.bytes())
    }
}

fn solved_image(
    graph: &Graph,
    language: &Language,
    sources: &[Vertex],
    budget: &mut Budget,
) -> Result<Vec<Vertex>> {
    let mut solver = Solver::new(graph, language, Log(None));
    let roots = solver.solve(graph, sources.iter().copied(), &mut Meter::new(budget))?;
    Ok(solver.product.image(&roots))
}
