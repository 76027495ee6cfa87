//! Pairs of formulas that probably close a branch together, since one is a rewording of the other.
//!
//! In `F -> G`, the parts of `G` often say what those of `F` do, in another order or with a modality
//! moved. One search for the whole loses its way among their vertices. Short searches for the pairs,
//! from the smallest up, do not, since each can use the pairs of the parts. Circuits are compared in the
//! same way, which is called *sweeping* there.
//!
//! Two formulas are candidates if they have the same atoms, and agree in 64 classical valuations once
//! their modalities are erased. That is only a guess, and no pair is used before it is proved.

use crate::bits::{Map, mix};
use crate::search::ground::schema::{FactId, Schema};
use crate::{Connective, Side, Term, Terms, View};

/// Each formula is paired with at most so many others, the closest in size.
const MOST_PARTNERS: usize = 3;

/// A smaller formula is taken apart sooner than a lemma about it is found.
const SMALLEST: u32 = 4;

#[derive(Clone, Copy, Default)]
struct Fingerprint {
    /// A bit for each valuation.
    truth: u64,
    /// A Bloom filter of the atoms.
    atoms: u64,
    size: u32,
}

fn fingerprints(schema: &Schema, terms: &Terms) -> Map<Term, Fingerprint> {
    let mut all: Map<Term, Fingerprint> = Map::default();
    let mut atom_count = 0;
    for term in terms.subterms(schema.facts.iter().map(|fact| fact.formula)) {
        let mut own = Fingerprint {
            size: 1,
            ..Fingerprint::default()
        };
        for part in terms.parts(term).map(|part| all[&part]) {
            own.atoms |= part.atoms;
            own.size = own.size.saturating_add(part.size);
        }
        let truth = |part: Term| all[&part].truth;
        own.truth = match terms.view(term) {
            Some(View::True) => u64::MAX,
            Some(View::False) => 0,
            Some(View::Not(body)) => !truth(body),
            Some(View::Box(_, body) | View::Diamond(_, body)) => truth(body),
            Some(View::Binary(Connective::And, a, b)) => truth(a) & truth(b),
            Some(View::Binary(Connective::Or, a, b)) => truth(a) | truth(b),
            Some(View::Binary(Connective::Implies, a, b)) => !truth(a) | truth(b),
            Some(View::Binary(Connective::Iff, a, b)) => !truth(a) ^ truth(b),
            Some(View::Binary(Connective::Excludes, a, b)) => truth(a) & !truth(b),
            _ => {
                atom_count += 1;
                own.atoms = 1 << (atom_count % u64::BITS);
                mix(u128::from(atom_count)) as u64
            }
        };
        all.insert(term, own);
    }
    all
}

/// The candidates, each after those of its parts.
pub fn candidates(schema: &Schema, terms: &Terms) -> Vec<[FactId; 2]> {
    let prints = fingerprints(schema, terms);
    let print = |fact: FactId| prints[&schema.facts[fact].formula];
    // The valuations in which a fact could stand on an open branch, and its atoms.
    let key = |fact: FactId| match schema.facts[fact].side {
        Side::Left => (print(fact).truth, print(fact).atoms),
        Side::Right => (!print(fact).truth, print(fact).atoms),
    };
    let mut facts: Vec<FactId> = schema.facts.ids().collect();
    facts.retain(|&fact| schema.facts[fact].is_expanded && print(fact).size >= SMALLEST);
    facts.sort_by_key(|&fact| (key(fact), print(fact).size));
    let mut pairs = Vec::new();
    for &fact in &facts {
        let (wanted, size) = ((!key(fact).0, key(fact).1), print(fact).size);
        let middle =
            facts.partition_point(|&other| (key(other), print(other).size) < (wanted, size));
        let near = middle.saturating_sub(MOST_PARTNERS)..facts.len().min(middle + MOST_PARTNERS);
        let mut partners: Vec<FactId> = facts[near].to_vec();
        partners.retain(|&other| key(other) == wanted);
        partners.sort_by_key(|&other| print(other).size.abs_diff(size));
        partners.truncate(MOST_PARTNERS);
        pairs.extend(
            partners
                .into_iter()
                .map(|other| [fact.min(other), fact.max(other)]),
        );
    }
    let size = |fact: FactId| u64::from(print(fact).size);
    pairs.sort_unstable_by_key(|&[one, other]| {
        (size(one) + size(other), one.index(), other.index())
    });
    pairs.dedup();
    pairs
}
