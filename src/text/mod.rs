//! Reading and writing `.gs` files and graph files, and the catalogue of built-in calculi.

mod catalogue;
mod columns;
mod decode;
mod document;
mod grammar_file;
mod graph_file;
mod lexer;
mod omission;
mod read;
mod rows;
mod sharing;
mod version;
mod write;

pub use catalogue::Builtin;
pub use columns::Columns;
pub use decode::decode;
pub use document::{Document, Proof};
pub use grammar_file::read_grammar;
pub use graph_file::GraphFile;
pub use read::{GoalReader, Reader, Reading};
