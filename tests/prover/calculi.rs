//! The prover on calculi of every shape, at its limits, and on the files of the field.

use gseq::search::{Answer, Prover, Reason};
use gseq::{
    Budget, Document, ErrorKind, Lattice, Limit, Limits, Logic, Result, Terms, Translation,
};

pub fn logic(source: &str) -> Logic {
    Document::parse(&source.replace("; ", "\n"))
        .unwrap()
        .logic()
        .clone()
}

pub fn attempt(prover: &Prover, logic: &Logic, text: &str, units: u64) -> Result<Answer> {
    let mut terms = Terms::new();
    let formula = logic.parse_formula(&mut terms, text)?;
    let answer = prover.prove(&mut terms, formula, &mut Budget::of(units))?;
    if let Answer::Proved(proof) = &answer {
        let calculus = logic.calculus();
        proof
            .check(calculus, &mut terms, &mut Budget::unlimited())
            .unwrap();
        let points = calculus
            .off_lattice()
            .is_none()
            .then(|| Lattice::around(calculus));
        for point in points.iter().flat_map(Lattice::points).take(4) {
            let (target, mut moved) = (calculus.move_to(&point)?, proof.clone());
            Translation::new(calculus, &target)?.apply(&mut moved, &mut Budget::unlimited())?;
            moved
                .check(&target, &mut terms, &mut Budget::unlimited())
                .unwrap();
        }
    }
    Ok(answer)
}

pub fn answer(source: &str, text: &str) -> Answer {
    let logic = logic(source);
    attempt(&Prover::new(&logic), &logic, text, 20_000_000).unwrap()
}

/// Each line is `proved`, `refuted` or `unknown`, then a formula.
#[track_caller]
pub fn expect(source: &str, lines: &[&str]) {
    let logic = logic(source);
    let prover = Prover::new(&logic);
    for (wanted, text) in lines.iter().map(|line| line.split_once(' ').unwrap()) {
        let units = if wanted == "unknown" {
            100_000
        } else {
            20_000_000
        };
        let found = match attempt(&prover, &logic, text, units).unwrap() {
            Answer::Proved(_) => "proved",
            Answer::Refuted(_) => "refuted",
            Answer::Unknown(_) => "unknown",
        };
        assert_eq!(found, wanted, "{text}");
    }
}

fn pigeonhole(holes: usize) -> String {
    let join = |parts: Vec<String>, connective| format!("({})", parts.join(connective));
    let housed =
        (0..=holes).map(|p| join((0..holes).map(|h| format!("p{p}_{h}")).collect(), " | "));
    let pairs = (0..holes).flat_map(|h| {
        (0..=holes).flat_map(move |p| (0..p).map(move |q| format!("p{p}_{h} & p{q}_{h}")))
    });
    format!(
        "{} -> {}",
        join(housed.collect(), " & "),
        join(pairs.collect(), " | ")
    )
}

#[test]
fn quantifiers_are_instantiated() {
    let (barcan, converse) = (
        "(forall x. []p(x)) -> [](forall x. p(x))",
        "[](forall x. p(x)) -> forall x. []p(x)",
    );
    expect(
        "use qk_dec",
        &[&format!("proved {barcan}"), &format!("refuted {converse}")],
    );
    expect(
        "use qk_inc",
        &[&format!("refuted {barcan}"), &format!("proved {converse}")],
    );
    expect(
        "use qk_const",
        &[
            "proved exists x. p(x) -> forall y. p(y)",
            "proved p(z) & (forall x. p(x) -> p(s(x))) -> p(s(s(s(s(z)))))",
            "proved ~(exists y. forall x. f(x, y) <-> ~(exists z. f(x, z) & f(z, x)))",
            "refuted (forall y. exists x. r(x, y)) -> exists x. forall y. r(x, y)",
        ],
    );
    let shift = "(forall x. q | p(x)) -> q | forall x. p(x)";
    expect(
        "use g3iq",
        &[
            "proved ~(exists x. p(x)) <-> forall x. ~p(x)",
            &format!("refuted {shift}"),
        ],
    );
    expect("use g3iq_const", &[&format!("proved {shift}")]);
}

#[test]
fn generated_variables_avoid_the_users() {
    expect(
        "use g3iq",
        &[
            "proved (forall x. r(x, v1, v2, y)) -> forall x. forall v3. r(x, v1, v2, y)",
            "refuted p(v1) -> forall x. p(x)",
        ],
    );
}

#[test]
fn choices_are_backtracked_over() {
    expect(
        "use ik",
        &[
            "proved (<>p -> []q) -> [](p -> q)",
            "proved <>(p | q) -> <>p | <>q",
            "proved ~~(p | ~p)",
            "refuted p | ~p",
            "refuted ~[]~p -> <>p",
        ],
    );
    expect(
        "use is4",
        &["proved <><>p -> <>p", "proved [](p -> q) -> []([]p -> []q)"],
    );
}

