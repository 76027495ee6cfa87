//! The paper's permutations and simulations.

use gseq::{Derivation, Document, ErrorKind, Inference, OrderedRules, Sequent};

use crate::common::{calculus, free, moved, pairs, read, steps};

/// Rewrites the steps of a proof in a calculus that both has and has absorbed `absorbed`.
fn rewritten(
    absorbed: &str,
    text: &str,
    rewrite: impl FnOnce(
        &mut Derivation<Sequent>,
        &gseq::Calculus<gseq::FormulaRule>,
    ) -> gseq::Result<()>,
) -> gseq::Result<String> {
    let rules = "use g3s4\nhorn sub: b -> a\ninitial near\n---\nw a u |- w: (p), u: (p)\n";
    let goal = "proof p: x a y, y a z |- x: (p, q & q, []q, <>q), z: (p)\n";
    let (logic, terms, proofs) =
        read(&format!("{rules}{goal}{}", text.replace(';', "\n"))).into_parts();
    let logic = logic.with_calculus(
        logic
            .calculus()
            .absorb(&pairs(logic.calculus(), absorbed))?,
    )?;
    let mut derivation = proofs[0].derivation().clone();
    rewrite(&mut derivation, logic.calculus())
        .inspect_err(|_| assert_eq!(&derivation, proofs[0].derivation()))?;
    let mut document = Document::new(logic, terms);
    document
        .add_proof("p", derivation)
        .map(|()| steps(&document))
}

fn up(absorbed: &str, text: &str) -> gseq::Result<String> {
    rewritten(absorbed, text, |derivation, calculus| {
        derivation.permute_up(calculus, 0)
    })
}

fn down(absorbed: &str, text: &str) -> gseq::Result<String> {
    rewritten(absorbed, text, |derivation, calculus| {
        derivation.permute_down(calculus, 0)
    })
}

fn assert_refused(outcome: gseq::Result<String>, reason: &str) {
    let error = outcome.unwrap_err();
    assert!(
        error.kind() == ErrorKind::Refused && error.message().contains(reason),
        "{error}"
    );
}

#[test]
fn horn_steps_permute_with_local_steps() {
    let (below, above) = (
        "tra x y z; and x; near x z; open",
        "and x; tra x y z; near x z; tra x y z; open",
    );
    assert_eq!(
        [up("", below).unwrap(), down("", above).unwrap()],
        [above, below]
    );
    assert_refused(
        down("", "and x; tra x y z; open; ref x; open"),
        "not every premise",
    );
}

#[test]
fn horn_steps_permute_above_expansions_only() {
    assert_eq!(
        up("", "ref x; box x v; open").unwrap(),
        "box x v; ref x; open"
    );
    assert_refused(down("", "box x v; ref x; open"), "fresh vertex");
}

#[test]
fn horn_steps_permute_with_reachability_steps_that_absorbed_them() {
    let (below, above) = ("tra x y z; dia x z; open", "dia x z; tra x y z; open");
    assert_eq!(
        [up("tra", below).unwrap(), down("tra", above).unwrap()],
        [above, below]
    );
    assert_refused(up("ref", below), "has not absorbed it");
    assert_refused(down("", "dia x y; tra x y z; open"), "has not absorbed it");
}

#[test]
fn horn_steps_vanish_into_initial_steps_that_absorbed_them() {
    assert_eq!(up("tra", "tra x y z; near x z").unwrap(), "near x z");
    assert_refused(up("", "tra x y z; near x z"), "has not absorbed it");
    assert_refused(up("tra", "tra x y z; open"), "assumption");
}

#[test]
fn horn_steps_permute_above_those_that_do_not_see_them() {
    assert_eq!(
        up("", "sub x y; tra x y z; open").unwrap(),
        "tra x y z; sub x y; open"
    );
    assert_refused(up("", "tra x y z; sub x z; open"), "reads the edge type");
}

