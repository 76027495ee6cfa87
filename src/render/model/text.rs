//! A countermodel for a terminal.

use std::fmt;

use super::remarks::{covers, is_first_order};
use crate::search::Countermodel;

/// `{p, q}`
pub(super) fn set<'a>(members: impl Iterator<Item = &'a str>) -> String {
    format!("{{{}}}", members.collect::<Vec<_>>().join(", "))
}

/// A line for each world, with its true atoms and its domain. Then a line for each vertex of a goal that is a g-sequent, for each edge, for each
/// step of the order, and for each value of a term.
impl fmt::Display for Countermodel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for world in 0..self.world_count() {
            write!(f, "world {world}: {}", set(self.atoms(world)))?;
            if is_first_order(self) {
                write!(f, ", domain {}", set(self.domain(world)))?;
            }
            writeln!(f)?;
        }
        for (vertex, world) in self.vertices() {
            writeln!(f, "vertex {vertex} = world {world}")?;
        }
        for edge in self.edges() {
            let name = self.logic().grammar().edge_type_name(edge.edge_type());
            writeln!(
                f,
                "edge {} {name} {}",
                edge.source().index(),
                edge.target().index()
            )?;
        }
        for (from, to) in covers(self) {
            writeln!(f, "order {from} <= {to}")?;
        }
        for (term, value) in self.values() {
            writeln!(f, "term {term} = {value}")?;
        }
        Ok(())
    }
}
