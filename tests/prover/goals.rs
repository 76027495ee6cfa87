//! Goals as logicians type them.

use gseq::search::{Answer, Prover};
use gseq::{Budget, Document, Logic, Terms};

fn logic(source: &str) -> Logic {
    let source = source.replace("; ", "\n");
    Document::parse(&source).unwrap().logic().clone()
}

/// The conclusion as a file has it, and the notes.
fn read(calculus: &str, typed: &str) -> (String, String) {
    let (logic, mut terms) = (logic(calculus), Terms::new());
    let goal = logic
        .parse_entailment(&mut terms, typed)
        .unwrap_or_else(|error| panic!("{typed}: {error}"));
    let notes: Vec<String> = goal.notes().iter().map(ToString::to_string).collect();
    (
        terms.spell(logic.grammar(), goal.conclusion(), 200),
        notes.join("\n"),
    )
}

#[track_caller]
fn reads(calculus: &str, cases: &[(&str, &str)]) {
    for (typed, meant) in cases {
        assert_eq!(
            read(calculus, typed),
            ((*meant).to_owned(), String::new()),
            "{typed}"
        );
    }
}

#[test]
fn words_signs_and_macros_are_connectives() {
    reads(
        "use s4",
        &[
            ("box(p) -> dia p", "[]p -> <>p"),
            ("not(p) or NOT not q and box box r", "~p | ~~q & [][]r"),
            ("p implies q iff Box((p)) v v", "p -> q <-> []p | v"),
            (
                "(p /\\ q) => (!p \\/ -q) <=> p && q || r",
                "p & q -> ~p | ~q <-> p & q | r",
            ),
            (
                r"$\Box p \land \lnot q \to \Diamond\top \vee \bot$",
                "[]p & ~q -> <>true | false",
            ),
            (
                r"\neg\left(\varphi_1 \wedge p_{12}\right)\,\rightarrow \square{p \lor q}",
                "~(φ_1 & p_12) -> [](p | q)",
            ),
            (r"p \vdash \langle a \rangle q", "<>q"),
        ],
    );
}

#[test]
fn a_subscript_names_an_edge_type_or_gives_its_number() {
    reads(
        "use grammar; edges a, ann, \"part-of\"",
        &[
            ("□ₐp → ◇₂q", "[a]p -> <ann>q"),
            ("□_ann p & box_ann(p) & dia_1 ~p", "[ann]p & [ann]p & <a>~p"),
            (r"\Box_{ann}\Diamond_ap", "[ann]<a>p"),
            ("□₃<~\"part-of\">p", "[\"part-of\"]<~\"part-of\">p"),
            ("□_p -> _p", "[a]_p -> _p"),
        ],
    );
}

#[test]
fn a_quantifier_without_a_full_stop_binds_tightly() {
    reads(
        "use qk",
        &[
            (
                r"\forall x\, p(x) \to \exists v v(v)",
                "(forall x. p(x)) -> (exists v. v(v))",
            ),
            ("∀x (p(x) ∧ q) ∨ r", "(forall x. p(x) & q) | r"),
            ("forall x. p(x) and q", "forall x. p(x) & q"),
        ],
    );
}

#[test]
fn a_name_stays_one_where_that_is_a_fair_reading() {
    reads(
        "use s4",
        &[
            ("box -> not & dia", "box -> not & dia"),
            ("box and or", "box & or"),
            ("boxer | v", "boxer | v"),
        ],
    );
    reads(
        "use k; local own; |- w: (A); ---; |- w: (box(A))",
        &[("box(not p)", "box(~p)")],
    );
    reads(
        "use qk",
        &[
            ("on(box, top)", "on(box, top)"),
            ("box(p(c) -> q)", "[a](p(c) -> q)"),
        ],
    );
}

#[test]
fn a_name_that_may_be_meant_otherwise_gets_a_note() {
    for (calculus, typed, note) in [
        (
            "use g3i",
            "p -> bot",
            "formula:1:6: `bot` is read as an atom; the constant is `false`",
        ),
        ("use k", "True", "the constant is `true`"),
        (
            "use qk",
            "box(c)",
            "`box(...)` is read as an atom; the connective is `[]`",
        ),
        ("use g3i", "box(p)", "the connective is `[]`"),
        ("use k", "and(p, q)", "the connective is `&`"),
        ("use k", "nec(p -> q)", "no rule for `nec`"),
    ] {
        let (formula, notes) = read(calculus, typed);
        assert!(
            formula == typed && notes.contains(note),
            "{formula}: {notes}"
        );
    }
}

#[test]
fn a_constant_without_a_rule_is_an_atom_in_normal_form_too() {
    let (logic, mut terms) = (logic("use g3s4"), Terms::new());
    let mut answer = |text| {
        let goal = logic.parse_entailment(&mut terms, text).unwrap();
        assert!(goal.notes()[0].message().contains("no rule for `false`"));
        Prover::new(&logic)
            .prove_entailment(&mut terms, &goal, &mut Budget::unlimited())
            .unwrap()
    };
    assert!(matches!(answer("[]false -> ⊥"), Answer::Proved(_)));
    assert!(matches!(answer("false -> p"), Answer::Refuted(_)));
}

#[test]
fn an_error_points_at_what_was_typed() {
    for (typed, place) in [
        (
            "not p implies\n  \\Box q \\land )",
            "formula:2:16: expected a formula",
        ),
        (
            "p \\maltese q",
            "formula:1:3: `\\maltese` is not one of the LaTeX macros",
        ),
        ("p, q", "expected `|-` after the premises"),
        ("□ₓp", "`x` is not an edge type"),
        ("⊤p", "formula:1:2: expected the end"),
    ] {
        let error = logic("use k")
            .parse_entailment(&mut Terms::new(), typed)
            .unwrap_err();
        assert!(error.to_string().contains(place), "{error}");
    }
}
