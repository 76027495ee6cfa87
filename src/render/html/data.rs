//! What the script of the page reads.

use serde::Serialize;

use crate::render::json::to_json;

#[derive(Serialize)]
pub(super) struct Page {
    pub title: String,
    pub remarks: Vec<String>,
    pub nested: bool,
    /// In this field and the next two, a point of the lattice is given by its position in `points`.
    pub start: usize,
    /// The points of each level of the diagram, starting with the lowest.
    pub rows: Vec<Vec<usize>>,
    pub covers: Vec<(usize, usize)>,
    pub points: Vec<Point>,
}

impl Page {
    /// The data as JSON, with each character escaped that could end the script element around it. Such
    /// characters occur only inside strings.
    pub fn for_script(&self) -> String {
        let json = to_json(self).replace('&', "\\u0026");
        json.replace('<', "\\u003c").replace('>', "\\u003e")
    }
}

#[derive(Serialize)]
pub(super) struct Point {
    pub label: String,
    pub content: Content,
}

#[derive(Default, Serialize)]
pub(super) struct Content {
    /// Why the calculus cannot be moved to this point. The rest is then empty.
    pub refusal: Option<String>,
    pub labelled: Vec<Rule>,
    pub nested: Vec<Rule>,
    pub grammars: Vec<String>,
    pub proofs: Vec<Proof>,
}

#[derive(Serialize)]
pub(super) struct Rule {
    pub name: String,
    pub conclusion: String,
    pub premises: Vec<String>,
    pub conditions: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Proof {
    pub name: String,
    pub is_lemma: bool,
    pub steps: Vec<Step>,
}

#[derive(Serialize)]
pub(super) struct Step {
    pub rule: String,
    pub premises: usize,
    pub labelled: String,
    pub nested: Option<String>,
    /// The name, the label, and whether the step lists it.
    pub vertices: Vec<(String, String, bool)>,
    /// The source, the letter, the target, and whether a witness follows it.
    pub edges: Vec<(usize, String, usize, bool)>,
    pub paths: Vec<String>,
}
