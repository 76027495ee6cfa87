//! A finished refutation, and which of its lemmas a derivation should state instead of copying.

use super::clause::{ClauseId, Clauses, LemmaId, Warrant};
use super::program::{FactMeaning, Program};
use super::proof::{ProofAction, ProofDag, Subproof};
use crate::RuleId;
use crate::bits::{IdVec, Lists};
use crate::search::ground::subformulas::Subformulas;
use crate::search::support::{Allowance, Halting};

/// When lemmas are worth stating.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// A smaller proof is copied: to state and use it would cost about as much.
    pub smallest_lemma: u64,
    /// No lemma is stated unless the plain tree would have more steps than this, and `least_saving`
    /// times as many as the derivation with lemmas.
    pub smallest_tree: u64,
    pub least_saving: u64,
}

impl Thresholds {
    pub const USUAL: Thresholds = Thresholds {
        smallest_lemma: 12,
        smallest_tree: 256,
        least_saving: 2,
    };
}

pub struct Refutation<'a> {
    pub program: &'a Program,
    pub clauses: Clauses,
    pub proofs: ProofDag,
    /// The lemma that closes the goal.
    pub root: LemmaId,
}

/// One lemma's proof, as a tree whose leaves may be other lemmas.
#[derive(Clone, Copy, Debug, Default)]
struct LemmaUsage {
    /// How often the proofs of other lemmas use it.
    uses: u32,
    nodes: u64,
    /// Whether one of its steps needs a compound formula itself. Where the lemma is used that formula
    /// may have been taken apart, so such a lemma is always copied.
    is_strict: bool,
}

impl Refutation<'_> {
    pub fn bytes(&self) -> usize {
        self.program.bytes() + self.clauses.bytes() + self.proofs.bytes()
    }

    /// Whether its facts can be written as formulas at vertices.
    fn can_state(&self, lemma: LemmaId) -> bool {
        let stands_alone = self.proofs.lemmas()[lemma].owner.is_none();
        let mut facts = self.proofs.facts(lemma).iter();
        facts.all(|&fact| match &self.program.facts[fact].meaning {
            FactMeaning::Formulas(_) => true,
            FactMeaning::Token(token) => token.is_initial || (stands_alone && token.edge.is_some()),
            FactMeaning::Fence(_) => false,
        })
    }

    /// Counts the nodes of a lemma's proof, lists the lemmas that it uses, and visits its clauses.
    fn survey(
        &self,
        lemma: LemmaId,
        usage: &mut LemmaUsage,
        used: &mut Vec<LemmaId>,
        pending: &mut Vec<Subproof>,
        mut visit: impl FnMut(ClauseId),
    ) {
        pending.push(self.proofs.lemmas()[lemma].proof);
        while let Some(proof) = pending.pop() {
            let node = match proof {
                Subproof::Node(node) => node,
                Subproof::Lemma(other) => {
                    used.push(other);
                    continue;
                }
            };
            usage.nodes += 1;
            let ProofAction::Apply(clause) = self.proofs.action(node) else {
                pending.push(self.proofs.subproof(node, 0));
                continue;
            };
            visit(clause);
            match self.clauses.warrant(clause) {
                Warrant::Expansion(_, other) | Warrant::Identity(_, Some(other)) => {
                    used.push(other)
                }
                Warrant::Identity(_, None) => usage.is_strict = true,
                _ => {}
            }
            let heads = 0..self.clauses.heads(clause).len();
            pending.extend(heads.map(|head| self.proofs.subproof(node, head)));
        }
    }

    /// The rules by which it takes a step on its own, sorted.
    pub fn rules(
        &self,
        table: &Subformulas,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Vec<RuleId>> {
        let mut is_seen: IdVec<LemmaId, bool> = vec![false; self.proofs.lemmas().len()].into();
        let (mut rules, mut used, mut pending) = (Vec::new(), vec![self.root], Vec::new());
        while let Some(lemma) = used.pop() {
            if std::mem::replace(&mut is_seen[lemma], true) {
                continue;
            }
            let mut usage = LemmaUsage::default();
            self.survey(lemma, &mut usage, &mut used, &mut pending, |clause| {
                if let Warrant::Step(instance) = self.clauses.warrant(clause) {
                    rules.push(table.instances[instance].rule);
                }
            });
            allowance.spend(1 + usage.nodes as usize / 8)?;
        }
        rules.sort_unstable();
        rules.dedup();
        Ok(rules)
    }

    /// For each lemma, whether to state it.
    pub fn plan_sharing(
        &self,
        thresholds: Thresholds,
        allowance: &mut Allowance<'_>,
    ) -> Halting<IdVec<LemmaId, bool>> {
        let count = self.proofs.lemmas().len();
        let mut usages: IdVec<LemmaId, LemmaUsage> = vec![LemmaUsage::default(); count].into();
        usages[self.root].uses = 1;
        // A lemma uses only earlier ones, so from the last on its own uses are all known.
        let mut reached = Vec::new();
        let mut used_by_reached = Lists::default();
        let (mut used, mut pending) = (Vec::new(), Vec::new());
        for lemma in usages.ids().rev() {
            if usages[lemma].uses == 0 {
                continue;
            }
            self.survey(lemma, &mut usages[lemma], &mut used, &mut pending, |_| {});
            allowance.spend(1 + usages[lemma].nodes as usize / 8)?;
            let copies = if self.can_state(lemma) {
                1
            } else {
                usages[lemma].uses
            };
            for &other in &used {
                usages[other].uses = usages[other].uses.saturating_add(copies);
            }
            reached.push(lemma);
            used_by_reached.push(used.drain(..));
        }
        let mut is_shared: IdVec<LemmaId, bool> = vec![false; count].into();
        let mut tree_sizes: IdVec<LemmaId, u64> = vec![0; count].into();
        let mut shared_size = 0u64;
        for (&lemma, used) in reached.iter().zip(used_by_reached.iter()).rev() {
            let mut usage = usages[lemma];
            let mut tree_size = usage.nodes;
            for &other in used {
                tree_size = tree_size.saturating_add(tree_sizes[other]);
                let copied = if is_shared[other] {
                    1
                } else {
                    usages[other].nodes
                };
                usage.nodes = usage.nodes.saturating_add(copied);
                usage.is_strict |= usages[other].is_strict;
            }
            let is_worth_it = usage.uses > 1 && usage.nodes >= thresholds.smallest_lemma;
            is_shared[lemma] = is_worth_it && !usage.is_strict && self.can_state(lemma);
            if is_shared[lemma] || lemma == self.root {
                shared_size = shared_size.saturating_add(usage.nodes);
            }
            usages[lemma] = usage;
            tree_sizes[lemma] = tree_size;
        }
        if tree_sizes[self.root]
            <= shared_size
                .saturating_mul(thresholds.least_saving)
                .max(thresholds.smallest_tree)
        {
            is_shared.fill(false);
        }
        Ok(is_shared)
    }
}
