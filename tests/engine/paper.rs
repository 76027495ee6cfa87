//! The paper's definitions on its own examples. `docs/theory.md` says which test holds which.

use gseq::{Constraint, ConstraintEdge, Document, ESystem, PathFinder};

use crate::common::{Query, calculus, case, free, measures, pairs, read};

/// The g-sequent in the middle of the paper's figure of g-sequents.
const FIGURE: &str = "u1 b u2; u1 a u3; u2 a u3; u2 a u4; u3 c u4; u4 c u4";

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
