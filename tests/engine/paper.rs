//! The paper's examples and results. `docs/theory.md` says which test holds which.

use gseq::generate::{Calculi, Proofs};
use gseq::{
    Budget, Constraint, ConstraintEdge, Derivation, Document, ESystem, ErrorKind, Inference,
    Lattice, OrderedRules, PathFinder, Sequent, Terms,
};

use crate::common::{Query, calculus, case, free, measures, moved, pairs, read, steps, verdict};

/// The g-sequent in the middle of the paper's figure of g-sequents.
const FIGURE: &str = "u1 b u2; u1 a u3; u2 a u3; u2 a u4; u3 c u4; u4 c u4";

fn points(lattice: &Lattice, document: &Document) -> Vec<String> {
    let name = |pair| document.logic().grammar().pair_name(pair);
    lattice
        .points()
        .map(|point| point.iter().map(name).collect::<Vec<_>>().join(" "))
        .collect()
}

#[test]
fn the_path_example() {
    let query = Query::new("a -> b a; a -> a c", FIGURE);
    let [u1, u4] = ["u1", "u4"].map(|name| query.file.vertex(name).unwrap());
    let reaches = |letter| {
        PathFinder::new()
            .reaches(query.graph(), &query.language(letter), u1, u4, &mut free())
            .unwrap()
    };
    assert!(reaches("a") && !reaches("b"));
    let grammar = query.document.logic().grammar();
    let word = |text: &str| {
        text.split_whitespace()
            .map(|letter| grammar.letter(letter).unwrap())
            .collect::<Vec<_>>()
    };
    let has_path = |from, text, to| {
        query
            .graph()
            .has_path(from, &word(text), to, &mut free())
            .unwrap()
    };
    assert!(has_path(u1, "b a c", u4) && has_path(u4, "~c ~a ~b", u1) && !has_path(u1, "b c", u4));

    let length = |from, to| {
        grammar
            .derivation_length(
                &grammar.pairs().collect(),
                &word(from),
                &word(to),
                &mut free(),
            )
            .unwrap()
    };
    assert_eq!(
        [
            length("a", "a"),
            length("a", "b a c"),
            length("c ~a", "c ~c ~a ~b ~b"),
            length("b", "b a")
        ],
        [Some(0), Some(2), Some(3), None]
    );
}

#[test]
fn a_derivation_length_is_the_least_even_through_eps_and_cycles() {
    let query = Query::new("a -> a a; a -> eps; a -> b; b -> a; a -> c c c; a -> c", "");
    let grammar = query.document.logic().grammar();
    let [a, b, c] = ["a", "b", "c"].map(|letter| grammar.letter(letter).unwrap());
    let length = |from: &[_], to: &[_]| {
        grammar
            .derivation_length(&grammar.pairs().collect(), from, to, &mut free())
            .unwrap()
    };
    assert_eq!(
        [
            length(&[b], &[]),
            length(&[a], &[c, c, c]),
            length(&[a], &[c, c]),
            length(&[], &[])
        ],
        [2, 1, 3, 0].map(Some)
    );
}

#[test]
fn the_constraint_example() {
    let query = Query::new("b -> b a; c -> c c", FIGURE);
    let grammar = query.document.logic().grammar();
    let language = |names: &[&str], letter| {
        let system = ESystem::new(
            grammar.clone(),
            grammar.pairs_named(names.iter().copied()).unwrap(),
        )
        .unwrap();
        system.language(grammar.letter(letter).unwrap()).unwrap()
    };
    let edges = vec![
        ConstraintEdge::new(0, language(&["h0"], "b"), 1),
        ConstraintEdge::new(2, language(&[], "c"), 1),
    ];
    let constraint = Constraint::new(3, edges).unwrap();
    let satisfied = |constraint: &Constraint, map: [&str; 3]| {
        let map = map.map(|name| query.file.vertex(name).unwrap());
        constraint
            .is_satisfied(query.graph(), &map, &mut PathFinder::new(), &mut free())
            .unwrap()
    };
    assert!(
        satisfied(&constraint, ["u1", "u4", "u4"]) && !satisfied(&constraint, ["u1", "u4", "u2"])
    );
    assert!(!satisfied(
        &constraint.fracture(&constraint.pairs()),
        ["u1", "u4", "u4"]
    ));
    assert_eq!(constraint.size(), 2);
}

#[test]
fn sizes_and_polytrees_of_the_figure() {
    let measure = |edges: &str| measures(&mut read(&format!("proof p: {edges} |-\nopen")))[0];
    let (middle, right) = (
        measure(&FIGURE.replace(';', ",")),
        measure("w1 c w2, w1 b w3, w4 b w2, w5 a w2"),
    );
    assert_eq!((middle.largest, middle.polytree), (10, false));
    assert_eq!(
        (right.largest, right.polytree, right.tree),
        (9, true, false)
    );
}