#[test]
fn agents_are_independent() {
    expect(
        "use stit",
        &[
            "proved <h>[a]p & <h>[b]q -> <h>([a]p & [b]q)",
            "refuted [a]p -> [b]p",
        ],
    );
}

#[test]
fn context_free_paths_are_followed_to_any_depth() {
    let path = |a: usize, b: usize| format!("<s>p | {}{}~p", "[a]".repeat(a), "[b]".repeat(b));
    let lines = [
        ("proved", 2, 2),
        ("proved", 20, 20),
        ("refuted", 2, 1),
        ("refuted", 20, 21),
    ];
    let lines = lines.map(|(wanted, a, b)| format!("{wanted} {}", path(a, b)));
    expect(
        include_str!("../cases/context-free.gs"),
        &lines.each_ref().map(String::as_str),
    );
}

#[test]
fn connectives_of_the_users_get_their_meaning_from_their_rules() {
    let source = "edges r; horn back: r -> ~r
        initial ax where atom P; ---; |- w: (P => P)
        local il; |- w: (=> A); |- w: (B =>); ---; |- w: (if(A, B) =>)
        local ir; |- w: (A => B); ---; |- w: (=> if(A, B))
        reachability nl; |- w: (nec(A) =>), u: (A =>); ---; w r u |- w: (nec(A) =>)
        expansion nr; w r u |- u: (=> A); ---; |- w: (=> nec(A))";
    expect(
        source,
        &[
            "proved if(nec(if(p, q)), if(nec(p), nec(q)))",
            "proved if(nec(nec(p)), if(if(nec(q), p), p))",
            "refuted if(nec(p), p)",
            "refuted if(nec(p), nec(nec(p)))",
        ],
    );
}

#[test]
fn added_rules_are_never_overruled_by_an_inherited_semantics() {
    let reflexive = "use k; local t; |- w: (<>A, A); ---; |- w: (<>A)";
    expect(reflexive, &["proved []p -> p", "refuted p -> []p"]);
    expect(
        "use k; local rash; |- w: (A); ---; |- w: (A & B)",
        &["proved (p | ~p) & q"],
    );
    expect(
        "use g3i; local classic; |- w: (A =>); ---; |- w: (=> ~A)",
        &["proved p | ~p"],
    );
    expect(
        "use k; local cut; |- w: (A); |- w: (~A); ---; |- w: ()",
        &["proved p | ~p", "unknown p"],
    );
    expect("use k; semantics none", &["unknown p"]);
}

#[test]
fn a_formula_that_a_rule_consumes_is_not_used_twice() {
    let linear = "goals nnf; edges a
        initial id where atom P; ---; |- w: (P, ~P)
        local left; |- w: (A); ---; |- w: (A | B)
        local right; |- w: (B); ---; |- w: (A | B)";
    expect(linear, &["unknown p | ~p"]);
    expect(
        &format!("{linear}; local copy; |- w: (A, A); ---; |- w: (A)"),
        &["proved p | ~p"],
    );
}

#[test]
fn a_calculus_off_the_lattice_is_not_strengthened() {
    let source = "use classical; edges a, b; production tra: a -> a a; horn sub: b -> a
        expansion box for x in edges; w x u |- u: (A); ---; |- w: ([x]A)
        reachability far; |- w: (<a>A), u: (A); ---; w a{tra} u |- w: (<a>A)
        reachability near; |- w: (<b>A), u: (A); ---; w b{tra} u |- w: (<b>A)";
    assert!(logic(source).calculus().off_lattice().is_some());
    expect(
        source,
        &[
            "proved [a]p -> [a][a]p",
            "proved [b]p -> [a]p",
            "unknown [b]p -> [a][a]p",
            "refuted [a]p -> [b]p",
        ],
    );
}

#[test]
fn unknown_lines_are_warned_of_and_hints_are_followed() {
    let odd = logic(
        "use k; semantics kripke frames; semantics serial z; search depth 3; search commit nobody",
    );
    let prover = Prover::new(&odd);
    assert_eq!(prover.warnings().count(), 4);
    assert!(matches!(
        attempt(&prover, &odd, "[]p -> p", 100_000),
        Ok(Answer::Refuted(_))
    ));
    // Only the tableau follows such a line, and it has the first turn.
    let is_quickly_proved = |source: &str| {
        let logic = logic(source);
        let answer = attempt(&Prover::new(&logic), &logic, "(r -> p) -> r -> q | p", 8000);
        matches!(answer, Ok(Answer::Proved(_)))
    };
    assert!(is_quickly_proved("use g3iq"));
    assert!(!is_quickly_proved("use g3iq; search commit orR1"));
}

