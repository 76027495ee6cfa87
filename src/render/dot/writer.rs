//! The syntax of Graphviz's DOT. All text goes through [`text_attribute`].

use crate::render::notation::printable;

/// The longest line of a label, in characters. Graphviz refuses a node that is very wide, and a string
/// that is very long.
const LONGEST_LINE: usize = 60;

/// Lines as the value of an attribute, in which nothing is an escape or an entity.
pub(in crate::render) fn text_attribute(name: &str, lines: &[&str]) -> String {
    let mut quoted = format!("{name}=\"");
    for (number, line) in lines.iter().enumerate() {
        quoted.push_str(if number > 0 { "\\n" } else { "" });
        let mut length = 0;
        for c in printable(line).chars() {
            match c {
                '"' | '\\' => quoted.extend(['\\', c]),
                '&' => quoted.push_str("&amp;"),
                _ => quoted.push(c),
            }
            length += 1;
            if length >= LONGEST_LINE && c == ' ' || length >= 2 * LONGEST_LINE {
                quoted.push_str("\\n\" + \"");
                length = 0;
            }
        }
    }
    quoted + "\""
}

fn attributes(lines: &[&str], others: &[&str]) -> String {
    let label = text_attribute("label", lines);
    let others = others.iter().copied().filter(|other| !other.is_empty());
    let all: Vec<&str> = [label.as_str()].into_iter().chain(others).collect();
    all.join(", ")
}

enum DotStatement {
    Node {
        id: usize,
        attributes: String,
    },
    Edge {
        from: usize,
        to: usize,
        attributes: String,
    },
}

/// Nodes and edges under a caption. Attributes other than the label are DOT, and may be empty.
#[derive(Default)]
pub(in crate::render) struct Picture {
    caption: Option<String>,
    statements: Vec<DotStatement>,
}

impl Picture {
    pub fn caption(&mut self, lines: &[&str]) {
        self.caption = Some(text_attribute("label", lines));
    }

    pub fn node(&mut self, id: usize, lines: &[&str], others: &[&str]) {
        let attributes = attributes(lines, others);
        self.statements.push(DotStatement::Node { id, attributes });
    }

    pub fn edge(&mut self, from: usize, to: usize, text: &str, others: &[&str]) {
        let attributes = attributes(&[text], others);
        self.statements.push(DotStatement::Edge {
            from,
            to,
            attributes,
        });
    }

    /// `prefix` keeps its nodes apart from those of other pictures.
    fn write(&self, indent: &str, prefix: &str, out: &mut String) {
        if let Some(caption) = &self.caption {
            *out += &format!("{indent}{caption};\n");
        }
        for statement in &self.statements {
            *out += &match statement {
                DotStatement::Node { id, attributes } => {
                    format!("{indent}{prefix}{id} [{attributes}];\n")
                }
                DotStatement::Edge {
                    from,
                    to,
                    attributes,
                } => {
                    format!("{indent}{prefix}{from} -> {prefix}{to} [{attributes}];\n")
                }
            };
        }
    }

    /// A graph of this picture alone. `defaults` are its first lines.
    pub fn graph(&self, name: &str, defaults: &str) -> String {
        let mut out = format!("digraph {name} {{\n{defaults}\n");
        self.write("  ", "", &mut out);
        out + "}\n"
    }
}

/// One graph with a cluster for each picture, so that any output format holds them all.
pub(super) fn clusters(pictures: &[Picture], defaults: &str) -> String {
    let mut out = format!("digraph gseq {{\n{defaults}\n");
    for (number, picture) in pictures.iter().enumerate() {
        out += &format!("  subgraph cluster{number} {{\n");
        picture.write("    ", &format!("n{number}_"), &mut out);
        out += "  }\n";
    }
    out + "}\n"
}
