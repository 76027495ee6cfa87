//! Graph files: one edge a line.

use std::borrow::Cow;

use super::columns::{Columns, Layout};
use super::decode;
use super::rows::{self, RowLine};
use crate::base::{Diagnostic, Error, Limits, Result, did_you_mean};
use crate::bits::{Map, Names};
use crate::grammar::{Grammar, Letter};
use crate::graph::{Edge, Graph, Vertex};

const MOST_FAULTS: usize = 20;

/// A graph that was read from a file, with the names of its vertices.
#[derive(Clone, Debug, Default)]
pub struct GraphFile {
    graph: Graph,
    names: Names,
    notes: Vec<String>,
}

/// The edge types of a file that the grammar lacks.
#[derive(Default)]
struct Strangers {
    names: Names,
    /// The line on which each is first met.
    lines: Vec<usize>,
    edges: usize,
}

impl GraphFile {
    /// Reads `SOURCE TYPE TARGET` rows, in time linear in the file.
    ///
    /// Blanks, tabs, commas or semicolons separate fields, which may be quoted as in RFC 4180. A header
    /// row sets the order of the columns, as `columns` does, and may name further ones, which are
    /// ignored. A title line, empty rows, repeated edges and lines that start with `# ` are skipped. An
    /// edge of a type that `grammar` lacks adds only its vertices.
    ///
    /// # Errors
    /// A row is no edge, with a diagnostic for each of the first; the header contradicts `columns`;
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
        let (layout, mut next) = read.preamble(file, &text, grammar, columns)?;
        let mut faults = Vec::new();
        let mut strangers = Strangers::default();
        let mut first_edge = None;
        while let Some(line) = next.filter(|_| faults.len() < MOST_FAULTS) {
            next = line.next();
            if line.is_void() || (!layout.is_wide() && line.is_comment()) {
                continue;
            }
            let (cells, last) = layout.row(line);
            let edge = match &cells {
                Ok(cells) if cells.iter().all(|cell| cell.is_empty()) => continue,
                Ok(cells) => layout.edge(cells),
                Err(cause) => Err((*cause).to_owned()),
            };
            match edge {
                Err(_) if layout.is_wide() && line.has_comment_mark() => continue,
                Err(cause) => faults.push(fault(file, line, cause)),
                // Files that are joined end to end repeat their header.
                Ok([_, letter, _])
                    if cells.as_ref().is_ok_and(|cells| layout.is_header(cells))
                        && grammar.find_letter(letter).is_none() => {}
                Ok(edge) => {
                    first_edge.get_or_insert(line.number);
                    let recut = other_cut(grammar, &layout, line, edge);
                    if recut.is_some() && read.notes.len() < MOST_FAULTS {
                        read.notes.push(format!(
                            "{file}:{}: this row is cut by another separator than the file's, and is read so; \
                             quote a name that holds a separator",
                            line.number
                        ));
                    }
                    let edge = recut
                        .as_ref()
                        .map_or(edge, |fields| layout.in_order(fields));
                    read.add(grammar, edge, line.number, &mut strangers)?;
                }
            }
            next = last.next();
        }
        if let Some(first) = faults.first() {
            return Err(Error::bad_input(first.message()).with_diagnostics(faults));
        }
        match first_edge {
            Some(line) => read.note_strangers(file, grammar, &strangers, line),
            None => read.notes.push(format!("{file}: there is no edge")),
        }
        Ok(read)
    }

    /// Reads any title and header. Returns the layout of the rows, and the line that they start on.
    fn preamble<'a>(
        &mut self,
        file: &str,
        text: &'a str,
        grammar: &Grammar,
        columns: Option<Columns>,
    ) -> Result<(Layout<'a>, Option<RowLine<'a>>)> {
        let refuse = |line: RowLine<'_>, cause: &str| {
            Error::bad_input(cause).with_diagnostics(vec![fault(file, line, cause)])
        };
        let order = columns.unwrap_or_default();
        let mut lines = std::iter::successors(RowLine::first(text), |line| line.next());
        let is_row = |line: &RowLine<'_>| !line.is_void() && !line.is_comment();
        let mut has_title = false;
        while let Some(line) = lines.find(is_row) {
            let next = lines.clone().find(is_row);
            let header =
                Layout::of_header(line, next, columns).map_err(|cause| refuse(line, cause))?;
            if let Some(layout) = header {
                for name in layout.ignored_columns() {
                    self.notes.push(format!(
                        "{file}:{}: the column `{name}` is ignored; if it tells edges apart, make it part of their types",
                        line.number
                    ));
                }
                let (_, last) = layout.row(line);
                return Ok((layout, last.next()));
            }
            if let Some(layout) = Layout::of_edge(line, order) {
                return Ok((layout, Some(line)));
            }
            let Some(fields) = rows::listed(line.text).ok().filter(|_| !has_title) else {
                return Ok((Layout::list(order), Some(line)));
            };
            let is_edge = |fields: &rows::Cells<'_>| {
                let letter = fields
                    .get(order.type_position())
                    .filter(|_| fields.len() > 3);
                let below = next
                    .and_then(|next| rows::listed(next.text).ok())
                    .unwrap_or_default();
                letter.is_some_and(|letter| {
                    grammar.find_letter(letter).is_some()
                        || below.get(order.type_position()) == Some(letter)
                })
            };
            if is_edge(&fields) || rows::tabled(line.text).any(|cells| is_edge(&cells)) {
                let cause = "this line reads as an edge with more than three fields; \
                    name the columns in a header, or if it is a title, start it with `# `";
                return Err(refuse(line, cause));
            }
            has_title = true;
            self.notes.push(format!(
                "{file}:{}: skipped as a title, since it does not have three fields",
                line.number
            ));
        }
        Ok((Layout::list(order), None))
    }

    fn add(
        &mut self,
        grammar: &Grammar,
        [source, letter, target]: [&str; 3],
        line: usize,
        strangers: &mut Strangers,
    ) -> Result<()> {
        let mut vertex = |name| match self.names.intern(&rows::with_plain_blanks(name))? {
            id if id as usize == self.graph.vertex_count() => self.graph.add_vertex(),
            id => Ok(Vertex(id)),
        };
        let (source, target) = (vertex(source)?, vertex(target)?);
        if let Some(letter) = find_letter(grammar, letter) {
            return self
                .graph
                .add_edge(Edge::new(source, letter, target))
                .map(drop);
        }
        strangers.edges += 1;
        if strangers.names.intern(letter)? as usize == strangers.lines.len() {
            strangers.lines.push(line);
        }
        Ok(())
    }

    /// `first_edge` is the number of the line that has the first edge.
    fn note_strangers(
        &mut self,
        file: &str,
        grammar: &Grammar,
        strangers: &Strangers,
        first_edge: usize,
    ) {
        let own = grammar
            .edge_types()
            .map(|edge_type| grammar.edge_type_name(edge_type));
        let folded: Map<String, &str> = own.map(|name| (name.to_lowercase(), name)).collect();
        let twins = strangers.names.iter().zip(&strangers.lines).filter_map(|(name, line)| {
            let own = folded.get(&name.trim_start_matches('~').to_lowercase())?;
            Some(format!("{file}:{line}: edges of the type `{name}` are ignored: case matters, and the calculus has `{own}`"))
        });
        let earlier = self.notes.len();
        self.notes.extend(twins.take(MOST_FAULTS));
        if self.notes.len() > earlier {
            return;
        }
        if self.graph.edge_count() == 0 {
            self.notes.push(format!(
                "{file}: no edge has a type of the calculus; if the type is the third column, pass --columns source,target,type"
            ));
        } else if strangers.edges == 1 && strangers.lines[0] == first_edge {
            self.notes.push(format!(
                "{file}:{first_edge}: read as an edge, though no other has its type; if it is a title or a header, start it with `# `"
            ));
        }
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
        self.names
            .find(&rows::with_plain_blanks(&composed))
            .map(Vertex)
            .ok_or_else(|| {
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

    /// Remarks for the user: a skipped or likely title, an ignored column, or edge types that miss the grammar's.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// The fields of a row that uses another separator than the file does. Such a row is recognised by its
/// edge type, which the grammar lacks or which has a separator in it, where cutting by another
/// separator gives a better one.
fn other_cut<'a>(
    grammar: &Grammar,
    layout: &Layout<'_>,
    line: RowLine<'a>,
    [_, letter, _]: [&str; 3],
) -> Option<rows::Cells<'a>> {
    let is_known = |letter: &str| find_letter(grammar, letter).is_some();
    if !letter.contains(rows::is_separator) || is_known(letter) {
        return None;
    }
    rows::cuts(line.text).find(|fields| {
        let [_, other, _] = layout.in_order(fields);
        is_known(other) || !other.contains(rows::is_separator)
    })
}

fn find_letter(grammar: &Grammar, name: &str) -> Option<Letter> {
    let respelled = || grammar.find_letter(&rows::with_plain_blanks(name));
    grammar.find_letter(name).or_else(respelled)
}

fn fault(file: &str, line: RowLine<'_>, cause: impl Into<String>) -> Diagnostic {
    Diagnostic::new(file, line.number, line.text, 0..line.text.len(), cause)
}

/// A `#` may be part of a name, so a legacy code page is let through only on lines that are comments.
fn decode_with_comments<'a>(file: &str, bytes: &'a [u8], limits: &Limits) -> Option<Cow<'a, str>> {
    let text = decode(file, bytes, &['#'], limits).ok()?;
    let is_safe = std::iter::successors(RowLine::first(&text), |line| line.next())
        .filter(|line| line.text.contains(['\0', char::REPLACEMENT_CHARACTER]))
        .all(RowLine::is_comment);
    is_safe.then_some(text)
}
