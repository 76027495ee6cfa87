//! Notes on a calculus that is legal, and almost surely not what its author meant.

use fixedbitset::FixedBitSet;

use super::source::Source;
use crate::base::Diagnostic;
use crate::bits::{Map, Set};
use crate::calculus::Rule;
use crate::formula::{FormulaRule, Logic, Term, Terms, View};
use crate::grammar::EdgeType;
use crate::text::lexer::Token;

const MOST_NOTES: usize = 20;

/// What the literature calls contexts. Its rules write them, and gseq's leave them out.
const CONTEXT_NAMES: [&str; 12] = [
    "Γ", "Δ", "Σ", "Π", "Θ", "Λ", "Gamma", "Delta", "Sigma", "Pi", "Theta", "Lambda",
];

fn is_context_name(name: &str) -> bool {
    CONTEXT_NAMES
        .contains(&name.trim_end_matches(|c: char| c.is_numeric() || c == '\'' || c == '_'))
}

/// `headers` has the place of each rule as it is written, and `lines` are those of the outermost file.
pub(super) fn collect(
    logic: &Logic,
    headers: &[Diagnostic],
    lines: &Source<'_>,
) -> Vec<Diagnostic> {
    let calculus = logic.calculus();
    let mut notes = Vec::new();
    for (family, header) in logic.families().iter().zip(headers) {
        // The rules of one family differ only in a letter.
        let Some(number) = family.rules.clone().next() else {
            continue;
        };
        let examined = Examined::new(
            logic,
            &calculus.rules()[number],
            &calculus.sequent_constraints()[number],
        );
        let mut doubts = examined.contexts();
        doubts.extend(examined.variables_as_formulas());
        if family.schema.is_none() {
            doubts.extend(examined.metavariables_as_edge_types());
        }
        notes.extend(
            doubts
                .iter()
                .take(MOST_NOTES)
                .map(|doubt| header.clone().saying(doubt)),
        );
        if notes.len() >= MOST_NOTES {
            return notes;
        }
    }
    notes.extend(unread_edge_types(logic, lines));
    notes
}

/// One rule, with the roles that its terms play.
struct Examined<'a> {
    logic: &'a Logic,
    rule: &'a Rule,
    patterns: &'a FormulaRule,
    /// The terms that are a proper part of another.
    inner: Set<Term>,
    /// The terms that stand as a formula: in a label, or under a connective.
    formulas: Set<Term>,
    /// The terms that a quantifier, a substitution or `where fresh` takes as a variable.
    variables: Set<Term>,
    edge_types: Vec<EdgeType>,
}

impl<'a> Examined<'a> {
    fn new(logic: &'a Logic, rule: &'a Rule, patterns: &'a FormulaRule) -> Self {
        let store: &Terms = patterns.patterns();
        let above = (0..rule.premise_count()).flat_map(|premise| patterns.premise(premise));
        let mut pending: Vec<Term> = patterns
            .conclusion()
            .chain(above)
            .map(|at| at.formula)
            .collect();
        let paths = rule
            .constraint()
            .edges()
            .iter()
            .map(|edge| edge.language().letter());
        let added = (0..rule.premise_count()).flat_map(|premise| rule.extension(premise).edges());
        let letters = paths.chain(added.map(|&(_, letter, _)| letter));
        let mut examined = Examined {
            logic,
            rule,
            patterns,
            inner: Set::default(),
            formulas: pending.iter().copied().collect(),
            variables: patterns.fresh().iter().copied().collect(),
            edge_types: letters.map(|letter| letter.edge_type()).collect(),
        };
        while let Some(term) = pending.pop() {
            match store.view(term) {
                Some(View::Not(body)) => examined.formulas.extend([body]),
                Some(View::Binary(_, left, right)) => examined.formulas.extend([left, right]),
                Some(View::Box(letter, body) | View::Diamond(letter, body)) => {
                    examined.formulas.insert(body);
                    examined.edge_types.push(letter.edge_type());
                }
                Some(View::Binder(_, variable, body) | View::Substitution(body, _, variable)) => {
                    examined.formulas.insert(body);
                    examined.variables.insert(variable);
                }
                _ => {}
            }
            let parts = store.node(term).children();
            pending.extend(parts.filter(|&part| examined.inner.insert(part)));
        }
        examined.edge_types.sort_unstable();
        examined.edge_types.dedup();
        examined
    }