#[test]
fn the_grammar_of_a_rule_set() {
    let document = read(
        "horn h1: a -> b a\nhorn h2: ~c -> b\nproduction unused: a -> c\ninitial id\n---\nw a u |-",
    );
    let (explicit, grammar) = (calculus(&document), document.logic().grammar());
    assert_eq!(
        explicit
            .pairs()
            .iter()
            .map(|pair| grammar.spell_production(pair))
            .collect::<Vec<_>>(),
        ["a -> b a", "~c -> b"]
    );
    for (head, body) in [("~a", &["~a", "~b"][..]), ("c", &["~b"])] {
        let body: Vec<_> = body
            .iter()
            .map(|letter| grammar.letter(letter).unwrap())
            .collect();
        assert_eq!(
            grammar
                .derivation_length(
                    &explicit.pairs(),
                    &[grammar.letter(head).unwrap()],
                    &body,
                    &mut free()
                )
                .unwrap(),
            Some(1)
        );
    }
    assert_eq!(
        explicit.to_implicit().to_explicit().horn_rules(),
        &explicit.pairs()
    );
    assert!(
        explicit
            .move_down(&pairs(&explicit, "unused"))
            .unwrap_err()
            .message()
            .contains("outside the lattice")
    );
    assert!(
        Document::parse("horn one: ~b -> a\nhorn two: b -> ~a")
            .unwrap_err()
            .message()
            .contains("second name")
    );
}

#[test]
fn the_five_element_lattice() {
    let document = case("lattice-example");
    let (bottom, expected) = (calculus(&document), ["h1 h2 h3", "h1 h2", "h1", "h2", ""]);
    let lattice = Lattice::implicate(&bottom).unwrap();
    assert_eq!(points(&lattice, &document), expected);
    assert_eq!(
        points(
            &Lattice::explicate(&bottom.to_implicit()).unwrap(),
            &document
        ),
        expected
    );
    let h3 = bottom.grammar().pair("h3").unwrap();
    assert_eq!(
        lattice.dependencies().sees(h3).collect::<gseq::PairSet>(),
        pairs(&bottom, "h1 h2")
    );
    assert_eq!(steps(&moved(&document, "h1")), "h1 x y z; id z x; id x x");
    for (from, to) in expected
        .iter()
        .flat_map(|from| expected.map(|to| (from, to)))
    {
        assert_eq!(
            steps(&moved(&moved(&document, from), to)),
            steps(&moved(&document, to))
        );
    }
}

#[test]
fn the_chain_of_s4_from_both_ends() {
    let (labelled, nested) = (case("g3s4"), case("ns4"));
    assert_eq!(
        points(&Lattice::above(&calculus(&labelled)), &labelled),
        ["ref tra", "ref", ""]
    );
    assert_eq!(
        points(&Lattice::below(&calculus(&nested)), &nested),
        ["ref tra", "ref", ""]
    );
    let text = |document: &Document| document.to_text().unwrap().replace("G3S4", "NS4");
    for point in ["ref tra", "ref", ""] {
        assert_eq!(text(&moved(&labelled, point)), text(&moved(&nested, point)));
    }
    assert_eq!(text(&moved(&labelled, "")), text(&nested));
    assert_eq!(text(&moved(&nested, "ref tra")), text(&labelled));
    assert!(
        Lattice::implicate(&calculus(&nested)).is_err()
            && Lattice::explicate(&calculus(&labelled)).is_err()
    );
    assert!(
        measures(&mut nested.clone())
            .iter()
            .all(|measures| measures.tree)
    );

    let (bottom, top) = (calculus(&labelled), calculus(&nested));
    assert!(
        bottom
            .move_up(&pairs(&bottom, "ref"))
            .unwrap_err()
            .message()
            .contains("tra must move too")
    );
    assert!(
        top.move_down(&pairs(&top, "tra"))
            .unwrap_err()
            .message()
            .contains("ref must move too")
    );
}

#[test]
fn the_running_example_at_every_point() {
    let document = case("g3i-fragment");
    assert_eq!(
        points(&Lattice::around(&calculus(&document)), &document),
        ["ref tra", "ref", ""]
    );
    for (point, horn_steps) in [("ref tra", 2), ("ref", 1), ("", 0)] {
        let mut there = moved(&document, point);
        assert_eq!(measures(&mut there)[0].horn_steps, horn_steps);
        assert!(
            measures(&mut moved(&there, "ref tra"))
                .iter()
                .all(|measures| measures.complete)
        );
    }
}

