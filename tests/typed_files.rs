//! Files as people and their programs really save them give the clean file's result, or a clear message.

use gseq::{Document, Error, GraphFile, Limits, Reader};
use unicode_normalization::UnicodeNormalization;

const CALCULUS: &str = "\
# Gödel
edges a
horn réf: a -> eps
local or
  |- w: (A, B)
  ---
  |- w: (A | B)
proof é: w a u |- w: (~p & []q -> <>true, (p <-> false) | q), u: (forall x. exists y. r(x, y) => p)
  or w
  open
";
const GRAPH: &str = "Zoë a café\ncafé a 007\n007 b Zoë\n";

fn wide(text: &str, width: usize, big_endian: bool) -> Vec<u8> {
    let units: Vec<u32> = match width {
        2 => text.encode_utf16().map(u32::from).collect(),
        _ => text.chars().map(u32::from).collect(),
    };
    let bytes = |unit: u32| match big_endian {
        true => unit.to_be_bytes()[4 - width..].to_vec(),
        false => unit.to_le_bytes()[..width].to_vec(),
    };
    units.into_iter().flat_map(bytes).collect()
}

/// The same text, saved in every way.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut texts = vec![
        marked.clone(),
        text.trim_end().to_owned(),
        text.nfd().collect(),
        format!("{text}\u{1a}"),
    ];
    texts.extend(
        ["\r\n", "\r", "\r\r\n", "\u{85}", "\u{2028}", " \t\n\n"]
            .map(|end| text.replace('\n', end)),
    );
    texts.extend(["\t", "\u{a0}", "\u{202f}", " \u{200b}"].map(|blank| text.replace(' ', blank)));
    let mut files: Vec<Vec<u8>> = texts.into_iter().map(String::into_bytes).collect();
    for (width, big_endian) in [(2, false), (2, true), (4, false), (4, true)] {
        files.extend([text, &marked].map(|text| wide(text, width, big_endian)));
    }
    files.push([b"# caf\xe9 \x93quoted\x94\n", text.as_bytes()].concat());
    files
}

fn calculus(bytes: &[u8]) -> Result<String, Error> {
    Reader::new().read("file", bytes)?.to_text()
}

/// The edges, the number of vertices, and the notes.
fn graph(bytes: &[u8]) -> Result<(String, usize, String), Error> {
    let document = Document::parse("edges a, b")?;
    let grammar = document.logic().grammar();
    let file = GraphFile::read("file", bytes, grammar, None, &Limits::default())?;
    let edges = file.graph().edges().map(|edge| {
        format!(
            "{} {} {}\n",
            file.name(edge.source()),
            grammar.edge_type_name(edge.edge_type()),
            file.name(edge.target())
        )
    });
    Ok((
        edges.collect(),
        file.graph().vertex_count(),
        file.notes().join("\n"),
    ))
}

#[test]
fn a_calculus_is_the_same_however_it_is_saved() {
    let clean = calculus(CALCULUS.as_bytes()).unwrap();
    assert!(
        clean.contains("horn réf: a -> eps")
            && clean.contains("w: (~p & []q -> <>true, (p <-> false) | q)")
    );
    for file in saved(CALCULUS) {
        assert_eq!(
            calculus(&file).unwrap(),
            clean,
            "{:?}",
            String::from_utf8_lossy(&file)
        );
    }
}

#[test]
fn unicode_operators_are_the_ascii_ones() {
    let spellings =
        "|- ⊢,<-> ↔,--- —,-> →,=> ⇒,[] □,<> ◇,~ ¬,& ∧,| ∨,true ⊤,false ⊥,forall ∀,exists ∃,eps ε";
    let typed = spellings
        .split(',')
        .filter_map(|pair| pair.split_once(' '))
        .fold(CALCULUS.to_owned(), |text, (ascii, sign)| {
            text.replace(ascii, sign)
        });
    assert_eq!(
        calculus(typed.as_bytes()).unwrap(),
        calculus(CALCULUS.as_bytes()).unwrap()
    );
}

#[test]
fn a_graph_is_the_same_however_it_is_saved() {
    let tables = [
        "Source,Type,Target\n\"Zoë\",\"a\",\"café\"\n,,\ncafé, a, 007,\n007,b,Zoë\nZoë,a,café\n",
        "to;FROM;label\ncafé;Zoë;a\n007;café;a\n;;\nZoë;007;b\n",
        "id,source,weight,type,target\n1,Zoë,0.5,a,café\n2,café,very high,a,007\n3,007,1,b,Zoë\n",
        "“Zoë” a “café”\n007 ~a café\n007 b Zoë\n",
    ];
    for file in saved(GRAPH)
        .into_iter()
        .chain(tables.map(|table| table.into()))
    {
        assert_eq!(
            graph(&file).unwrap(),
            (GRAPH.to_owned(), 3, String::new()),
            "{:?}",
            String::from_utf8_lossy(&file)
        );
    }
    assert_eq!(
        graph(b"New York,a,Paris\n").unwrap().0,
        "New York a Paris\n"
    );
}

#[test]
fn a_title_gets_a_note() {
    for title in ["Friends", "Edge weights from A to B", "sep=;"] {
        let (edges, vertices, notes) =
            graph(format!("{title}\nsource type target\n{GRAPH}").as_bytes()).unwrap();
        assert_eq!((&*edges, vertices), (GRAPH, 3));
        assert!(notes.starts_with("file:1: skipped as a title"));
    }
    let (_, vertices, notes) = graph(format!("My small graph\n{GRAPH}").as_bytes()).unwrap();
    assert!(vertices == 5 && notes.starts_with("file:1: read as an edge"));
    assert_eq!(
        graph(b"source,type,target\n").unwrap().2,
        "file: there is no edge"
    );
}

#[test]
fn what_is_ambiguous_is_refused_at_its_line() {
    let faults = [
        (
            calculus(b"edges a\nhorn r\xe9f: a -> eps\n").err(),
            "file:2:7: this byte is not UTF-8",
        ),
        (
            calculus(&wide("\u{feff}edges a", 2, false)[..7]).err(),
            "cut short",
        ),
        (
            graph(b"x a y\ncaf\xe9 a y\n").err(),
            "file:2:4: this byte is not UTF-8",
        ),
        (
            graph(b"x a y\n\"x a y\n").err(),
            "file:2:1: a quotation mark is not closed",
        ),
        (
            graph(b"x,a,y\nNew York,,Paris\n").err(),
            "file:2:1: an edge has three fields",
        ),
        (
            graph(b"from,type,to,cost\nx,a,y,1\nx,,y,1\n").err(),
            "file:3:1: this row does not fill",
        ),
    ];
    for (error, cause) in faults {
        let message = error.expect(cause).to_string();
        assert!(message.contains(cause), "{message}");
    }
}
