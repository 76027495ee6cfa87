//! Graph files: one edge a line.

use std::borrow::Cow;
use std::str::FromStr;

use smallvec::SmallVec;

use super::decode;
use super::lexer::is_blank;
use crate::base::{Diagnostic, Error, Limits, Result, did_you_mean};
use crate::bits::Names;
use crate::grammar::Grammar;
use crate::graph::{Edge, Graph, Vertex};

const MOST_FAULTS: usize = 20;

/// The words for the source, the edge type and the target in a header row.
const COLUMN_WORDS: [&[&str]; 3] = [
    &["source", "from", "src", "subject"],
    &["type", "label", "edge", "predicate"],
    &["target", "to", "dst", "object"],
];

/// The order of a graph file's three columns, parsed from words such as `source,target,type`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Columns {
    /// Where the source, the type and the target stand.
    positions: [usize; 3],
}

/// `source,type,target`
impl Default for Columns {
    fn default() -> Self {
        Columns {
            positions: [0, 1, 2],
        }
    }
}

fn role(word: &str) -> Option<usize> {
    COLUMN_WORDS
        .iter()
        .position(|words| words.iter().any(|known| known.eq_ignore_ascii_case(word)))
}

impl Columns {
    fn from_words(words: &[impl AsRef<str>]) -> Option<Self> {
        let position = |wanted| {
            words
                .iter()
                .position(|word| role(word.as_ref()) == Some(wanted))
        };
        (words.len() == 3).then_some(Columns {
            positions: [position(0)?, position(1)?, position(2)?],
        })
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(words: &str) -> Result<Self> {
        Self::from_words(&words.split(',').map(str::trim).collect::<Vec<_>>()).ok_or_else(|| {
            Error::bad_input(format!(
                "the columns must be source, type and target in some order, not {words:?}"
            ))
        })
    }
}

/// A graph that was read from a file, with the names of its vertices.
#[derive(Clone, Debug, Default)]
pub struct GraphFile {
    graph: Graph,
    names: Names,
    notes: Vec<String>,
}

type Fields<'a> = SmallVec<[Cow<'a, str>; 4]>;

impl GraphFile {
    /// Reads `SOURCE TYPE TARGET` lines, in time linear in the file.
    ///
    /// Blanks, tabs, commas or semicolons separate fields, which may be quoted. A header row sets the
    /// order of the columns, as `columns` does, and may name further ones, which are ignored. A title line, empty rows, repeated edges and lines that
    /// start with `# ` are skipped. An edge of a type that `grammar` lacks adds only its vertices.
    ///
    /// # Errors
    /// A line is no edge, with a diagnostic for each of the first; the header contradicts `columns`;
    /// or the file cannot be [decoded](crate::decode).
    pub fn read(
        file: &str,
        bytes: &[u8],
        grammar: &Grammar,
        columns: Option<Columns>,
        limits: &Limits,
    ) -> Result<Self> {
        let text = decode(file, bytes, &[], limits)
            .or_else(|error| decode_with_comments(file, bytes, limits).ok_or(error))?;
        let mut read = GraphFile::default();
        let (mut order, mut faults) = (columns.unwrap_or_default(), Vec::new());
        let (mut rows, mut edges, mut known_edges) = (0, 0, 0);
        let table = WideTable::of(&text);
        // The line of the first edge, if the grammar lacks its type.
        let mut suspect = None;
        for (number, line) in (1..).zip(text.split('\n')) {
            let fields = fields(line);
            if is_skipped(line, &fields) {
                continue;
            }
            let fields = table.as_ref().map_or(fields, |table| table.fields(line));
            rows += 1;
            let cause = match fields {
                Ok(fields) if fields.len() != 3 && rows == 1 => {
                    read.notes.push(format!(
                        "{file}:{number}: skipped as a title, since it does not have three fields"
                    ));
                    continue;
                }
                Ok(fields) if fields.len() != 3 => {
                    format!(
                        "an edge has three fields, and this line has {}; quote a name that holds a blank",
                        fields.len()
                    )
                }
                Ok(fields) if edges == 0 && fields.iter().all(|field| role(field).is_some()) => {
                    match Columns::from_words(&fields) {
                        Some(header) if columns.is_none_or(|given| given == header) => {
                            order = header;
                            continue;
                        }
                        Some(_) => {
                            "this header gives another order of the columns than was asked for"
                                .to_owned()
                        }
                        None => "this header does not name one source, one type and one target"
                            .to_owned(),
                    }
                }
                Ok(fields) => {
                    edges += 1;
                    let edge = order.positions.map(|at| &*fields[at]);
                    if read.add(grammar, edge)? {
                        known_edges += 1;
                    } else if edges == 1 {
                        suspect = Some(number);
                    }
                    continue;
                }
                Err(cause) => cause.to_owned(),
            };
            faults.push(Diagnostic::new(file, number, line, 0..line.len(), cause));
            if faults.len() == MOST_FAULTS {
                break;
            }
        }
        if let Some(first) = faults.first() {
            return Err(Error::bad_input(first.message()).with_diagnostics(faults));
        }
        if edges == 0 {
            read.notes.push(format!("{file}: there is no edge"));
        } else if let Some(number) = suspect.filter(|_| known_edges > 0 && known_edges + 1 == edges)
        {
            read.notes.push(format!(
                "{file}:{number}: read as an edge, though no other has its type; if it is a title or a header, start it with `# `"
            ));
        } else if known_edges == 0 {
            read.notes.push(format!(
                "{file}: no edge has a type of the calculus; if the type is the third column, pass --columns source,target,type"
            ));
        }
        Ok(read)
    }

