//! An answer is about what was asked: how goals are read, doubted and answered.

use gseq::problems::ProblemReader;
use gseq::search::{Answer, Prover};
use gseq::{Budget, Document, Entailment, GoalReader, GraphFile, Limits, Logic, Reading, Terms};

const NEC: &str = "use qk; expansion nec; w a u |- u: (A); ---; |- w: (nec(A))";
const POS: &str =
    "semantics dual nec pos; reachability pos; |- w: (pos(A)), u: (A); ---; w a u |- w: (pos(A))";

fn logic(source: &str) -> Logic {
    let source = if source.contains(' ') {
        source.replace("; ", "\n")
    } else {
        format!("use {source}")
    };
    Document::parse(&source).unwrap().logic().clone()
}

fn read(calculus: &str, typed: &str) -> gseq::Result<Reading> {
    GoalReader::new(&logic(calculus)).read(&mut Terms::new(), typed)
}

fn answer(logic: &Logic, terms: &mut Terms, goal: &Entailment) -> Answer {
    let budget = &mut Budget::of(50_000_000);
    Prover::new(logic)
        .prove_entailment(terms, goal, budget)
        .unwrap()
}

fn prove(calculus: &str, typed: &str) -> Answer {
    let (logic, terms) = (logic(calculus), &mut Terms::new());
    let reading = GoalReader::new(&logic).read(terms, typed).unwrap();
    answer(&logic, terms, reading.entailment())
}

#[track_caller]
fn decides(calculus: &str, valid: &[&str], invalid: &[&str]) {
    for typed in valid {
        assert!(
            matches!(prove(calculus, typed), Answer::Proved(_)),
            "{typed}"
        );
    }
    for typed in invalid {
        assert!(
            matches!(prove(calculus, typed), Answer::Refuted(_)),
            "{typed}"
        );
    }
}

#[test]
fn a_reading_is_shown_unless_it_is_what_was_typed() {
    for (typed, reading, is_shown) in [
        (
            "¬p ∨ ((q)) ⊃ box [p & _|_]",
            "~p | q -> [a](p & false)",
            false,
        ),
        (
            "forall x. p(x) -> forall y. p(y)",
            "forall x. p(x) -> (forall y. p(y))",
            false,
        ),
        ("p, q |= a = b", "p, q |- a = b", false),
        (
            "w a u |- w: (p => q -> r)",
            "w a u |- w: (p => q -> r), u: ()",
            false,
        ),
        ("p |- q, r", "p |- q | r", true),
        ("a != b", "~(a = b)", true),
        (
            "∃xP(x) → ∀xQ(x)",
            "(exists x. P(x)) -> (forall x. Q(x))",
            true,
        ),
        (
            "∀xLoves(x,Ann) → Rain",
            "(forall x. Loves(x, Ann)) -> Rain",
            true,
        ),
        ("∀x Fx, Fa |- Ga", "forall x. F(x), F(a) |- G(a)", true),
        ("∀x p, q |- p", "forall x. p, q |- p", true),
        (
            "∀xs P(xs) ∧ ∃yQ(y)",
            "(forall xs. P(xs)) & (exists y. Q(y))",
            true,
        ),
        (
            "forall u v, R v (f u)",
            "forall u. forall v. R(v, f(u))",
            true,
        ),
        (
            "(forall xP. q(xP)) -> Fa",
            "(forall xP. q(xP)) -> Fa",
            false,
        ),
    ] {
        let found = read("qk_const", typed).unwrap();
        assert_eq!(found.goal(), Some(reading));
        assert_eq!(found.rewordings().count(), usize::from(is_shown), "{typed}");
    }
}

