//! One self-contained page, which holds the rules and proofs at each point of the lattice.
//!
//! All that comes from a file goes into one JSON value, which the script only ever sets as text.

use super::article::title;
use super::hasse::{Hasse, names};
use super::notation::printable;
use super::reason::Reason;
use super::replay::Replay;
use super::rules::Rules;
use super::selection::Selection;
use super::tree::Tree;
use crate::{
    Calculus, Derivation, Document, ErrorKind, FormulaRule, Lattice, PairSet, Result, Sequent,
    Translation,
};

const PAGE: &str = include_str!("page.html");
/// A page holds the whole lattice up to so many points, and so many rules and steps at all of them.
const MOST_POINTS: usize = 64;
const MOST_INFERENCES: usize = 50_000;

/// A JSON string that cannot end the script element that holds it.
fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in printable(text).chars() {
        match c {
            '"' | '\\' | '<' | '>' | '&' => quoted += &format!("\\u{:04x}", c as u32),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

fn array(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(","))
}

fn strings<'a>(items: impl IntoIterator<Item = &'a String>) -> String {
    array(items.into_iter().map(|item| string(item)))
}

fn object<const N: usize>(fields: [(&str, String); N]) -> String {
    format!(
        "{{{}}}",
        fields
            .map(|(key, value)| format!("\"{key}\":{value}"))
            .join(",")
    )
}

/// The points that the page offers, from the bottom.
struct Choice {
    points: Vec<PairSet>,
    levels: Vec<usize>,
    covers: Vec<(usize, usize)>,
    is_whole: bool,
}

impl Choice {
    fn new(document: &Document, replay: &mut Replay<'_>) -> Result<Self> {
        let calculus = document.logic().calculus();
        let steps: usize = document
            .proofs()
            .iter()
            .map(|proof| proof.derivation().len())
            .sum();
        let most = (MOST_INFERENCES / (1 + steps + calculus.rules().len())).clamp(2, MOST_POINTS);
        if let Some(hasse) = Hasse::new(
            document.logic(),
            most,
            document.terms().limits(),
            replay.budget,
        )? {
            let (points, covers) = (hasse.points().to_vec(), hasse.covers().to_vec());
            return Ok(Choice {
                points,
                covers,
                levels: hasse.levels,
                is_whole: true,
            });
        }
        let lattice = Lattice::around(calculus);
        let mut points = vec![
            lattice.bottom(),
            calculus.horn_rules().clone(),
            lattice.top(),
        ];
        points.dedup();
        Ok(Choice {
            levels: (0..points.len()).collect(),
            covers: (1..points.len()).map(|upper| (upper - 1, upper)).collect(),
            points,
            is_whole: false,
        })
    }
}

pub(super) fn document(
    selection: &Selection,
    document: &Document,
    replay: &mut Replay<'_>,
) -> Result<String> {
    let source = document.logic().calculus();
    for proof in selection.proofs(document)? {
        // A wrong or oversized proof is refused as it stands, not after it has been moved.
        replay.pay_for(source, proof.derivation())?;
    }
    let (choice, mut points) = (Choice::new(document, replay)?, Vec::new());
    for (horn_rules, level) in choice.points.iter().zip(&choice.levels) {
        let content = match point(selection, document, horn_rules, replay) {
            // Off the lattice, not every point can be reached.
            Err(error) if error.kind() == ErrorKind::Refused => {
                object([("refusal", string(error.message()))])
            }
            content => content?,
        };
        let label = format!("{{{}}}", names(source.grammar(), horn_rules));
        points.push(object([
            ("label", string(&label)),
            ("level", level.to_string()),
            ("content", content),
        ]));
    }
    let mut remarks = Vec::new();
    remarks.extend((!choice.is_whole).then(|| {
        "The lattice is too large for this page, which has its two ends and the given calculus."
            .to_owned()
    }));
    remarks.extend(source.off_lattice().map(|reason| format!("The calculus is off the lattice, as {reason}. The other points are not promised to be equivalent to it.")));
    let own = choice
        .points
        .iter()
        .position(|point| point == source.horn_rules());
    let data = object([
        ("title", string(title(document.logic()))),
        ("remarks", strings(&remarks)),
        ("nested", selection.nested.to_string()),
        ("start", own.unwrap_or(0).to_string()),
        (
            "covers",
            array(
                choice
                    .covers
                    .iter()
                    .map(|(lower, upper)| format!("[{lower},{upper}]")),
            ),
        ),
        ("points", array(points)),
    ]);
    let page = PAGE.replace("/*style*/", include_str!("page.css")).replace(
        "/*script*/",
        concat!(include_str!("drawing.js"), include_str!("page.js")),
    );
    Ok(page.replace("/*data*/", &data))
}