    fn metavariables(&self) -> impl Iterator<Item = (Term, &'a str)> + '_ {
        let terms = self.patterns.metavariables().iter().enumerate();
        terms.map(|(number, &term)| (term, self.patterns.metavariable_name(number)))
    }

    /// Metavariables that are named as contexts are, or that the rule only hands on.
    fn contexts(&self) -> Vec<String> {
        let is_handed_on = |term: Term| {
            let mut places = self.patterns.conclusion().filter(|at| at.formula == term);
            let (Some(place), None) = (places.next(), places.next()) else {
                return false;
            };
            let is_kept = |premise| {
                self.patterns
                    .premise(premise)
                    .filter(|at| at.formula == term)
                    .eq([place])
            };
            !self.patterns.atoms().contains(&term) && (0..self.rule.premise_count()).all(is_kept)
        };
        self.metavariables()
            .filter(|&(term, name)| !self.inner.contains(&term) && (is_context_name(name) || is_handed_on(term)))
            .map(|(_, name)| format!("`{name}` stands for one formula, and is no context: contexts are implicit, so leave it out"))
            .collect()
    }

    fn variables_as_formulas(&self) -> Vec<String> {
        self.metavariables()
            .filter(|(term, _)| self.variables.contains(term) && self.formulas.contains(term))
            .map(|(_, name)| format!("`{name}` is a bound variable, and also stands as a formula"))
            .collect()
    }

    fn metavariables_as_edge_types(&self) -> Vec<String> {
        let names = self
            .edge_types
            .iter()
            .map(|&edge_type| self.logic.grammar().edge_type_name(edge_type));
        names
            .filter(|&name| is_context_name(name) || self.metavariables().any(|(_, own)| own == name))
            .map(|name| format!("`{name}` is read as one fixed edge type here, which no formula or context can stand for"))
            .collect()
    }
}

/// The edge types that no constraint asks for, directly or through productions. A file with no rule
/// but Horn rules is a grammar, and reads none.
fn unread_edge_types(logic: &Logic, lines: &Source<'_>) -> Vec<Diagnostic> {
    let (calculus, grammar) = (logic.calculus(), logic.grammar());
    if calculus.rules().is_empty() {
        return Vec::new();
    }
    let mut bodies: Map<EdgeType, Vec<EdgeType>> = Map::default();
    for pair in grammar.pairs() {
        let body = grammar.body(pair).iter().map(|letter| letter.edge_type());
        bodies
            .entry(grammar.head(pair).edge_type())
            .or_default()
            .extend(body);
    }
    let constraints = calculus
        .rules()
        .iter()
        .flat_map(|rule| rule.constraint().edges());
    let mut pending: Vec<EdgeType> = constraints
        .map(|edge| edge.language().letter().edge_type())
        .collect();
    let mut is_settled = FixedBitSet::with_capacity(grammar.edge_types().len());
    while let Some(edge_type) = pending.pop() {
        is_settled.insert(edge_type.index());
        pending.extend(bodies.remove(&edge_type).unwrap_or_default());
    }

    let mut notes = Vec::new();
    for (line, mut cursor) in lines.remainder() {
        if is_settled.is_full() || notes.len() == MOST_NOTES {
            break;
        }
        // A name on any other line may be that of a vertex or an atom.
        let names_before = match cursor.peek() {
            Token::Name("edges") => 1,
            Token::Name("horn" | "production") => 2,
            Token::Name("proof") => break,
            _ => continue,
        };
        (0..names_before).for_each(|_| _ = cursor.bump());
        while cursor.peek() != Token::End && notes.len() < MOST_NOTES {
            let start = cursor.span().start;
            let Token::Name(name) = cursor.quoted().map_or_else(|| cursor.bump(), Token::Name)
            else {
                continue;
            };
            if grammar
                .edge_type(name)
                .is_some_and(|edge_type| !is_settled.put(edge_type.index()))
            {
                notes.push(Diagnostic::new(
                    lines.file,
                    line.number,
                    line.text,
                    cursor.span_from(start),
                    unread(name),
                ));
            }
        }
    }
    notes
}

fn unread(name: &str) -> String {
    format!("no rule reads the edge type `{name}`, so its edges and productions change no proof")
}