#[test]
fn readings_that_no_author_would_mean_are_doubted() {
    for (calculus, typed, doubt) in [
        ("qk", "(forall x. p(y)) -> p(a)", "binds nothing"),
        ("qk", "∀x∀y Rxx", "no `y` is free"),
        ("qk", "forall p. p -> p", "stands here as a formula"),
        ("qk", "∀x P(x) → Q(x)", "this `x` is free"),
        (
            "qk",
            "forall x. p(x) -> exists x. p(x)",
            "inside the scope of an earlier one",
        ),
        ("qk", "forall x. p(x) -> Fx", "`x` does not occur"),
        ("qk", "r(a) -> r(a, a)", "two unrelated symbols"),
        ("qk", "K(p) -> p", "as a formula and also as a term"),
        ("qk", "∀x Fx → Sunny", "with 4 arguments"),
        ("s5", "K(p) -> p", "no rule for `K`"),
        ("s5", "P(p) -> p", "no rule for `P`"),
        ("kt", "Lp -> p", "nothing to do with `p`"),
        ("kt", "Lp -> LMp", "nothing to do with `p`"),
        ("kt", "K_ap -> p", "nothing to do with `p`"),
        ("kt", "boxq -> q", "nothing to do with `q`"),
        ("k", "p -> pvq", "needs blanks"),
        ("k", "P -> p", "case matters"),
        ("k", "p -> 1", "the constant is `true`"),
        ("k", "p -> p #_1 q", "starts a comment"),
        ("k", "p -> p # q", "starts a comment"),
    ] {
        let reading = read(calculus, typed).unwrap();
        let notes = reading.entailment().notes();
        assert!(
            notes.iter().any(|note| note.message().contains(doubt)),
            "{typed}: {notes:?}"
        );
    }
    for (calculus, typed) in [
        ("k", "Fa -> Ga | Man | Mother & an | p1 | P2"),
        ("k", "# A title\np -> p # The law of identity.\n"),
        ("qk", "∃x(P(x) → ∀xP(x))"),
        ("qk", "(forall x. p(x)) -> p(x) & in_domain(x)"),
    ] {
        assert_eq!(
            read(calculus, typed).unwrap().entailment().notes(),
            [],
            "{typed}"
        );
    }
}

#[test]
fn equality_has_its_axioms_or_is_refused() {
    for calculus in ["qk_const", "qk", "g3iq", "g3iq_labelled"] {
        let valid = ["a = b, p(a) |- p(b)", "a = b |- b = a", "forall x. x = x"];
        decides(calculus, &valid, &["p(a) |- p(b) | a = b"]);
    }
    decides(
        "qk_const",
        &["a = b -> f(a, a, a, a, a) = f(a, a, a, a, b)"],
        &[],
    );
    decides(
        "qk",
        &["∃x x = a, ∀x p(x) |- p(a)"],
        &["a = a, ∀x p(x) |- p(a)"],
    );
    for (calculus, typed, cause) in [
        ("qk_const", "a = b -> [](a = b)", "beside a modality"),
        ("qk_const", "(p & q) = p", "between two terms"),
        ("qk_const", "a = b = c", "between two terms"),
        ("qk", "a = b -> f(a) = f(b)", "beside a function"),
        ("k", "p = q", "needs a calculus with quantifiers"),
    ] {
        assert!(
            read(calculus, typed).unwrap_err().message().contains(cause),
            "{typed}"
        );
    }
    assert!(
        logic("g3iq")
            .parse_formula(&mut Terms::new(), "a = b")
            .is_err()
    );
}

#[test]
fn a_goal_and_its_premises_are_read_together() {
    let (logic, terms) = (logic("g3iq"), &mut Terms::new());
    let built = logic.parse_formula(terms, "G(a)").unwrap();
    let reader = GoalReader::new(&logic)
        .assuming("a = b")
        .assuming_formulas(&[built], &[]);
    let reading = reader
        .assuming_lines_globally("laws", "# Laws\n\n∀x(Gx → Fx)\n")
        .read(terms, "Fb");
    assert!(matches!(
        answer(&logic, terms, reading.unwrap().entailment()),
        Answer::Proved(_)
    ));
    let faulty = GoalReader::new(&logic).assuming_lines_globally("laws", "p\n\nq &\n");
    assert!(
        faulty
            .read(terms, "p")
            .unwrap_err()
            .to_string()
            .starts_with("laws:3:4")
    );
}

