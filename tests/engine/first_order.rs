//! Binders, substitution and `where fresh`.

use gseq::{Terms, Workspace};

use crate::common::{measures, read, verdict};

const RULES: &str = "
edges a
contexts set
initial id
  ---
  |- w: (A => A)
local allL
  |- w: (forall X. A, A[Y/X] =>)
  ---
  |- w: (forall X. A =>)
local allR where fresh Y
  |- w: (=> A[Y/X])
  ---
  |- w: (=> forall X. A)
local merge
  |- w: (forall X. A & B =>)
  ---
  |- w: (forall X. A, forall X. B =>)
initial witness
  ---
  |- w: (A[Y/X] => exists X. A)
";

fn outcome(goal: &str, steps: &str) -> String {
    let text = format!("{RULES}proof p: {goal}\n{}", steps.replace(';', "\n"));
    let Err(error) = verdict(&text) else {
        let mut document = read(&text);
        assert_eq!(
            measures(&mut read(&document.to_text().unwrap())),
            measures(&mut document)
        );
        return "valid".to_owned();
    };
    error.message().to_owned()
}

#[test]
fn formulas_are_equal_up_to_renaming() {
    assert_eq!(
        outcome(
            "|- w: (forall x. exists y. r(x, y) => forall y. exists x. r(y, x))",
            "id w"
        ),
        "valid"
    );
    assert_ne!(
        outcome(
            "|- w: (forall x. exists y. r(x, y) => forall y. exists x. r(x, y))",
            "id w"
        ),
        "valid"
    );
    assert_ne!(
        outcome("|- w: (forall x. r(x, y) => forall y. r(y, y))", "id w"),
        "valid"
    );
}

#[test]
fn bindings_may_name_the_variable_or_leave_it_out() {
    for bindings in [
        "Y = f(c)",
        "Y = f(c), X = z",
        "Y = f(c), A = p(z)",
        "X = z, A = p(z), Y = f(c)",
    ] {
        assert_eq!(
            outcome(
                "|- w: (forall x. p(x) => p(f(c)))",
                &format!("allL w with {bindings}; id w")
            ),
            "valid"
        );
    }
    assert!(
        outcome("|- w: (forall x. p(x) => p(c))", "allL w; id w").contains("does not determine Y")
    );
    assert_ne!(
        outcome(
            "|- w: (forall x. r(x, y) => r(c, c))",
            "allL w with X = y, Y = c; id w"
        ),
        "valid"
    );
    assert_ne!(
        outcome(
            "|- w: (forall x. p(x) => p(c))",
            "allL w with X = f(x), A = p(f(x)), Y = c; id w"
        ),
        "valid"
    );
    assert_eq!(
        outcome(
            "|- w: (forall x. p(x), forall y. q(x, y) => forall z. p(z) & q(x, z))",
            "merge w with A = p(u), B = q(x, u); id w"
        ),
        "valid"
    );
    assert_eq!(
        outcome("|- w: (p(c) => exists x. p(x))", "witness w with Y = c"),
        "valid"
    );
    assert_ne!(
        outcome("|- w: (p(c) => exists x. p(x))", "witness w with Y = d"),
        "valid"
    );
}

#[test]
fn substitution_does_not_capture() {
    let prove = |succedent: &str| {
        outcome(
            &format!("|- w: (forall x. exists y. r(x, y) => {succedent})"),
            "allL w with Y = y; id w",
        )
    };
    assert_eq!(prove("exists z. r(y, z)"), "valid");
    assert_ne!(prove("exists y. r(y, y)"), "valid");
}

#[test]
fn a_fresh_variable_is_free_in_no_label() {
    let prove = |other: &str, variable: &str| {
        outcome(
            &format!("|- w: (forall x. p(x) => forall x. p(x)), u: ({other})"),
            &format!("allR w with Y = {variable}; allL w with Y = {variable}; id w"),
        )
    };
    assert_eq!(
        [
            prove("exists y. q(y)", "y"),
            prove("y(c)", "y"),
            prove("", "x")
        ],
        ["valid"; 3]
    );
    assert!(prove("[]q(f(y))", "y").contains("Y = y is not fresh"));
    assert!(
        prove("", "f(y)").contains("not a variable")
            && prove("", "true").contains("not a variable")
    );
}

#[test]
fn a_binder_reaches_into_a_shared_formula_and_is_written_without_a_clash() {
    let logic = read(RULES).logic().clone();
    let mut terms = Terms::new();
    let [formula, y] = ["forall x. exists y. r(x, y) & ~(forall y. q(y)) | p", "y"]
        .map(|text| logic.parse_formula(&mut terms, text).unwrap());
    let opened = terms.instantiate(formula, y).unwrap();
    assert_eq!(
        terms.spell(logic.grammar(), opened, 100),
        "exists y1. r(y, y1) & ~(forall y. q(y)) | p"
    );
    assert!(
        verdict(&format!(
            "{RULES}let $1 = p(x)\nproof p: |- w: (forall x. $1 => forall y. p(y))\nid w"
        ))
        .is_ok()
    );
}

#[test]
fn listing_proposes_a_fresh_variable_and_the_terms_at_hand() {
    let (logic, terms, proofs) = read(&format!(
        "{RULES}proof p: |- w: (forall x. r(x, f(y)) => forall x. q(x))\nopen"
    ))
    .into_parts();
    let mut workspace = Workspace::with_goal(
        logic.calculus(),
        terms,
        proofs[0].derivation().goal().clone(),
    );
    let mut values_of_y = |rule: &str| {
        let instances: Vec<_> = workspace
            .instances(logic.calculus().rule_named(rule).unwrap().id())
            .unwrap()
            .map(Result::unwrap)
            .collect();
        let terms = workspace.store_mut();
        let last = instances
            .iter()
            .map(|instance| terms.bound(instance.bindings()[2]).unwrap())
            .collect::<Vec<_>>();
        last.into_iter()
            .map(|term| terms.spell(logic.grammar(), term, 100))
            .collect::<Vec<_>>()
    };
    assert_eq!(values_of_y("allR"), ["y1"]);
    assert_eq!(values_of_y("allL"), ["y", "f(y)"]);
}

#[test]
fn a_variable_whose_name_shows_in_a_premise_must_be_given() {
    let rules = format!(
        "{RULES}local strip where fresh X\n|- w: (A)\n---\n|- w: (forall X. A)\nproof p: |- w: (p(z) => forall y. p(y))\n"
    );
    assert!(
        verdict(&format!("{rules}strip w\nopen"))
            .unwrap_err()
            .message()
            .contains("does not determine X")
    );
    assert!(
        verdict(&format!("{rules}strip w with X = z\nid w"))
            .unwrap_err()
            .message()
            .contains("not fresh")
    );
    assert!(
        verdict(&format!("{rules}strip w with A = p(u)\nopen"))
            .unwrap_err()
            .message()
            .contains("assumption")
    );
}

#[test]
fn a_term_that_the_conclusion_substitutes_is_found() {
    assert_eq!(
        outcome("|- w: (p(f(c)), q => exists x. p(x))", "witness w"),
        "valid"
    );
    assert!(outcome("|- w: (r(c, d) => exists x. r(x, x))", "witness w").contains("nothing fits"));
}
