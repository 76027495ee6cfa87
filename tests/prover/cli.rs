//! `gseq prove`, as a script sees it.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

/// No finite model refutes it, so no search for it ends.
const ENDLESS: &str = "(forall x. ~r(x, x) & (exists y. r(x, y))) \
    -> exists x. exists y. exists z. r(x, y) & r(y, z) & ~r(x, z)";

fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gseq"));
    command.current_dir(folder).args(arguments);
    command
}

/// Standard output, of a run that must end with this status and say this on standard error.
#[track_caller]
fn gseq(folder: &Path, arguments: &[&str], status: i32, message: &str) -> String {
    let output = command(folder, arguments).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && said.contains(message),
        "{output:?}"
    );
    String::from_utf8(output.stdout).unwrap()
}

fn objects(lines: &str) -> Vec<Value> {
    lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn each_answer_has_its_status_and_its_json() {
    let run = |arguments: &[&str], status| {
        objects(&gseq(
            Path::new("."),
            &[&["prove", "--json"], arguments].concat(),
            status,
            "",
        ))
    };
    assert_eq!(
        run(&["s4", "[]p -> [][]p"], 0),
        [json!({"status": "proved", "steps": 6, "goal": "[]p -> [][]p"})]
    );
    let model = json!({"root": "0", "worlds": {"0": ["p"], "1": []}, "edges": [["0", "a", "1"]]});
    assert_eq!(
        run(&["s4", "p -> []p"], 1),
        [json!({"status": "refuted", "model": model, "goal": "p -> []p"})]
    );
    let goal = ENDLESS.replace("-> exists", "-> (exists") + ")";
    let unknown = |reason| [json!({"status": "unknown", "reason": reason, "goal": goal})];
    assert_eq!(
        run(&["qk_const", ENDLESS, "--timeout", "0.05"], 3),
        unknown("timeout")
    );
}

#[test]
fn an_unknown_names_the_flag_that_raises_its_limit() {
    let deep = format!("{0}p -> {0}p", "[]".repeat(200));
    for (goal, option, flag) in [
        (ENDLESS, "--timeout=0.1", "`--timeout SECONDS`"),
        (&deep, "--limit=steps=100", "`--limit steps=N`"),
        (&deep, "--limit=terms=350", "`--limit terms=N`"),
    ] {
        let said = gseq(
            Path::new("."),
            &["prove", "qs4_const", goal, option],
            3,
            flag,
        );
        assert!(said.starts_with("unknown: "), "{said}");
    }
}

#[test]
fn an_answer_says_what_it_falls_short_of() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    let run = |source: &str, arguments: &[&str], status| {
        fs::write(here.join("c.gs"), source).unwrap();
        gseq(here, &[&["prove", "c.gs"], arguments].concat(), status, "")
    };
    let cut = "use k\nlocal cut\n|- w: (A)\n|- w: (~A)\n---\n|- w: ()\n";
    assert!(run(cut, &["p"], 3).ends_with("leaves out rules that invent a formula: cut\n"));
    assert_eq!(
        objects(&run(cut, &["p", "--json"], 3)),
        [json!({"status": "unknown", "reason": "exhausted", "unused_rules": ["cut"], "goal": "p"})]
    );
    let serial = "use k\nsemantics serial a\n";
    assert!(run(serial, &["<>true"], 1).contains("not a model of the declared semantics"));
    assert!(run(serial, &["<>true", "--szs"], 1).contains("GaveUp"));
    let answers = objects(&run(serial, &["<>true", "--json"], 1));
    assert_eq!(answers[0]["model"]["declared_semantics"], false);
}

#[test]
fn bad_input_is_named() {
    let refused = |arguments: &[&str], message| {
        gseq(
            Path::new("."),
            &[&["prove"], arguments].concat(),
            2,
            message,
        )
    };
    refused(&["g3i", "<>p"], "no rule for the connective `<a>`");
    refused(&["k", "p", "--timeout", "nan"], "a number of seconds");
    refused(&["k", "p", "--json", "--as", "tree"], "`-o FILE`");
    refused(&["k", "--file", "absent.txt"], "cannot read absent.txt");
    refused(&["-", "--file", "-"], "both be standard input");
}

