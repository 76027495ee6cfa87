//! Calculi, proofs and lattices for people: as text, LaTeX, Graphviz and HTML.
//!
//! This module uses only the crate's public items, as an outside tool would. Names stay text in
//! every format. What would pass [`Limit::RenderedBytes`](crate::Limit::RenderedBytes) is refused
//! before it is built. The exact layout may change between releases.
//!
//! ```
//! use gseq::render::{Format, Renderer};
//! use gseq::{Budget, Document};
//!
//! # fn main() -> gseq::Result<()> {
//! let document = Document::builtin("ns4")?;
//! let text = Renderer::new(Format::Text).nested(true).document(&document, &mut Budget::unlimited())?;
//! assert!(text.contains("◇p, [ [ ¬p, p ] ]"));
//! # Ok(()) }
//! ```

mod allowance;
mod article;
mod commented;
mod dot;
mod escape;
mod formula;
mod hasse;
mod html;
mod latex;
mod notation;
mod reason;
mod regex;
mod renderer;
mod replay;
mod rules;
mod selection;
mod sketch;
mod text;
mod tree;

pub use hasse::Hasse;
pub use notation::printable;
pub use renderer::{Format, Renderer};
