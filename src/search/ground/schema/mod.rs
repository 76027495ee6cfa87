//! The rules of a calculus, specialised to the subformulas of one goal, with terms left open.
//!
//! A *fact* is a formula on one side, with its free variables as parameters. An *instance* is a rule
//! whose formulas are facts. Read with a vertex as one more argument of each fact, an instance is a
//! sentence of coherent logic. For `forall x. []p(f(x))` on the left, say, there would be
//!
//! ```text
//! F1(w)                -> F2(w, x)       F1 is forall x. []p(f(x)), and F2 is []p(f(x))
//! F2(w, x) and w a u   -> F3(u, f(x))    F3 is p(y)
//! F3(w, y) and F4(w, y) -> false         F4 is p(y) on the right
//! ```
//!
//! The model finder looks for a finite model of these sentences, and the connection prover for a
//! contradiction among them. Both ignore that a rule may consume a formula. Neither is trusted.
//!
//! All literals of one predicate and side are one fact, as `F3` is, so that an initial rule needs no
//! unification to be instantiated.

mod building;
mod instance;
mod program;

pub use instance::{Claim, FactId, InstanceId, InstancePremise, Schema, SchemaInstance};
pub use program::{Application, SymbolId};
