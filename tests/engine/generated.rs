//! The generators keep what their settings promise.

use gseq::generate::{Calculi, Dependencies, GraphShape, Graphs, Operation, Proofs, Traces};
use gseq::{Document, Lattice, Terms};

use crate::common::{case, free};

const SHAPES: [Dependencies; 4] = [
    Dependencies::Chain,
    Dependencies::Fan,
    Dependencies::Layered,
    Dependencies::Cyclic,
];

#[test]
fn calculi_have_the_size_languages_and_lattice_that_were_asked_for() {
    for (shape, (types, rules), context_free) in SHAPES
        .iter()
        .flat_map(|&shape| [(1, 3), (4, 0), (7, 9), (3, 12)].map(|size| (shape, size)))
        .flat_map(|(shape, size)| [(shape, size, false), (shape, size, true)])
    {
        let logic = Calculi::new(types, rules)
            .dependencies(shape)
            .context_free(context_free)
            .seed(3)
            .generate()
            .unwrap();
        assert_eq!(
            (
                logic.grammar().edge_types().len(),
                logic.calculus().horn_rules().len()
            ),
            (types, rules)
        );
        let is_finite = |letter| {
            logic
                .calculus()
                .system()
                .language(letter)
                .unwrap()
                .automaton()
                .is_finite()
        };
        assert_eq!(
            logic.grammar().letters().all(is_finite),
            !context_free || rules == 0,
            "{shape:?} {types} {rules}"
        );
    }
    let count = |shape| {
        Lattice::around(
            Calculi::new(7, 6)
                .dependencies(shape)
                .generate()
                .unwrap()
                .calculus(),
        )
        .count(&mut free())
        .unwrap()
        .to_u64()
    };
    assert_eq!(
        [Dependencies::Chain, Dependencies::Fan, Dependencies::Cyclic].map(count),
        [7, 33, 2].map(Some)
    );
}

#[test]
fn proofs_have_any_length_at_any_point() {
    for logic in [
        case("g3s4").logic().clone(),
        Calculi::new(4, 4).context_free(true).generate().unwrap(),
    ] {
        for (point, steps) in Lattice::around(logic.calculus())
            .points()
            .flat_map(|point| [2, 3, 7, 500].map(|steps| (point.clone(), steps)))
        {
            let (there, mut terms) = (
                logic
                    .with_calculus(logic.calculus().move_to(&point).unwrap())
                    .unwrap(),
                Terms::new(),
            );
            let proof = Proofs::new(steps)
                .generate(&there, &mut terms, &mut free())
                .unwrap();
            let measures = proof
                .measure(there.calculus(), &mut terms, &mut free())
                .unwrap();
            assert!(
                measures.steps == steps
                    && measures.complete
                    && (steps < 500 || (measures.horn_steps > 0) != point.is_empty())
            );
        }
    }
    assert!(
        Proofs::new(10)
            .generate(case("g3i-fragment").logic(), &mut Terms::new(), &mut free())
            .is_err()
    );
}

#[test]
fn graphs_and_traces_have_their_shapes() {
    let logic = Calculi::new(1, 2).generate().unwrap();
    let graph = |shape| {
        Graphs::new(shape, 100)
            .generate(logic.grammar(), &mut free())
            .unwrap()
    };
    assert!(
        graph(GraphShape::Tree)
            .edges()
            .all(|edge| edge.source() < edge.target())
            && graph(GraphShape::Polytree).is_polytree()
    );
    assert!(
        (190..200).contains(&graph(GraphShape::Sparse).edge_count())
            && graph(GraphShape::Dense).edge_count() > 2000
    );

    let (mut vertices, mut rounds) = (1, 0);
    for operation in Traces::new(20, 30)
        .queries(2)
        .generate(logic.grammar())
        .unwrap()
    {
        match operation {
            Operation::AddLeaf(parent, _) => vertices += usize::from(parent.index() < vertices),
            Operation::Query(from, to) => assert!(from < to && to.index() + 1 == vertices),
            Operation::Mark => assert_eq!(vertices, 20),
            _ => (vertices, rounds) = (20, rounds + 1),
        }
    }
    assert_eq!(rounds, 30);
}

#[test]
fn a_seed_fixes_the_output() {
    let text = |seed| {
        Document::new(
            Calculi::new(5, 8).seed(seed).generate().unwrap(),
            Terms::new(),
        )
        .to_text()
        .unwrap()
    };
    assert!(text(1) == text(1) && text(1) != text(2));
}