#[test]
fn a_whole_gsequent_is_a_goal() {
    let chain = "w a u, u a v |- w: (<>~p), v: (p)";
    decides(
        "k4",
        &[chain, "w a w |- w: ([]p => p)"],
        &["w a u |- u: ([]p =>), w: (p)", "w a u |-"],
    );
    decides(
        "gl",
        &["w a u |- w: ([]([]p -> p) =>), u: (p)"],
        &["u a v, w a u |- w: (p), v: (q)"],
    );
    decides(
        "g3i",
        &["w a u |- w: (p =>), u: (=> q -> p)"],
        &["w a u |- u: (p =>), w: (p)"],
    );
    decides(
        "ik",
        &["w a u |- w: ([]p =>), u: (p)"],
        &["w a u |- u: (p | ~p)"],
    );
    decides(
        "qk_inc",
        &["w a u |- w: (in_domain(c) =>), u: (∀x Px => Pc)"],
        &["|- w: (p(c)), u: (∃x ~p(x))"],
    );
    let Answer::Refuted(model) = prove("k", "w a u |- w: (p =>), u: (p)") else {
        panic!("`p` need not travel");
    };
    let [("w", w), ("u", u)] = Vec::from_iter(model.vertices())[..] else {
        panic!("{model}");
    };
    assert_eq!([w, u].map(|world| model.atoms(world).count()), [1, 0]);
    assert!(
        model
            .to_string()
            .contains(&format!("vertex u = world {u}\n"))
    );

    // The proof has the goal's names, and a host's own g-sequent gets the same answer.
    let (k4, mut terms) = (logic("k4"), Terms::new());
    let reading = GoalReader::new(&k4).read(&mut terms, chain).unwrap();
    let Answer::Proved(proof) = answer(&k4, &mut terms, reading.entailment()) else {
        panic!("transitivity proves it");
    };
    let own = Entailment::of_gsequent(&mut terms, proof.goal()).unwrap();
    assert!(matches!(answer(&k4, &mut terms, &own), Answer::Proved(_)));
    assert!(k4.parse_entailment(&mut terms, chain).is_err());
    let mut document = Document::new(k4, terms);
    document.add_proof("it", proof).unwrap();
    assert!(document.to_text().unwrap().contains("tra w u v"));
}

#[test]
fn a_connective_needs_its_dual_and_says_so() {
    let with_dual = format!("{NEC}; {POS}");
    decides(
        NEC,
        &[
            "q | ~q | nec(forall x. p(x))",
            "nec(forall x. p(x) -> p(x))",
        ],
        &[],
    );
    decides(
        &with_dual,
        &["nec(p & q) -> nec(p)", "nec(p) -> ~pos(~p)"],
        &["nec(p) -> p"],
    );
    let warnings = |calculus| {
        let (logic, terms) = (logic(calculus), &mut Terms::new());
        let goal = logic.parse_entailment(terms, "nec(p) -> nec(p)").unwrap();
        Prover::new(&logic).goal_warnings(terms, &goal).unwrap()
    };
    assert!(warnings(NEC)[0].contains("semantics dual nec"));
    assert_eq!(warnings(&with_dual), [""; 0]);
    assert!(
        matches!(prove(NEC, "nec(p) -> nec(p)"), Answer::Refuted(model) if !model.is_of_declared_semantics())
    );
}

#[test]
fn a_countermodel_lists_the_formulas_that_it_takes_as_atoms() {
    let strong = "use g3i; local twice; |- w: (A =>); ---; |- w: (sn(sn(A)) =>)";
    let Answer::Refuted(model) = prove(strong, "sn(sn(p)), sn(q) |- sn(p)") else {
        panic!("nothing gives `sn(p)`");
    };
    assert_eq!(Vec::from_iter(model.atoms(0)), ["p", "sn(q)"]);
}

#[test]
fn an_eigenvariable_is_no_constant_of_a_rule_and_no_other_eigenvariable() {
    let check = |rule: &str, proof: &str| {
        let source = format!("use qk_const; {rule}; proof it: {proof}").replace("; ", "\n");
        let verdict = Document::parse(&source)
            .unwrap()
            .check(0, &mut Budget::unlimited());
        verdict
            .err()
            .map_or(String::new(), |error| error.to_string())
    };
    let fact = "initial fact; ---; |- w: (p(c))";
    assert!(check(fact, "|- w: (forall x. p(x)); all w with Y = c; fact w").contains("not fresh"));
    let bound = "initial fact; ---; |- w: (forall c. q(c))";
    assert_eq!(
        check(
            bound,
            "|- w: (forall x. p(x) | ~p(x)); all w with Y = c; or w; id w"
        ),
        ""
    );
    let both =
        "local both where fresh Y, fresh Z; |- w: (r(Y, Z), ~r(Z, Y)); ---; |- w: (symmetric)";
    assert!(check(both, "|- w: (symmetric); both w with Y = y, Z = y; id w").contains("not fresh"));
}