fn point(
    selection: &Selection,
    document: &Document,
    horn_rules: &PairSet,
    replay: &mut Replay<'_>,
) -> Result<String> {
    let source = document.logic().calculus();
    let calculus = source.move_to(horn_rules)?;
    let translation =
        Translation::new(source, &calculus)?.with_limits(document.terms().limits().clone());
    let mut proofs = Vec::new();
    for proof in selection.proofs(document)? {
        let mut derivation = proof.derivation().clone();
        if horn_rules != source.horn_rules() {
            translation.apply(&mut derivation, replay.budget)?;
        }
        proofs.push(object([
            ("name", string(proof.name())),
            ("steps", steps(&calculus, &derivation, replay)?),
        ]));
    }
    let labelled = Rules::new(&calculus, replay.style, false, &mut replay.allowance)?;
    let nested = Rules::new(&calculus, replay.style, true, &mut replay.allowance)?;
    let grammars = labelled.grammars.iter().map(|(name, productions)| {
        string(&format!(
            "{name}(x) is x and all that it derives by these productions and their converses: {}",
            productions.join(", ")
        ))
    });
    Ok(object([
        ("labelled", array(labelled.trees.iter().map(rule))),
        ("nested", array(nested.trees.iter().map(rule))),
        ("grammars", array(grammars)),
        ("proofs", array(proofs)),
    ]))
}

fn rule(tree: &Tree) -> String {
    object([
        (
            "name",
            string(tree.nodes[0].inference.as_deref().unwrap_or("")),
        ),
        ("conclusion", string(&tree.nodes[0].sequent)),
        (
            "premises",
            strings(tree.nodes[1..].iter().map(|node| &node.sequent)),
        ),
        ("conditions", strings(&tree.notes)),
    ])
}

fn steps(
    calculus: &Calculus<FormulaRule>,
    derivation: &Derivation<Sequent>,
    replay: &mut Replay<'_>,
) -> Result<String> {
    let mut steps = Vec::new();
    replay.each_step(calculus, derivation, |replay, cursor, step| {
        let (sketch, reason) = (
            replay.sketch(cursor)?,
            Reason::new(calculus, cursor, step, replay.budget)?,
        );
        let style = replay.style;
        let vertices = (0..sketch.names.len()).map(|at| {
            let is_used = step.vertices.iter().any(|used| used.index() == at);
            array([
                string(&sketch.names[at]),
                string(&style.label(&sketch.labels[at])),
                is_used.to_string(),
            ])
        });
        let edges = sketch.edges.iter().map(|edge @ &(from, letter, to)| {
            let letter = string(&style.notation.letter(style.grammar, letter));
            array([
                from.to_string(),
                letter,
                to.to_string(),
                reason.uses(edge).to_string(),
            ])
        });
        steps.push(object([
            (
                "rule",
                string(&replay.inference(calculus, cursor, step, true)),
            ),
            (
                "premises",
                calculus
                    .premise_count(step.inference)
                    .unwrap_or(0)
                    .to_string(),
            ),
            ("labelled", string(&style.labelled(&sketch, false))),
            (
                "nested",
                replay
                    .nested(cursor, &sketch)
                    .map_or("null".to_owned(), |text| string(&text)),
            ),
            ("vertices", array(vertices)),
            ("edges", array(edges)),
            ("paths", strings(&reason.paths)),
        ]));
        Ok(())
    })?;
    Ok(array(steps))
}
