//! Graphviz: g-sequents, automata, dependency graphs and lattices.

use std::collections::{BTreeMap, BTreeSet};

use super::allowance::Allowance;
use super::article::title;
use super::hasse::Hasse;
use super::notation::{Notation, printable};
use super::reason::Reason;
use super::replay::Replay;
use super::selection::Selection;
use crate::{
    Calculus, DependencyGraph, Document, FormulaRule, Grammar, Language, Letter, PairSet, Proof,
    Result,
};

const DEFAULTS: &str = r##"  graph [fontname="Helvetica", fontsize=12, labelloc=t, labeljust=l, color="#c4c9d0", style=rounded];
  node [fontname="Helvetica", fontsize=12, shape=box, style=rounded, height=0.35, width=0.4];
  edge [fontname="Helvetica", fontsize=11, arrowsize=0.7];"##;
const MARKED: &str = r##", color="#c2410c", fontcolor="#c2410c", penwidth=2"##;
/// In characters. Graphviz refuses a node that is very wide, and a string that is very long.
const LONGEST_LINE: usize = 60;

/// Lines as one label, in which nothing is an escape or an entity.
fn label<'a>(lines: impl IntoIterator<Item = &'a str>) -> String {
    let mut quoted = String::from('"');
    for (number, line) in lines.into_iter().enumerate() {
        quoted.push_str(if number > 0 { "\\n" } else { "" });
        let mut length = 0;
        for c in printable(line).chars() {
            match c {
                '"' | '\\' => quoted.extend(['\\', c]),
                '&' => quoted.push_str("&amp;"),
                _ => quoted.push(c),
            }
            length += 1;
            if length >= LONGEST_LINE && c == ' ' || length >= 2 * LONGEST_LINE {
                quoted.push_str("\\n\" + \"");
                length = 0;
            }
        }
    }
    quoted + "\""
}

/// One graph with a cluster for each picture, so that any output format holds them all.
struct Drawing {
    /// The statements of each cluster, in reading order.
    clusters: Vec<String>,
}

impl Drawing {
    /// Starts a cluster, and gives the prefix of its nodes.
    fn cluster(&mut self, heading: &[&str]) -> String {
        let number = self.clusters.len();
        self.clusters.push(format!(
            "  subgraph cluster{number} {{\n    label={};\n",
            label(heading.iter().copied())
        ));
        format!("n{number}_")
    }

    fn statement(&mut self, statement: &str) {
        if let Some(cluster) = self.clusters.last_mut() {
            cluster.extend(["    ", statement, ";\n"]);
        }
    }

    fn finish(mut self, direction: &str) -> String {
        // Across the ranks of a left-to-right graph, Graphviz goes from the bottom up.
        if direction == "LR" {
            self.clusters.reverse();
        }
        let clusters: String = self
            .clusters
            .iter()
            .flat_map(|cluster| [cluster, "  }\n"])
            .collect();
        format!("digraph gseq {{\n  rankdir={direction};\n{DEFAULTS}\n{clusters}}}\n")
    }

    fn dependencies(
        &mut self,
        grammar: &Grammar,
        graph: &DependencyGraph,
        allowance: &mut Allowance,
    ) -> Result<()> {
        if graph.pairs().is_empty() {
            return Ok(());
        }
        let id = self.cluster(&["Which rule sees which"]);
        for pair in graph.pairs().iter() {
            let text = label([
                grammar.pair_name(pair),
                &Notation::Text.production(grammar, pair),
            ]);
            self.statement(&format!("{id}{} [label={text}]", pair.index()));
            for seen in graph.sees(pair) {
                self.statement(&allowance.take(format!(
                    "{id}{} -> {id}{}",
                    pair.index(),
                    seen.index()
                ))?);
            }
        }
        Ok(())
    }

    /// The automaton of each language that a constraint names, and of those that it calls.
    fn automata(
        &mut self,
        calculus: &Calculus<FormulaRule>,
        allowance: &mut Allowance,
    ) -> Result<()> {
        let edges = calculus
            .rules()
            .iter()
            .flat_map(|rule| rule.constraint().edges());
        let mut pending: Vec<Language> = edges
            .filter(|edge| !edge.pairs().is_empty())
            .map(|edge| edge.language().clone())
            .rev()
            .collect();
        let (mut systems, mut drawn) = (Vec::<PairSet>::new(), BTreeSet::<(usize, Letter)>::new());
        while let Some(language) = pending.pop() {
            let pairs = language.system().pairs();
            let system = systems
                .iter()
                .position(|known| known == pairs)
                .unwrap_or_else(|| {
                    systems.push(pairs.clone());
                    systems.len() - 1
                });
            if drawn.insert((system, language.letter())) {
                self.automaton(&language, allowance)?;
                for call in language.automaton().transitions().filter(|arc| arc.is_call) {
                    pending.push(language.system().language(call.letter)?);
                }
            }
        }
        Ok(())
    }