    /// Adds a row, and tells whether its type is of the grammar.
    fn add(&mut self, grammar: &Grammar, [source, letter, target]: [&str; 3]) -> Result<bool> {
        let mut vertex = |name| match self.names.intern(name)? {
            id if id as usize == self.graph.vertex_count() => self.graph.add_vertex(),
            id => Ok(Vertex(id)),
        };
        let (source, target) = (vertex(source)?, vertex(target)?);
        let Some(letter) = grammar.find_letter(letter) else {
            return Ok(false);
        };
        self.graph
            .add_edge(Edge::new(source, letter, target))
            .map(|_| true)
    }

    /// The graph. Its vertices are numbered in order of first mention.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The vertex of this name.
    ///
    /// # Errors
    /// The file does not mention it; the message suggests a near name.
    pub fn vertex(&self, name: &str) -> Result<Vertex> {
        let composed: String = unicode_normalization::UnicodeNormalization::nfc(name).collect();
        self.names.find(&composed).map(Vertex).ok_or_else(|| {
            Error::bad_input(format!(
                "there is no vertex `{name}` in the graph{}",
                did_you_mean(name, self.names.iter())
            ))
        })
    }

    /// The name of a vertex, or `?` for one of another graph.
    pub fn name(&self, vertex: Vertex) -> &str {
        self.names.get(vertex.0).unwrap_or("?")
    }

    /// Remarks for the user: a skipped or likely title, or a graph that shares no edge type with the grammar.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// A `#` may be part of a name, so a legacy code page is let through only on lines that are comments.
fn decode_with_comments<'a>(file: &str, bytes: &'a [u8], limits: &Limits) -> Option<Cow<'a, str>> {
    let text = decode(file, bytes, &['#'], limits).ok()?;
    let mut unreadable = text
        .lines()
        .filter(|line| line.contains(['\0', char::REPLACEMENT_CHARACTER]));
    unreadable
        .all(|line| is_comment(line, &fields(line)))
        .then_some(())?;
    Some(text)
}

fn is_skipped(line: &str, fields: &Result<Fields<'_>, &str>) -> bool {
    fields.as_ref().is_ok_and(|fields| fields.is_empty()) || is_comment(line, fields)
}

