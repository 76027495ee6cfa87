//! The files of the field.

use gseq::problems::{Format, Problem, ProblemReader};
use gseq::search::{Answer, Prover, read_problems};
use gseq::{Budget, Document, Limits, Logic, Result, Term, Terms};

fn logic(source: &str) -> Logic {
    let source = source.replace("; ", "\n");
    Document::parse(&source).unwrap().logic().clone()
}

fn reader() -> ProblemReader<'static> {
    ProblemReader::new().with_loader(|_, path| {
        let text = match path {
            "two.ax" => "fof(first, axiom, p).\nfof(second, axiom, q, ')').",
            "outer.ax" => "include('two.ax').",
            "loop.ax" => "include('loop.ax').",
            _ => return Err(std::io::ErrorKind::NotFound.into()),
        };
        Ok((path.to_owned(), text.into()))
    })
}

fn read_in(calculus: &str, text: impl AsRef<[u8]>) -> Result<Vec<String>> {
    let (logic, mut terms) = (logic(calculus), Terms::new());
    let problems = reader().read(&logic, &mut terms, "input", text.as_ref())?;
    let mut spell = |formula: Term| terms.spell(logic.grammar(), formula, 400);
    let line = |problem: &Problem| {
        let mut line = problem
            .number()
            .map_or(String::new(), |number| format!("{number}: "));
        for &premise in problem.entailment().global_premises() {
            line += &format!("always {}; ", spell(premise));
        }
        line += &spell(problem.formula());
        problem
            .notes()
            .iter()
            .fold(line, |line, note| format!("{line} ({})", note.message()))
    };
    Ok(problems.iter().map(line).collect())
}

fn read(text: impl AsRef<[u8]>) -> Result<Vec<String>> {
    read_in("use grammar; edges a, b", text)
}

#[track_caller]
fn reads(text: &str, wanted: &str) {
    assert_eq!(read(text).unwrap(), [wanted]);
}

#[track_caller]
fn refused(text: &str, line: usize, cause: &str) {
    let error = read(text).unwrap_err();
    assert!(
        error.message().contains(cause) && error.diagnostics()[0].line() == line,
        "{error}"
    );
}

fn specified(text: &str) -> Result<Logic> {
    reader().specified_logic("input", text.as_bytes(), &Limits::default())
}

/// In the logic that the file specifies.
fn answer(text: &str) -> Answer {
    let (logic, mut terms) = (specified(text).unwrap(), Terms::new());
    let problems = reader()
        .read(&logic, &mut terms, "input", text.as_bytes())
        .unwrap();
    assert_eq!(problems[0].notes(), []);
    let budget = &mut Budget::of(300_000);
    Prover::new(&logic)
        .prove_entailment(&mut terms, problems[0].entailment(), budget)
        .unwrap()
}

fn modal(properties: &str, statements: &str) -> String {
    format!("tff(s, logic, $modal == [{properties}]).\n{statements}")
}