    fn automaton(&mut self, language: &Language, allowance: &mut Allowance) -> Result<()> {
        let (grammar, automaton) = (language.system().grammar(), language.automaton());
        let letter = |letter| Notation::Text.letter(grammar, letter);
        let pairs = allowance.take(super::hasse::names(grammar, language.system().pairs()))?;
        let id = self.cluster(&[&format!(
            "G({}) for G = {{{pairs}}}",
            letter(language.letter())
        )]);
        self.statement(&format!(
            "{id}start [shape=none, label=\"\", width=0]; {id}start -> {id}0"
        ));
        for state in 0..automaton.state_count() {
            let shape = if automaton.is_accepting(state) {
                "doublecircle"
            } else {
                "circle"
            };
            self.statement(&allowance.take(format!(
                "{id}{state} [shape={shape}, label=\"\", width=0.25]"
            ))?);
        }
        let mut arcs = BTreeMap::<_, Vec<String>>::new();
        for arc in automaton.transitions() {
            let text = if arc.is_call {
                format!("G({})", letter(arc.letter))
            } else {
                letter(arc.letter)
            };
            arcs.entry((arc.from, arc.to, arc.is_call))
                .or_default()
                .push(allowance.take(text)?);
        }
        for ((from, to, is_call), letters) in arcs {
            let style = if is_call { ", style=dashed" } else { "" };
            self.statement(&format!(
                "{id}{from} -> {id}{to} [label={}{style}]",
                label([&*letters.join(", ")])
            ));
        }
        Ok(())
    }

    /// The g-sequent at each step, with the step's vertices and witnessing paths marked.
    fn proof(
        &mut self,
        calculus: &Calculus<FormulaRule>,
        proof: &Proof,
        replay: &mut Replay<'_>,
    ) -> Result<()> {
        replay.each_step(calculus, proof.derivation(), |replay, cursor, step| {
            let (sketch, reason) = (
                replay.sketch(cursor)?,
                Reason::new(calculus, cursor, step, replay.budget)?,
            );
            let inference = replay.inference(calculus, cursor, step, true);
            let id = self.cluster(&[&format!(
                "{}, step {}: {inference}",
                proof.name(),
                cursor.position() + 1
            )]);
            for (vertex, (name, formulas)) in sketch.names.iter().zip(&sketch.labels).enumerate() {
                let formulas = replay.style.label(formulas);
                let text = if formulas.is_empty() {
                    name.clone()
                } else {
                    format!("{name}: {formulas}")
                };
                let is_used = step.vertices.iter().any(|used| used.index() == vertex);
                let mark = if is_used { ", penwidth=2" } else { "" };
                self.statement(&format!("{id}{vertex} [label={}{mark}]", label([&*text])));
            }
            for edge @ &(from, letter, to) in &sketch.edges {
                let text = label([&*Notation::Text.letter(calculus.grammar(), letter)]);
                let mark = if reason.uses(edge) { MARKED } else { "" };
                self.statement(&format!("{id}{from} -> {id}{to} [label={text}{mark}]"));
            }
            Ok(())
        })
    }
}

pub(super) fn document(
    selection: &Selection,
    document: &Document,
    replay: &mut Replay<'_>,
) -> Result<String> {
    let (calculus, mut drawing) = (
        document.logic().calculus(),
        Drawing {
            clusters: Vec::new(),
        },
    );
    if selection.shows_rules() {
        let dependencies = DependencyGraph::new(calculus.grammar(), &calculus.pairs())?;
        drawing.dependencies(calculus.grammar(), &dependencies, &mut replay.allowance)?;
        drawing.automata(calculus, &mut replay.allowance)?;
    }
    for proof in selection.proofs(document)? {
        drawing.proof(calculus, proof, replay)?;
    }
    Ok(drawing.finish("LR"))
}

impl Hasse {
    /// The diagram and the dependency graph, for Graphviz.
    ///
    /// # Errors
    /// The text would pass [`Limit::RenderedBytes`](crate::Limit::RenderedBytes).
    pub fn to_dot(&self) -> Result<String> {
        let (mut drawing, mut allowance) = (
            Drawing {
                clusters: Vec::new(),
            },
            self.allowance.clone(),
        );
        let id = drawing.cluster(&[&format!("Lattice of {}", title(&self.logic))]);
        let own = self.own_point();
        for point in 0..self.points().len() {
            let mark = if own == Some(point) { MARKED } else { "" };
            drawing.statement(&format!(
                "{id}{point} [label={}{mark}]",
                label([&*self.label(point)])
            ));
        }
        for &cover @ (lower, upper) in self.covers() {
            let text = label([&*format!(" {}", self.absorbed(cover))]);
            drawing.statement(&allowance.take(format!(
                "{id}{upper} -> {id}{lower} [dir=none, label={text}]"
            ))?);
        }
        drawing.dependencies(
            self.logic.grammar(),
            self.lattice.dependencies(),
            &mut allowance,
        )?;
        allowance.finish(drawing.finish("TB"))
    }
}