/// A table whose header names the three columns among others, such as a weight.
struct WideTable {
    separator: char,
    width: usize,
    kept: Vec<usize>,
}

impl WideTable {
    /// Only if the next row is as wide, since a title may hold column words too.
    fn of(text: &str) -> Option<Self> {
        let mut rows = text
            .split('\n')
            .filter(|line| !is_skipped(line, &fields(line)));
        let (header, first) = (rows.next()?, rows.next()?);
        ['\t', ';', ',', ' '].into_iter().find_map(|separator| {
            let [header, first] = [header, first].map(|row| split(row, |c| c == separator).ok());
            let (header, width) = (header?, first?.len());
            let kept: Vec<usize> = (0..header.len())
                .filter(|&at| role(&header[at]).is_some())
                .collect();
            (width > 3 && header.len() == width && kept.len() == 3).then_some(WideTable {
                separator,
                width,
                kept,
            })
        })
    }

    fn fields<'a>(&self, line: &'a str) -> Result<Fields<'a>, &'static str> {
        let all = split(line, |c| c == self.separator)?;
        if all.len() != self.width {
            return Err("this row does not fill exactly the columns of the header");
        }
        Ok(self.kept.iter().map(|&at| all[at].clone()).collect())
    }
}

/// `#a b c` is an edge from the vertex `#a`; any other line that starts with `#` is a comment.
fn is_comment(line: &str, fields: &Result<Fields<'_>, &str>) -> bool {
    line.trim_start_matches(is_blank).starts_with('#')
        && !fields
            .as_ref()
            .is_ok_and(|fields| fields.len() == 3 && !fields[0].trim_start_matches('#').is_empty())
}

fn fields(line: &str) -> Result<Fields<'_>, &'static str> {
    // A prime may be part of a name, so single quotes count only where they wrap every field.
    let wraps =
        |field: &Cow<'_, str>| field.len() > 2 && field.starts_with('\'') && field.ends_with('\'');
    let mut fields = plain_fields(line)?;
    if fields.iter().all(wraps) {
        fields
            .iter_mut()
            .for_each(|field| *field = Cow::Owned(field[1..field.len() - 1].to_owned()));
    }
    Ok(fields)
}

/// Splits at every separator. If that does not give three fields but the marked separators alone do,
/// the blanks are parts of names.
fn plain_fields(line: &str) -> Result<Fields<'_>, &'static str> {
    let all = split(line, |c| is_blank(c) || c == ',' || c == ';')?;
    if all.len() <= 3 {
        // In `New York,,Paris` a cell is empty, and the blank must not make up for it.
        let mut cells = line.split([',', ';']);
        if let [Some(first), Some(""), Some(last), None] = std::array::from_fn(|_| cells.next())
            && !line.contains(['"', '“', '\''])
            && [first, last].iter().all(|cell| !cell.trim().is_empty())
        {
            return split(line, |c| c == ',' || c == ';');
        }
        return Ok(all);
    }
    let mut by_mark = ['\t', ';', ',']
        .into_iter()
        .filter_map(|mark| split(line, |c| c == mark).ok());
    Ok(by_mark.find(|fields| fields.len() == 3).unwrap_or(all))
}

fn split(
    line: &str,
    is_separator: impl Fn(char) -> bool + Copy,
) -> Result<Fields<'_>, &'static str> {
    let (mut fields, mut rest) = (Fields::new(), line);
    loop {
        rest = rest.trim_start_matches(|c| is_separator(c) || is_blank(c));
        let field;
        (field, rest) = match rest.chars().next() {
            None => return Ok(fields),
            Some('"' | '“') => quoted(rest).ok_or("a quotation mark is not closed")?,
            Some(_) => {
                let (field, after) = rest.split_at(rest.find(is_separator).unwrap_or(rest.len()));
                (Cow::Borrowed(field.trim_end_matches(is_blank)), after)
            }
        };
        fields.extend(Some(field).filter(|field| !field.is_empty()));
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
