//! How time and memory grow when the input grows tenfold.

use std::fmt::Write;
use std::time::Duration;

use gseq::generate::{Calculi, GraphShape, Graphs};
use gseq::{Budget, Document, Lattice, PathFinder, Terms, Vertex};

use super::contest::timed;
use super::probes::{peak_mebibytes, reset_peak, spawn};
use super::samples::{Sample, explicit_logic};
use super::{Result, best, rounded};

/// Each input with its largest size. It is measured at a hundredth and a tenth of that too.
const INPUTS: [(&str, usize); 9] = [
    ("S4 proof", 10_000_000),
    ("S5 proof", 10_000_000),
    ("layered proof", 10_000_000),
    ("S4 chain", 500_000),
    ("S5 chain", 500_000),
    ("layered chain", 500_000),
    ("S4 tree", 1_000_000),
    ("S5 tree", 1_000_000),
    ("layered calculus", 10_000),
];

/// One operation on one input: its size, seconds and mebibytes at each size.
pub struct Series {
    pub input: &'static str,
    pub operation: String,
    pub points: Vec<[f64; 3]>,
}

pub fn print() -> Result<Vec<Series>> {
    println!(
        "\n| input | size | operation | ms | MiB | time, times that at a tenth | memory, times |\n| --- | --- | --- | --- | --- | --- | --- |"
    );
    let mut all = Vec::new();
    for (input, largest) in INPUTS {
        let mut series: Vec<Series> = Vec::new();
        for size in [largest / 100, largest / 10, largest] {
            for (index, line) in spawn(&[], &["growth", input, &size.to_string()])?
                .0
                .lines()
                .enumerate()
            {
                let [operation, seconds, memory] = line.split(';').collect::<Vec<_>>()[..] else {
                    continue;
                };
                series.resize_with(series.len().max(index + 1), || Series {
                    input,
                    operation: operation.to_owned(),
                    points: Vec::new(),
                });
                series[index]
                    .points
                    .push([size as f64, seconds.parse()?, memory.parse()?]);
            }
        }
        for Series {
            operation, points, ..
        } in &series
        {
            let ([_, time, memory], [_, time_before, memory_before]) = (points[2], points[1]);
            let figures = [
                time * 1e3,
                memory,
                time / time_before,
                memory / memory_before,
            ]
            .map(rounded);
            println!(
                "| {input} | {largest} | {operation} | {} |",
                figures.join(" | ")
            );
        }
        all.append(&mut series);
    }
    Ok(all)
}

/// Prints the least time of some runs, and the peak memory of the process meanwhile.
fn report(operation: &str, run: impl FnMut() -> Duration) {
    reset_peak();
    let seconds = best(15, run);
    println!("{operation};{seconds};{}", peak_mebibytes());
}

/// The body of a child process.
pub fn measure(input: &str, size: usize) -> Result<()> {
    let budget = &mut Budget::unlimited();
    match input.split_once(' ').ok_or("unknown input")? {
        (name, "proof") => {
            let Sample { terms, proof, .. } = Sample::new(name, size)?;
            let mut document = Document::new(explicit_logic(name)?, terms);
            document.add_proof("synthetic", proof)?;
            let text = document.to_text()?;
            drop(document);
            measure_proof(text)?;
        }
        (name, "chain") => {
            let mut document = Document::parse(&chain(name, size)?)?;
            document.translate(&document.logic().calculus().to_explicit(), budget)?;
            let text = document.to_text()?;
            drop(document);
            measure_proof(text)?;
        }
        (name, "tree") => {
            let logic = explicit_logic(name)?;
            let graph =
                Graphs::new(GraphShape::Tree, size as u32).generate(logic.grammar(), budget)?;
            let language = logic
                .calculus()
                .system()
                .language(logic.grammar().letter("a")?)?;
            let mut targets = || {
                PathFinder::new()
                    .targets(&graph, &language, Vertex::new(0), budget)
                    .map(<[Vertex]>::len)
            };
            report("one source", || {
                timed(|| assert_eq!(targets().ok(), Some(size)))
            });
        }
        _ => {
            let text =
                Document::new(Calculi::new(size / 10, size).generate()?, Terms::new()).to_text()?;
            report("compile, top and bottom", || {
                timed(|| compile(&text).expect("the calculus should compile"))
            });
        }
    }
    Ok(())
}

fn compile(text: &str) -> gseq::Result<usize> {
    let top = Document::parse(text)?.logic().calculus().to_implicit();
    let lattice = Lattice::around(&top.to_explicit());
    let edges = top
        .rules()
        .iter()
        .flat_map(|rule| rule.constraint().edges());
    Ok(lattice.bottom().len()
        + lattice.top().len()
        + edges
            .map(|edge| edge.language().automaton().state_count())
            .sum::<usize>())
}

/// A nested proof that opens so many boxes, and sends one diamond to the last.
fn chain(name: &str, boxes: usize) -> Result<String> {
    let (calculus, outer, [diamond, boxed]) = match name {
        "layered" => (
            "use grammar\nedges a, b, c\nhorn step: b -> a\nhorn more: b -> a b\nhorn lift: c -> b\nhorn tra: c -> c c",
            "c",
            ["dia[c]", "box[a]"],
        ),
        "S5" => ("use s5", "a", ["dia", "box"]),
        _ => ("use s4", "a", ["dia", "box"]),
    };
    let logic = Document::parse(calculus)?.logic().clone();
    let mut text = Document::new(
        logic.with_calculus(logic.calculus().to_implicit())?,
        Terms::new(),
    )
    .to_text()?;
    writeln!(
        text,
        "proof chain: |- 0: (<{outer}>p, {}~p)",
        "[a]".repeat(boxes)
    )?;
    (0..boxes).try_for_each(|vertex| writeln!(text, "{boxed} {vertex} {}", vertex + 1))?;
    Ok(text + &format!("{diamond} 0 {boxes}\nid {boxes}\n"))
}

/// Each operation on the labelled proof in `text`.
fn measure_proof(text: String) -> Result<()> {
    let succeeds = |outcome: gseq::Result<()>| outcome.expect("the work should succeed");
    report("read", || {
        timed(|| Document::parse(&text).expect("the text should read"))
    });
    let document = Document::parse(&text)?;
    drop(text);
    report("write", || {
        timed(|| succeeds(document.write(std::io::sink(), &mut Budget::unlimited())))
    });
    let (logic, terms, proofs) = document.into_parts();
    let (explicit, proof) = (logic.calculus().clone(), proofs[0].derivation().clone());
    let mut sample = Sample {
        implicit: explicit.to_implicit(),
        explicit,
        terms,
        proof,
    };
    drop(proofs);
    let rewrite =
        |operation: &str, sample: &mut Sample, work: fn(&mut Sample) -> gseq::Result<()>| {
            let original = sample.proof.clone();
            report(operation, || {
                sample.proof = original.clone();
                timed(|| succeeds(work(sample)))
            });
        };
    report("check labelled", || timed(|| succeeds(sample.check(false))));
    rewrite("eliminate", &mut sample, Sample::eliminate);
    report("check nested", || timed(|| succeeds(sample.check(true))));
    rewrite("reintroduce", &mut sample, Sample::reintroduce);
    Ok(())
}