#[test]
fn absorbing_and_fracturing_turn_transmission_into_reachability_and_back() {
    let is_transmission =
        |calculus: gseq::Calculus<_>| calculus.rule_named("dia").unwrap().is_transmission();
    let (explicit, implicit) = (calculus(&case("g3s4")), calculus(&case("ns4")));
    assert!(
        is_transmission(explicit.clone())
            && !is_transmission(explicit.absorb(&explicit.pairs()).unwrap())
    );
    assert!(is_transmission(
        implicit.fracture(&implicit.pairs()).unwrap()
    ));
}

#[test]
fn a_stronger_calculus_simulates_a_weaker_one() {
    let (logic, mut terms, proofs) = case("ns4").into_parts();
    let nested = logic.calculus();
    let mut checks = |calculus| {
        proofs
            .iter()
            .map(|proof| {
                proof
                    .derivation()
                    .check(&calculus, &mut terms, &mut free())
                    .is_ok()
            })
            .collect::<Vec<_>>()
    };
    let weakest = nested.fracture(&nested.pairs()).unwrap();
    assert_eq!(checks(weakest.clone()), [false, false]);
    assert_eq!(
        checks(weakest.absorb(&pairs(nested, "tra")).unwrap()),
        [true, false]
    );
    assert_eq!(
        checks(weakest.absorb(&nested.pairs()).unwrap()),
        [true, true]
    );

    let larger = calculus(&read(
        "use ns4\nedges b\nhorn sub: a -> b\ninitial top\n---\n|- w: (true)",
    ));
    assert!(larger.extends(nested) && !nested.extends(&larger) && !weakest.extends(nested));
    assert_eq!(checks(larger), [true, true]);
}

#[test]
fn the_cases_have_the_measures_of_the_reference() {
    let expected = [
        (
            "context-free",
            vec![(7, 0, 7, 63, true, true), (5, 0, 5, 25, true, true)],
        ),
        (
            "g3i-fragment",
            vec![(10, 2, 10, 90, true, false), (5, 0, 4, 20, true, true)],
        ),
        (
            "g3s4",
            vec![(6, 1, 6, 36, true, false), (4, 1, 4, 8, true, false)],
        ),
        (
            "lattice-example",
            vec![(3, 2, 3, 21, false, false), (3, 2, 3, 9, true, false)],
        ),
        (
            "ns4",
            vec![(5, 0, 5, 25, true, true), (3, 0, 3, 3, true, true)],
        ),
        ("off-lattice", vec![(1, 0, 1, 5, false, true)]),
        ("quantity-grows", vec![(11, 2, 5, 25, false, false)]),
    ];
    for (name, expected) in expected {
        let found = measures(&mut case(name)).into_iter().map(|m| {
            (
                m.steps,
                m.horn_steps,
                m.quantity,
                m.size,
                m.complete,
                m.polytree,
            )
        });
        assert_eq!(found.collect::<Vec<_>>(), expected, "{name}");
    }
}

#[test]
fn going_up_can_raise_the_quantity() {
    let after = measures(&mut moved(&case("quantity-grows"), "h2"))[0];
    assert_eq!((after.steps, after.quantity, after.size), (10, 8, 40));
}

#[test]
fn going_down_can_need_quadratically_many_steps() {
    for p in [2, 3, 10] {
        let cycle = |letter: &'static str, len: usize| {
            let vertex = move |at: usize| {
                if at.is_multiple_of(len) {
                    "o".to_owned()
                } else {
                    format!("{letter}{at}")
                }
            };
            (0..len).map(move |at| format!("{} {letter} {}", vertex(at), vertex(at + 1)))
        };
        let edges = cycle("a", p)
            .chain(cycle("b", p + 1))
            .collect::<Vec<_>>()
            .join(", ");
        let rules = "production base: s -> a b\nproduction nest: s -> a s b\ninitial id\n---\nw s{base, nest} u |-";
        let document = read(&format!("{rules}\nproof p: {edges} |-\nid o o"));
        assert_eq!(
            measures(&mut moved(&document, "base nest"))[0].horn_steps,
            p * (p + 1)
        );
    }
}

#[test]
fn complete_proofs_in_an_implicit_calculus_are_polytree_proofs() {
    for seed in 0..40 {
        let explicit = Calculi::new(3, 5)
            .context_free(seed % 2 == 0)
            .seed(seed)
            .generate()
            .unwrap();
        let mut terms = Terms::new();
        let proof = Proofs::new(120)
            .seed(seed)
            .generate(&explicit, &mut terms, &mut free())
            .unwrap();
        let mut document = Document::new(explicit, terms);
        document.add_proof("p", proof).unwrap();
        let (before, after) = (
            measures(&mut document)[0],
            measures(&mut moved(&document, ""))[0],
        );
        assert!(!before.polytree && after.complete && after.polytree);
    }
}

