//! The paper's lattices, and what moving through them does to proofs.

use gseq::generate::{Calculi, Proofs};
use gseq::{Budget, Document, ErrorKind, Lattice, Terms};

use crate::common::{calculus, case, free, measures, moved, pairs, read, steps, verdict};

fn points(lattice: &Lattice, document: &Document) -> Vec<String> {
    let name = |pair| document.logic().grammar().pair_name(pair);
    lattice
        .points()
        .map(|point| point.iter().map(name).collect::<Vec<_>>().join(" "))
        .collect()
}

#[test]
fn the_five_element_lattice() {
    let document = case("lattice-example");
    let (bottom, expected) = (calculus(&document), ["h1 h2 h3", "h1 h2", "h1", "h2", ""]);
    let lattice = Lattice::implicate(&bottom).unwrap();
    assert_eq!(points(&lattice, &document), expected);
    assert_eq!(
        points(
            &Lattice::explicate(&bottom.to_implicit()).unwrap(),
            &document
        ),
        expected
    );
    let h3 = bottom.grammar().pair("h3").unwrap();
    assert_eq!(
        lattice.dependencies().sees(h3).collect::<gseq::PairSet>(),
        pairs(&bottom, "h1 h2")
    );
    assert_eq!(steps(&moved(&document, "h1")), "h1 x y z; id z x; id x x");
    for (from, to) in expected
        .iter()
        .flat_map(|from| expected.map(|to| (from, to)))
    {
        assert_eq!(
            steps(&moved(&moved(&document, from), to)),
            steps(&moved(&document, to))
        );
    }
}

#[test]
fn the_chain_of_s4_from_both_ends() {
    let (labelled, nested) = (case("g3s4"), case("ns4"));
    assert_eq!(
        points(&Lattice::above(&calculus(&labelled)), &labelled),
        ["ref tra", "ref", ""]
    );
    assert_eq!(
        points(&Lattice::below(&calculus(&nested)), &nested),
        ["ref tra", "ref", ""]
    );
    let text = |document: &Document| document.to_text().unwrap().replace("G3S4", "NS4");
    for point in ["ref tra", "ref", ""] {
        assert_eq!(text(&moved(&labelled, point)), text(&moved(&nested, point)));
    }
    assert_eq!(text(&moved(&labelled, "")), text(&nested));
    assert_eq!(text(&moved(&nested, "ref tra")), text(&labelled));
    assert!(
        Lattice::implicate(&calculus(&nested)).is_err()
            && Lattice::explicate(&calculus(&labelled)).is_err()
    );
    assert!(
        measures(&mut nested.clone())
            .iter()
            .all(|measures| measures.tree)
    );

    let (bottom, top) = (calculus(&labelled), calculus(&nested));
    assert!(
        bottom
            .move_up(&pairs(&bottom, "ref"))
            .unwrap_err()
            .message()
            .contains("tra must move too")
    );
    assert!(
        top.move_down(&pairs(&top, "tra"))
            .unwrap_err()
            .message()
            .contains("ref must move too")
    );
}

#[test]
fn the_running_example_at_every_point() {
    let document = case("g3i-fragment");
    assert_eq!(
        points(&Lattice::around(&calculus(&document)), &document),
        ["ref tra", "ref", ""]
    );
    for (point, horn_steps) in [("ref tra", 2), ("ref", 1), ("", 0)] {
        let mut there = moved(&document, point);
        assert_eq!(measures(&mut there)[0].horn_steps, horn_steps);
        assert!(
            measures(&mut moved(&there, "ref tra"))
                .iter()
                .all(|measures| measures.complete)
        );
    }
}

#[test]
fn going_up_can_raise_the_quantity() {
    let after = measures(&mut moved(&case("quantity-grows"), "h2"))[0];
    assert_eq!((after.steps, after.quantity, after.size), (10, 8, 40));
}

#[test]
fn going_down_can_need_quadratically_many_steps() {
    for p in [2, 3, 10] {
        let cycle = |letter: &'static str, len: usize| {
            let vertex = move |at: usize| {
                if at.is_multiple_of(len) {
                    "o".to_owned()
                } else {
                    format!("{letter}{at}")
                }
            };
            (0..len).map(move |at| format!("{} {letter} {}", vertex(at), vertex(at + 1)))
        };
        let edges = cycle("a", p)
            .chain(cycle("b", p + 1))
            .collect::<Vec<_>>()
            .join(", ");
        let rules = "production base: s -> a b\nproduction nest: s -> a s b\ninitial id\n---\nw s{base, nest} u |-";
        let document = read(&format!("{rules}\nproof p: {edges} |-\nid o o"));
        assert_eq!(
            measures(&mut moved(&document, "base nest"))[0].horn_steps,
            p * (p + 1)
        );
    }
}

