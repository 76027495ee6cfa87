//! Names in the lines that `gseq query` prints.

use gseq::render::printable;

/// A name as one field of a line: quoted if it holds a separator, and with no control character.
pub fn field(name: &str) -> String {
    let text = printable(name);
    if text.contains(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"')) {
        return format!("\"{}\"", text.replace('"', "\"\""));
    }
    text.into_owned()
}