#[test]
fn a_problem_names_its_logic_and_gets_an_szs_status() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    };
    write(
        "Axioms/kt.ax",
        "tff(s, logic, $modal == [$modalities == $modal_system_M]).",
    );
    for (statement, status, word) in [
        ("conjecture, [.] p => p", 0, "Theorem"),
        ("conjecture, p => [.] p", 1, "CounterSatisfiable"),
        ("axiom, ~ p & [.] p", 0, "Unsatisfiable"),
        ("axiom, p & <.> p", 1, "Satisfiable"),
        ("axiom, p &", 2, "InputError"),
    ] {
        write(
            "Problems/one.p",
            &format!("include('Axioms/kt.ax'). tff(c, {statement})."),
        );
        let arguments = ["prove", "auto", "--file", "Problems/one.p", "--szs"];
        let said = gseq(folder.path(), &arguments, status, "");
        assert_eq!(said, format!("% SZS status {word} for one\n"));
    }
    write(
        "Problems/one.p",
        "include('Axioms/kt.ax'). tff(c, conjecture, [.] p => p).",
    );
    let arguments = ["prove", "k", "--file", "Problems/one.p"];
    gseq(folder.path(), &arguments, 1, "the file specifies KT");
    gseq(
        folder.path(),
        &[&arguments[..], &["--input-format", "dimacs"]].concat(),
        2,
        "`p cnf",
    );
    gseq(folder.path(), &["prove", "auto", "p"], 2, "`--file`");
}

#[test]
fn a_drawing_has_no_string_that_is_too_long_for_graphviz() {
    let atoms: Vec<String> = (0..4000).map(|number| format!("~p{number}")).collect();
    let arguments = ["prove", "k", &atoms.join("|"), "--as", "dot"];
    let drawing = gseq(Path::new("."), &arguments, 1, "");
    assert_eq!(
        drawing.matches(['p']).count(),
        4000 + "digraph shape peripheries".matches('p').count()
    );
    assert!(drawing.split('"').all(|part| part.len() < 200));
}

#[test]
fn a_written_proof_checks_and_only_a_proof_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let (here, file) = (folder.path(), folder.path().join("proof.gs"));
    gseq(
        here,
        &["prove", "s5", "<>p -> []<>p", "-o", "proof.gs"],
        0,
        "",
    );
    let written = fs::read_to_string(&file).unwrap();
    assert!(written.starts_with("gseq 1") && written.contains("horn sym"));
    assert_eq!(
        objects(&gseq(here, &["check", "proof.gs", "--json"], 0, ""))[0]["valid"],
        true
    );
    assert_eq!(
        gseq(
            here,
            &["prove", "s5", "<>p -> []<>p", "--as", "gs"],
            0,
            "proved"
        ),
        written
    );
    gseq(
        here,
        &["prove", "proof.gs", "p", "-o", "proof.gs"],
        1,
        "no file is written",
    );
    assert_eq!(fs::read_to_string(&file).unwrap(), written);
    assert!(
        gseq(
            here,
            &["prove", "g3i", "p | ~p", "--as", "dot"],
            1,
            "refuted"
        )
        .starts_with("digraph")
    );
}

#[test]
fn a_file_of_many_problems_gets_a_row_for_each() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::write(
        here.join("three.txt"),
        "begin\n1: (box p) -> p\n2: box true\n3: p v ~p\nend\n",
    )
    .unwrap();
    let run = |more: &[&str], status| {
        gseq(
            here,
            &[&["prove", "k", "--file", "three.txt"], more].concat(),
            status,
            "",
        )
    };
    let table = run(&["-o", "all.gs"], 1);
    assert!(
        table.lines().count() == 5 && table.ends_with("2 proved, 1 refuted, 0 unknown\n"),
        "{table}"
    );
    assert_eq!(
        objects(&gseq(here, &["check", "all.gs", "--json"], 0, "")).len(),
        2
    );
    let rows = objects(&run(&["--json"], 1));
    let rows: Vec<Value> = rows
        .iter()
        .map(|row| json!([row["problem"], row["status"]]))
        .collect();
    assert_eq!(
        rows,
        [
            json!([1, "refuted"]),
            json!([2, "proved"]),
            json!([3, "proved"])
        ]
    );
    assert!(run(&["--number", "3"], 0).starts_with("proved"));
    run(&["--number", "4"], 2);
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_search_with_an_answer() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    let folder = tempfile::tempdir().unwrap();
    let endless = "use is4\nsemantics none\nexpansion ser\nw a u |-\n---\n|- w: ()\n";
    fs::write(folder.path().join("endless.gs"), endless).unwrap();
    // The first answer shows that the handler is in place. The second search never ends.
    fs::write(
        folder.path().join("two.txt"),
        "1: p -> p\n2: (~box p) -> dia ~p\n3: p -> p\n",
    )
    .unwrap();
    let mut run = command(
        folder.path(),
        &[
            "prove",
            "endless.gs",
            "--file",
            "two.txt",
            "--json",
            "--timeout",
            "inf",
        ],
    );
    let mut child = run.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(lines.next().unwrap().contains("proved"));
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert!(lines.all(|line| objects(&line)[0]["reason"] == "interrupted"));
    assert_eq!(child.wait().unwrap().code(), Some(3));
}
