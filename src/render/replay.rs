//! Replaying a derivation, to spell the g-sequent at each step.

use super::allowance::Allowance;
use super::formula::Formulas;
use super::notation::Notation;
use super::rules::is_two_sided;
use super::sketch::{Sketch, Style};
use super::tree::{Node, Tree};
use crate::{
    Budget, Calculus, Checker, Derivation, Document, FormulaRule, Inference, Result, Sequent, Side,
    Step, Terms,
};

pub(super) type Cursor<'a> = Checker<'a, FormulaRule>;

/// The least that any format takes for a step, beside its g-sequent.
const BYTES_A_STEP: usize = 8;

/// What rendering the derivations of one document needs.
pub(super) struct Replay<'a> {
    pub style: Style<'a>,
    pub allowance: Allowance,
    pub budget: &'a mut Budget,
    terms: Terms,
    formulas: Formulas<'a>,
}

impl<'a> Replay<'a> {
    pub fn new(document: &'a Document, notation: Notation, budget: &'a mut Budget) -> Self {
        let grammar = document.logic().grammar();
        Replay {
            style: Style {
                notation,
                grammar,
                two_sided: is_two_sided(document.logic().calculus()),
            },
            allowance: Allowance::new(document.terms().limits()),
            budget,
            terms: document.terms().clone(),
            formulas: Formulas::new(notation, grammar),
        }
    }

    /// Checks a derivation, and pays for all its g-sequents without spelling any.
    pub fn pay_for(
        &mut self,
        calculus: &Calculus<FormulaRule>,
        derivation: &Derivation<Sequent>,
    ) -> Result<()> {
        self.allowance
            .spend(derivation.len().saturating_mul(BYTES_A_STEP))?;
        let mut cursor = Checker::new(calculus, derivation);
        while cursor.step()?.is_some() {
            self.pay(&cursor)?;
            cursor.advance(&mut self.terms, self.budget)?;
        }
        Ok(())
    }

    /// [Pays for](Self::pay_for) a derivation, and only then visits each step.
    pub fn each_step(
        &mut self,
        calculus: &Calculus<FormulaRule>,
        derivation: &Derivation<Sequent>,
        mut visit: impl FnMut(&mut Self, &Cursor<'_>, Step<'_>) -> Result<()>,
    ) -> Result<()> {
        self.pay_for(calculus, derivation)?;
        let mut cursor = Checker::new(calculus, derivation);
        while let Some(step) = cursor.step()? {
            visit(self, &cursor, step)?;
            cursor.advance(&mut self.terms, self.budget)?;
        }
        Ok(())
    }

    fn pay(&mut self, cursor: &Cursor<'_>) -> Result<()> {
        let (gsequent, graph) = (cursor.gsequent(), cursor.gsequent().graph());
        self.budget.spend(gsequent.size() as u64)?;
        let names: Vec<usize> = graph
            .vertices()
            .map(|vertex| cursor.vertex_name(vertex).len())
            .collect();
        self.allowance.spend(names.iter().sum())?;
        for edge in graph.edges() {
            let ends = names[edge.source().index()] + names[edge.target().index()];
            self.allowance
                .spend(ends + self.style.grammar.edge_type_name(edge.edge_type()).len())?;
        }
        for label in gsequent.labels() {
            for (side, formula) in label.members() {
                let named = self.terms.named(formula)?;
                let length = self
                    .formulas
                    .length(&self.terms, named)
                    .saturating_add(", ".len());
                self.allowance
                    .spend(length.saturating_mul(label.copies(side, formula)))?;
            }
        }
        Ok(())
    }

    /// The g-sequent at the cursor of [`each_step`](Self::each_step).
    pub fn sketch(&mut self, cursor: &Cursor<'_>) -> Result<Sketch> {
        let (graph, notation) = (cursor.gsequent().graph(), self.style.notation);
        let mut labels = Vec::new();
        for label in cursor.gsequent().labels() {
            let mut side = |side| -> Result<Vec<String>> {
                let spell = |formula| {
                    self.terms
                        .named(formula)
                        .map(|named| self.formulas.spell(&self.terms, named))
                };
                label.formulas(side).map(spell).collect()
            };
            labels.push([side(Side::Left)?, side(Side::Right)?]);
        }
        let edges = graph.edges().map(|edge| {
            (
                edge.source().index(),
                edge.edge_type().forward(),
                edge.target().index(),
            )
        });
        Ok(Sketch {
            names: graph
                .vertices()
                .map(|vertex| notation.name(&cursor.vertex_name(vertex)))
                .collect(),
            edges: edges.collect(),
            labels,
        })
    }

    /// The g-sequent in brackets, or `None` if it is no polytree.
    pub fn nested(&self, cursor: &Cursor<'_>, sketch: &Sketch) -> Option<String> {
        let graph = cursor.gsequent().graph();
        if sketch.names.is_empty() || !graph.is_polytree() {
            return None;
        }
        // A tree hangs from its root. Any other polytree hangs from its first vertex.
        let mut roots = graph.vertices().filter(|&vertex| {
            graph
                .edges_at(vertex)
                .all(|(letter, _)| !letter.is_converse())
        });
        let goal_root = roots.next().filter(|_| roots.next().is_none());
        let root = goal_root
            .map(|root| root.index())
            .filter(|&root| root < cursor.derivation().goal().graph().vertex_count());
        Some(self.style.nested(sketch, root.unwrap_or(0)))
    }

    /// A step's rule and, where vertices have names to be known by, those.
    pub fn inference(
        &self,
        calculus: &Calculus<FormulaRule>,
        cursor: &Cursor<'_>,
        step: Step<'_>,
        with_vertices: bool,
    ) -> String {
        let mut text = self.style.notation.title(calculus.name_of(step.inference));
        for &vertex in step.vertices.iter().filter(|_| with_vertices) {
            text.extend([" ", &self.style.notation.name(&cursor.vertex_name(vertex))]);
        }
        text
    }

    pub fn tree(
        &mut self,
        calculus: &Calculus<FormulaRule>,
        derivation: &Derivation<Sequent>,
        nested: bool,
    ) -> Result<Tree> {
        let (mut nodes, mut has_fallen_back) = (Vec::new(), false);
        let notation = self.style.notation;
        let mark = notation.pick(" †", "\\;{}^\\dagger");
        self.each_step(calculus, derivation, |replay, cursor, step| {
            let sketch = replay.sketch(cursor)?;
            let brackets = nested.then(|| replay.nested(cursor, &sketch)).flatten();
            let with_vertices = brackets.is_none() && notation == Notation::Text;
            has_fallen_back |= nested && brackets.is_none();
            let labelled =
                || replay.style.labelled(&sketch, false) + if nested { mark } else { "" };
            nodes.push(Node {
                sequent: brackets.unwrap_or_else(labelled),
                inference: (step.inference != Inference::Open)
                    .then(|| replay.inference(calculus, cursor, step, with_vertices)),
                premises: calculus.premise_count(step.inference).unwrap_or(0),
            });
            Ok(())
        })?;
        let remark = || {
            mark.trim_start().to_owned()
                + &notation.words(" not a polytree, so it has no nested form")
        };
        Ok(Tree::new(
            nodes,
            Vec::from_iter(has_fallen_back.then(remark)),
        ))
    }
}
