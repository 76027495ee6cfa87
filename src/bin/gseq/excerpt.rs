//! The line of source that a message points into, drawn by miette.

use std::io::{IsTerminal, stderr};
use std::ops::Range;

use gseq::Diagnostic;
use gseq::render::printable;
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError,
    MietteSpanContents, Report, SourceCode, SourceSpan, SpanContents,
};

use crate::sources;

/// How many characters of a long line are shown before the fault, and in all.
const LEAD: usize = 40;
const WINDOW: usize = 100;

/// One line that knows its number.
struct Line {
    text: String,
    number: usize,
}

impl SourceCode for Line {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (whole, line) = ((0..self.text.len()).into(), self.number.saturating_sub(1));
        Ok(Box::new(MietteSpanContents::new(
            self.text.as_bytes(),
            whole,
            line,
            0,
            1,
        )))
    }
}

/// What is shown of a line, and the bytes of it that stand for the characters at `fault`.
fn window(line: &str, fault: Range<usize>) -> (String, Range<usize>) {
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
    let before = dots(start > 0).to_owned() + &part(start, fault.start);
    let marked = part(fault.start, fault.end);
    let span = before.len()..before.len() + marked.len().max(1);
    // The blank gives a fault at the end of the line something to point at.
    (
        [
            &before,
            &marked,
            &part(fault.end, end),
            dots(end < length),
            " ",
        ]
        .concat(),
        span,
    )
}

fn is_coloured() -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    stderr().is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

/// The lines to print below a diagnostic, or `None` if its source is not at hand.
pub fn draw(diagnostic: &Diagnostic) -> Option<String> {
    let (text, span) = match diagnostic.source_line() {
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
    let pointer = MietteDiagnostic::new("").with_label(LabeledSpan::underline(span));
    let report = Report::new(pointer).with_source_code(Line {
        text,
        number: diagnostic.line(),
    });
    let theme = if is_coloured() {
        GraphicalTheme::unicode()
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    let mut drawn = String::new();
    GraphicalReportHandler::new_themed(theme)
        .render_report(&mut drawn, report.as_ref())
        .ok()?;
    // miette's heading and frame would only repeat the plain line above them.
    let lines = drawn.lines().filter(|line| line.contains(['│', '·']));
    Some(lines.map(str::trim_end).collect::<Vec<_>>().join("\n"))
}