#[test]
fn off_the_lattice_a_move_carries_proofs_one_way() {
    let document = case("off-lattice");
    assert!(
        calculus(&document)
            .off_lattice()
            .unwrap()
            .contains("`near` lacks tra")
    );
    let stronger = moved(&document, "tra");
    assert_eq!(steps(&stronger), "tra x y z; far x z");
    let goal = "\nproof q: x a y, y a z |- x: (here), z: (close)\n";
    assert!(
        verdict(&format!(
            "{}{goal}tra x y z\nnear x z",
            stronger.to_text().unwrap()
        ))
        .is_ok()
    );
    assert!(verdict(&format!("{}{goal}near x z", document.to_text().unwrap())).is_err());

    let seeing = calculus(&read(
        "production sub: a -> b\nhorn lift: c -> a\ninitial id\n---\nw c{sub} u |-",
    ));
    assert!(
        seeing
            .off_lattice()
            .unwrap()
            .contains("`lift` reads edges that the absorbed `sub`")
    );
}

#[test]
fn counting_decomposes_the_dependency_graph() {
    let count = |rules: &mut dyn Iterator<Item = String>, budget: u64| {
        let text: String = rules
            .enumerate()
            .map(|(index, rule)| format!("horn h{index}: {rule}\n"))
            .collect();
        Lattice::around(&calculus(&read(&text)))
            .count(&mut Budget::of(budget))
            .map(|count| count.to_string())
    };
    let power = |exponent: u32| num_bigint::BigUint::from(2u8).pow(exponent);
    assert_eq!(
        count(&mut (0..1000).map(|i| format!("a{i} -> b")), 10_000).unwrap(),
        power(1000).to_string()
    );
    assert_eq!(
        count(
            &mut (0..999).map(|i| format!("a{} -> a{i}", i + 1)),
            100_000
        )
        .unwrap(),
        "1000"
    );
    let mut fan = (0..1000)
        .map(|i| format!("a{i} -> hub"))
        .chain(["hub -> b".to_owned()]);
    assert_eq!(
        count(&mut fan, 100_000).unwrap(),
        (power(1000) + 1u8).to_string()
    );
    let mut layers = (0..600).map(|i| format!("a{} -> a{} b{i}", i / 200 + 1, i / 200));
    assert_eq!(
        count(&mut layers, 100_000).unwrap(),
        (power(200) * 3u8 - 2u8).to_string()
    );
    let mut comb =
        (0..5000).flat_map(|i| [format!("a{} -> a{i}", i + 1), format!("b{i} -> a{}", i + 1)]);
    assert_eq!(
        count(&mut comb, 1_000_000).unwrap(),
        (power(5001) - 1u8).to_string()
    );
    // A fence of n elements has as many down-sets as the Fibonacci number n + 2.
    let mut fence = (0..89).map(|i| {
        if i % 2 == 0 {
            format!("a{i} -> eps")
        } else {
            format!("a{i} -> a{} a{}", i - 1, i + 1)
        }
    });
    assert_eq!(count(&mut fence, 100_000).unwrap(), "4660046610375530309");
    let tangle = |i: usize| {
        format!(
            "b{i} -> a{} a{} a{}",
            i,
            (i * 7 + 3) % 200,
            (i * 31 + 11) % 200
        )
    };
    let mut hard = (0..200).flat_map(|i| [format!("a{i} -> eps"), tangle(i)]);
    assert_eq!(
        count(&mut hard, 100_000).unwrap_err().kind(),
        ErrorKind::OutOfBudget
    );
}

#[test]
fn a_lattice_of_ten_thousand_rules_needs_no_listing() {
    let text: String = (0..10_000)
        .map(|i| format!("horn h{i}: a{} -> a{} b{}\n", i / 10 + 1, i / 10, i % 10))
        .collect();
    let lattice = Lattice::around(&calculus(&read(&text)));
    let (bottom, top) = (lattice.bottom(), lattice.top());
    let covers: Vec<_> = lattice.upper_covers(&bottom).unwrap().collect();
    assert_eq!(
        (covers.len(), lattice.lower_covers(&top).unwrap().count()),
        (10, 10)
    );
    assert_eq!(lattice.meet(&covers[0], &covers[1]).unwrap(), bottom);
    assert_eq!(lattice.join(&covers[0], &covers[1]).unwrap().len(), 9998);
    assert!(
        lattice
            .points()
            .take(5)
            .all(|point| lattice.is_below(&point, &top).unwrap())
    );
}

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
