//! The prover: every proof and countermodel holds, and all points of a lattice agree.

use std::collections::BTreeSet;

use gseq::search::{Answer, Countermodel, Prover};
use gseq::{Budget, Document, Lattice, Logic, Terms};

use crate::dice::Dice;
use crate::model::grammar::{Edge, Grammar, Letter, edge, model_edge};

/// Each with its unary and binary operators. `None` is a random grammar logic.
const LOGICS: [(Option<&str>, &[&str], &[&str]); 13] = {
    const MODAL: &[&str] = &["~", "[]", "<>"];
    const BINARY: &[&str] = &["&", "|", "->", "<->"];
    [
        (Some("k"), MODAL, BINARY),
        (Some("kdb"), MODAL, BINARY),
        (Some("ktb"), MODAL, BINARY),
        (Some("kd4"), MODAL, BINARY),
        (Some("k5"), MODAL, BINARY),
        (Some("kd45"), MODAL, BINARY),
        (Some("s4"), MODAL, BINARY),
        (Some("s5"), MODAL, BINARY),
        (Some("gl"), MODAL, BINARY),
        (Some("tense"), &["~", "[]", "<>", "[~a]", "<~a>"], BINARY),
        (Some("g3i"), &["~"], BINARY),
        (Some("biint"), &["~"], &["&", "|", "->", "<->", "-<"]),
        (None, &["~", "[]", "<>", "[~t0]", "<~t0>"], BINARY),
    ]
};

/// An operator or name, and its operands.
struct Formula(&'static str, Vec<Formula>);

impl Formula {
    fn random(dice: &mut Dice, operators: [&[&'static str]; 2], depth: usize) -> Self {
        let arity = [0, 1, 1, 1, 2, 2, 2][dice.below(if depth == 0 { 1 } else { 7 })];
        let names = [
            &["p", "q", "p", "q", "true", "false"][..],
            operators[0],
            operators[1],
        ][arity];
        Formula(
            dice.pick(names).unwrap(),
            (0..arity)
                .map(|_| Formula::random(dice, operators, depth - 1))
                .collect(),
        )
    }

    fn text(&self) -> String {
        match &self.1[..] {
            [left, right] => format!("({} {} {})", left.text(), self.0, right.text()),
            body => self.0.to_owned() + &body.iter().map(Formula::text).collect::<String>(),
        }
    }

    /// Where it is true. In an intuitionistic model, implications look along the relation.
    fn truth(
        &self,
        model: &Countermodel,
        relation: &BTreeSet<Edge>,
        intuitionistic: bool,
    ) -> Vec<bool> {
        let parts: Vec<_> = self
            .1
            .iter()
            .map(|part| part.truth(model, relation, intuitionistic))
            .collect();
        let at = |world: usize| {
            let along = |converse| {
                (0..model.world_count())
                    .filter(move |&other| relation.contains(&edge(world, (0, converse), other)))
            };
            let always = |test: &dyn Fn(usize) -> bool| {
                if intuitionistic {
                    along(false).all(test)
                } else {
                    test(world)
                }
            };
            match self.0 {
                "true" | "false" => self.0 == "true",
                "p" | "q" => model.atoms(world).any(|atom| atom == self.0),
                "&" => parts[0][world] && parts[1][world],
                "|" => parts[0][world] || parts[1][world],
                "~" => always(&|other| !parts[0][other]),
                "->" => always(&|other| !parts[0][other] || parts[1][other]),
                "<->" => always(&|other| parts[0][other] == parts[1][other]),
                "-<" => along(true).any(|other| parts[0][other] && !parts[1][other]),
                modality if modality.starts_with('[') => {
                    along(modality.contains('~')).all(|other| parts[0][other])
                }
                modality => along(modality.contains('~')).any(|other| parts[0][other]),
            }
        };
        (0..model.world_count()).map(at).collect()
    }
}

fn assert_refutes(model: &Countermodel, formula: &Formula, name: &str, logic: &Logic) {
    let letter =
        |letter: gseq::Letter| -> Letter { (letter.edge_type().index(), letter.is_converse()) };
    let productions = logic
        .grammar()
        .pairs()
        .filter_map(|pair| logic.grammar().production(pair));
    let productions = productions
        .map(|(head, body)| (letter(head), body.iter().copied().map(letter).collect()))
        .collect();
    let (grammar, worlds) = (
        Grammar {
            types: logic.grammar().edge_types().len(),
            productions,
        },
        Vec::from_iter(0..model.world_count()),
    );
    let relation = grammar.saturate(
        &grammar.all(),
        &worlds,
        &model.edges().iter().copied().map(model_edge).collect(),
    );
    let intuitionistic = ["g3i", "biint"].contains(&name);
    assert!(
        !formula.truth(model, &relation, intuitionistic)[0],
        "{name}: {}",
        formula.text()
    );
    let persists = |&(from, _, to): &Edge| {
        model
            .atoms(from)
            .all(|atom| model.atoms(to).any(|other| other == atom))
    };
    assert!(!intuitionistic || relation.iter().all(persists));
    assert!(name != "gl" || relation.iter().all(|edge| edge.0 != edge.2));
    assert!(
        !name.starts_with("kd")
            || worlds
                .iter()
                .all(|&world| relation.iter().any(|edge| edge.0 == world))
    );
}

pub fn answers_hold_at_every_point(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let (builtin, unary, binary) = dice.pick(&LOGICS).unwrap();
    let grammar = Grammar::random(dice, 3);
    let text = builtin.map_or_else(
        || format!("use grammar\n{}", grammar.text(&grammar.all())),
        |name| format!("use {name}"),
    );
    let logic = Document::parse(&text).unwrap().logic().clone();
    let formula = Formula(
        "->",
        dice.several(2, 2, |dice| Formula::random(dice, [unary, binary], 4)),
    );
    let mut verdicts = BTreeSet::new();
    for point in Lattice::around(logic.calculus()).points() {
        let (there, mut terms) = (
            logic
                .with_calculus(logic.calculus().move_to(&point).unwrap())
                .unwrap(),
            Terms::new(),
        );
        let goal = there.parse_formula(&mut terms, &formula.text()).unwrap();
        match Prover::new(&there)
            .prove(
                &mut terms,
                goal,
                &mut Budget::of(if builtin.is_some() {
                    50_000_000
                } else {
                    100_000
                }),
            )
            .unwrap()
        {
            Answer::Proved(proof) => {
                proof
                    .check(there.calculus(), &mut terms, &mut Budget::unlimited())
                    .unwrap();
                verdicts.insert(true);
            }
            Answer::Refuted(model) => {
                // The naive closure is too slow for the rare large model.
                if model.world_count() <= 24 {
                    assert_refutes(&model, &formula, builtin.unwrap_or(""), &there);
                }
                verdicts.insert(false);
            }
            unknown => assert!(builtin.is_none(), "{text}: {}: {unknown:?}", formula.text()),
        }
    }
    assert!(verdicts.len() <= 1, "{text}: {}", formula.text());
}
