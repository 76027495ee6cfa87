//! A goal's subformulas, and the instances of a calculus's rules that a proof of it could use.

mod grounding;
mod table;

pub(crate) use table::{InstanceId, SubformulaList};
pub use table::{RuleInstance, Subformula, Subformulas};
