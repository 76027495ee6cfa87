//! Families of goals that a search can drown in, each within a budget of work, and how often the
//! prover looks at that budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use gseq::problems::ProblemReader;
use gseq::search::{Answer, Prover};
use gseq::{Budget, Document, Entailment, ErrorKind, GoalReader, Logic, Terms};

fn logic(source: &str) -> Logic {
    Document::parse(source).unwrap().logic().clone()
}

fn decide(source: &str, premises: &str, goal: &str, units: u64) -> &'static str {
    let (logic, mut terms) = (logic(source), Terms::new());
    let reader = GoalReader::new(&logic).assuming_lines_globally("premises", premises);
    let goal = reader.read(&mut terms, goal).unwrap().into_entailment();
    let prover = Prover::new(&logic).with_lemmas();
    match prover
        .prove_entailment(&mut terms, &goal, &mut Budget::of(units))
        .unwrap()
    {
        Answer::Proved(_) => "proved",
        Answer::Refuted(_) => "refuted",
        Answer::Unknown(reason) => reason.name(),
    }
}

fn joined(connective: &str, parts: impl Iterator<Item = String>) -> String {
    format!("({})", parts.collect::<Vec<_>>().join(connective))
}

fn every(n: usize, part: impl Fn(usize) -> String) -> String {
    joined(" & ", (0..n).map(part))
}

fn some(n: usize, part: impl Fn(usize) -> String) -> String {
    joined(" | ", (0..n).map(part))
}

fn atom(number: usize) -> String {
    format!("p{number}")
}

#[test]
fn geometric_rules_are_applied_where_they_are_needed() {
    let least = some(6, |i| format!("(p{i} -> {})", every(6, atom)));
    let de_morgan = format!("~{} -> {}", every(12, atom), some(12, |i| format!("~p{i}")));
    let meet = format!(
        "{} -> <>{}",
        every(12, |i| format!("<>[]p{i}")),
        every(12, atom)
    );
    for (calculus, goal) in [("use lc", least), ("use kc", de_morgan), ("use s42", meet)] {
        assert_eq!(
            decide(calculus, "", &goal, 2_000_000),
            "proved",
            "{calculus}"
        );
    }
}

#[test]
fn an_open_branch_gives_a_countermodel_of_many_worlds() {
    let only = |i| every(i + 1, |j| if i == j { atom(j) } else { format!("~p{j}") });
    let goal = format!("~{}", every(14, |i| format!("<>{}", only(i))));
    for calculus in ["use s43", "use ik"] {
        assert_eq!(
            decide(calculus, "", &goal, 2_000_000),
            "refuted",
            "{calculus}"
        );
    }
}

#[test]
fn a_reworded_formula_is_proved_part_by_part() {
    let (mut one, mut other) = ("p0".to_owned(), "p0".to_owned());
    for i in 1..9 {
        one = format!("([](p{i} & <>q{i}) & []<>((r{i} -> <>s) | {one}))");
        other = format!("[](<>({other} | (r{i} -> <>s)) & (<>q{i} & p{i}))");
    }
    for calculus in ["use is4", "use s42"] {
        let goal = format!("{one} -> {other}");
        assert_eq!(
            decide(calculus, "", &goal, 3_000_000),
            "proved",
            "{calculus}"
        );
    }
}

#[test]
fn premises_that_look_back_along_edges_are_absorbed() {
    let kin = "use grammar\nedges parent, forebear\nhorn up: forebear -> parent\nhorn on: forebear -> forebear forebear";
    let mut premises = "person -> <parent>(person & man) & <parent>(person & ~man)\n\
        g0 <-> person\ndescendant <-> person & <forebear>g9\n"
        .to_owned();
    for i in 0..9 {
        premises += &format!("g{} <-> person & <~parent>g{i}\n", i + 1);
    }
    assert_eq!(
        decide(kin, &premises, "g3 -> descendant", 1_000_000),
        "proved"
    );
    assert_eq!(decide(kin, &premises, "g3 -> g4", 1_000_000), "refuted");
    for calculus in ["use k", "use kt", "use s5"] {
        let premises = "<>(a | b & <>c) -> d\nd & e -> false\nc";
        assert_eq!(
            decide(calculus, premises, "e -> [](b -> []false)", 100_000),
            "proved"
        );
        assert_eq!(
            decide(calculus, premises, "[](b -> []false)", 100_000),
            "refuted"
        );
    }
}

