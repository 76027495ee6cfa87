//! Which cells of a graph file's rows make an edge.

use std::borrow::Cow;
use std::str::FromStr;

use super::rows::{self, Cells, RowLine, RowReader, SEPARATORS, Split};
use crate::base::{Error, Result};

/// The words for the source, the edge type and the target in a header row.
const COLUMN_WORDS: [&[&str]; 3] = [
    &["source", "from", "src", "subject"],
    &["type", "label", "edge", "predicate"],
    &["target", "to", "dst", "object"],
];

/// The names of columns that are known not to affect which edge a row is. Any other column that is
/// ignored gets a note.
const INCIDENTAL_WORDS: [&str; 9] = [
    "",
    "#",
    "id",
    "weight",
    "cost",
    "note",
    "notes",
    "comment",
    "description",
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

fn is_among(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

fn role(word: &str) -> Option<usize> {
    COLUMN_WORDS.iter().position(|words| is_among(word, words))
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

    pub(super) fn type_position(self) -> usize {
        self.positions[1]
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

/// How the rows of one file are laid out, as its header or its first edge shows.
pub(super) struct Layout<'a> {
    /// The table, or `None` for a list, whose lines are split one by one.
    table: Option<RowReader>,
    /// The cells of the header, up to the last that is not empty.
    header: Option<Cells<'a>>,
    /// Where the three cells of an edge stand, from left to right.
    kept: [usize; 3],
    order: Columns,
}

fn positions(cells: &Cells<'_>, is_wanted: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..cells.len())
        .filter(|&at| is_wanted(&cells[at]))
        .collect()
}

/// Drops the ` .` that ends a row of a table, whether it is a cell of its own or part of the last.
fn drop_full_stop(cells: &mut Cells<'_>) {
    let count = cells.iter().filter(|cell| !cell.is_empty()).count();
    match cells.iter_mut().rfind(|cell| !cell.is_empty()) {
        Some(last) if last == "." && count > 3 => *last = Cow::Borrowed(""),
        Some(last) => {
            *last = rows::without_full_stop(last)
                .unwrap_or(last)
                .to_owned()
                .into()
        }
        None => {}
    }
}

impl<'a> Layout<'a> {
    /// The layout that `line` gives, if it is a header. `next` is the row after it.
    pub fn of_header(
        line: RowLine<'a>,
        next: Option<RowLine<'a>>,
        given: Option<Columns>,
    ) -> Result<Option<Self>, &'static str> {
        let named = |cells: &Cells<'_>| positions(cells, |cell| role(cell).is_some());
        let in_table = SEPARATORS.into_iter().find_map(|separator| {
            let table = RowReader { separator };
            let cells = table
                .row(line)
                .0
                .ok()
                .filter(|cells| named(cells).len() >= 3)?;
            Some((Some(table), cells))
        });
        // A title may hold column words too, so a wider header must be as wide as the row after it.
        let in_list = || {
            let cells = rows::listed(line.text)
                .ok()
                .filter(|cells| named(cells).len() == 3)?;
            let width = next
                .and_then(|next| rows::words(next.text).ok())
                .map(|row| row.len());
            (cells.len() == 3 || width == Some(cells.len())).then_some((None, cells))
        };
        let Some((table, mut header)) = in_table.or_else(in_list) else {
            return Ok(None);
        };
        let kept = named(&header);
        let words: Vec<&str> = kept.iter().map(|&at| &*header[at]).collect();
        let order = Columns::from_words(&words)
            .ok_or("this header does not name one source, one type and one target")?;
        if given.is_some_and(|given| given != order) {
            return Err("this header gives another order of the columns than was asked for");
        }
        while header.last().is_some_and(|cell| cell.is_empty()) {
            header.pop();
        }
        Ok(Some(Layout {
            table,
            header: Some(header),
            kept: [kept[0], kept[1], kept[2]],
            order,
        }))
    }

    /// The layout of a file without a header, if its first edge is on `line`.
    pub fn of_edge(line: RowLine<'a>, order: Columns) -> Option<Self> {
        let fields = rows::listed(line.text)
            .ok()
            .filter(|fields| fields.len() == 3);
        let in_table = SEPARATORS.into_iter().find_map(|separator| {
            let table = RowReader { separator };
            let cells = table.row(line).0.ok()?;
            let kept = positions(&cells, |cell| !cell.is_empty()).try_into().ok()?;
            let agrees = fields
                .as_ref()
                .is_none_or(|fields| *fields == rows::filled(cells));
            agrees.then_some(Layout {
                table: Some(table),
                header: None,
                kept,
                order,
            })
        });
        in_table.or_else(|| fields.map(|_| Layout::list(order)))
    }

    pub fn list(order: Columns) -> Self {
        Layout {
            table: None,
            header: None,
            kept: [0, 1, 2],
            order,
        }
    }

    /// Whether a header has columns beside the three. Only the first may lack a name, as an index does.
    pub fn is_wide(&self) -> bool {
        let is_other = |(at, name): (usize, &Cow<'_, str>)| {
            !self.kept.contains(&at) && (at == 0 || !name.is_empty())
        };
        self.header.iter().flatten().enumerate().any(is_other)
    }

    /// The names of the columns that are ignored, and might tell edges apart.
    pub fn ignored_columns(&self) -> impl Iterator<Item = &str> {
        let names = self.header.iter().flatten().map(|name| &**name);
        names.filter(|name| role(name).is_none() && !is_among(name, &INCIDENTAL_WORDS))
    }

    pub fn is_header(&self, cells: &Cells<'_>) -> bool {
        let header = self.header.as_deref();
        header.is_some_and(|header| cells.get(..header.len()) == Some(header))
    }

    /// The cells of the row that starts on `line`, and the line that it ends on.
    pub fn row(&self, line: RowLine<'a>) -> (Split<'a>, RowLine<'a>) {
        let is_wide = self.is_wide();
        let Some(table) = &self.table else {
            let split = if is_wide { rows::words } else { rows::listed };
            return (split(line.text), line);
        };
        let (mut cells, last) = table.row(line);
        if let Ok(cells) = &mut cells
            && !is_wide
            && rows::without_full_stop(last.text).is_some()
        {
            drop_full_stop(cells);
        }
        let is_plain =
            !line.text.contains(['"', '“']) && cells.as_ref().is_ok_and(|cells| cells.len() >= 3);
        if !is_wide
            && !is_plain
            && let Some(fields) = table.stray_edge(line.text)
        {
            return (Ok(fields), line);
        }
        (cells, last)
    }

    /// The source, the type and the target among three fields.
    pub fn in_order<'c>(&self, fields: &'c Cells<'_>) -> [&'c str; 3] {
        self.order.positions.map(|at| &*fields[at])
    }

    /// The source, the type and the target of a row.
    pub fn edge<'c>(&self, cells: &'c Cells<'_>) -> Result<[&'c str; 3], String> {
        let is_filled = |at: &usize| cells.get(*at).is_some_and(|cell| !cell.is_empty());
        let mut filled = (0..cells.len()).filter(is_filled);
        let count = filled.clone().count();
        let mut kept = self.kept;
        if let Some(header) = self.header.as_ref().filter(|_| self.is_wide()) {
            if cells.len() < header.len() || filled.any(|at| at >= header.len()) {
                return Err("this row does not fill exactly the columns of the header".to_owned());
            }
        } else if count != 3 {
            return Err(format!(
                "an edge has three fields, and this line has {count}; quote a name that holds a separator"
            ));
        } else if cells.len() == 3
            || self
                .table
                .as_ref()
                .is_none_or(|table| table.separator == '\t')
        {
            // Tabs also serve to line columns up.
            kept = kept.map(|at| filled.next().unwrap_or(at));
        }
        if !kept.iter().all(is_filled) {
            return Err(
                "this row does not fill the columns of the source, the type and the target"
                    .to_owned(),
            );
        }
        Ok(self.order.positions.map(|at| &*cells[kept[at]]))
    }
}
