//! Giving each expansion of a saturated vertex its successor: a known world, or a new vertex.

use super::clauses::{ClauseId, Literal, Node, Warrant};
use super::solver::{Solver, Visit};
use super::trail::NO_REASON;
use super::worlds::{Signature, WorldId};
use crate::Letter;
use crate::search::ground::{Fact, Facts};
use crate::search::support::NONE;

/// The facts that a fresh vertex starts with.
#[derive(Debug, Default)]
pub struct Seeds {
    /// Each with the parent's token that it comes from, or `NONE`. The tokens come first.
    facts: Vec<(Fact, Fact)>,
    /// For which letter the tokens are those of the current label, how many they are, and their digest.
    tokens: Option<(Letter, usize, Digest)>,
    /// For each fact, the last comparison in which a label had it.
    marks: Vec<u64>,
    comparisons: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Digest {
    signature: Signature,
    hash: u64,
}

impl Digest {
    fn with(mut self, fact: Fact) -> Self {
        let mixed = (u64::from(fact) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.hash = self
            .hash
            .wrapping_add((mixed ^ mixed >> 29).wrapping_mul(mixed | 1));
        self.signature.insert(fact);
        self
    }
}

impl Seeds {
    pub fn forget_tokens(&mut self) {
        self.tokens = None;
    }

    fn are_within(&mut self, label: &[Fact], facts: usize) -> bool {
        self.comparisons += 1;
        self.marks.resize(facts, 0);
        label
            .iter()
            .for_each(|&fact| self.marks[fact as usize] = self.comparisons);
        (self.facts.iter()).all(|seed| self.marks[seed.0 as usize] == self.comparisons)
    }
}

impl Solver<'_> {
    /// Starts again behind a fence for each token that would bring the parent something new, and
    /// tells whether there was one.
    pub(super) fn raise_fences(&mut self) -> bool {
        let ([.., parent, visit], true) = (&self.visits[..], self.tables.has_fences) else {
            return false;
        };
        let upward = visit.entrance.map(|entrance| entrance.1.converse());
        let parent_has = |token: Fact| {
            let earlier = self.trail.sightings(token).find(|&at| at < visit.start);
            earlier.is_some_and(|at| at >= parent.start)
        };
        let moves = self
            .trail
            .label()
            .flat_map(|fact| self.tables.moves.get(fact));
        let news = moves.filter(|step| Some(step.letter) == upward && !parent_has(step.to));
        let mut fences: Facts = news.map(|step| step.fence).collect();
        fences.retain(|fence| !self.trail.has(*fence));
        if fences.is_empty() {
            return false;
        }
        // A fence that is doomed already must meet the clause that dooms it, so all is derived anew.
        let first_decision = self
            .levels
            .get(visit.levels)
            .map_or(self.trail.len(), |level| level.trail);
        let entries = &self.trail.entries[visit.start as usize..first_decision as usize];
        let seeds = entries.iter().filter(|entry| entry.reason == NO_REASON);
        let mut seeds: Vec<_> = seeds
            .map(|entry| (entry.literal.fact(), entry.link))
            .collect();
        seeds.extend(fences.iter().map(|&fence| (fence, NONE)));
        self.clear_visit();
        seeds
            .into_iter()
            .for_each(|(fact, link)| self.seed(fact, link));
        true
    }

    pub(super) fn seed(&mut self, fact: Fact, link: Fact) {
        if !self.trail.has(fact) {
            self.trail
                .push_linked(Literal::present(fact), NO_REASON, link);
        }
    }

    /// Notes the saturated label, and lists its expansions so that the first to try is last.
    pub(super) fn publish(&mut self) {
        let (tables, mut signature, first) =
            (self.tables, Signature::default(), self.pending.len());
        for fact in self.trail.label() {
            if tables.traits[fact as usize].is_public {
                self.labels.push(fact);
                signature.insert(fact);
            }
            let expansions = tables.expansions.get(fact).iter().filter(|expansion| {
                let demands = &self.ground.instances[expansion.0 as usize].demands;
                demands.iter().all(|&demand| self.trail.has(demand))
            });
            self.pending.extend(expansions);
        }
        self.pending[first..].reverse();
        self.work += (self.trail.len() - self.trail.start) as usize;
        self.seeds.forget_tokens();
        self.visit_mut().signature = Some(signature);
    }