#[test]
fn a_goal_and_lwb_files_are_read() {
    reads("# K\n[a](p -> q)\n  -> <b>r\n", "[a](p -> q) -> <b>r");
    reads("p, q |- r", "p & q -> r");
    for lookalike in ["begin -> end", "c & p"] {
        reads(lookalike, lookalike);
    }
    for lookalike in ["set(a) -> (forall x. q)", "cnf(a) -> (forall x. q)"] {
        assert!(read(lookalike).unwrap()[0].starts_with(lookalike));
    }
    let lwb = "benchmark formulas\r\nbegin\r\n1: (box p0) v (dia(~v1))\r\n2: p -> q ->\r\n true & r <-> s\r\nend\r\n";
    let wanted = ["1: [a]p0 | <a>~v1", "2: p -> q -> true & r <-> s"];
    assert_eq!(read(lwb).unwrap(), wanted);
    let wide: Vec<u8> = format!("\u{feff}{lwb}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_eq!(read(wide).unwrap(), wanted);
    refused("\n", 1, "no formula");
    refused("p &\n# note\n& q", 3, "");
    refused(
        "begin\n1: (p v q\n2: p\nend",
        3,
        "expected a connective or `)`, found `2`",
    );
    refused("benchmark\nbegin\n1: p\n2: p & q", 4, "the file ends");
}

#[test]
fn a_given_format_overrides_the_guess() {
    let mut reader = ProblemReader::new().with_format(Format::Ksp);
    let error = reader
        .read(&logic("use k"), &mut Terms::new(), "input", b"p")
        .unwrap_err();
    assert!(error.message().contains("`sos`"), "{error}");
}

#[test]
fn ksp_files_mean_what_they_do_to_ksp() {
    let sos = |formulas: &str| format!("sos(formulas).\n{formulas}.\nend_of_list.");
    reads(
        "usable(formulas).\nend_of_list.\nsos(formulas). % two\n[] p => <2>q.\n<>$true.\nend_of_list.",
        "~(([a]p -> <b>q) & <a>true)",
    );
    reads(&sos("p -> q -> P"), "~((p -> q) -> p)");
    reads(&sos("box b p & box b & q"), "~([b]p & [a]b & q)");
    reads(
        &sos("[ann]p"),
        "~[a]p (the calculus has no edge type `ann`, so this modality takes `a`)",
    );
    reads(
        &format!("usable(formulas). q. end_of_list.{}", sos("p")),
        "always q; ~p",
    );
    reads(&format!("set(global).{}", sos("p")), "always p; false");
    reads(
        "sos(clauses). start => p. p => box q. end_of_list.",
        "always p -> [a]q; ~p",
    );
    refused(&sos("[]p & <1>~p"), 2, "apart");
    refused(&sos("[3]p"), 2, "no edge type");
    refused(&sos("~start"), 2, "`start`");
    refused(&format!("set(box, mck).{}", sos("p")), 1, "`mck`");
    refused("sos(formulas).\np.\n", 2, "the file ends");
    let reflexive = format!("set(box, REF).{}", sos("[]p & ~p & [1]q & ~q"));
    assert!(matches!(answer(&reflexive), Answer::Proved(_)));
    assert!(matches!(
        answer(&reflexive.replace("~p", "p")),
        Answer::Refuted(_)
    ));
}

#[test]
fn the_short_way_gives_no_formula_that_leaves_out_a_premise() {
    let text = b"usable(formulas).\np.\nend_of_list.";
    let error = read_problems(&logic("use k"), &mut Terms::new(), "input", text).unwrap_err();
    assert!(error.message().contains("every world"), "{error}");
}

#[test]
fn intohylo_and_dimacs_state_what_is_to_be_satisfied() {
    reads(
        "begin [r1]p1 -> p2 <-> p3; <r2>P1 end",
        "~(([a]p1 -> (p2 <-> p3)) & <b>p1)",
    );
    refused("begin\np1 & N1\nend", 2, "nominal");
    refused("begin\nA p1\nend", 2, "universal");
    refused("begin\np1 & p2", 2, "the file ends");
    reads("c two\np cnf 2 2\n1 -2 0\n2 0\n", "~((p1 | ~p2) & p2)");
    assert_eq!(read(b"c caf\xe9\np cnf 1 1\n1 0").unwrap(), ["~p1"]);
    reads(
        "p cnf 2 1\n1 2",
        "~(p1 | p2) (the last clause has no `0`, so the file may be cut short)",
    );
    refused("c\np cnf 2 2\n1 0\n", 2, "promises 2 clauses");
    refused("p cnf 2 1\n3 0\n", 2, "1 to 2");
    refused("p wcnf 2 1\n3 1 0\n", 1, "no other kind");
}

#[test]
fn tptp_problems_are_read() {
    reads(
        "% é\nfof(a, axiom, p <= 'a b'). /* and */ fof(b, axiom, ! [X] : q(X)).\nfof(c, conjecture, true <~> $true).",
        "(q'a'20b -> p) & (forall X. q(X)) -> ~(q'true <-> true)",
    );
    reads("fof(a, axiom, p ~| q).", "~~(p | q)");
    reads(
        "cnf(a, axiom, p(X) | ~q(Y, X)).",
        "~(forall X. forall Y. p(X) | ~q(Y, X))",
    );
    reads(
        "fof(c, conjecture, p(X)).",
        "forall X. p(X) (no quantifier binds the variable `X`, so the conjecture is for all `X`)",
    );
    refused(
        "fof(a, axiom, p).\nfof(b, conjecture, p &",
        2,
        "the file ends",
    );
    refused("fof(a, axiom, (! [X] : p(X)) & q(X)).", 1, "`X`");
    refused("fof(a, axiom, p & q | r).", 1, "needs brackets");
    refused("fof(a, axiom, p => q => r).", 1, "needs brackets");
    refused(
        "fof(a, axiom, p).\n/* never\nfof(b, conjecture, q).",
        2,
        "never closed",
    );
    for (statement, cause) in [
        ("thf(a, axiom, p).", "`thf`"),
        ("fof(a, question, p).", "`question`"),
        ("fof(a, axiom, p(1)).", "arithmetic"),
        ("fof(a, axiom, p(\"a\")).", "distinct objects"),
        ("tff(a, axiom, $less(a, b)).", "`$less`"),
        ("tff(a, axiom, ! [X: $int] : p(X)).", "`$int`"),
        ("tff(a, type, f: $o > $o).", "`$o`"),
        ("tff(a, axiom, {$future} @ (p)).", "`future`"),
        ("tff(a, axiom, [.] a = b).", "equality"),
        ("tff(a, axiom, ! [X: s, Y: t] : X = X).", "several sorts"),
        (
            "tff(s, logic, $modal == [$designation == $flexible]).",
            "flexible",
        ),
        (
            "tff(s, logic, $modal == [$modalities == [$modal_axiom_C4]]).",
            "`$modal_axiom_C4`",
        ),
        (
            "tff(s, logic, $temporal_instant == []).",
            "`$temporal_instant`",
        ),
    ] {
        refused(&format!("fof(first, axiom, p).\n{statement}"), 2, cause);
    }
}

#[test]
fn depth_needs_no_stack() {
    for (open, close) in [("(", ")"), ("~ ", ""), ("f(", ")")] {
        let nested = [open.repeat(100_000), close.repeat(100_000)].join("p");
        let (k, file) = (logic("use k"), format!("fof(a, conjecture, {nested})."));
        read_problems(&k, &mut Terms::new(), "input", file.as_bytes()).unwrap();
    }
}

#[test]
fn includes_are_followed_and_select() {
    reads("include('outer.ax'). fof(c, conjecture, r).", "p & q -> r");
    reads(
        "include('outer.ax', [first]). fof(c, conjecture, r).",
        "p -> r",
    );
    refused("\ninclude('two.ax', [third]).", 2, "no formula `third`");
    refused("\ninclude('absent.ax').", 2, "cannot read 'absent.ax'");
    refused("include('loop.ax').", 1, "includes itself");
    let error = read_problems(
        &logic("use k"),
        &mut Terms::new(),
        "input",
        b"include('two.ax').",
    )
    .unwrap_err();
    assert!(error.message().contains("no way to open files"), "{error}");
}

#[test]
fn equality_is_given_by_its_axioms() {
    let problem = "fof(a, axiom, a = b & p(a)). fof(c, conjecture, p(b)).";
    assert!(matches!(answer(problem), Answer::Proved(_)));
    assert!(!matches!(
        answer(&problem.replace("= b", "!= b")),
        Answer::Proved(_)
    ));
    let axioms = &read("fof(c, conjecture, f(a, b) = a).").unwrap()[0];
    assert!(
        axioms.contains("equal'(X, Y) -> equal'(f(X1, X), f(X1, Y))"),
        "{axioms}"
    );
}

#[test]
fn roles_say_where_a_premise_holds() {
    for (role, follows) in [
        ("axiom", true),
        ("axiom-local", false),
        ("hypothesis", false),
        ("hypothesis-global", true),
    ] {
        let statements = format!("tff(a, {role}, p). tff(c, conjecture, [.] p).");
        match answer(&modal("$modalities == $modal_system_K", &statements)) {
            Answer::Proved(_) => assert!(follows, "{role}"),
            other => assert!(!follows && matches!(other, Answer::Refuted(_)), "{role}"),
        }
    }
    reads(
        "qmf(a, axiom, p). qmf(c, conjecture, #box : p).",
        "p -> [a]p",
    );
}

#[test]
fn each_system_gets_its_calculus() {
    let name = |modalities: &str| {
        let file = modal(
            &format!("$modalities == {modalities}"),
            "tff(c, conjecture, [.] p).",
        );
        specified(&file).unwrap().name().unwrap().to_owned()
    };
    let systems = "K KB K4 K5 K45 KB5 D DB D4 D5 D45 M B S4 S5".split(' ');
    let names: Vec<String> = systems
        .map(|system| name(&format!("$modal_system_{system}")))
        .collect();
    assert_eq!(
        names.join(" "),
        "K KB K4 K5 K45 KB4 KD KDB KD4 KD5 KD45 KT KTB S4 S5"
    );
    assert_eq!(
        name("[$modal_axiom_D, $modal_axiom_B, $modal_axiom_4]"),
        "S5"
    );
    for unspecified in ["qmf(c, conjecture, #box : p).", "begin p1 end", "p"] {
        assert!(
            specified(unspecified)
                .unwrap_err()
                .message()
                .contains("no logic specification")
        );
    }
}

#[test]
fn each_modality_has_its_own_system() {
    let tptp = |goal: &str| {
        let modalities = "$modalities == [$modal_system_K, {$box(#ann)} == $modal_system_S5, {$box(#2)} == [$modal_axiom_D]]";
        answer(&modal(modalities, &format!("tff(c, conjecture, {goal}).")))
    };
    assert!(matches!(
        tptp("(<#ann> p => [#ann] <#ann> p) & <#2> $true & [.] $true"),
        Answer::Proved(_)
    ));
    for goal in [
        "[#2] p => p",
        "[#ann] p => [#2] p",
        "[.] p => [#1] p",
        "<#a> $true",
    ] {
        assert!(matches!(tptp(goal), Answer::Refuted(_)), "{goal}");
    }
    let qmltp = "tpi(1, set_logic, modal([cumulative, rigid, local], [(a, s4), (d, k)])).
        qmf(c, conjecture, (#box(a) : #box(d) : p) => #box(d) : p).";
    assert!(matches!(answer(qmltp), Answer::Proved(_)));
}

#[test]
fn domains_are_inhabited_and_local_terms_exist() {
    let read = |calculus: &str, terms: &str| {
        let properties =
            format!("$domains == $varying, $terms == {terms}, $modalities == $modal_system_K");
        read_in(
            calculus,
            modal(&properties, "tff(c, conjecture, ? [X] : [.] p(X, f(c)))."),
        )
        .unwrap()
    };
    let goal = "exists X. [a]p(X, f(c))";
    assert_eq!(
        read("use qk", "$global"),
        [format!("always exists X. in_domain(X); {goal}")]
    );
    let closure = "(exists X. in_domain(X)) & in_domain(c) & (forall X1. in_domain(f(X1)))";
    assert_eq!(
        read("use qk", "$local"),
        [format!("always {closure}; {goal}")]
    );
    let note = "the file specifies varying domains, and the calculus has constant ones";
    assert_eq!(read("use qk_const", "$local"), [format!("{goal} ({note})")]);
}

#[test]
fn domains_and_terms_decide_the_answer() {
    let barcan = "(! [X] : [.] p(X)) => [.] ! [X] : p(X)";
    let converse = "([.] ! [X] : p(X)) => ! [X] : [.] p(X)";
    let instance = "[.] ((! [X] : p(X)) => p(f(c)))";
    let inhabited = "[.] ((! [X] : p(X)) => ? [X] : p(X))";
    for (domains, terms, goal, follows) in [
        ("decreasing", "global", barcan, true),
        ("cumulative", "global", barcan, false),
        ("cumulative", "global", converse, true),
        ("varying", "local", converse, false),
        ("varying", "local", instance, true),
        ("varying", "global", instance, false),
        ("constant", "global", instance, true),
        ("varying", "global", inhabited, true),
    ] {
        let properties =
            format!("$domains == ${domains}, $terms == ${terms}, $modalities == $modal_system_K");
        match answer(&modal(&properties, &format!("tff(c, conjecture, {goal})."))) {
            Answer::Proved(_) => assert!(follows, "{properties}: {goal}"),
            other => assert!(
                !follows && matches!(other, Answer::Refuted(_)),
                "{properties}: {goal}"
            ),
        }
    }
}

#[test]
fn a_specification_that_contradicts_the_calculus_is_noted() {
    let file = modal(
        "$modalities == $modal_system_S4",
        "tff(c, conjecture, [.] p).",
    );
    for same in ["use s4", "use g3s4", "use ns4"] {
        assert_eq!(read_in(same, &file).unwrap(), ["[]p"]);
    }
    let directed = "use s4; geometric dir; u a z, v a z |-; ---; w a u, w a v |-";
    assert!(read_in(directed, &file).unwrap()[0].contains("the frame rule `dir`"));
    let note =
        "the file specifies S4, and the calculus has the frames of KD4 for the edge type `a`";
    assert_eq!(
        read_in("use kd4", &file).unwrap(),
        [format!("[]p ({note})")]
    );
}
