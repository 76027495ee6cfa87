//! Short ways to read and check.

use gseq::{
    Budget, Calculus, Document, Error, FormulaRule, Graph, GraphFile, Language, Limits, Measures,
    PairSet,
};

pub fn free() -> Budget {
    Budget::unlimited()
}

pub fn case_text(name: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/tests/cases/{name}.gs",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

pub fn read(text: &str) -> Document {
    Document::parse(text).unwrap_or_else(|error| panic!("{error}"))
}

pub fn case(name: &str) -> Document {
    read(&case_text(name))
}

pub fn calculus(document: &Document) -> Calculus<FormulaRule> {
    document.logic().calculus().clone()
}

pub fn pairs(calculus: &Calculus<FormulaRule>, names: &str) -> PairSet {
    calculus
        .grammar()
        .pairs_named(names.split_whitespace())
        .unwrap()
}

/// The verdict on the last proof of a text.
pub fn verdict(text: &str) -> Result<Measures, Error> {
    let mut document = read(text);
    document.check(document.proofs().len() - 1, &mut free())
}

pub fn measures(document: &mut Document) -> Vec<Measures> {
    (0..document.proofs().len())
        .map(|proof| document.check_with_assumptions(proof, &mut free()).unwrap())
        .collect()
}

/// The document at the point that has these Horn rules.
pub fn moved(document: &Document, horn_rules: &str) -> Document {
    let (mut document, source) = (document.clone(), calculus(document));
    document
        .translate(
            &source.move_to(&pairs(&source, horn_rules)).unwrap(),
            &mut free(),
        )
        .unwrap();
    document
}

/// The steps of every proof as they are written, joined by semicolons.
pub fn steps(document: &Document) -> String {
    let text = document.to_text().unwrap();
    let lines = text
        .lines()
        .skip_while(|line| !line.starts_with("proof"))
        .filter(|line| line.starts_with(' '));
    lines.map(str::trim).collect::<Vec<_>>().join("; ")
}

/// Productions and edges, each separated by semicolons.
pub struct Query {
    pub document: Document,
    pub file: GraphFile,
}

impl Query {
    pub fn new(productions: &str, edges: &str) -> Self {
        let lines = productions
            .split(';')
            .enumerate()
            .map(|(index, rule)| format!("horn h{index}: {rule}\n"));
        let document = read(&lines.collect::<String>());
        let file = GraphFile::read(
            "edges",
            edges.replace(';', "\n").as_bytes(),
            document.logic().grammar(),
            None,
            &Limits::default(),
        );
        Query {
            document,
            file: file.unwrap(),
        }
    }

    pub fn graph(&self) -> &Graph {
        self.file.graph()
    }

    pub fn language(&self, letter: &str) -> Language {
        let logic = self.document.logic();
        logic
            .calculus()
            .system()
            .language(logic.grammar().letter(letter).unwrap())
            .unwrap()
    }
}
