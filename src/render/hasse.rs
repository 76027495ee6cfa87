//! A lattice, listed: its points and covers, and how they are written for a terminal.

use std::collections::HashMap;

use unicode_width::UnicodeWidthStr;

use super::allowance::OutputAllowance;
use super::article::title;
use super::levels::untangle;
use super::notation::{Notation, printable};
use super::style::Style;
use super::text::{put, widest, write_lines};
use crate::{Budget, Grammar, Lattice, Limits, Logic, PairSet, Result, RuleKind};

/// A terminal gets a drawn diagram only if it fits in this width, and has at most this many edges
/// between two levels. Otherwise the points are listed.
const DRAWN_COLUMNS: usize = 100;
const DRAWN_EDGES: usize = 12;

/// The Hasse diagram of the lattice that a calculus sits in.
#[derive(Clone, Debug)]
pub struct Hasse {
    pub(super) logic: Logic,
    pub(super) lattice: Lattice,
    points: Vec<PairSet>,
    covers: Vec<(usize, usize)>,
    /// By point, the number of covers between it and the bottom.
    levels: Vec<usize>,
    pub(super) allowance: OutputAllowance,
}

/// The names of these pairs, with commas.
pub(super) fn names(grammar: &Grammar, pairs: &PairSet) -> String {
    let names: Vec<&str> = pairs.iter().map(|pair| grammar.pair_name(pair)).collect();
    printable(&names.join(", ")).into_owned()
}

impl Hasse {
    /// Lists the lattice around `logic`, or gives `None` if it has more than `most` points.
    ///
    /// # Errors
    /// The list would pass [`Limit::RenderedBytes`](crate::Limit::RenderedBytes), or the budget ends.
    pub fn new(
        logic: &Logic,
        most: usize,
        limits: &Limits,
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        let (lattice, grammar) = (Lattice::around(logic.calculus()), logic.grammar());
        let (mut allowance, mut points) = (OutputAllowance::new(limits), Vec::new());
        for point in lattice.points().take(most.saturating_add(1)) {
            budget.spend(1 + point.len() as u64)?;
            allowance.spend(
                point
                    .iter()
                    .map(|pair| grammar.pair_name(pair).len() + 2)
                    .sum(),
            )?;
            points.push(point);
        }
        if points.len() > most {
            return Ok(None);
        }
        points.sort_by_key(|point| std::cmp::Reverse(point.len()));
        let numbers: HashMap<&PairSet, usize> = points.iter().zip(0..).collect();
        let (mut covers, mut levels) = (Vec::new(), vec![0; points.len()]);
        for (lower, point) in points.iter().enumerate() {
            for upper in lattice
                .upper_covers(point)?
                .filter_map(|cover| numbers.get(&cover).copied())
            {
                budget.spend(1)?;
                allowance.spend("[0, 1]".len())?;
                covers.push((lower, upper));
                levels[upper] = levels[lower] + 1;
            }
        }
        covers.sort_unstable();
        Ok(Some(Hasse {
            logic: logic.clone(),
            lattice,
            points,
            covers,
            levels,
            allowance,
        }))
    }

    /// The Horn rules of each point. The bottom is first, and each point follows all below it.
    pub fn points(&self) -> &[PairSet] {
        &self.points
    }

    /// Each point with one directly above it, as positions in [`points`](Self::points).
    pub fn covers(&self) -> &[(usize, usize)] {
        &self.covers
    }

    pub(super) fn label(&self, point: usize) -> String {
        format!("{{{}}}", names(self.logic.grammar(), &self.points[point]))
    }

    /// The rules that are absorbed along a cover.
    pub(super) fn absorbed(&self, (lower, upper): (usize, usize)) -> String {
        names(
            self.logic.grammar(),
            &self.points[lower].difference(&self.points[upper]),
        )
    }

    /// The point of the calculus that it was made from.
    pub(super) fn own_point(&self) -> Option<usize> {
        self.points
            .iter()
            .position(|point| point == self.logic.calculus().horn_rules())
    }

