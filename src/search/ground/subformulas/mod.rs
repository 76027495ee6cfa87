//! A goal's subformulas, and the instances of a calculus's rules that a proof of it could use.

mod absorption;
mod grounding;
mod table;

pub(crate) use absorption::absorb;
pub(crate) use grounding::Additions;
pub(crate) use table::{InstanceId, SubformulaList};
pub use table::{RuleInstance, Subformula, Subformulas};
