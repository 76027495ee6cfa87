//! Sorting rules by how they bear on one vertex.

use super::view::RuleView;
use crate::{Language, Letter, RuleKind};

/// The shape of a rule, seen from the vertex that it works on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Form {
    /// The rule involves no other vertex.
    Local,
    /// The rule adds a vertex along this letter, and adds formulas only there.
    Expansion(Letter),
    /// The rule reads another vertex, from which a path leads to the one that it works on.
    #[non_exhaustive]
    Path {
        /// What the path must spell.
        language: Language,
        /// Which of the rule's two vertices the path starts at.
        remote: usize,
    },
    /// The rule is geometric, has more vertices, changes two, binds a variable, or invents a formula.
    Other,
}

impl Form {
    pub(super) fn of(view: RuleView<'_>) -> Form {
        if view.has_binders || view.rule.kind() == RuleKind::Geometric || !view.is_determined() {
            return Form::Other;
        }
        let spares = |slot: usize| view.all_additions().all(|at| at.slot != slot);
        let constraint = view.rule.constraint();
        match (
            constraint.vertex_count(),
            constraint.edges(),
            view.rule.links(),
        ) {
            (1, [], []) => Form::Local,
            (1, [], &[(_, letter)]) if spares(0) => Form::Expansion(letter),
            (2, [edge], []) => {
                let forth = (edge.language().clone(), edge.from());
                let back = (edge.language().converse(), edge.to());
                // Where either end would do, paths follow the edges.
                let ways = match edge.language().letter().is_converse() {
                    false => [forth, back],
                    true => [back, forth],
                };
                let way = ways.into_iter().find(|way| spares(way.1));
                way.map_or(Form::Other, |(language, remote)| Form::Path {
                    language,
                    remote,
                })
            }
            _ => Form::Other,
        }
    }
}
