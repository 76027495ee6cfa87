//! What goes to standard error.

use std::io::Write;

use gseq::{Diagnostic, Error, ErrorKind};

/// Prints a line. With standard error closed there is nobody to tell.
fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

pub fn note(message: &str) {
    say(&format!("note: {message}"));
}

pub fn warning(message: &str) {
    say(&format!("warning: {message}"));
}

pub fn remark(diagnostic: &Diagnostic) {
    warning(&diagnostic.to_string());
}

pub fn error(error: &Error) {
    say(&format!("error: {error}"));
    if error.kind() == ErrorKind::Limit && error.message().contains("the limit `") {
        note("`--limit NAME=VALUE` raises a limit");
    }
}
