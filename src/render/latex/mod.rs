//! Rules and proofs in `bussproofs`.

mod parts;

use super::article::Article;
use super::escape::in_text;
use super::rules::Rules;
use super::tree::Tree;
use parts::{LINE_WIDTH, LONGEST_INLINE, Parts, width};

const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,graphicx,bussproofs}
\setlength{\parindent}{0pt}
\begin{document}
";
const PACKAGES: &str = "% Needs \\usepackage{amsmath,amssymb,graphicx,bussproofs}\n";
const MACROS: &str = r"% A figure, scaled down if it is wider than the line.
\providecommand{\gseqfigure}[1]{\sbox0{#1\DisplayProof}\leavevmode
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}
";
const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];
/// TeX reads a line into a buffer of fixed size.
const LONGEST_SOURCE_LINE: usize = 400;

pub(super) fn article(article: &Article, whole_document: bool) -> String {
    let mut writer = Writer::default();
    writer
        .out
        .extend([if whole_document { PREAMBLE } else { PACKAGES }, MACROS]);
    if let Some(rules) = &article.rules {
        writer.heading(&format!("Rules of {}", article.title));
        writer.rules(rules);
    }
    for exhibit in &article.exhibits {
        if let Some(name) = &exhibit.heading {
            writer.heading(&format!("Proof {name}"));
        }
        if let Some(caption) = &exhibit.caption {
            writer.line(&format!("\n\\noindent {}\\nopagebreak", in_text(caption)));
        }
        writer.proof(&exhibit.tree);
    }
    writer.out.push_str(if whole_document {
        "\\end{document}\n"
    } else {
        ""
    });
    writer.out
}

/// The same math, with more places where a line may end.
fn breakable(math: &str) -> String {
    let joints = [", ", "\\neg ", "\\Box ", "\\Diamond ", "\\rangle ", "\\,]"];
    joints.iter().fold(math.to_owned(), |math, joint| {
        math.replace(joint, &format!("{joint}\\allowbreak "))
    })
}

#[derive(Default)]
struct Writer {
    out: String,
    /// How many parts and long sequents have been named.
    parts: usize,
    sequents: usize,
    /// Definitions of the sequents that the current figure names.
    definitions: Vec<String>,
}

impl Writer {
    fn line(&mut self, text: &str) {
        let mut length = 0;
        for word in text.split_inclusive(' ') {
            if length > LONGEST_SOURCE_LINE {
                self.out.push('\n');
                length = 0;
            }
            self.out.push_str(word);
            length += word.len();
        }
        self.out.push('\n');
    }

    fn heading(&mut self, text: &str) {
        self.line(&format!("\n\\subsection*{{{}}}", in_text(text)));
    }

    fn paragraph(&mut self, math: &str) {
        self.line(&format!(
            "\\begin{{flushleft}}${}$\\end{{flushleft}}",
            breakable(math)
        ));
    }

    fn end_figures(&mut self) {
        self.line("\\end{center}");
        std::mem::take(&mut self.definitions)
            .iter()
            .for_each(|definition| self.paragraph(definition));
    }

    fn rules(&mut self, rules: &Rules) {
        self.line("\\begin{center}\\lineskip=3ex");
        for tree in &rules.trees {
            self.figure(tree, &Parts::new(tree), 0, &tree.notes, &mut Vec::new());
            self.line("\\hspace{3em}");
        }
        self.end_figures();
        if rules.has_paths {
            self.line("\\noindent $w \\xrightarrow{L} u$ says that a path from $w$ to $u$ spells a string of $L$.");
        }
        for (name, productions) in &rules.grammars {
            self.line(&format!("${name}(x)$ is $x$ and all that it derives by these productions and their converses:"));
            self.paragraph(&productions.join(", \\quad "));
        }
    }

    fn proof(&mut self, tree: &Tree) {
        let parts = Parts::new(tree);
        // The root of each part, with its name.
        let (mut roots, mut done) = (vec![(0, String::new())], 0);
        while let Some((root, name)) = roots.get(done).cloned() {
            if !name.is_empty() {
                self.line(&format!("\n\\noindent ${name}$ is\\nopagebreak"));
            }
            self.line("\\begin{center}");
            self.figure(tree, &parts, root, &[], &mut roots);
            self.end_figures();
            done += 1;
        }
        tree.notes.iter().for_each(|note| self.paragraph(note));
    }