#[test]
fn a_connective_without_a_rule_is_an_error() {
    for (name, text, connective) in [
        ("g3s4", "p | true", "true"),
        ("k", "p -< q", "-<"),
        ("g3i", "[]p", "[a]"),
        ("k", "[~a]p", "[~a]"),
        ("gl", "forall x. p(x)", "forall"),
        ("s4", "~(forall x. p(x))", "exists"),
    ] {
        let logic = logic(&format!("use {name}"));
        let error = attempt(&Prover::new(&logic), &logic, text, 1000).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadInput);
        assert!(
            error
                .message()
                .ends_with(&format!("no rule for the connective `{connective}`")),
            "{error}"
        );
    }
}

#[test]
fn proofs_keep_only_the_steps_that_they_use() {
    for (name, text, steps) in [
        ("k", "(a & b) | [](c & d) | p | ~p", 3),
        ("g3iq", "(a | b) -> (forall x. c(x)) -> p & q -> p", 5),
    ] {
        let found = answer(&format!("use {name}"), text);
        assert!(
            matches!(&found, Answer::Proved(proof) if proof.len() == steps),
            "{found:?}"
        );
    }
}

/// Without the lemma that the added disjunct closes by itself, this proof has millions of steps.
#[test]
fn a_premise_that_closes_by_itself_is_proved_once_and_small() {
    let padded = |literal: &str, n| {
        format!("({literal}p{n} | []y{n} & []~y{n} | []z{n} & <>[]y{n} & <><>(~z{n} | ~y{n}))")
    };
    let differ = |m, n| {
        format!(
            "[]({} & {} | {} & {})",
            padded("", m),
            padded("~", n),
            padded("~", m),
            padded("", n)
        )
    };
    let odd_cycle: Vec<String> = (0..5).map(|n| differ(n, (n + 1) % 5)).collect();
    let found = answer("use kd45", &format!("~({})", odd_cycle.join(" & ")));
    assert!(matches!(&found, Answer::Proved(proof) if proof.len() < 2000));
}

#[test]
fn each_limit_is_named() {
    let (k, hard) = (logic("use k"), pigeonhole(6));
    let reason = |prover: &Prover, limits: Limits, mut budget: Budget| {
        let mut terms = Terms::with_limits(limits);
        let formula = k.parse_formula(&mut terms, &hard).unwrap();
        match prover.prove(&mut terms, formula, &mut budget).unwrap() {
            Answer::Unknown(reason) => reason,
            decided => panic!("{decided:?}"),
        }
    };
    let (prover, usual) = (Prover::new(&k), Limits::default);
    assert_eq!(
        reason(&prover, usual(), Budget::of(30_000)),
        Reason::OutOfBudget
    );
    assert_eq!(
        reason(&prover, usual(), Budget::unlimited().cancel_when(|| true)),
        Reason::Cancelled
    );
    assert_eq!(
        reason(
            &prover,
            usual().with(Limit::Steps, 100),
            Budget::unlimited()
        ),
        Reason::ProofSize
    );
    assert_eq!(
        reason(
            &prover.with_memory_limit(20_000),
            usual(),
            Budget::unlimited()
        ),
        Reason::Memory
    );
}

#[test]
fn every_run_gives_the_same_proof() {
    for (source, text) in [
        ("use s4", pigeonhole(6)),
        (
            "use g3iq",
            "~~(forall x. p(x)) -> forall x. ~~p(x)".to_owned(),
        ),
    ] {
        let (Answer::Proved(first), Answer::Proved(second)) =
            (answer(source, &text), answer(source, &text))
        else {
            panic!("{text} is not proved");
        };
        assert!(first == second);
    }
}

#[test]
fn depth_needs_no_stack() {
    let boxes = "[]".repeat(20_000);
    let deep = move || {
        assert!(matches!(
            answer("use k", &format!("{boxes}(p & q) -> {boxes}p")),
            Answer::Proved(_)
        ));
        assert!(matches!(
            answer("use gl", &format!("{boxes}(p | ~p)")),
            Answer::Proved(_)
        ));
        let chain = answer("use k", &format!("{}p", &boxes[..4000]));
        assert!(matches!(chain, Answer::Refuted(model) if model.world_count() == 2001));
    };
    std::thread::Builder::new()
        .stack_size(1 << 18)
        .spawn(deep)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn a_countermodel_is_written_three_ways() {
    let Answer::Refuted(model) = answer("use k", "f(x', y) -> []q") else {
        panic!("not refuted");
    };
    assert_eq!(
        model.to_string(),
        "world 0: {f(x', y)}\nworld 1: {}\nedge 0 a 1\n"
    );
    let json: serde_json::Value = serde_json::from_str(&model.to_json()).unwrap();
    assert_eq!(
        json,
        serde_json::json!({"root": "0", "worlds": {"0": ["f(x', y)"], "1": []}, "edges": [["0", "a", "1"]]})
    );
    assert!(model.to_dot().contains(
        "0 [label=\"0: f(x', y)\", peripheries=2];\n  1 [label=\"1\"];\n  0 -> 1 [label=\"a\"];"
    ));
}