#[test]
fn work_grows_in_step_with_a_long_easy_goal() {
    type Family = fn(usize) -> String;
    let families: [(&str, Family, &str); 3] = [
        ("use k", |n| "[]".repeat(n) + "p", "refuted"),
        (
            "use classical",
            |n| format!("{} -> {}", every(n, atom), every(n, |i| atom(n - 1 - i))),
            "proved",
        ),
        (
            "use qk_const",
            |n| {
                format!(
                    "{} & (forall x. p(x) -> q(x)) -> q(c7)",
                    every(n, |i| format!("p(c{i})"))
                )
            },
            "proved",
        ),
    ];
    for (calculus, goal, answer) in families {
        for size in [300, 3000] {
            assert_eq!(
                decide(calculus, "", &goal(size), 1000 * size as u64),
                answer,
                "{calculus}"
            );
        }
    }
}

/// A store's own budget ticks once for every few thousand terms that are made or found. That measures
/// the work between two looks at the prover's budget, whether or not the prover counts it.
fn most_ticks_between_looks(logic: &Logic, mut terms: Terms, goal: &Entailment) -> usize {
    let [ticks, most] = [(); 2].map(|()| Arc::new(AtomicUsize::new(0)));
    let counted = Arc::clone(&ticks);
    let tick = move || counted.fetch_add(1, Relaxed) == usize::MAX;
    terms.set_budget(Some(Budget::unlimited().cancel_when(tick)));
    let noted = Arc::clone(&most);
    let look = move || noted.fetch_max(ticks.swap(0, Relaxed), Relaxed) == usize::MAX;
    let mut budget = Budget::of(400_000).cancel_when(look.clone());
    Prover::new(logic)
        .prove_entailment(&mut terms, goal, &mut budget)
        .unwrap();
    look();
    most.load(Relaxed)
}

fn alternating_quantifiers(n: usize) -> String {
    let prefix = (0..n).map(|i| format!("{} x{i}. ", ["exists", "forall"][i % 2]));
    let list = |shift| joined(",", (0..n).map(|i| format!("x{}", (i + shift) % n)));
    format!("{}p{} -> p{}", prefix.collect::<String>(), list(0), list(1))
}

#[test]
fn the_prover_looks_at_its_budget_often_on_large_inputs() {
    let chain: String = (0..5000).map(|i| format!("p{i} -> p{}\n", i + 1)).collect();
    let facts = every(20_000, |i| format!("p(c{i})"));
    let cases = [
        ("use k", "", "[]".repeat(40_000) + "p"),
        (
            "use classical",
            "",
            format!("{0} -> {0} & p0", every(20_000, atom)),
        ),
        (
            "use qk_const",
            "",
            format!("{facts} & (forall x. p(x) -> q(x)) -> q(c7)"),
        ),
        ("use qk_const", "", alternating_quantifiers(400)),
        ("use k", &chain, "p0 -> p5000".to_owned()),
    ];
    for (calculus, premises, goal) in cases {
        let (logic, mut terms) = (logic(calculus), Terms::new());
        let reader = GoalReader::new(&logic).assuming_lines_globally("premises", premises);
        let entailment = reader.read(&mut terms, &goal).unwrap().into_entailment();
        let ticks = most_ticks_between_looks(&logic, terms, &entailment);
        assert!(ticks <= 8, "{ticks} ticks in {calculus}: {:.40}", goal);
    }
}

#[test]
fn the_budget_of_a_store_ends_the_reading_of_a_problem() {
    let facts: String = (0..2000)
        .map(|i| format!("fof(a{i},axiom,p{i}(f{i}(c))).\n"))
        .collect();
    let text = facts + "fof(e,axiom,c = d).\nfof(c,conjecture,p7(f7(d))).";
    let read = |units| {
        let mut terms = Terms::new();
        terms.set_budget(Some(Budget::of(units)));
        let problems =
            ProblemReader::new().read(&logic("use qk_const"), &mut terms, "p", text.as_bytes());
        (
            problems.map(drop).map_err(|error| error.kind()),
            terms.len() as u64,
        )
    };
    // The first budget ends among the facts, and the second among the axioms of equality.
    for units in [1000, 30_000] {
        let (outcome, made) = read(units);
        assert_eq!(outcome, Err(ErrorKind::OutOfBudget));
        assert!(made <= units);
    }
    assert_eq!(read(u64::MAX).0, Ok(()));
}