    /// The points of each level, from the bottom, in an order with few crossings.
    pub(super) fn rows(&self) -> Vec<Vec<usize>> {
        let mut rows = vec![Vec::new(); self.levels.last().map_or(0, |top| top + 1)];
        for (point, &level) in self.levels.iter().enumerate() {
            rows[level].push(point);
        }
        untangle(&mut rows, &self.covers);
        rows
    }

    /// The diagram and the dependency graph, for a terminal.
    ///
    /// # Errors
    /// The text would pass [`Limit::RenderedBytes`](crate::Limit::RenderedBytes).
    pub fn to_text(&self) -> Result<String> {
        let (grammar, mut allowance) = (self.logic.grammar(), self.allowance.clone());
        let name = printable(title(&self.logic));
        let mut out = match self.points.len() {
            1 => format!(
                "Lattice of {name}: 1 calculus, as there is no Horn rule to absorb or restore\n"
            ),
            count => format!(
                "Lattice of {name}: {count} calculi, each shown by the Horn rules that it keeps\n"
            ),
        };
        if self.points.len() == 1 {
            return Ok(out);
        }
        out.push('\n');
        write_lines(&self.drawing().unwrap_or_else(|| self.listing()), &mut out);
        out += "\nDependencies: a rule stays only as long as all that it sees\n\n";
        let style = Style::new(&self.logic, Notation::Text, false);
        let dependencies = self.lattice.dependencies();
        let column =
            |cell: &dyn Fn(_) -> String| dependencies.pairs().iter().map(cell).collect::<Vec<_>>();
        let mut lines = column(&|pair| printable(grammar.pair_name(pair)).into_owned() + ":");
        let start = widest(&lines) + 1;
        for (line, production) in lines.iter_mut().zip(column(&|pair| style.production(pair))) {
            put(line, start.min(DRAWN_COLUMNS), &production);
        }
        let start = widest(&lines).min(DRAWN_COLUMNS);
        for (line, pair) in lines.iter_mut().zip(dependencies.pairs().iter()) {
            let seen = allowance.take(names(grammar, &dependencies.sees(pair).collect()))?;
            put(
                line,
                start,
                &format!(
                    "   sees {}",
                    if seen.is_empty() { "no other" } else { &seen }
                ),
            );
        }
        write_lines(&lines, &mut out);
        allowance.finish(out)
    }

    fn marked_label(&self, point: usize) -> String {
        self.label(point)
            + if self.own_point() == Some(point) {
                "*"
            } else {
                ""
            }
    }

    /// Rows of points, joined by lines that each have a track of their own.
    fn drawing(&self) -> Option<Vec<String>> {
        let rows = self.rows();
        let labels: Vec<String> = (0..self.points.len())
            .map(|point| self.marked_label(point))
            .collect();
        let mut degrees = vec![[0, 0]; labels.len()];
        for &(lower, upper) in &self.covers {
            degrees[lower][0] += 1;
            degrees[upper][1] += 1;
        }
        // Room for the label and for the ends of the edges, with every centre on an even column.
        let cell =
            (widest(&labels).max(4 * degrees.iter().flatten().max()?) + 4).next_multiple_of(4);
        let width = cell * rows.iter().map(Vec::len).max()?;
        if width > DRAWN_COLUMNS {
            return None;
        }
        let (mut lines, mut centres) = (Vec::new(), vec![0; labels.len()]);
        for (depth, row) in rows.iter().rev().enumerate() {
            let mut line = String::new();
            for (place, &point) in row.iter().enumerate() {
                centres[point] = (width - cell * row.len()) / 2 + cell * place + cell / 2;
                put(
                    &mut line,
                    centres[point] - self.label(point).width() / 2,
                    &labels[point],
                );
            }
            let edges = self.covers.iter().filter(|cover| row.contains(&cover.0));
            let edges: Vec<[usize; 2]> = edges
                .map(|&(lower, upper)| [centres[upper], centres[lower]])
                .collect();
            if edges.len() > DRAWN_EDGES {
                return None;
            }
            lines.extend(wires(&edges, width));
            if depth == 0 || depth + 1 == rows.len() {
                let mut rules = self.logic.calculus().rules().iter();
                let end = match depth {
                    0 if rules.any(|rule| rule.kind() == RuleKind::Geometric) => "implicit",
                    0 => "implicit (nested)",
                    _ => "explicit (labelled)",
                };
                put(&mut line, width + 2, end);
            }
            lines.push(line);
        }
        lines.extend([String::new(), "* this calculus".to_owned()]);
        Some(lines)
    }