    fn gather_seeds(&mut self, instance: u32, letter: Letter) -> Digest {
        let Seeds { facts, tokens, .. } = &mut self.seeds;
        let (_, count, digest) = *match tokens.filter(|known| known.0 == letter) {
            Some(known) => tokens.insert(known),
            None => {
                facts.clear();
                let label = &self.labels[self.visits.last().map_or(0, |visit| visit.label)..];
                for &token in label {
                    let moves = self.tables.moves.get(token).iter();
                    facts.extend(moves.filter(|m| m.letter == letter).map(|m| (m.to, token)));
                }
                self.work += label.len();
                let digest = facts
                    .iter()
                    .fold(Digest::default(), |all, seed| all.with(seed.0));
                tokens.insert((letter, facts.len(), digest))
            }
        };
        let premise = &self.ground.instances[instance as usize].premises[0];
        facts.truncate(count);
        facts.extend(premise.iter().map(|&fact| (fact, NONE)));
        premise.iter().fold(digest, |all, &fact| all.with(fact))
    }

    /// A world that has all the seeds and sends back nothing new, with the support that it needs.
    /// Closing a loop through an unfinished one is what blocks an endless branch.
    fn find_successor(
        &mut self,
        instance: u32,
        letter: Letter,
        digest: Digest,
    ) -> Option<(WorldId, WorldId)> {
        let Solver {
            tables,
            trail,
            seeds,
            visits,
            labels,
            worlds,
            work,
            ..
        } = self;
        let instance = &self.ground.instances[instance as usize];
        let key = instance.premises[0].first().copied().unwrap_or(tables.top);
        let rare = seeds.facts.last().map_or(key, |seed| seed.0);
        let mut suits = |signature: &Signature, label: &[Fact]| {
            let back = label.iter().flat_map(|&token| tables.moves.get(token));
            let mut back = back.filter(|step| step.letter == letter.converse());
            *work += 1;
            digest.signature.may_be_within(signature) && {
                *work += label.len();
                seeds.are_within(label, tables.traits.len())
                    && (!tables.has_fences || back.all(|step| trail.has(step.to)))
            }
        };
        let mut known = worlds.candidates(digest.hash, key);
        if let Some(id) = known.find(|&id| suits(&worlds.get(id).signature, worlds.label(id))) {
            return Some((id, worlds.get(id).support));
        }
        if self.acyclic.contains(&letter) && !instance.demands.is_empty() {
            return None;
        }
        trail.sightings(rare).find_map(|position| {
            let depth = visits.partition_point(|visit| visit.start <= position) - 1;
            let Visit {
                label,
                signature,
                world,
                ..
            } = visits[depth];
            let end = visits
                .get(depth + 1)
                .map_or(labels.len(), |child| child.label);
            suits(&signature?, &labels[label..end]).then_some((world, world))
        })
    }

    pub(super) fn expand(&mut self, (instance, letter): (u32, Letter), may_reuse: bool) {
        let digest = self.gather_seeds(instance, letter);
        if may_reuse && let Some((world, support)) = self.find_successor(instance, letter, digest) {
            return self.add_successor(letter, world, support);
        }
        self.enter(Some((instance, letter)), digest.hash);
        let facts = std::mem::take(&mut self.seeds.facts);
        let (tokens, premise) = facts.split_at(facts.partition_point(|seed| seed.1 != NONE));
        premise
            .iter()
            .chain(tokens)
            .for_each(|&(fact, link)| self.seed(fact, link));
        self.seed(self.tables.top, NONE);
        self.seeds.facts = facts;
    }

    pub(super) fn add_successor(&mut self, letter: Letter, world: WorldId, support: WorldId) {
        self.successors.push((letter, world));
        let visit = self.visit_mut();
        visit.support = visit.support.min(support);
    }

    /// Leaves a vertex that the blamed seeds close, and gives the parent the clause that this proves.
    pub(super) fn abandon(&mut self, instance: u32, proof: Node) -> Option<ClauseId> {
        let mut triggers = self.ground.instances[instance as usize].demands.clone();
        let mut heads = Facts::new();
        for &position in &self.analysis.blamed {
            let entry = self.trail.entries[position as usize];
            triggers.extend((entry.link != NONE).then_some(entry.link));
            heads.extend(self.tables.traits[entry.literal.fact() as usize].fenced);
        }
        triggers.extend(triggers.is_empty().then_some(self.tables.top));
        self.leave(true);
        triggers.sort_unstable_by_key(|&fact| !self.trail.position(Literal::present(fact)));
        triggers.dedup();
        let clause = self
            .clauses
            .add(&triggers, &heads, Warrant::Expansion(instance, proof));
        if heads.is_empty() {
            let proof = self.proofs.add(clause, []);
            return Some(self.lemmas.add(&mut self.clauses, &triggers, proof));
        }
        self.withdraw();
        self.agenda.push(clause);
        None
    }
}
