//! Graphviz: g-sequents, automata, dependency graphs and lattices.

mod writer;

use std::collections::{BTreeMap, BTreeSet};

pub(super) use writer::{Picture, text_attribute};

use super::allowance::OutputAllowance;
use super::article::title;
use super::hasse::{Hasse, names};
use super::notation::Notation;
use super::replay::{Abridgement, Moment, Replay};
use super::selection::Selection;
use super::style::Style;
use crate::{DependencyGraph, Document, Language, Letter, PairSet, Result};

const DEFAULTS: &str = r##"  graph [fontname="Helvetica", fontsize=12, labelloc=t, labeljust=l, color="#c4c9d0", style=rounded];
  node [fontname="Helvetica", fontsize=12, shape=box, style=rounded, height=0.35, width=0.4];
  edge [fontname="Helvetica", fontsize=11, arrowsize=0.7];"##;

fn marked(is_marked: bool) -> &'static str {
    match is_marked {
        true => r##"color="#c2410c", fontcolor="#c2410c", penwidth=2"##,
        false => "",
    }
}

fn dependencies(
    style: Style<'_>,
    graph: &DependencyGraph,
    allowance: &mut OutputAllowance,
) -> Result<Option<Picture>> {
    let mut picture = Picture::default();
    picture.caption(&["Which rule sees which"]);
    for pair in graph.pairs().iter() {
        let name = style.rule(style.grammar().pair_name(pair));
        picture.node(pair.index(), &[&name, &style.production(pair)], &[]);
        for seen in graph.sees(pair) {
            allowance.spend("n0_0 -> n0_1".len())?;
            picture.edge(pair.index(), seen.index(), "", &[]);
        }
    }
    Ok((!graph.pairs().is_empty()).then_some(picture))
}

/// The automaton of each language that a constraint names, and of those that it calls.
fn automata(style: Style<'_>, allowance: &mut OutputAllowance) -> Result<Vec<Picture>> {
    let rules = style.logic.calculus().rules().iter();
    let mut pending: Vec<Language> = rules
        .flat_map(|rule| rule.constraint().edges())
        .filter(|edge| !edge.pairs().is_empty())
        .map(|edge| edge.language().clone())
        .rev()
        .collect();
    let mut systems: Vec<PairSet> = Vec::new();
    let mut drawn: BTreeSet<(usize, Letter)> = BTreeSet::new();
    let mut pictures = Vec::new();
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
            pictures.push(automaton(style, &language, allowance)?);
            for call in language.automaton().transitions().filter(|arc| arc.is_call) {
                pending.push(language.system().language(call.letter)?);
            }
        }
    }
    Ok(pictures)
}

fn automaton(
    style: Style<'_>,
    language: &Language,
    allowance: &mut OutputAllowance,
) -> Result<Picture> {
    let automaton = language.automaton();
    let pairs = allowance.take(names(style.grammar(), language.system().pairs()))?;
    let mut picture = Picture::default();
    picture.caption(&[&format!(
        "G({}) for G = {{{pairs}}}",
        style.letter(language.letter())
    )]);
    let entry = automaton.state_count();
    picture.node(entry, &[], &["shape=none, width=0"]);
    picture.edge(entry, 0, "", &[]);
    for state in 0..automaton.state_count() {
        let shape = match automaton.is_accepting(state) {
            true => "shape=doublecircle, width=0.25",
            false => "shape=circle, width=0.25",
        };
        allowance.spend(shape.len())?;
        picture.node(state, &[], &[shape]);
    }
    let mut arcs = BTreeMap::<_, Vec<String>>::new();
    for arc in automaton.transitions() {
        let letter = style.letter(arc.letter);
        let text = if arc.is_call {
            format!("G({letter})")
        } else {
            letter
        };
        let letters = arcs.entry((arc.from, arc.to, arc.is_call)).or_default();
        letters.push(allowance.take(text)?);
    }
    for ((from, to, is_call), letters) in arcs {
        let dashes = if is_call { "style=dashed" } else { "" };
        picture.edge(from, to, &letters.join(", "), &[dashes]);
    }
    Ok(picture)
}

/// The conclusion of a step, with its vertices and witnessing paths marked, and the step in words.
fn step(replay: &mut Replay<'_>, moment: &Moment<'_>) -> Result<(Picture, String)> {
    let style = replay.style;
    let sketch = replay.whole_sketch(moment)?;
    let reason = replay.reason(moment)?;
    let mut picture = Picture::default();
    for (vertex, place) in sketch.places.iter().enumerate() {
        let text = match style.label(place) {
            formulas if formulas.is_empty() => place.name.clone(),
            formulas => format!("{}: {formulas}", place.name),
        };
        let is_used = moment
            .step
            .vertices
            .iter()
            .any(|used| used.index() == vertex);
        picture.node(vertex, &[&text], &[if is_used { "penwidth=2" } else { "" }]);
    }
    for &edge in &sketch.edges {
        let letter = style.letter(edge.edge_type().forward());
        let mark = marked(reason.uses(edge));
        picture.edge(
            edge.source().index(),
            edge.target().index(),
            &letter,
            &[mark],
        );
    }
    Ok((picture, replay.inference(moment, true)))
}

pub(super) fn document(
    selection: &Selection,
    document: &Document,
    replay: &mut Replay<'_>,
) -> Result<String> {
    let calculus = document.logic().calculus();
    let mut pictures = Vec::new();
    if selection.shows_rules() {
        let graph = DependencyGraph::new(calculus.grammar(), &calculus.pairs())?;
        pictures.extend(dependencies(replay.style, &graph, &mut replay.allowance)?);
        pictures.extend(automata(replay.style, &mut replay.allowance)?);
    }
    for proof in selection.proofs(document)? {
        for subproof in replay.each_step(calculus, proof.derivation(), Abridgement::None, step)? {
            let title = subproof.title(proof.name());
            for (number, (mut picture, inference)) in (1..).zip(subproof.steps) {
                picture.caption(&[&replay
                    .allowance
                    .take(format!("{title}, step {number}: {inference}"))?]);
                pictures.push(picture);
            }
        }
    }
    // Across the ranks of a left-to-right graph, Graphviz goes from the bottom up.
    pictures.reverse();
    Ok(writer::clusters(
        &pictures,
        &format!("  rankdir=LR;\n{DEFAULTS}"),
    ))
}

impl Hasse {
    /// The diagram and the dependency graph, for Graphviz.
    ///
    /// # Errors
    /// The text would pass [`Limit::RenderedBytes`](crate::Limit::RenderedBytes).
    pub fn to_dot(&self) -> Result<String> {
        let mut allowance = self.allowance.clone();
        let mut diagram = Picture::default();
        diagram.caption(&[&format!("Lattice of {}", title(&self.logic))]);
        let own = self.own_point();
        for point in 0..self.points().len() {
            diagram.node(point, &[&self.label(point)], &[marked(own == Some(point))]);
        }
        for &cover @ (lower, upper) in self.covers() {
            let text = allowance.take(format!(" {}", self.absorbed(cover)))?;
            diagram.edge(upper, lower, &text, &["dir=none"]);
        }
        let style = Style::new(&self.logic, Notation::Text, false);
        let mut pictures = vec![diagram];
        pictures.extend(dependencies(
            style,
            self.lattice.dependencies(),
            &mut allowance,
        )?);
        allowance.finish(writer::clusters(&pictures, DEFAULTS))
    }
}
