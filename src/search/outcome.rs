//! What one turn of a search comes to.

use super::model::Countermodel;
use crate::{Derivation, Sequent};

pub enum Turn {
    /// A derivation in the task's calculus, which is yet to be checked.
    Proved(Box<Derivation<Sequent>>),
    Refuted(Box<Countermodel>),
    Searching,
    /// Another turn would be of no use.
    Exhausted,
}
