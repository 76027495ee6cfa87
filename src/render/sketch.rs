//! G-sequents on one line, labelled or nested.

use super::formula::is_default;
use super::notation::Notation;
use crate::{Grammar, Letter};

/// A g-sequent, or one line of a rule, whose names and formulas are spelled already.
#[derive(Clone, Debug, Default)]
pub(super) struct Sketch {
    pub names: Vec<String>,
    pub edges: Vec<(usize, Letter, usize)>,
    /// By vertex, the formulas on the left and on the right.
    pub labels: Vec<[Vec<String>; 2]>,
}

/// How the g-sequents of one calculus are written.
#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    pub notation: Notation,
    pub grammar: &'a Grammar,
    /// Whether every label has an arrow.
    pub two_sided: bool,
}

impl Style<'_> {
    /// `A, B` or `A ⇒ B`, which is empty for an empty one-sided label.
    pub fn label(&self, [left, right]: &[Vec<String>; 2]) -> String {
        if !self.two_sided && left.is_empty() {
            return right.join(", ");
        }
        let arrow = self.notation.pick("⇒", "\\Rightarrow");
        let text = [&left.join(", "), arrow, &right.join(", ")].join(" ");
        match self.notation {
            Notation::Text => text.trim().to_owned(),
            Notation::Latex => text,
        }
    }

    pub fn edge(&self, from: &str, letter: Letter, to: &str) -> String {
        let name = self.notation.letter(self.grammar, letter);
        match self.notation {
            Notation::Text => format!("{from} {name} {to}"),
            Notation::Latex => format!("{from}\\mathcal{{E}}_{{{name}}}{to}"),
        }
    }

    /// `w a u ⊢ w: A, u: (B, C)`. A line of a rule also has `contexts`.
    pub fn labelled(&self, sketch: &Sketch, contexts: bool) -> String {
        let (notation, names) = (self.notation, &sketch.names);
        let context =
            |text, latex| Vec::from_iter(contexts.then(|| notation.pick(text, latex).to_owned()));
        let (mut edges, mut labels) = (context("R", "\\mathcal{R}"), context("Γ", "\\Gamma"));
        let mut mentioned = vec![contexts; names.len()];
        for &(from, letter, to) in &sketch.edges {
            (mentioned[from], mentioned[to]) = (true, true);
            edges.push(self.edge(&names[from], letter, &names[to]));
        }
        for ((name, label), mentioned) in names.iter().zip(&sketch.labels).zip(mentioned) {
            let text = match label.each_ref().map(Vec::len) {
                [0, 0] if mentioned => continue,
                [0, 1] if !self.two_sided => self.label(label),
                _ => format!("({})", self.label(label)),
            };
            labels.push([name, notation.pick(": ", "\\,{:}\\,"), &text].concat());
        }
        let line = [
            &edges.join(", "),
            notation.pick("⊢", "\\vdash"),
            &labels.join(", "),
        ]
        .join(" ");
        line.trim().to_owned()
    }

    /// What opens the brackets of a child that `letter` leads to.
    fn opening(&self, letter: Letter) -> String {
        let bracket = self.notation.pick("[ ", "[\\,");
        match is_default(self.grammar, letter) {
            true => bracket.to_owned(),
            false => format!("({}){bracket}", self.notation.letter(self.grammar, letter)),
        }
    }

    /// `A, [ B, (~a)[ C ] ]`: the part of a forest that hangs together with `root`.
    pub fn nested(&self, sketch: &Sketch, root: usize) -> String {
        let mut neighbours = vec![Vec::new(); sketch.names.len()];
        for &(from, letter, to) in &sketch.edges {
            neighbours[from].push((letter, to));
            neighbours[to].push((letter.converse(), from));
        }
        let mut text = self.label(&sketch.labels[root]);
        // Each open vertex with its parent, and how many of its neighbours are done.
        let mut open = vec![(root, root, 0)];
        let mut is_listing = !sketch.labels[root][1].is_empty();
        while let Some((vertex, parent, done)) = open.last_mut() {
            let (vertex, parent) = (*vertex, *parent);
            let next = neighbours[vertex].get(*done);
            *done += 1;
            match next {
                Some(&(_, child)) if child == parent => {}
                Some(&(letter, child)) => {
                    let gap = if text.is_empty() || text.ends_with([' ', ',']) {
                        ""
                    } else {
                        " "
                    };
                    text.push_str(if is_listing { ", " } else { gap });
                    text.extend([self.opening(letter), self.label(&sketch.labels[child])]);
                    is_listing = !sketch.labels[child][1].is_empty();
                    open.push((child, vertex, 0));
                }
                None => {
                    open.pop();
                    if !open.is_empty() {
                        let close = if text.ends_with(' ') { "]" } else { " ]" };
                        text.push_str(self.notation.pick(close, "\\,]"));
                    }
                    is_listing = true;
                }
            }
        }
        if text.is_empty() {
            self.notation.pick("∅", "\\emptyset").to_owned()
        } else {
            text
        }
    }
}
