//! The line of source that a message points into, with the fault underlined.

use std::io::{IsTerminal, stderr};
use std::ops::Range;

use gseq::Diagnostic;
use gseq::render::printable;
use unicode_width::UnicodeWidthStr;

use crate::sources;

/// How many characters of a long line are shown before the fault, and in all.
const LEAD: usize = 40;
const WINDOW: usize = 100;

/// What is shown of a line: the parts before, at and after the characters at `fault`.
fn window(line: &str, fault: Range<usize>) -> [String; 3] {
    let length = line.chars().count();
    let start = if length > WINDOW {
        fault.start.saturating_sub(LEAD)
    } else {
        0
    };
    let end = length.min(start + WINDOW);
    let part = |from: usize, to: usize| {
        let part: String = line.chars().take(to.min(end)).skip(from).collect();
        printable(&part.replace('\t', " ")).into_owned()
    };
    let dots = |is_cut| if is_cut { "..." } else { "" };
    [
        dots(start > 0).to_owned() + &part(start, fault.start),
        part(fault.start, fault.end),
        part(fault.end, end) + dots(end < length),
    ]
}

fn is_coloured() -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    stderr().is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

/// The lines to print below a diagnostic, or `None` if its source is not at hand.
pub fn draw(diagnostic: &Diagnostic) -> Option<String> {
    let [before, marked, after] = match diagnostic.source_line() {
        // A wrong step is known by its line alone, and all of it is at fault.
        "" => {
            let line = sources::line(diagnostic.file(), diagnostic.line())?;
            let code = line.split('#').next()?.trim_end();
            let indent = code.chars().take_while(|c| c.is_whitespace()).count();
            window(&line, indent..code.chars().count())
        }
        line => window(
            line,
            diagnostic.column() - 1..diagnostic.column() - 1 + diagnostic.width(),
        ),
    };
    let number = diagnostic.line().to_string();
    let quoted = format!(" {number} │ {before}{marked}{after}");
    let (margin, indent) = (" ".repeat(number.len()), " ".repeat(before.width()));
    let mut underline = "─".repeat(marked.width().max(1));
    if is_coloured() {
        underline = format!("\x1b[35;1m{underline}\x1b[0m");
    }
    Some(format!(
        "{}\n {margin} · {indent}{underline}",
        quoted.trim_end()
    ))
}
