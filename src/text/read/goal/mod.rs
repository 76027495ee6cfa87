//! Goals as logicians type them.
//!
//! A proof is worth little if it is of another formula than the one that was meant. So this reader
//! does three things beside parsing:
//!
//! - It tries several *conventions* where quantifiers leave a choice. `∀x Fx` has an atom `Fx` in the
//!   notation of files, and then its quantifier binds nothing. Read as a textbook writes, it is
//!   `forall x. F(x)`. The notation of files stands unless another convention leaves fewer quantifiers
//!   that bind nothing, and one convention serves the goal and all its premises.
//! - It spells out its *reading*, so that the user can see what will be proved.
//! - It *doubts* a reading that no author would mean, in a warning that points at the place.
//!
//! | file | job |
//! | --- | --- |
//! | `notation` | the signs, words and LaTeX macros, as tokens |
//! | `language` | what the calculus makes of names |
//! | `names` | the conventions, and how they cut words into variables and arguments |
//! | `scope` | the variables after a quantifier, and which are in scope |
//! | `doubts` | the record of how each name is used, and the warnings that come of it |
//! | `formula` | one formula |
//! | `statement` | a formula, a sequent or a g-sequent, and its reading |
//! | `reader` | the choice of a convention, the axioms of equality, and the public face |

mod doubts;
mod formula;
mod language;
mod names;
mod notation;
mod reader;
mod scope;
mod statement;

pub use reader::{GoalReader, Reading};
