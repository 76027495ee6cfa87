//! The rows of a graph file, split into cells.
//!
//! A file with one separator throughout is a table, and follows RFC 4180: every cell keeps its place,
//! and a quoted one may run over several lines. Any other file is a list, whose lines are split one by one.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::lexer::is_blank;

/// What may separate the cells of a table, in the order in which they are tried.
pub(super) const SEPARATORS: [char; 3] = ['\t', ';', ','];

pub(super) type Cells<'a> = SmallVec<[Cow<'a, str>; 4]>;

/// The cells of a row, or why it has none.
pub(super) type Split<'a> = Result<Cells<'a>, &'static str>;

/// A line of the file, and all that follows it.
#[derive(Clone, Copy)]
pub(super) struct RowLine<'a> {
    pub number: usize,
    pub text: &'a str,
    /// The file from this line on.
    rest: &'a str,
}

impl<'a> RowLine<'a> {
    pub fn first(file: &'a str) -> Option<Self> {
        RowLine::at(1, file)
    }

    fn at(number: usize, rest: &'a str) -> Option<Self> {
        let text = rest.split_once('\n').map_or(rest, |(text, _)| text);
        (!rest.is_empty()).then_some(RowLine { number, text, rest })
    }

    pub fn next(self) -> Option<Self> {
        RowLine::at(self.number + 1, self.rest.get(self.text.len() + 1..)?)
    }

    /// Whether it holds nothing but separators, or starts with `# `.
    pub fn is_void(self) -> bool {
        let text = self.text.trim_start_matches(is_blank);
        let after_marks = text.trim_start_matches('#');
        match after_marks.len() < text.len() {
            true => after_marks.chars().next().is_none_or(is_blank),
            false => text.chars().all(is_separator),
        }
    }

    /// `#a b c` is an edge from the vertex `#a`; any other line that starts with `#` is a comment.
    pub fn is_comment(self) -> bool {
        let is_edge =
            |cells: Cells<'_>| cells.len() == 3 && !cells[0].trim_start_matches('#').is_empty();
        self.has_comment_mark() && !listed(self.text).is_ok_and(is_edge)
    }

    pub fn has_comment_mark(self) -> bool {
        self.text.trim_start_matches(is_blank).starts_with('#')
    }
}

pub(super) fn is_separator(c: char) -> bool {
    is_blank(c) || c == ',' || c == ';'
}

/// Reads the rows of a table, each from the line that it starts on.
pub(super) struct RowReader {
    pub separator: char,
}

impl RowReader {
    /// The cells of the row that starts on `line`, empty ones included, and the line that it ends on.
    pub fn row<'a>(&self, line: RowLine<'a>) -> (Split<'a>, RowLine<'a>) {
        let is_separator = |c| c == self.separator;
        // A quotation runs on over lines only if the whole row is quoted as the standard says. Otherwise a
        // forgotten mark would take the rows after it for a part of the cell.
        let cells = split(line.text, is_separator).or_else(|fault| {
            split_with(line.rest, is_separator, Quoting::Standard).map_err(|_| fault)
        });
        let breaks = cells
            .iter()
            .flatten()
            .map(|cell| cell.matches('\n').count())
            .sum();
        let last = std::iter::successors(Some(line), |line| line.next()).nth(breaks);
        (cells.map(without_single_quotes), last.unwrap_or(line))
    }

    /// The fields of a line that is an edge in a list, with no separator of this table between them.
    pub fn stray_edge<'a>(&self, line: &'a str) -> Option<Cells<'a>> {
        let fields = listed(line).ok().filter(|fields| fields.len() == 3)?;
        let count = |text: &str| text.matches(self.separator).count();
        let quoted: usize = fields.iter().map(|field| count(field)).sum();
        // One tab at an end is padding, and two stand for empty cells.
        let padding = (count(line) - count(line.trim_matches(is_blank))).min(1);
        (count(line) == quoted + padding).then_some(fields)
    }
}

/// The fields of a line of a list.
///
/// Every blank, comma and semicolon separates. If that gives more than three fields and one separator
/// alone gives three, the blanks are parts of names.
pub(super) fn listed(line: &str) -> Split<'_> {
    let before_full_stop = without_full_stop(line).map(listed_whole);
    match before_full_stop {
        Some(Ok(fields)) if fields.len() == 3 => Ok(fields),
        _ => listed_whole(line),
    }
}

/// A text without the ` .` that ends it, as it ends each row of N-Triples.
pub(super) fn without_full_stop(text: &str) -> Option<&str> {
    let before = text.trim_end_matches(is_blank).strip_suffix('.')?;
    before
        .ends_with(is_blank)
        .then(|| before.trim_end_matches(is_blank))
}

