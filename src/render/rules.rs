//! The rules of a calculus, with their side conditions.

use super::allowance::OutputAllowance;
use super::formula::Formulas;
use super::holes::Holes;
use super::notation::Notation;
use super::regex::Regex;
use super::sketch::{Sketch, SketchVertex, edge};
use super::style::Style;
use super::tree::{FigureTree, TreeNode};
use crate::{Calculus, FormulaRule, Language, Occurrence, Pair, PairSet, Result, Rule, Term};

/// Every rule as a tree of one inference, and the grammars that their side conditions name.
pub(super) struct RuleFigures {
    pub trees: Vec<FigureTree>,
    /// The grammars that side conditions refer to, each with its name and its productions.
    pub grammars: Vec<(String, Vec<String>)>,
    /// Each absorbed pair, with its production.
    pub absorbed: Vec<String>,
    /// Whether any side condition asks for a path.
    pub has_paths: bool,
}

impl RuleFigures {
    pub fn new(
        calculus: &Calculus<FormulaRule>,
        style: Style<'_>,
        nested: bool,
        allowance: &mut OutputAllowance,
    ) -> Result<Self> {
        let mut writer = RuleSpeller {
            style,
            nested,
            formulas: Formulas::new(style),
            systems: Vec::new(),
            grammars: Vec::new(),
            has_paths: false,
            allowance,
        };
        let mut trees = Vec::new();
        for (rule, pattern) in calculus.rules().iter().zip(calculus.sequent_constraints()) {
            trees.push(writer.rule(rule, pattern)?);
        }
        for pair in calculus.horn_rules().iter() {
            trees.extend(writer.horn_rule(pair)?);
        }
        let absorbed = calculus.absorbed().iter().map(|pair| {
            let name = style.rule(style.grammar().pair_name(pair));
            format!("{name} ({})", style.production(pair))
        });
        Ok(RuleFigures {
            trees,
            grammars: writer.grammars,
            absorbed: absorbed.collect(),
            has_paths: writer.has_paths,
        })
    }
}

struct RuleSpeller<'a> {
    style: Style<'a>,
    nested: bool,
    formulas: Formulas<'a>,
    /// The pairs of each of `grammars`.
    systems: Vec<PairSet>,
    grammars: Vec<(String, Vec<String>)>,
    has_paths: bool,
    allowance: &'a mut OutputAllowance,
}

