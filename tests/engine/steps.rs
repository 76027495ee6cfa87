//! What the checker accepts and rejects, rule by rule.

use gseq::{Budget, Checker, Derivation, ErrorKind, Inference, Step, Vertex};

use crate::common::{case, free, read, verdict};

const RULES: &str = "
edges a, b
horn tra: a -> a a
horn back: ~b -> a
production sub: a -> b
initial id where atom P
  ---
  |- w: (P => P)
initial twice
  ---
  w a u |- w: (A), u: (A)
local conjL
  |- w: (A, B =>)
  ---
  |- w: (conj(A, B) =>)
local cut
  |- w: (A)
  |- w: (A =>)
  ---
  |- w: ()
expansion join
  w a v, v b u |- v: (A)
  ---
  |- w: ([]A), u: ()
reachability move
  |- v: (A)
  ---
  w a{sub} u, v b u |- w: (<>A)
";

/// A goal, its steps, and the cause of the rejection or `""`.
const TABLE: &[(&str, &str, &str)] = &[
    ("|- w: (p, q => q, p)", "id w", ""),
    ("|- w: (f(x) => f(x))", "id w with P = f(x)", ""),
    (
        "|- w: (p => q)",
        "id w",
        "nothing fits `P` on the left of w and `P` on the right of w",
    ),
    (
        "|- w: (=> p, p)",
        "id w with P = p",
        "w lacks `p` on the left",
    ),
    ("|- w: (~p => ~p)", "id w", "P = ~p is not an atom"),
    ("|- w: (true => true)", "id w with P = true", "not an atom"),
    ("|- w: (false => false)", "id w", "not an atom"),
    ("|- w: (conj(p, q) => conj(p, q))", "id w", "not an atom"),
    ("|- w: (p => p)", "id u", "no vertex `u`"),
    (
        "|- w: (p => p)",
        "id w w",
        "lists 2 vertices, and the rule has 1",
    ),
    (
        "|- w: (p => p)",
        "idd w",
        "no such rule in this calculus; did you mean `id`?",
    ),
    ("|- w: (p => p)", "id[c] w", "no such rule"),
    (
        "|- w: (p => p)",
        "id w; id w",
        "a step after the last branch closed",
    ),
    ("|- w: (p => p)", "open", "assumption"),
    ("|- w: (p => p)", "", "1 branch unfinished"),
    ("w a w |- w: (p, p)", "twice w w", ""),
    (
        "w a w |- w: (p)",
        "twice w w with A = p",
        "too few copies of `p`",
    ),
    (
        "u a w |- w: (p), u: (p)",
        "twice w u",
        "there is no edge `w a u`",
    ),
    (
        "w b u |- w: (p), u: (p)",
        "twice w u",
        "there is no edge `w a u`",
    ),
    ("w a u, u a v |- w: (p), v: (p)", "tra w u v; twice w v", ""),
    (
        "w a u, v a u |- w: (p), v: (p)",
        "tra w u v; twice w v",
        "the edge `u a v` is missing",
    ),
    (
        "w b u |- w: (p), u: (p)",
        "sub w u; twice w u",
        "a production here, not a Horn rule",
    ),
    (
        "w a u |- w: (p), u: (p)",
        "pw w a u; twice w u",
        "there is no edge",
    ),
    (
        "w a u |- w: (p => p)",
        "pw u a w; id w",
        "the edge `u a w` is missing",
    ),
    (
        "w a u |- w: (p => r), u: (r)",
        "cut w with A = p; pw w a u; id w; twice w u",
        "",
    ),
    ("|- w: (conj(p, q) => q)", "conjL w; id w", ""),
    (
        "|- w: (conj(p, q) => q)",
        "conjL w; conjL w; id w",
        "nothing fits",
    ),
    (
        "|- w: (conj(p, q), conj(q, p) => q)",
        "conjL w; id w",
        "more than one instance fits",
    ),
    ("|- w: (p => p)", "cut w with A = q; id w; id w", ""),
    (
        "|- w: (p => p)",
        "cut w; id w; id w",
        "does not determine A",
    ),
    (
        "|- w: (p => p)",
        "cut w with A = q; id w",
        "1 branch unfinished",
    ),
    (
        "|- w: (q =>)",
        "cut w with A = q; id w; id w",
        "nothing fits",
    ),
    ("|- w: ([]p, p)", "join w w v; twice w v", ""),
    (
        "|- w: ([]p, p), u: ()",
        "join w w u; twice w u",
        "`u` is not fresh",
    ),
    (
        "|- w: ([]p, p)",
        "cut w with A = q; join w w v; twice w v; twice w v",
        "no vertex `v`",
    ),
    (
        "w b u, u a v |- w: (<>p), v: (p =>)",
        "back u v; move w u v; id v",
        "",
    ),
    (
        "w b u, u a v |- w: (<>p), v: (p =>)",
        "move w u v; id v",
        "there is no edge `v b u`",
    ),
    (
        "u b w, v b u |- w: (<>p), v: (p =>)",
        "move w u v; id v",
        "there is no path `w a{sub} u`",
    ),
];

