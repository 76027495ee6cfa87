//! Synthetic calculi.

use std::collections::BTreeSet;
use std::ops::Range;

use super::impossible;
use super::random::Random;
use crate::{Document, Limit, Limits, Logic, Result};

/// The rules of every synthetic calculus: a grammar logic in negation normal form.
const RULES: &str = "
initial id where atom P
  ---
  |- w: (P, ~P)
local or
  |- w: (A, B)
  ---
  |- w: (A | B)
local and
  |- w: (A)
  |- w: (B)
  ---
  |- w: (A & B)
expansion box for x in letters
  w x u |- u: (A)
  ---
  |- w: ([x]A)
reachability dia for x in letters
  |- w: (<x>A), u: (A)
  ---
  w x u |- w: (<x>A)
";

/// How the Horn rules of a synthetic calculus depend on each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dependencies {
    /// Each edge type is derived from the one before it.
    Chain,
    /// Every edge type is derived from one.
    Fan,
    /// Each edge type is derived from some in the layer below. There are up to three layers.
    #[default]
    Layered,
    /// A chain whose first edge type is derived from its last.
    Cyclic,
}

/// The settings for a synthetic calculus: an explicit grammar logic with random Horn rules.
///
/// Its edge types are `a0`, `a1`, ... and its Horn rules `h0`, `h1`, ... The rules are spread evenly
/// over the types after `a0`, which none derives unless it is the only one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Calculi {
    edge_types: usize,
    horn_rules: usize,
    dependencies: Dependencies,
    context_free: bool,
    seed: u64,
}

/// An edge type, and whether it is walked backwards.
type Step = (usize, bool);

impl Calculi {
    /// A layered, regular calculus of this size.
    pub fn new(edge_types: usize, horn_rules: usize) -> Self {
        Calculi {
            edge_types,
            horn_rules,
            dependencies: Dependencies::default(),
            context_free: false,
            seed: 0,
        }
    }

    /// Sets the shape of the dependency graph.
    pub fn dependencies(self, dependencies: Dependencies) -> Self {
        Calculi {
            dependencies,
            ..self
        }
    }

    /// Sets whether productions embed their own head, which makes their languages non-regular.
    pub fn context_free(self, context_free: bool) -> Self {
        Calculi {
            context_free,
            ..self
        }
    }

    /// Sets the seed, which starts as 0.
    pub fn seed(self, seed: u64) -> Self {
        Calculi { seed, ..self }
    }

    /// The calculus, in time linear in its size.
    ///
    /// # Errors
    /// There is no edge type, or a count passes the default [`Limit::Rules`].
    pub fn generate(&self) -> Result<Logic> {
        if self.edge_types == 0 {
            return Err(impossible("a synthetic calculus needs an edge type"));
        }
        Limits::default().check(
            Limit::Rules,
            self.edge_types
                .saturating_mul(4)
                .saturating_add(3)
                .max(self.horn_rules),
        )?;
        let types: Vec<String> = (0..self.edge_types)
            .map(|index| format!("a{index}"))
            .collect();
        let mut text = format!("edges {}\ncontexts set\ngoals nnf\n", types.join(", "));
        let (mut random, mut taken) = (Random::new(self.seed), BTreeSet::new());
        let derived = (self.edge_types - 1).min(self.horn_rules);
        for rule in 0..self.horn_rules {
            let head = if derived == 0 {
                0
            } else {
                1 + rule * derived / self.horn_rules
            };
            // Longer bodies are tried as the short ones run out.
            let mut tries = 0;
            let body = loop {
                let body = self.body(head, derived, (rule, tries), &mut random);
                if taken.insert((head, body.clone())) {
                    break body;
                }
                tries += 1;
            };
            let spelled = body
                .iter()
                .map(|&(index, converse)| format!(" {}a{index}", if converse { "~" } else { "" }));
            let body = if body.is_empty() {
                " eps".to_owned()
            } else {
                spelled.collect()
            };
            text += &format!("horn h{rule}: a{head} ->{body}\n");
        }
        Ok(Document::parse(&(text + RULES))?.logic().clone())
    }

    /// The edge types that the rules for `head` read, when `a1` to `a{derived}` have rules.
    fn read_by(&self, head: usize, derived: usize) -> Range<usize> {
        let width = derived.div_ceil(3);
        match self.dependencies {
            Dependencies::Cyclic if head == 1 => derived..derived + 1,
            Dependencies::Chain | Dependencies::Cyclic => head - 1..head,
            Dependencies::Fan if head > 1 => 1..2,
            Dependencies::Layered if head > width => {
                let layer_start = head - (head - 1) % width;
                layer_start - width..layer_start
            }
            Dependencies::Fan | Dependencies::Layered => 0..1,
        }
    }

    fn body(
        &self,
        head: usize,
        derived: usize,
        (rule, tries): (usize, usize),
        random: &mut Random,
    ) -> Vec<Step> {
        if derived == 0 && !self.context_free {
            // Powers of the only letter keep its language regular.
            return vec![(0, false); if rule == 0 { 0 } else { rule + 1 }];
        }
        let padding = random.below(2 + tries / 2);
        let mut body: Vec<Step> = (0..padding).map(|_| (0, random.one_in(2))).collect();
        let read = if derived == 0 {
            0..1
        } else {
            self.read_by(head, derived)
        };
        // A cycle stays regular only if it is right-linear.
        let is_cyclic = self.dependencies == Dependencies::Cyclic;
        body.push((
            read.start + random.below(read.len()),
            !is_cyclic && random.one_in(4),
        ));
        if self.context_free {
            body.extend([(head, false), (0, random.one_in(2))]);
        } else if !is_cyclic && random.one_in(3) {
            body.push((head, false));
        }
        body
    }
}
