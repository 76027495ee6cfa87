//! An engine for labelled and nested sequent calculi.

mod base;
mod bits;
mod grammar;
mod graph;
mod path;

pub use base::{Budget, Diagnostic, Error, ErrorKind, Limit, Limits, Result};
pub use grammar::{DependencyGraph, EdgeType, Grammar, Letter, Pair, PairSet};
pub use graph::{Edge, GSequent, Graph, Label, Vertex};
pub use path::{
    Automaton, Closure, Constraint, ConstraintEdge, ESystem, Language, PathFinder, Transition,
    Witness, WitnessStep,
};