#[test]
fn complete_proofs_in_an_implicit_calculus_are_polytree_proofs() {
    for seed in 0..40 {
        let explicit = Calculi::new(3, 5)
            .context_free(seed % 2 == 0)
            .seed(seed)
            .generate()
            .unwrap();
        let mut terms = Terms::new();
        let proof = Proofs::new(120)
            .seed(seed)
            .generate(&explicit, &mut terms, &mut free())
            .unwrap();
        let mut document = Document::new(explicit, terms);
        document.add_proof("p", proof).unwrap();
        let (before, after) = (
            measures(&mut document)[0],
            measures(&mut moved(&document, ""))[0],
        );
        assert!(!before.polytree && after.complete && after.polytree);
    }
}

#[test]
fn off_the_lattice_a_move_carries_proofs_one_way() {
    let document = case("off-lattice");
    assert!(
        calculus(&document)
            .off_lattice()
            .unwrap()
            .contains("`near` lacks tra")
    );
    let stronger = moved(&document, "tra");
    assert_eq!(steps(&stronger), "tra x y z; far x z");
    let goal = "\nproof q: x a y, y a z |- x: (here), z: (close)\n";
    assert!(
        verdict(&format!(
            "{}{goal}tra x y z\nnear x z",
            stronger.to_text().unwrap()
        ))
        .is_ok()
    );
    assert!(verdict(&format!("{}{goal}near x z", document.to_text().unwrap())).is_err());

    let seeing = calculus(&read(
        "production sub: a -> b\nhorn lift: c -> a\ninitial id\n---\nw c{sub} u |-",
    ));
    assert!(
        seeing
            .off_lattice()
            .unwrap()
            .contains("`lift` reads edges that the absorbed `sub`")
    );
}

#[test]
fn counting_decomposes_the_dependency_graph() {
    let count = |rules: &mut dyn Iterator<Item = String>, budget: u64| {
        let text: String = rules
            .enumerate()
            .map(|(index, rule)| format!("horn h{index}: {rule}\n"))
            .collect();
        Lattice::around(&calculus(&read(&text)))
            .count(&mut Budget::of(budget))
            .map(|count| count.to_string())
    };
    let power = |exponent: u32| num_bigint::BigUint::from(2u8).pow(exponent);
    assert_eq!(
        count(&mut (0..1000).map(|i| format!("a{i} -> b")), 10_000).unwrap(),
        power(1000).to_string()
    );
    assert_eq!(
        count(
            &mut (0..999).map(|i| format!("a{} -> a{i}", i + 1)),
            100_000
        )
        .unwrap(),
        "1000"
    );
    let mut fan = (0..1000)
        .map(|i| format!("a{i} -> hub"))
        .chain(["hub -> b".to_owned()]);
    assert_eq!(
        count(&mut fan, 100_000).unwrap(),
        (power(1000) + 1u8).to_string()
    );
    let mut layers = (0..600).map(|i| format!("a{} -> a{} b{i}", i / 200 + 1, i / 200));
    assert_eq!(
        count(&mut layers, 100_000).unwrap(),
        (power(200) * 3u8 - 2u8).to_string()
    );
    let mut comb =
        (0..5000).flat_map(|i| [format!("a{} -> a{i}", i + 1), format!("b{i} -> a{}", i + 1)]);
    assert_eq!(
        count(&mut comb, 1_000_000).unwrap(),
        (power(5001) - 1u8).to_string()
    );
    // A fence of n elements has as many down-sets as the Fibonacci number n + 2.
    let mut fence = (0..89).map(|i| {
        if i % 2 == 0 {
            format!("a{i} -> eps")
        } else {
            format!("a{i} -> a{} a{}", i - 1, i + 1)
        }
    });
    assert_eq!(count(&mut fence, 100_000).unwrap(), "4660046610375530309");
    let tangle = |i: usize| {
        format!(
            "b{i} -> a{} a{} a{}",
            i,
            (i * 7 + 3) % 200,
            (i * 31 + 11) % 200
        )
    };
    let mut hard = (0..200).flat_map(|i| [format!("a{i} -> eps"), tangle(i)]);
    assert_eq!(
        count(&mut hard, 100_000).unwrap_err().kind(),
        ErrorKind::OutOfBudget
    );
}

#[test]
fn a_lattice_of_ten_thousand_rules_needs_no_listing() {
    let text: String = (0..10_000)
        .map(|i| format!("horn h{i}: a{} -> a{} b{}\n", i / 10 + 1, i / 10, i % 10))
        .collect();
    let lattice = Lattice::around(&calculus(&read(&text)));
    let (bottom, top) = (lattice.bottom(), lattice.top());
    let covers: Vec<_> = lattice.upper_covers(&bottom).unwrap().collect();
    assert_eq!(
        (covers.len(), lattice.lower_covers(&top).unwrap().count()),
        (10, 10)
    );
    assert_eq!(lattice.meet(&covers[0], &covers[1]).unwrap(), bottom);
    assert_eq!(lattice.join(&covers[0], &covers[1]).unwrap().len(), 9998);
    assert!(
        lattice
            .points()
            .take(5)
            .all(|point| lattice.is_below(&point, &top).unwrap())
    );
}
