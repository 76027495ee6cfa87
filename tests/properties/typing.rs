//! Typed goals: a formula means the same in every style, and a g-sequent what its formula means.

use gseq::search::{Answer, Prover};
use gseq::{Budget, Document, GoalReader, Logic, Terms};

use crate::dice::Dice;

const VARIABLES: [&str; 5] = ["x", "y", "z", "u", "w"];

enum Formula {
    Atom(&'static str, Vec<&'static str>),
    False,
    Not(Box<Formula>),
    Box(Box<Formula>),
    Binary(usize, Box<Formula>, Box<Formula>),
    Quantified(usize, &'static str, Box<Formula>),
}

/// A closed formula in which every quantifier binds something. `depth` variables are in scope.
fn formula(dice: &mut Dice<'_>, size: usize, depth: usize) -> Formula {
    let part = |dice: &mut Dice<'_>, depth| Box::new(formula(dice, size / 2, depth));
    match dice.below(if size == 0 { 1 } else { 9 }) {
        1 => Formula::False,
        2 => Formula::Not(part(dice, depth)),
        3 => Formula::Box(part(dice, depth)),
        4 | 5 => Formula::Binary(dice.below(4), part(dice, depth), part(dice, depth)),
        6.. if depth < VARIABLES.len() => quantified(dice, size, depth),
        _ => {
            let terms = [&VARIABLES[..depth], &["a", "b1"]].concat();
            let arity = dice.below(3);
            let arguments = dice.several(arity, arity, |dice| dice.pick(&terms).unwrap());
            Formula::Atom(["P", "F", "R"][arity], arguments)
        }
    }
}

fn quantified(dice: &mut Dice<'_>, size: usize, depth: usize) -> Formula {
    let (variable, mut body) = (VARIABLES[depth], formula(dice, size - 1, depth + 1));
    if !mentions(&body, variable) {
        let atom = Formula::Atom("G", vec![variable]);
        body = match body {
            Formula::Atom(..) => atom,
            body => Formula::Binary(dice.below(4), atom.into(), body.into()),
        };
    }
    Formula::Quantified(dice.below(2), variable, body.into())
}

fn mentions(formula: &Formula, variable: &str) -> bool {
    match formula {
        Formula::Atom(_, arguments) => arguments.contains(&variable),
        Formula::False => false,
        Formula::Not(body) | Formula::Box(body) | Formula::Quantified(_, _, body) => {
            mentions(body, variable)
        }
        Formula::Binary(_, left, right) => mentions(left, variable) || mentions(right, variable),
    }
}

/// In `binder`, Q is the quantifier and V its variables. In `atom`, P is the predicate and A its arguments.
struct Style {
    signs: [&'static str; 9],
    binder: &'static str,
    /// What stands between two variables of one quantifier, if it may have several.
    between_variables: Option<&'static str>,
    atom: &'static str,
    between_arguments: &'static str,
    brackets: [&'static str; 2],
}

const ASCII: [&str; 9] = [
    "&", "|", "->", "<->", "forall ", "exists ", "~", "[]", "false",
];
const COQ: [&str; 9] = [
    "/\\", "\\/", "->", "<->", "forall ", "exists ", "~ ", "box ", "_|_",
];
const UNICODE: [&str; 9] = ["∧", "v", "→", "↔", "∀", "∃", "¬", "□", "⊥"];
const LATEX: [&str; 9] = [
    "\\land",
    "\\lor",
    "\\to",
    "\\iff",
    "\\forall ",
    "\\exists ",
    "\\neg ",
    "\\Box ",
    "\\bot",
];

const FILES: Style = Style {
    signs: ASCII,
    binder: "QV. ",
    between_variables: None,
    atom: "P(A)",
    between_arguments: ", ",
    brackets: ["(", ")"],
};
const TIGHT: Style = Style {
    signs: UNICODE,
    binder: "QV",
    between_arguments: ",",
    ..FILES
};
const GLUED: Style = Style {
    atom: "PA",
    between_arguments: "",
    ..TIGHT
};

const STYLES: [Style; 12] = [
    TIGHT,
    GLUED,
    Style {
        binder: "QV ",
        ..GLUED
    },
    Style {
        binder: "(QV)",
        brackets: ["[", "]"],
        ..GLUED
    },
    Style {
        binder: "QV ",
        between_variables: Some(","),
        brackets: ["[", "]"],
        ..TIGHT
    },
    Style {
        binder: "(QV)",
        between_variables: Some(", "),
        ..TIGHT
    },
    Style {
        between_variables: Some(""),
        ..GLUED
    },
    Style {
        signs: LATEX,
        ..TIGHT
    },
    Style {
        signs: LATEX,
        binder: "QV\\, ",
        brackets: ["\\left(", "\\right)"],
        ..GLUED
    },
    Style {
        between_variables: Some(" "),
        ..FILES
    },
    Style {
        signs: COQ,
        binder: "QV, ",
        between_variables: Some(" "),
        ..FILES
    },
    Style {
        signs: COQ,
        binder: "QV, ",
        between_variables: Some(" "),
        atom: "P A",
        between_arguments: " ",
        ..FILES
    },
];

impl Style {
    fn is_wide(&self) -> bool {
        self.binder.ends_with(". ") || self.binder == "QV, "
    }

    fn operand(&self, formula: &Formula) -> String {
        match formula {
            Formula::Quantified(..) if !self.is_wide() => self.print(formula),
            Formula::Binary(..) | Formula::Quantified(..) => {
                [self.brackets[0], &self.print(formula), self.brackets[1]].concat()
            }
            _ => self.print(formula),
        }
    }

    fn print(&self, formula: &Formula) -> String {
        match formula {
            Formula::Atom(name, arguments) if arguments.is_empty() => (*name).to_owned(),
            Formula::Atom(name, arguments) => self
                .atom
                .replace('P', name)
                .replace('A', &arguments.join(self.between_arguments)),
            Formula::False => self.signs[8].to_owned(),
            Formula::Not(body) => self.signs[6].to_owned() + &self.operand(body),
            Formula::Box(body) => self.signs[7].to_owned() + &self.operand(body),
            Formula::Binary(sign, left, right) => {
                [&self.operand(left), self.signs[*sign], &self.operand(right)].join(" ")
            }
            Formula::Quantified(quantifier, variable, body) => {
                let (mut variables, mut body) = ((*variable).to_owned(), body);
                while let (Formula::Quantified(inner, variable, rest), Some(between)) =
                    (&**body, self.between_variables)
                    && inner == quantifier
                {
                    variables.extend([between, variable]);
                    body = rest;
                }
                let binder = self
                    .binder
                    .replace('V', &variables)
                    .replace('Q', self.signs[4 + quantifier]);
                binder
                    + &if self.is_wide() {
                        self.print(body)
                    } else {
                        self.operand(body)
                    }
            }
        }
    }
}

fn builtin(name: &str) -> Logic {
    Document::builtin(name).unwrap().logic().clone()
}

pub fn each_style_reads_back(bytes: &[u8]) {
    let (dice, logic, terms) = (&mut Dice(bytes), builtin("qk_const"), &mut Terms::new());
    let (first, rest) = (quantified(dice, 8, 0), formula(dice, 8, 0));
    let formula = Formula::Binary(dice.below(4), first.into(), rest.into());
    let meant = logic.parse_formula(terms, &FILES.print(&formula)).unwrap();
    for style in &STYLES {
        let typed = style.print(&formula);
        let reading = GoalReader::new(&logic).read(terms, &typed);
        let reading = reading.unwrap_or_else(|error| panic!("{typed}: {error}"));
        let shown = reading.goal().unwrap();
        assert_eq!(
            reading.entailment().conclusion(),
            meant,
            "{typed} is read as {shown}"
        );
        assert_eq!(reading.entailment().notes(), [], "{typed}");
        assert_eq!(logic.parse_formula(terms, shown).unwrap(), meant);
    }
}

fn modal_formula(dice: &mut Dice<'_>, size: usize) -> String {
    let part = |dice: &mut Dice<'_>| modal_formula(dice, size - 1);
    match dice.below(if size == 0 { 2 } else { 7 }) {
        atom @ (0 | 1) => ["p", "q"][atom].to_owned(),
        prefix @ 2..=4 => ["~", "[]", "<>"][prefix - 2].to_owned() + &part(dice),
        infix => format!("({} {} {})", part(dice), ["&", "|"][infix - 5], part(dice)),
    }
}

/// A tree is valid if and only if the formula is that has a box for each of its edges.
pub fn a_tree_is_decided_as_its_formula(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let logic = builtin(
        dice.pick(&["k", "kt", "k4", "s5", "kd", "g3s4", "gl", "s43"])
            .unwrap(),
    );
    let size = dice.between(2, 4);
    let parents: Vec<usize> = (0..size).map(|vertex| dice.below(vertex)).collect();
    let labels = dice.several(size, size, |dice| [(); 2].map(|()| modal_formula(dice, 2)));
    let mut formulas: Vec<String> = labels
        .iter()
        .map(|[left, right]| format!("~{left} | {right}"))
        .collect();
    for vertex in (1..size).rev() {
        let own = formulas[vertex].clone();
        formulas[parents[vertex]] += &format!(" | []({own})");
    }
    let edges = (1..size).map(|vertex| format!("w{} a w{vertex}", parents[vertex]));
    let labels = labels
        .iter()
        .enumerate()
        .map(|(at, [left, right])| format!("w{at}: ({left} => {right})"));
    let tree = format!(
        "{} |- {}",
        Vec::from_iter(edges).join(", "),
        Vec::from_iter(labels).join(", ")
    );
    let [of_tree, of_formula] = [&tree, &formulas[0]].map(|typed| {
        let terms = &mut Terms::new();
        let goal = GoalReader::new(&logic)
            .read(terms, typed)
            .unwrap()
            .into_entailment();
        match Prover::new(&logic)
            .prove_entailment(terms, &goal, &mut Budget::of(20_000_000))
            .unwrap()
        {
            Answer::Proved(_) => true,
            Answer::Refuted(model) if model.is_of_declared_semantics() => false,
            undecided => panic!("{typed} in {:?}: {undecided:?}", logic.name()),
        }
    });
    assert_eq!(of_tree, of_formula, "{tree} in {:?}", logic.name());
}
