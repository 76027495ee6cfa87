//! An engine for labelled and nested sequent calculi.

mod base;
mod bits;
mod calculus;
mod formula;
pub mod generate;
mod grammar;
mod graph;
mod path;
mod proof;
pub mod render;
mod text;
mod transform;
mod workspace;

pub use base::{Budget, Diagnostic, Error, ErrorKind, Limit, Limits, Result};
pub use calculus::{
    Bindings, Calculus, CalculusBuilder, Conclusion, Count, Lattice, Premise, Rule, RuleId,
    RuleKind, SequentConstraint, Shape,
};
pub use formula::{
    Arguments, Connective, Contexts, FormulaRule, Logic, LogicBuilder, Occurrence, Quantifier,
    RulePattern, Sequent, SequentEdit, Side, Term, Terms, View,
};
pub use grammar::{DependencyGraph, EdgeType, Grammar, Letter, Pair, PairSet};
pub use graph::{Edge, GSequent, Graph, Label, Vertex};
pub use path::{
    Automaton, Closure, Constraint, ConstraintEdge, ESystem, Language, PathFinder, Transition,
    Witness, WitnessStep,
};
pub use proof::{Checker, Derivation, Inference, Measures, Step};
pub use text::{Builtin, Columns, Document, GraphFile, Proof, Reader, decode};
pub use transform::{Changes, OrderedRules, Translation};
pub use workspace::{Handle, Instance, Instances, Mark, Tracked, Workspace};