/// A name with plain blanks in place of no-break spaces.
pub(super) fn with_plain_blanks(name: &str) -> Cow<'_, str> {
    const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];
    match !name.is_ascii() && name.contains(NO_BREAK_SPACES) {
        true => name.replace(NO_BREAK_SPACES, " ").into(),
        false => name.into(),
    }
}

/// Each way to cut a line into three fields by one kind of separator alone.
pub(super) fn cuts(line: &str) -> impl Iterator<Item = Cells<'_>> {
    let line = without_full_stop(line).unwrap_or(line);
    let all = tabled(line).map(filled).chain(words(line));
    all.filter(|cells| cells.len() == 3)
}

fn listed_whole(line: &str) -> Split<'_> {
    let mut fields = filled(split(line, is_separator)?);
    if fields.len() > 3 {
        // Tabs also serve to line columns up, and elsewhere an empty cell is a missing one.
        let is_edge = |cells: &Cells<'_>| {
            line.contains('\t') || cells.iter().take(3).all(|cell| !cell.is_empty())
        };
        let mut tables = tabled(line).filter(is_edge).map(filled);
        fields = tables.find(|cells| cells.len() == 3).unwrap_or(fields);
    } else if line.matches([',', ';']).nth(1).is_some() && !line.contains(['"', '“']) {
        // In `New York,,Paris` a cell is empty, and the blank must not make up for it.
        let cells = split(line, |c| c == ',' || c == ';')?;
        if cells.iter().take(3).any(|cell| cell.is_empty()) {
            fields = filled(cells);
        }
    }
    Ok(without_single_quotes(fields))
}

/// The cells of a line under each separator of tables.
pub(super) fn tabled(line: &str) -> impl Iterator<Item = Cells<'_>> {
    let by = |separator| split(line, |c| c == separator).ok();
    SEPARATORS.into_iter().filter_map(by)
}

/// The fields between the blanks of a line.
pub(super) fn words(line: &str) -> Split<'_> {
    split(line, is_blank).map(filled).map(without_single_quotes)
}

pub(super) fn filled(mut cells: Cells<'_>) -> Cells<'_> {
    cells.retain(|cell| !cell.is_empty());
    cells
}

/// A prime may be part of a name, so single quotes count only where they wrap every field.
fn without_single_quotes(mut cells: Cells<'_>) -> Cells<'_> {
    let is_wrapped = |cell: &str| cell.len() >= 2 && cell.starts_with('\'') && cell.ends_with('\'');
    if cells.iter().all(|cell| cell.is_empty() || is_wrapped(cell)) {
        for cell in cells.iter_mut().filter(|cell| !cell.is_empty()) {
            *cell = Cow::Owned(cell[1..cell.len() - 1].to_owned());
        }
    }
    cells
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Quoting {
    Standard,
    /// People also type blanks round the quotes, and editors curl them.
    AsTyped,
}

fn split(line: &str, is_separator: impl Fn(char) -> bool + Copy) -> Split<'_> {
    split_with(line, is_separator, Quoting::AsTyped)
}

/// The cells of the row that `text` starts with, without the blanks and double quotes round them.
fn split_with(
    text: &str,
    is_separator: impl Fn(char) -> bool + Copy,
    quoting: Quoting,
) -> Split<'_> {
    let ends_cell = |c| c == '\n' || is_separator(c);
    let is_padding = |c| is_blank(c) && !ends_cell(c);
    let (mut cells, mut rest) = (Cells::new(), text);
    loop {
        let start = rest.trim_start_matches(is_padding);
        if start.starts_with(['"', '“']) {
            let (content, after) = quoted(start).ok_or("a quotation mark is not closed")?;
            if quoting == Quoting::Standard
                && !(rest.starts_with('"') && after.chars().next().is_none_or(ends_cell))
            {
                return Err("a quotation is not a whole cell");
            }
            cells.push(content);
            rest = after.trim_start_matches(is_padding);
        } else {
            let (cell, after) = start.split_at(start.find(ends_cell).unwrap_or(start.len()));
            cells.push(Cow::Borrowed(cell.trim_end_matches(is_blank)));
            rest = after;
        }
        if rest.is_empty() || rest.starts_with('\n') {
            return Ok(cells);
        }
        rest = rest.strip_prefix(is_separator).unwrap_or(rest);
    }
}

/// The content of the quotation that `text` starts with, and what follows it. A doubled mark is one.
fn quoted(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let open = text.chars().next()?;
    let close = if open == '“' { '”' } else { open };
    let (mut content, mut rest) = text[open.len_utf8()..]
        .split_once(close)
        .map(|(first, rest)| (Cow::Borrowed(first), rest))?;
    while let Some(more) = rest.strip_prefix(close) {
        let part;
        (part, rest) = more.split_once(close)?;
        content.to_mut().push(close);
        content.to_mut().push_str(part);
    }
    Some((content, rest))
}