impl RuleSpeller<'_> {
    fn rule(&mut self, rule: &Rule, pattern: &FormulaRule) -> Result<FigureTree> {
        let notation = self.style.notation;
        let old = rule.constraint().vertex_count();
        let name = |slot| SketchVertex::named(notation.name(&pattern.vertex_name(slot)));
        let mut blank = Sketch {
            places: (0..old + rule.fresh_count()).map(name).collect(),
            is_schematic: true,
            ..Sketch::default()
        };
        let mut notes = Vec::new();
        for path in rule.constraint().edges() {
            if path.pairs().is_empty() {
                blank
                    .edges
                    .push(edge(path.from(), path.language().letter(), path.to()));
            } else {
                let [from, to] = [path.from(), path.to()].map(|end| &blank.places[end].name);
                let condition = self.path(from, path.language(), to)?;
                notes.push(self.allowance.take(condition)?);
            }
        }
        let holes = Holes::of(rule, &blank.edges).filter(|_| self.nested);

        let mut nodes = vec![TreeNode {
            sequent: self.line(pattern, blank.clone(), pattern.conclusion(), holes.as_ref())?,
            inference: Some(self.style.beside_line(self.style.rule(rule.name()))),
            premises: rule.premise_count(),
        }];
        for index in 0..rule.premise_count() {
            let (extension, mut premise) = (rule.extension(index), blank.clone());
            let gained = extension.edges().iter();
            premise
                .edges
                .extend(gained.map(|&(from, letter, to)| edge(from, letter, to)));
            for &slot in extension.fresh() {
                premise.places[slot].is_listed = true;
            }
            let line = self.line(pattern, premise, pattern.premise(index), holes.as_ref())?;
            nodes.push(TreeNode::assumption(line));
        }

        let mut spell = |&term: &Term| self.formulas.spell(pattern.patterns(), term, |_| None);
        let vertices = blank.places[old..].iter().filter(|_| holes.is_none());
        let mut fresh: Vec<String> = vertices.map(|place| place.name.clone()).collect();
        fresh.extend(pattern.fresh().iter().map(&mut spell));
        notes.extend(said_of(
            notation,
            &fresh,
            [" is fresh", " are fresh", " fresh"],
        ));
        let atoms: Vec<String> = pattern.atoms().iter().map(spell).collect();
        notes.extend(said_of(
            notation,
            &atoms,
            [" is an atom", " are atoms", " atomic"],
        ));
        Ok(FigureTree::new(nodes, notes))
    }

    /// One line of a rule, which is nested if it has `holes`.
    fn line(
        &mut self,
        pattern: &FormulaRule,
        mut sketch: Sketch,
        formulas: impl Iterator<Item = Occurrence>,
        holes: Option<&Holes>,
    ) -> Result<String> {
        let names = sketch.places.iter().map(|place| place.name.len());
        self.allowance.spend(names.sum())?;
        for at in formulas {
            let formula = self
                .formulas
                .take(pattern.patterns(), at.formula, self.allowance)?;
            sketch.places[at.slot].sides[at.side as usize].push(formula);
        }
        Ok(match holes {
            Some(holes) => holes.fill(self.style, sketch),
            None => self.style.line(&sketch),
        })
    }

    /// The condition that a path in `language` leads from one vertex to another.
    fn path(&mut self, from: &str, language: &Language, to: &str) -> Result<String> {
        let (style, notation) = (self.style, self.style.notation);
        self.has_paths = true;
        let spelled = match Regex::of(language.automaton()) {
            Some(regex) => regex.spell(style, 0),
            None => {
                let name = self.grammar_name(language.system().pairs())?;
                format!("{name}({})", style.letter(language.letter()))
            }
        };
        Ok(match notation {
            Notation::Text => format!("{from} reaches {to} along {spelled}"),
            Notation::Latex => format!("{from} \\gseqpath{{{spelled}}} {to}"),
        })
    }

    fn grammar_name(&mut self, pairs: &PairSet) -> Result<String> {
        let (style, notation) = (self.style, self.style.notation);
        if let Some(known) = self.systems.iter().position(|known| known == pairs) {
            return Ok(self.grammars[known].0.clone());
        }
        let name = match self.systems.len() {
            0 => "G".to_owned(),
            earlier => notation.name(&format!("G{earlier}")),
        };
        let productions = pairs
            .iter()
            .map(|pair| self.allowance.take(style.production(pair)));
        self.grammars
            .push((name.clone(), productions.collect::<Result<_>>()?));
        self.systems.push(pairs.clone());
        Ok(name)
    }

    /// A Horn rule adds an edge, which brackets cannot show.
    fn horn_rule(&mut self, pair: Pair) -> Result<Option<FigureTree>> {
        let style = self.style;
        let Some((head, body)) = style.grammar().production(pair) else {
            return Ok(None);
        };
        let name = |at: usize| match ["w", "u", "v"].get(at).filter(|_| body.len() < 3) {
            Some(&name) => name.to_owned(),
            None => style.notation.name(&format!("w{at}")),
        };
        let mut sketch = Sketch {
            places: (0..=body.len())
                .map(name)
                .map(SketchVertex::named)
                .collect(),
            edges: (0..)
                .zip(body)
                .map(|(at, &letter)| edge(at, letter, at + 1))
                .collect(),
            is_schematic: true,
            ..Sketch::default()
        };
        let conclusion = TreeNode {
            sequent: self.allowance.take(style.line(&sketch))?,
            inference: Some(style.beside_line(style.rule(style.grammar().pair_name(pair)))),
            premises: 1,
        };
        sketch.edges.push(edge(0, head, body.len()));
        let premise = TreeNode::assumption(self.allowance.take(style.line(&sketch))?);
        Ok(Some(FigureTree::new(vec![conclusion, premise], Vec::new())))
    }
}

/// A side condition: a sentence on one subject or on several for a terminal, and one word in LaTeX.
fn said_of(
    notation: Notation,
    subjects: &[String],
    [one, several, terse]: [&str; 3],
) -> Option<String> {
    let words = match (subjects.len(), notation) {
        (0, _) => return None,
        (_, Notation::Latex) => terse,
        (1, Notation::Text) => one,
        (_, Notation::Text) => several,
    };
    Some(subjects.join(", ") + &notation.words(words))
}
