//! Reading and writing `.gs` files and graph files, and the catalogue of built-in calculi.

mod catalogue;
mod decode;
mod document;
mod graph_file;
mod lexer;
mod read;
mod sharing;
mod write;

pub use catalogue::Builtin;
pub use decode::decode;
pub use document::{Document, Proof};
pub use graph_file::{Columns, GraphFile};
pub use read::Reader;

/// The version on the `gseq` line of the files that this release writes, and the newest that it reads.
const FORMAT_VERSION: u64 = 1;