    /// Level by level from the top, each point with those directly above it.
    fn listing(&self) -> Vec<String> {
        let (mut lines, own) = (Vec::new(), self.own_point());
        for mut row in self.rows().into_iter().rev() {
            row.sort_unstable();
            for point in row {
                let mut line = format!("{point:>4}  {}", self.label(point));
                line += if own == Some(point) {
                    "  (this calculus)"
                } else {
                    ""
                };
                let first = self.covers.partition_point(|cover| cover.0 < point);
                let covers = self.covers[first..]
                    .iter()
                    .take_while(|cover| cover.0 == point);
                let moves: Vec<String> = covers
                    .map(|&cover| format!("{} by {}", cover.1, self.absorbed(cover)))
                    .collect();
                if !moves.is_empty() {
                    line += &format!("  up to {}", moves.join("; "));
                }
                lines.push(line);
            }
            lines.push(String::new());
        }
        lines.pop();
        lines
    }
}

/// The rows between two levels, for edges given by the even columns of their upper and lower ends.
///
/// A bent edge leaves and arrives beside the centre of a label, and the further sideways it goes, the
/// further from the centre. It leaves on an odd column and arrives on an even one, so that no two edges
/// share a vertical stretch.
fn wires(edges: &[[usize; 2]], width: usize) -> Vec<String> {
    let port = |edge: [usize; 2], end: usize| {
        let (here, there) = (edge[end], edge[1 - end]);
        let nearer = |other: &&[usize; 2]| {
            other[end] == here
                && other[1 - end].cmp(&here) == there.cmp(&here)
                && other[1 - end].abs_diff(here) < there.abs_diff(here)
        };
        let offset = 2 * edges.iter().filter(nearer).count() + 1 + end;
        if there > here {
            here + offset
        } else {
            here - offset
        }
    };
    // A track is one row of text for the horizontal parts of edges. Each takes the first track on which
    // it touches no other.
    let (mut bends, mut tracks) = (
        Vec::<([usize; 2], usize)>::new(),
        usize::from(!edges.is_empty()),
    );
    for &edge in edges.iter().filter(|edge| edge[0] != edge[1]) {
        let ends = [port(edge, 0), port(edge, 1)];
        let is_apart = |other: [usize; 2]| {
            other.iter().max() < ends.iter().min() || ends.iter().max() < other.iter().min()
        };
        let is_free = |&track: &usize| {
            bends
                .iter()
                .all(|&(other, taken)| taken != track || is_apart(other))
        };
        let track = (0..tracks).find(is_free).unwrap_or(tracks);
        tracks = tracks.max(track + 1);
        bends.push((ends, track));
    }
    let mut rows = vec![vec![' '; width]; tracks];
    for &([top, bottom], track) in &bends {
        rows[track][top.min(bottom)..top.max(bottom)].fill('─');
        (rows[track][top], rows[track][bottom]) = if top < bottom {
            ('╰', '╮')
        } else {
            ('╯', '╭')
        };
    }
    for (number, row) in rows.iter_mut().enumerate() {
        let passing = bends
            .iter()
            .filter(|bend| bend.1 != number)
            .map(|&(ends, track)| ends[usize::from(track < number)]);
        let straight = edges
            .iter()
            .filter(|edge| edge[0] == edge[1])
            .map(|edge| edge[0]);
        passing.chain(straight).for_each(|column| row[column] = '│');
    }
    rows.into_iter().map(String::from_iter).collect()
}