#[test]
fn a_rule_is_simulated_by_its_fractured_form() {
    let simulate = |text, fractured: &'static str| {
        rewritten("ref tra", text, |derivation, calculus| {
            derivation.simulate_fractured(calculus, 0, &pairs(calculus, fractured), &mut free())?;
            let rule = |name| {
                calculus
                    .rule_named(name)
                    .map(|rule| Inference::from(rule.id()))
            };
            let weakening = calculus.grammar().edge_types().map(Inference::Weaken);
            let horn = pairs(calculus, fractured)
                .iter()
                .map(Inference::from)
                .collect::<Vec<_>>();
            let order = OrderedRules::new()
                .then_any(weakening)
                .then_some([rule("dia"), rule("near")].into_iter().flatten())
                .then_any(horn);
            assert!(order.is_followed_by(calculus, derivation)?);
            Ok(())
        })
    };
    assert_eq!(
        simulate("near x z", "ref tra").unwrap(),
        "ref x; ref y; ref z; tra x y z; near x z"
    );
    assert_eq!(
        simulate("dia x z; open", "ref").unwrap(),
        "ref x; ref y; ref z; dia x z; pw x a x; pw y a y; pw z a z; open"
    );
    assert_refused(simulate("near x z", "tra"), "ref must move too");
}

#[test]
fn ordered_rule_sets_fix_the_order_on_every_branch() {
    let document = read("use g3s4\nproof p: |- w: (p & q, ~p)\nref w\nand w\nid w\nref w\nopen");
    let (calculus, derivation) = (calculus(&document), document.proofs()[0].derivation());
    let follows = |stages: &[(&str, bool)]| {
        let inference = |name| {
            calculus.rule_named(name).map_or_else(
                || calculus.grammar().pair(name).unwrap().into(),
                |rule| Inference::from(rule.id()),
            )
        };
        let add = |order: OrderedRules, &(names, required): &(_, bool)| {
            let rules = str::split_whitespace(names).map(inference);
            if required {
                order.then_some(rules)
            } else {
                order.then_any(rules)
            }
        };
        stages
            .iter()
            .fold(OrderedRules::new(), add)
            .is_followed_by(&calculus, derivation)
            .unwrap()
    };
    assert!(follows(&[("id ref", true), ("and", true), ("ref", true)]));
    assert!(follows(&[
        ("id", false),
        ("ref", false),
        ("box", false),
        ("and ref", false),
        ("ref", true)
    ]));
    assert!(!follows(&[
        ("id", true),
        ("ref", false),
        ("and", true),
        ("ref", true)
    ]));
    assert!(!follows(&[("id ref", true), ("ref", true), ("and", true)]));
    assert!(!follows(&[("id ref and", false), ("box", true)]));
}

#[test]
fn path_weakening_is_admissible_and_simulates_inverse_horn_rules() {
    let mut document = read(
        "use g3s4\nproof p: x a y, y a z, x a z |- x: (<>p), z: (~p)\npw z ~a x\ntra x y z\ndia x z\nid z",
    );
    let changes = document
        .translate(&calculus(&document), &mut free())
        .unwrap();
    assert_eq!(
        (changes[0].weakenings_removed, steps(&document).as_str()),
        (1, "tra x y z; dia x z; id z")
    );

    let (logic, mut terms, proofs) = read("use g3s4\nproof p: x a y, y a z |-\nopen").into_parts();
    let (mut gsequent, tra) = (
        proofs[0].derivation().goal().clone(),
        logic.grammar().pair("tra").unwrap(),
    );
    let path: Vec<_> = gsequent.graph().vertices().collect();
    assert_eq!(
        [(); 2].map(|()| gsequent
            .apply_inverse_horn(logic.grammar(), tra, &path)
            .unwrap()),
        [true, false]
    );
    assert!(
        gsequent
            .apply_inverse_horn(logic.grammar(), tra, &[path[1], path[0], path[2]])
            .is_err()
    );
    let mut weakening = Derivation::new(gsequent);
    weakening
        .push(gseq::Step::new(
            Inference::Weaken(logic.grammar().edge_type("a").unwrap()),
            &[path[0], path[2]],
            &[],
        ))
        .unwrap();
    let mut checker = gseq::Checker::new(logic.calculus(), &weakening);
    checker.advance(&mut terms, &mut free()).unwrap();
    assert_eq!(checker.gsequent(), proofs[0].derivation().goal());
}

#[test]
fn an_inserted_edge_stays_and_a_later_step_that_adds_it_goes() {
    let rules = "horn h1: a -> b\nproduction h2: a -> c\nreachability r\n|-\n---\nw a{h2} u |-\n";
    let document = read(&format!(
        "{rules}proof p: x b y, x c y |-\nr x y\nr x y\nh1 x y\nopen"
    ));
    assert_eq!(
        steps(&moved(&document, "h1 h2")),
        "h2 x y; r x y; r x y; open"
    );
}
