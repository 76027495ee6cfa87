//! Reading a calculus from a file, the catalogue or a string.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use gseq::{Budget, Builtin, Limit, Limits, Reader, Result};

use crate::calculus::Calculus;
use crate::{Warnings, bad_input};

/// Gives the file's one true name, by which the reader sees a cycle of `use` lines.
fn read_file(path: &Path) -> io::Result<(String, Vec<u8>)> {
    let too_many = Limits::default().get(Limit::InputBytes) + 1;
    let mut bytes = Vec::new();
    File::open(path)?.take(too_many).read_to_end(&mut bytes)?;
    Ok((path.canonicalize()?.display().to_string(), bytes))
}

/// Reads the built-in of this name, or else a `.gs` file with those that it uses. The built-in comes
/// first, so that a program means the same in any working directory.
pub fn load(source: &Path, budget: &mut Budget, warnings: &mut Warnings) -> Result<Calculus> {
    let given = source.to_string_lossy();
    let is_plain = given.chars().all(|c| c.is_alphanumeric() || c == '_');
    let (name, bytes) = match Builtin::named(&given) {
        Ok(builtin) => (format!("<{given}>"), builtin.source().into()),
        Err(error) if is_plain && !source.is_file() => {
            return Err(bad_input(format!("`{given}` is not a file, and {error}")));
        }
        Err(_) => {
            read_file(source).map_err(|error| bad_input(format!("cannot read {given}: {error}")))?
        }
    };
    let beside = |user: &str, path: &str| read_file(&Path::new(user).with_file_name(path));
    let document = reader(budget).with_loader(beside).read(&name, &bytes)?;
    Calculus::of_document(document, budget, warnings)
}

/// Reads the text of a `.gs` file. It may use built-ins, but no file.
pub fn parse(text: &str, budget: &mut Budget, warnings: &mut Warnings) -> Result<Calculus> {
    let document = reader(budget).read("input", text.as_bytes())?;
    Calculus::of_document(document, budget, warnings)
}

fn reader<'a>(budget: &Budget) -> Reader<'a> {
    Reader::new().measuring().with_budget(budget.clone())
}
