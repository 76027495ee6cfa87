//! A countermodel for Graphviz.

use super::remarks::{caption, covers, is_first_order, world_label};
use super::text::set;
use crate::render::dot::{Picture, text_attribute};
use crate::render::notation::Notation;
use crate::render::style::Style;
use crate::search::Countermodel;

impl Countermodel {
    /// A Graphviz drawing, with a double border round world 0. The order is dashed, and a world's
    /// domain stands beside it. The caption has the values of terms, and says which arrows are left out.
    pub fn to_dot(&self) -> String {
        let style = Style::new(self.logic(), Notation::Text, false);
        let mut picture = Picture::default();
        for world in 0..self.world_count() {
            let label = world_label(self, world);
            let domain = match is_first_order(self) {
                true => text_attribute("xlabel", &[&set(self.domain(world))]),
                false => String::new(),
            };
            let border = if world == self.root() {
                "peripheries=2"
            } else {
                ""
            };
            picture.node(world, &[&label], &[&domain, border]);
        }
        for edge in self.edges() {
            let letter = style.letter(edge.edge_type().forward());
            picture.edge(edge.source().index(), edge.target().index(), &letter, &[]);
        }
        for (from, to) in covers(self) {
            picture.edge(from, to, "<=", &["style=dashed"]);
        }

        let caption = caption(self, style);
        if !caption.is_empty() {
            picture.caption(&Vec::from_iter(caption.iter().map(String::as_str)));
        }
        picture.graph("countermodel", "  node [shape=box, style=rounded];")
    }
}
