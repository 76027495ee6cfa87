//! A ground tableau for rules of every shape: it builds one branch of a derivation at a time.
//!
//! - **Semi-naive matching.** Each new formula, path or term is joined once with what the branch has,
//!   and the moves that come of it wait on an agenda.
//! - **Stages** make it fair. A move has a cost, which grows with each fresh vertex and each new term
//!   behind it, and a branch finishes all moves of one cost before it starts on the next.
//! - **Loop checks.** A move is skipped if the branch already satisfies one of its premises, with old
//!   vertices for the fresh ones, as in the restricted chase.
//! - **Backjumping.** A closed branch names the steps that it needed. A step that its premise did not
//!   need is dropped, with its other premises.
//! - **Choices** are the only thing that is ever undone, under iterative deepening.
//!
//! For `[]p -> [](p | q)` in K, stage 0 splits the goal into `<>~p` and `[](p | q)`. Stage 1 expands
//! the box. The new path brings `~p` to the new vertex, `or` brings `p`, and the branch closes.
//!
//! Alone it tries every term of the branch for a quantifier, which is complete but slow. With a
//! [guide](super::hints::Guide) it tries only those of a connection proof, and so turns that into a derivation.

mod admission;
mod agenda;
mod application;
mod branch;
mod focus;
mod lookahead;
mod matching;
mod plan;
mod planner;
mod proof;
mod search;
mod selection;
mod state;
mod universe;

pub use search::Tableau;
