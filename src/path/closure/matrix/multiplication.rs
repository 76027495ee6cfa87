//! The product of a bit matrix with the adjacency matrix of one letter.

use super::facts::Facts;
use super::linear::Relation;
use super::panels::{LINE_WORDS, Line, PANEL_COLUMNS};
use crate::base::Result;
use crate::bits::{Id, kernel::portable::union};
use crate::bits::{LANES, Lanes, transpose};
use crate::path::closure::columns::Column;
use crate::path::closure::meter::Meter;

/// The rows that are transposed together.
const STRIP_ROWS: usize = 64 * LANES;
/// So many words are ORed in one unit of work.
const WORDS_IN_A_UNIT: usize = 16;

/// Adds to `head` the product of `body` with a sparse matrix.
pub(super) struct Multiplication {
    pub head: Relation,
    pub body: Relation,
}

impl Multiplication {
    /// From the left: each row of the head gains some rows of the body.
    pub fn by_rows<Rows: IntoIterator<Item = Column>>(
        &self,
        facts: &mut Facts,
        rows_for: impl Fn(Column) -> Rows,
        meter: &mut Meter,
    ) -> Result<()> {
        for panel in 0..facts.size.div_ceil(PANEL_COLUMNS) {
            let mut edges = 0;
            for source in (0..facts.size).map(Column::at) {
                let lines = facts.matrices[self.body].panel(panel);
                let mut sum = Line::default();
                for row in rows_for(source) {
                    union(&mut sum.0, &lines[row.index()].0);
                    edges += 1;
                }
                facts.add_line(self.head, panel, source, &sum);
            }
            meter.spend(facts.size + edges * LINE_WORDS / WORDS_IN_A_UNIT)?;
        }
        Ok(())
    }

    /// From the right: each column of the head gains some columns of the body. A strip of rows at a
    /// time is transposed, so that its part of a column is a few words, and the result is turned back.
    pub fn by_columns<'a>(
        &self,
        facts: &mut Facts,
        columns_for: impl Fn(Column) -> &'a [Column],
        meter: &mut Meter,
    ) -> Result<()> {
        let size = facts.size;
        let mut columns = vec![Lanes::default(); size.next_multiple_of(PANEL_COLUMNS)];
        let mut sums = [Lanes::default(); PANEL_COLUMNS];
        for first_row in (0..size).step_by(STRIP_ROWS) {
            let strip = first_row..size.min(first_row + STRIP_ROWS);
            for (panel, tile) in columns.chunks_exact_mut(PANEL_COLUMNS).enumerate() {
                lines_to_columns(&facts.matrices[self.body].panel(panel)[strip.clone()], tile);
            }
            let mut edges = 0;
            for (panel, first_target) in (0..size).step_by(PANEL_COLUMNS).enumerate() {
                sums.fill(Lanes::default());
                for (target, sum) in (first_target..size).zip(&mut sums) {
                    let parts = columns_for(Column::at(target));
                    parts
                        .iter()
                        .for_each(|part| union(sum, &columns[part.index()]));
                    edges += parts.len();
                }
                transpose(&mut sums);
                for (offset, source) in strip.clone().enumerate() {
                    let line = Line(std::array::from_fn(|word| {
                        sums[64 * word + offset % 64][offset / 64]
                    }));
                    facts.add_line(self.head, panel, Column::at(source), &line);
                }
            }
            meter.spend(size + edges * LANES / WORDS_IN_A_UNIT)?;
        }
        Ok(())
    }
}

/// Gives each column of a panel a bit for each of `lines`. The bits of missing lines mean nothing.
fn lines_to_columns(lines: &[Line], columns: &mut [Lanes]) {
    for (offset, line) in lines.iter().enumerate() {
        for (block, word) in columns.chunks_exact_mut(64).zip(line.0) {
            block[offset % 64][offset / 64] = word;
        }
    }
    transpose(columns);
}