#[test]
fn tptp_keeps_sorts_and_modalities_apart() {
    let problem = |text: &str| {
        let (mut reader, mut terms) = (ProblemReader::new(), Terms::new());
        let logic = reader.specified_logic("p", text.as_bytes(), &Limits::default())?;
        let problem = reader
            .read(&logic, &mut terms, "p", text.as_bytes())?
            .remove(0);
        let is_proved = matches!(
            answer(&logic, &mut terms, problem.entailment()),
            Answer::Proved(_)
        );
        Ok::<_, gseq::Error>((is_proved, problem.notes().len()))
    };
    let modal = |logic: &str, more: &str, goal: &str| {
        problem(&format!(
            "tff(s,logic,(${logic}) == ([{more}($modalities) == ($modal_system_S5)])). tff(c,conjecture,{goal})."
        ))
    };
    assert_eq!(
        modal("modal", "", "{$believes(#a)} @ (p) => {$knows(#a)} @ (p)").unwrap(),
        (false, 0)
    );
    assert_eq!(
        modal("epistemic_modal", "", "[#a] p => {$knows(#a)} @ (p)").unwrap(),
        (true, 0)
    );
    let instance = "(![X]: p(X)) => p(a)";
    assert_eq!(
        modal("modal", "$domains == $varying, ", instance).unwrap(),
        (false, 1)
    );
    assert_eq!(
        modal(
            "modal",
            "$domains == $varying, $terms == $global, ",
            instance
        )
        .unwrap(),
        (false, 0)
    );
    assert_eq!(
        modal("modal", "$domains == $constant, ", instance).unwrap(),
        (true, 0)
    );
    assert!(
        modal("modal", "", "{$$box} @ (p) => p")
            .unwrap_err()
            .is_unsupported()
    );
    for legal in [
        "tff(t,type,s:$tType). tff(a,axiom,![X:s,Y:s]: X=Y). tff(c,conjecture,c=d).",
        "thf(a,conjecture,![P:$o]: (P => P)).",
        "tff(c,conjecture,p(-1)).",
        "tff(c,conjecture,p(q & r)).",
        "tff(c,conjecture,[p] --> [p]).",
        "fof(c,question,p).",
    ] {
        assert!(problem(legal).unwrap_err().is_unsupported(), "{legal}");
    }
    for illegal in [
        "fof(c,conjecture,p &).",
        "fof(c,axoim,p).",
        "fof(c,conjecture,p(q & r)).",
    ] {
        assert!(!problem(illegal).unwrap_err().is_unsupported(), "{illegal}");
    }
}

#[test]
fn a_table_loses_no_row_in_silence() {
    let k = logic("k");
    for (text, vertices, notes) in [
        ("x,a,y\nSmith, J\ta\tLee, K\n", 4, 1),
        ("x a y\n(0,0) a (0,1)\n", 4, 1),
        ("x,a,y\ny,a,z\nNew York,part of,USA\n", 5, 0),
        ("x\ta\tNew\u{a0}York\nNew York\ta\tz\n", 3, 0),
        ("x a y .\ny a z .\n", 3, 0),
        ("x\ta\ty\t.\ny\ta\tx .\n", 2, 0),
        ("x,a,y .\ny,a,x .\n", 2, 0),
        ("x a .\n. a x\n", 2, 0),
    ] {
        let file =
            GraphFile::read("g", text.as_bytes(), k.grammar(), None, &Limits::default()).unwrap();
        let found = (
            file.graph().edge_count(),
            file.graph().vertex_count(),
            file.notes().len(),
        );
        assert_eq!(found, (2, vertices, notes), "{text}");
    }
}
