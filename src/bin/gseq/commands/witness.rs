//! `gseq query --witness`

use gseq::{Edge, Grammar, GraphFile, Letter, Vertex, Witness, WitnessStep};
use serde_json::{Value, json};

use super::field::field;

/// A longer path is left to its productions, which stay few even where it is exponentially long.
const LONGEST_SPELLED: u128 = 10_000;

/// Why a path leads from one vertex to another.
pub struct Explanation<'a> {
    pub grammar: &'a Grammar,
    pub file: &'a GraphFile,
    pub witness: &'a Witness,
    pub from: Vertex,
    pub to: Vertex,
}

impl Explanation<'_> {
    /// Vertices and letters in turn, as they are named.
    fn walk(&self, start: Vertex, hops: impl Iterator<Item = (Letter, Vertex)>) -> Vec<String> {
        let name = |vertex| self.file.name(vertex).to_owned();
        let hops = hops.flat_map(|(letter, next)| [self.grammar.spell_letter(letter), name(next)]);
        std::iter::once(name(start)).chain(hops).collect()
    }

    fn path(&self) -> Option<Vec<String>> {
        let is_short = self.witness.path_length()? <= LONGEST_SPELLED;
        is_short.then(|| self.walk(self.from, self.witness.path()))
    }

    fn edge(&self, edge: Edge) -> Vec<String> {
        self.walk(
            edge.source(),
            [(edge.edge_type().forward(), edge.target())].into_iter(),
        )
    }

    fn body(&self, step: &WitnessStep) -> Vec<String> {
        let letters = self
            .grammar
            .production(step.pair)
            .map_or(&[][..], |production| production.1);
        self.walk(
            step.path[0],
            letters.iter().copied().zip(step.path[1..].iter().copied()),
        )
    }

    pub fn in_words(&self) -> String {
        let line = |words: Vec<String>| {
            words
                .iter()
                .map(|word| field(word))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let mut text = match (self.path(), self.witness.path_length()) {
            (Some(path), Some(0)) => format!("path: {} (empty)\n", line(path)),
            (Some(path), _) => format!("path: {}\n", line(path)),
            (None, Some(length)) => format!("path: {length} edges, too many to spell out\n"),
            (None, None) => "path: over 2^127 edges, too many to spell out\n".to_owned(),
        };
        for step in self.witness.steps() {
            text += &format!(
                "{} ({}): {} gives {}\n",
                self.grammar.pair_name(step.pair),
                self.grammar.spell_production(step.pair),
                line(self.body(&step)),
                line(self.edge(step.edge))
            );
        }
        text
    }

    pub fn as_json(&self) -> Value {
        let steps = self.witness.steps().map(|step| {
            json!({
                "rule": self.grammar.pair_name(step.pair),
                "production": self.grammar.spell_production(step.pair),
                "path": self.body(&step),
                "edge": self.edge(step.edge),
            })
        });
        json!({
            "source": self.file.name(self.from),
            "target": self.file.name(self.to),
            "length": self.witness.path_length().map(|length| length.to_string()),
            "path": self.path(),
            "productions": steps.collect::<Vec<_>>(),
        })
    }
}