#[test]
fn each_rule_accepts_and_rejects() {
    for &(goal, steps, cause) in TABLE {
        let outcome = verdict(&format!(
            "{RULES}proof p: {goal}\n{}",
            steps.replace(';', "\n")
        ));
        let message = outcome
            .err()
            .map(|error| error.message().to_owned())
            .unwrap_or_default();
        assert!(
            message.contains(cause) && message.is_empty() == cause.is_empty(),
            "{goal}: {steps}: {message}"
        );
    }
}

#[test]
fn an_error_has_the_line_the_rule_the_condition_and_the_gsequent() {
    let error =
        verdict("use g3s4\nproof p: |- w: ([][]~p | <>p)\nor w\nbox w u\n\nbox u v\ndia w v\nid v")
            .unwrap_err();
    let expected = "input:7:1: `dia`: the structural constraint fails: there is no edge `w a v`\nin the g-sequent: w a u, u a v |- w: (<>p), v: (~p)";
    assert_eq!(
        (error.to_string().as_str(), error.step()),
        (expected, Some(3))
    );
}

#[test]
fn in_a_set_a_formula_that_goes_may_be_one_that_stays() {
    let rules = "contexts set\ninitial id\n---\n|- w: (p)\nlocal drop\n|- w: (A)\n---\n|- w: (A, B)\nproof p: |- w: (p, q)\n";
    assert!(verdict(&format!("{rules}drop w with A = p, B = p\nid w")).is_ok());
    assert!(verdict(&format!("{rules}drop w with A = q, B = p\nid w")).is_err());
}

#[test]
fn malformed_steps_are_invalid_and_never_a_panic() {
    let (logic, mut terms, proofs) = case("g3s4").into_parts();
    let (calculus, proof) = (logic.calculus(), proofs[0].derivation());
    let other = read(
        &(0..9)
            .map(|i| format!("horn h{i}: t{i} -> eps\nlocal r{i}\n|-\n---\n|- w: ()\n"))
            .collect::<String>(),
    );
    let (or, boxed) = (proof.step(0).unwrap(), proof.step(1).unwrap());
    let [w, u, v] = [0, 1, 2].map(Vertex::new);
    let reflexivity = calculus.grammar().pair("ref").unwrap();
    let wrong = [
        Step::new(
            other.logic().calculus().rules()[8].id(),
            std::slice::from_ref(&w),
            &[],
        ),
        Step::new(
            other.logic().grammar().pairs().last().unwrap(),
            std::slice::from_ref(&w),
            &[],
        ),
        Step::new(reflexivity, std::slice::from_ref(&u), &[]),
        Step::new(reflexivity, &[], &[]),
        Step::new(reflexivity, std::slice::from_ref(&w), &[0]),
        Step::new(Inference::Open, std::slice::from_ref(&w), &[]),
        Step::new(boxed.inference, boxed.vertices, &[]),
        Step::new(boxed.inference, boxed.vertices, &[u32::MAX]),
    ];
    let fresh_vertices = [[w, w], [w, v], [u, u]];
    for step in wrong.into_iter().chain(
        fresh_vertices
            .iter()
            .map(|vertices| Step::new(boxed.inference, vertices, boxed.bindings)),
    ) {
        let mut derivation = Derivation::new(proof.goal().clone());
        [or, step, Step::new(Inference::Open, &[], &[])]
            .into_iter()
            .try_for_each(|step| derivation.push(step))
            .unwrap();
        let error = derivation
            .check_with_assumptions(calculus, &mut terms, &mut free())
            .unwrap_err();
        assert_eq!(
            (error.kind(), error.step()),
            (ErrorKind::InvalidProof, Some(1)),
            "{step:?}"
        );
    }
}