    /// The part above `root`, in the post-order that `bussproofs` reads. Those that it names join `roots`.
    fn figure(
        &mut self,
        tree: &Tree,
        parts: &Parts,
        root: usize,
        conditions: &[String],
        roots: &mut Vec<(usize, String)>,
    ) {
        self.line("\\gseqfigure{%");
        let mut pending = vec![(root, false)];
        while let Some((at, has_premises)) = pending.pop() {
            let node = &tree.nodes[at];
            let is_drawn = at == root || !parts.is_cut[at];
            if !has_premises && is_drawn && node.premises > 0 && !parts.is_listing[at] {
                pending.push((at, true));
                let first = pending.len();
                pending.extend(tree.premises(at).map(|premise| (premise, false)));
                pending[first..].reverse();
                continue;
            }
            let sequent = self.sequent(&node.sequent);
            let Some(inference) = &node.inference else {
                self.line(&format!("  \\AxiomC{{{sequent}}}"));
                continue;
            };
            if !is_drawn {
                let name = self.name_part(at, roots);
                self.line(&format!(
                    "  \\AxiomC{{${name}$}}\\noLine\\UnaryInfC{{{sequent}}}"
                ));
                continue;
            }
            if !has_premises {
                let listed = self.listing(tree, parts, at, roots);
                self.line(&format!("  \\AxiomC{{{listed}}}"));
            }
            let label = match conditions {
                [] => format!("${inference}$"),
                _ => format!("${inference}$\\ \\ $({})$", conditions.join(",\\ ")),
            };
            let command = INFERENCES[if has_premises { node.premises - 1 } else { 0 }];
            self.line(&format!(
                "  \\RightLabel{{\\small {label}}}\\{command}InfC{{{sequent}}}"
            ));
        }
        self.line("}");
    }

    fn name_part(&mut self, root: usize, roots: &mut Vec<(usize, String)>) -> String {
        self.parts += 1;
        let name = format!("\\mathcal{{D}}_{{{}}}", self.parts);
        roots.push((root, name.clone()));
        name
    }

    /// Premises in rows: each by the name of its part, or an assumption by itself.
    fn listing(
        &mut self,
        tree: &Tree,
        parts: &Parts,
        at: usize,
        roots: &mut Vec<(usize, String)>,
    ) -> String {
        let (mut rows, mut room) = (Vec::<Vec<String>>::new(), 0);
        for premise in tree.premises(at) {
            let item = match parts.is_cut[premise] {
                true => format!("${}$", self.name_part(premise, roots)),
                false => self.sequent(&tree.nodes[premise].sequent),
            };
            let needed = width(&item) + 2;
            match rows.last_mut().filter(|_| needed <= room) {
                Some(row) => row.push(item),
                None => {
                    rows.push(vec![item]);
                    room = LINE_WIDTH;
                }
            }
            room = room.saturating_sub(needed);
        }
        let rows: Vec<String> = rows.iter().map(|row| row.join(" \\qquad ")).collect();
        match rows.len() {
            0 | 1 => rows.concat(),
            _ => format!(
                "\\begin{{tabular}}[b]{{@{{}}c@{{}}}}{}\\end{{tabular}}",
                rows.join(" \\\\[1ex] ")
            ),
        }
    }

    fn sequent(&mut self, math: &str) -> String {
        match width(math) {
            letters if letters <= LINE_WIDTH => format!("${math}$"),
            letters if letters <= LONGEST_INLINE => {
                format!("\\parbox[b]{{46em}}{{\\centering ${}$}}", breakable(math))
            }
            _ => {
                self.sequents += 1;
                let name = format!("\\mathcal{{S}}_{{{}}}", self.sequents);
                self.definitions
                    .push(format!("{name} \\mbox{{ is }} {math}"));
                format!("${name}$")
            }
        }
    }
}
