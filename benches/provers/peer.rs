//! FaCT++, a description logic reasoner, asked whether the negation of a formula is satisfiable.

use std::error::Error;
use std::process::{Command, Stdio};
use std::time::Duration;

use gseq::{Connective, Term, Terms, View};

use crate::clock::Stopwatch;

const PROGRAM: &str = "FaCT++";
const CONFIGURATION: &str = "[Tuning]\n\n[Query]\nTBox = goal.tbox\nTarget = Goal\n";

pub fn is_installed() -> bool {
    let mut command = Command::new(PROGRAM);
    command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()
        .is_ok()
}

fn concept(terms: &Terms, formula: Term) -> String {
    let of = |part| concept(terms, part);
    match terms.view(formula) {
        Some(View::True) => "*TOP*".to_owned(),
        Some(View::False) => "*BOTTOM*".to_owned(),
        Some(View::Name(name, _)) => name.to_owned(),
        Some(View::Not(body)) => format!("(not {})", of(body)),
        Some(View::Box(_, body)) => format!("(all r {})", of(body)),
        Some(View::Diamond(_, body)) => format!("(some r {})", of(body)),
        Some(View::Binary(connective, left, right)) => match (connective, of(left), of(right)) {
            (Connective::And, a, b) => format!("(and {a} {b})"),
            (Connective::Or, a, b) => format!("(or {a} {b})"),
            (Connective::Implies, a, b) => format!("(or (not {a}) {b})"),
            (_, a, b) => format!("(and (or (not {a}) {b}) (or (not {b}) {a}))"),
        },
        other => unreachable!("an LWB formula has no {other:?}"),
    }
}

/// Whether the formula is valid, if FaCT++ tells in time. Writing its input is not counted.
pub fn decide(
    terms: &Terms,
    formula: Term,
    is_s4: bool,
    limit: Duration,
) -> Result<Option<bool>, Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let frame = if is_s4 {
        "(reflexive r)\n(transitive r)\n"
    } else {
        ""
    };
    let goal = format!(
        "(defprimrole r)\n{frame}(defconcept Goal (not {}))\n",
        concept(terms, formula)
    );
    std::fs::write(folder.path().join("goal.tbox"), goal)?;
    std::fs::write(folder.path().join("goal.conf"), CONFIGURATION)?;
    let script = format!(
        "ulimit -c 0; ulimit -t {}; exec {PROGRAM} goal.conf",
        limit.as_secs_f64().ceil()
    );
    let stopwatch = Stopwatch::start();
    let output = Command::new("sh")
        .args(["-c", &script])
        .current_dir(&folder)
        .output()?;
    let said = [output.stdout, output.stderr].concat();
    let said = String::from_utf8_lossy(&said);
    let verdict = [("is unsatisfiable", true), ("is satisfiable", false)];
    let verdict = verdict.into_iter().find(|verdict| said.contains(verdict.0));
    Ok(verdict
        .map(|verdict| verdict.1)
        .filter(|_| stopwatch.elapsed() <= limit))
}
