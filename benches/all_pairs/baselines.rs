//! The same queries as Datalog programs for the `ascent` crate, each written for its one grammar.
//!
//! Joins are binary, a field or call site is a column rather than a relation of its own, and
//! `S -> S S` is made linear.

use ascent::ascent;
use gseq::{Grammar, Graph};

ascent! {
    struct SameGeneration;
    relation broader(u32, u32);
    relation s(u32, u32);
    relation above(u32, u32);

    s(x, y) <-- broader(x, p), broader(y, p);
    above(x, q) <-- broader(x, p), s(p, q);
    s(x, y) <-- above(x, q), broader(y, q);
}

ascent! {
    struct Alias;
    relation assign(u32, u32);
    relation deref(u32, u32);
    relation field(u32, u32, u32);
    relation value(u32, u32);
    relation memory(u32, u32);
    relation flow(u32, u32);
    relation after_deref(u32, u32);
    relation after_field(u32, u32, u32);

    after_deref(x, z) <-- deref(y, x), value(y, z);
    memory(x, w) <-- after_deref(x, z), deref(z, w);
    flow(x, y) <-- assign(x, y);
    flow(x, z) <-- assign(x, y), memory(y, z);
    value(x, y) <-- memory(x, y);
    value(x, z) <-- flow(y, x), value(y, z);
    value(x, z) <-- value(x, y), flow(y, z);
    after_field(x, i, z) <-- field(y, i, x), value(y, z);
    value(x, w) <-- after_field(x, i, z), field(z, i, w);
}

ascent! {
    struct ValueFlow;
    relation call(u32, u32, u32);
    relation ret(u32, u32, u32);
    relation step(u32, u32);
    relation s(u32, u32);
    relation after_call(u32, u32, u32);

    s(x, z) <-- s(x, y), step(y, z);
    after_call(x, i, z) <-- call(x, i, y), s(y, z);
    step(x, w) <-- after_call(x, i, z), ret(z, i, w);
}

/// A family of grammars that has a program here.
#[derive(Clone, Copy, Debug)]
pub enum Analysis {
    /// `S -> b ~b | b S ~b`, where `b` is `broaderTransitive`.
    SameGeneration,
    /// Field-sensitive aliasing, over `a`, `d` and `f_0`, `f_1`, ...
    Alias,
    /// Context-sensitive value flow, over `a`, `call_0`, `ret_0`, ...
    ValueFlow,
}

/// A program's input, read off a graph beforehand so that only solving is timed.
pub struct Baseline {
    analysis: Analysis,
    vertices: u32,
    plain: [Vec<(u32, u32)>; 2],
    indexed: [Vec<(u32, u32, u32)>; 2],
}

impl Baseline {
    pub fn new(analysis: Analysis, graph: &Graph, grammar: &Grammar) -> Self {
        let (mut plain, mut indexed) = ([vec![], vec![]], [vec![], vec![]]);
        for edge in graph.edges() {
            let (from, to) = (edge.source().index() as u32, edge.target().index() as u32);
            let name = grammar.edge_type_name(edge.edge_type());
            let (kind, index) = name.split_once('_').unwrap_or((name, ""));
            match (kind, index.parse()) {
                ("a" | "broaderTransitive", _) => plain[0].push((from, to)),
                ("d", _) => plain[1].push((from, to)),
                ("f" | "call", Ok(index)) => indexed[0].push((from, index, to)),
                ("ret", Ok(index)) => indexed[1].push((from, index, to)),
                _ => {}
            }
        }
        Baseline {
            analysis,
            vertices: graph.vertex_count() as u32,
            plain,
            indexed,
        }
    }

    /// Solves the query, and returns the number of pairs.
    pub fn count(&self) -> u64 {
        let loops = || (0..self.vertices).map(|vertex| (vertex, vertex)).collect();
        let pairs = match self.analysis {
            Analysis::SameGeneration => {
                let mut program = SameGeneration::default();
                program.broader.clone_from(&self.plain[0]);
                program.run();
                program.s.len()
            }
            Analysis::Alias => {
                let mut program = Alias::default();
                [program.assign, program.deref] = self.plain.clone();
                (program.field, program.value) = (self.indexed[0].clone(), loops());
                program.run();
                program.value.len()
            }
            Analysis::ValueFlow => {
                let mut program = ValueFlow::default();
                [program.call, program.ret] = self.indexed.clone();
                (program.step, program.s) = (self.plain[0].clone(), loops());
                program.run();
                program.s.len()
            }
        };
        pairs as u64
    }
}
