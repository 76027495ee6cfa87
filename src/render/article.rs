//! What text and LaTeX both lay out: rules, then derivations with captions.

use super::replay::Replay;
use super::rules::Rules;
use super::selection::Selection;
use super::tree::Tree;
use crate::{Calculus, Document, FormulaRule, Inference, Logic, Move, Result, Trace};

/// One derivation. The heading and the caption are plain text.
pub(super) struct Exhibit {
    /// The name of the proof that starts here.
    pub heading: Option<String>,
    pub caption: Option<String>,
    pub tree: Tree,
}

pub(super) struct Article {
    pub title: String,
    pub rules: Option<Rules>,
    pub exhibits: Vec<Exhibit>,
}

pub(super) fn title(logic: &Logic) -> &str {
    logic.name().unwrap_or("the calculus")
}

impl Article {
    fn of_rules(selection: &Selection, logic: &Logic, replay: &mut Replay<'_>) -> Result<Self> {
        let rules = || {
            Rules::new(
                logic.calculus(),
                replay.style,
                selection.nested,
                &mut replay.allowance,
            )
        };
        Ok(Article {
            title: title(logic).to_owned(),
            rules: selection.shows_rules().then(rules).transpose()?,
            exhibits: Vec::new(),
        })
    }

    pub fn new(
        selection: &Selection,
        document: &Document,
        replay: &mut Replay<'_>,
    ) -> Result<Self> {
        let mut article = Self::of_rules(selection, document.logic(), replay)?;
        for proof in selection.proofs(document)? {
            article.exhibits.push(Exhibit {
                heading: Some(proof.name().to_owned()),
                caption: None,
                tree: replay.tree(
                    document.logic().calculus(),
                    proof.derivation(),
                    selection.nested,
                )?,
            });
        }
        Ok(article)
    }

    /// Every derivation on the way to `target`, and the document that the way ends in.
    pub fn of_trace(
        selection: &Selection,
        document: &Document,
        target: &Calculus<FormulaRule>,
        replay: &mut Replay<'_>,
    ) -> Result<(Self, Document)> {
        let source = document.logic().calculus();
        let mut end = Document::new(
            document.logic().with_calculus(target.clone())?,
            document.terms().clone(),
        );
        let mut article = Self::of_rules(selection, end.logic(), replay)?;
        for proof in selection.proofs(document)? {
            let mut trace = Trace::new(source, target, proof.derivation().clone())?;
            let first = article.exhibits.len();
            article.exhibits.push(Exhibit {
                heading: Some(proof.name().to_owned()),
                caption: Some("As given; no move is needed.".to_owned()),
                tree: replay.tree(source, proof.derivation(), selection.nested)?,
            });
            while let Some(made) = trace.advance(replay.budget)? {
                article.exhibits[first].caption = Some("As given.".to_owned());
                let number = article.exhibits.len() - first;
                article.exhibits.push(Exhibit {
                    heading: None,
                    caption: Some(format!(
                        "Move {number}: {}.",
                        describe(trace.calculus(), made)
                    )),
                    tree: replay.tree(trace.calculus(), trace.derivation(), selection.nested)?,
                });
            }
            end.add_proof(proof.name(), trace.derivation().clone())?;
        }
        Ok((article, end))
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn describe(calculus: &Calculus<FormulaRule>, made: Move) -> String {
    match made {
        Move::EliminatedWeakening { steps } => {
            format!(
                "path weakening is eliminated ({}), so its edges stay",
                counted(steps, "step")
            )
        }
        Move::Simulated {
            position,
            rule,
            horn_steps,
        } => {
            let weakens = calculus.premise_count(rule.into()) != Some(0);
            format!(
                "{} (step {}) is fractured, with {} below it to saturate its conclusion{}",
                calculus.name_of(rule.into()),
                position + 1,
                counted(horn_steps, "Horn step"),
                if weakens {
                    ", and path weakening above"
                } else {
                    ""
                }
            )
        }
        Move::PermutedUp {
            position,
            pair,
            past,
        } => {
            let other = calculus.name_of(past);
            let fate = match calculus.premise_count(past) {
                _ if past == Inference::Open => {
                    "is dropped at an assumption, which loses its edge".to_owned()
                }
                Some(0) => format!("is absorbed by the initial rule {other}"),
                Some(1) => format!("moves above {other}"),
                _ => format!("moves above {other}, into each premise"),
            };
            format!(
                "{} (step {}) {fate}",
                calculus.name_of(pair.into()),
                position + 1
            )
        }
    }
}