#[test]
fn a_binding_must_be_a_whole_formula() {
    let (logic, mut terms, proofs) = read(&format!(
        "{RULES}proof p: |- w: (f(q), forall x. g(x))\ncut w with A = q\nopen\nopen"
    ))
    .into_parts();
    let proof = proofs[0].derivation();
    assert_eq!(
        proof
            .check(logic.calculus(), &mut terms, &mut free())
            .unwrap_err()
            .step(),
        Some(1)
    );
    let (cut, count) = (proof.step(0).unwrap(), terms.len() as u32);
    let mut accepted = Vec::new();
    for binding in 0..=count {
        let mut derivation = Derivation::new(proof.goal().clone());
        let bindings = [binding];
        [Step::new(cut.inference, cut.vertices, &bindings)]
            .into_iter()
            .chain(proof.steps().skip(1))
            .try_for_each(|step| derivation.push(step))
            .unwrap();
        if derivation
            .check_with_assumptions(logic.calculus(), &mut terms, &mut free())
            .is_ok()
        {
            let formula = terms.bound(binding).unwrap();
            accepted.push(terms.spell(logic.grammar(), formula, 100));
        }
    }
    assert!(
        accepted.contains(&"forall x. g(x)".to_owned())
            && accepted.iter().all(|text| !text.contains('?')),
        "{accepted:?}"
    );
}

#[test]
fn a_checker_that_runs_out_of_budget_can_go_on() {
    let (logic, mut terms, proofs) = case("context-free").into_parts();
    let mut checker = Checker::new(logic.calculus(), proofs[0].derivation());
    let mut stops = 0;
    for _ in 0..1000 {
        if let Err(error) = checker.advance(&mut terms, &mut Budget::of(stops)) {
            assert_eq!(error.kind(), ErrorKind::OutOfBudget);
            stops += 1;
        }
    }
    assert!(stops > 1 && checker.position() == 7);
}

#[test]
fn a_path_that_a_closed_branch_found_is_forgotten() {
    // Long enough for the finder to index the graph and leave landmarks, in each kind of language.
    for productions in [
        "a -> a a",
        "a -> a a\nproduction q: a -> ~a",
        "a -> b a\nproduction q: b -> a",
        "a -> a a\nproduction q: a -> c a c",
    ] {
        let named = if productions.contains('\n') {
            "p, q"
        } else {
            "p"
        };
        let rules = format!(
            "edges a, b, c\nproduction p: {productions}\ninitial id\n---\nw a{{{named}}} u |-\n"
        );
        let rules = rules
            + "local two\n|-\n|-\n---\n|- w: ()\nexpansion a\nw a u |-\n---\n|- w: ()\nexpansion c\nw c u |-\n---\n|- w: ()\n";
        let branch = |broken: usize| {
            (0..100)
                .map(|at| format!("{} {at} {}\n", if at == broken { "c" } else { "a" }, at + 1))
                .collect::<String>()
        };
        let asks = "two 0\nid 0 100\n".repeat(5) + "id 0 99\n";
        let proof = |broken| {
            verdict(&format!(
                "{rules}proof p: |- 0: ()\ntwo 0\n{}{asks}{}{asks}",
                branch(100),
                branch(broken)
            ))
        };
        assert!(
            proof(100).is_ok() && proof(20).is_err() && proof(95).is_err(),
            "{productions}"
        );
    }
}

#[test]
fn a_rewrite_of_a_malformed_derivation_keeps_it_readable() {
    let (logic, _, proofs) = read("use g3s4\nproof p: |- w: (p | q)\nor w\nopen").into_parts();
    let (mut derivation, root) = (
        Derivation::new(proofs[0].derivation().goal().clone()),
        [Vertex::new(0)],
    );
    let odd = Step::new(logic.grammar().pair("ref").unwrap(), &root, &[7, 8, 9]);
    std::iter::once(odd)
        .chain(proofs[0].derivation().steps())
        .try_for_each(|step| derivation.push(step))
        .unwrap();
    derivation.permute_up(logic.calculus(), 0).unwrap();
    assert_eq!(derivation.step(1), Some(odd));
}

#[test]
fn derivations_are_equal_when_their_goals_and_steps_are() {
    let derivation = |text: &str| {
        read(&format!("use g3s4\nproof p: {text}")).proofs()[0]
            .derivation()
            .clone()
    };
    let reflexive = derivation("|- w: ()\nref w\nopen");
    assert_eq!(reflexive, derivation("|- u: ()\nref u\nopen"));
    assert_ne!(reflexive, derivation("w a w |-\nref w\nopen"));
    assert_ne!(reflexive, derivation("|- w: ()\nopen"));
    assert!(!reflexive.is_empty() && derivation("|-").is_empty());
}
