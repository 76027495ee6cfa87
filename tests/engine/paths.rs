//! Faults that path engines are known to have had, and the shapes of automata.

use gseq::{
    Budget, Closure, Constraint, ConstraintEdge, Edge, ErrorKind, Graph, PathFinder, Vertex,
};

use crate::common::{Query, free};

/// The pairs as `source-target`, once all four query forms have agreed on them.
fn joined(productions: &str, edges: &str, letter: &str) -> String {
    let query = Query::new(productions, edges);
    let (graph, language, finder) = (
        query.graph(),
        query.language(letter),
        &mut PathFinder::new(),
    );
    let closure = Closure::new(graph, &language, &mut free()).unwrap();
    for (from, to) in graph
        .vertices()
        .flat_map(|from| graph.vertices().map(move |to| (from, to)))
    {
        let expected = closure.contains(from, to);
        assert_eq!(
            finder
                .reaches(graph, &language, from, to, &mut free())
                .unwrap(),
            expected
        );
        assert_eq!(
            finder
                .targets(graph, &language, from, &mut free())
                .unwrap()
                .contains(&to),
            expected
        );
        assert_eq!(
            finder
                .sources(graph, &language, to, &mut free())
                .unwrap()
                .contains(&from),
            expected
        );
    }
    let mut pairs: Vec<_> = closure
        .pairs()
        .map(|(from, to)| format!("{}-{}", query.file.name(from), query.file.name(to)))
        .collect();
    pairs.sort();
    pairs.join(" ")
}

#[test]
fn parallel_edges_of_different_types_both_count() {
    assert_eq!(joined("s -> a ~b", "x a y; x b y", "s"), "x-x");
    assert_eq!(
        joined("s -> b c; t -> a", "x a y; x b y; y c z", "s"),
        "x-z"
    );
}

#[test]
fn a_double_converse_is_the_letter() {
    assert_eq!(joined("s -> ~~a", "x a y", "~~s"), "x-y");
    assert_eq!(joined("~t -> a b; ~s -> t", "x a y; y b z", "s"), "x-z");
}

#[test]
fn a_loop_can_be_walked_again_and_both_ways() {
    assert_eq!(joined("s -> a a ~a b", "x a x; x b y", "s"), "x-y");
}

#[test]
fn the_same_vertex_at_both_ends_needs_a_cycle_or_eps() {
    assert_eq!(
        joined("a -> a a", "x a y; y a x; y a z", "a"),
        "x-x x-y x-z y-x y-y y-z"
    );
    assert_eq!(
        joined("a -> a a; a -> eps", "x a y; z other z", "a"),
        "x-x x-y y-y z-z"
    );
}

#[test]
fn a_bound_target_reverses_the_word() {
    let query = Query::new("s -> a b", "x a y; y b z; u b v; v a z");
    let [x, z] = ["x", "z"].map(|name| query.file.vertex(name).unwrap());
    assert_eq!(
        PathFinder::new()
            .sources(query.graph(), &query.language("s"), z, &mut free())
            .unwrap(),
        [x]
    );
}

#[test]
fn an_equivalence_closes_through_another_rule() {
    let pairs = joined(
        "e -> ~e; e -> e e; e -> ~f e f",
        "x e y; x f p; y f q; q e r",
        "e",
    );
    assert_eq!(pairs, "p-p p-q p-r q-p q-q q-r r-p r-q r-r x-x x-y y-x y-y");
}

#[test]
fn an_empty_path_at_a_missing_vertex_is_an_error() {
    let query = Query::new("a -> eps", "x a y");
    let (graph, language, finder, missing) = (
        query.graph(),
        query.language("a"),
        &mut PathFinder::new(),
        Vertex::new(2),
    );
    assert_eq!(
        finder
            .reaches(graph, &language, missing, missing, &mut free())
            .unwrap_err()
            .kind(),
        ErrorKind::Misuse
    );
    assert!(
        finder
            .targets(graph, &language, missing, &mut free())
            .is_err()
    );
    assert!(
        finder
            .sources(graph, &language, missing, &mut free())
            .is_err()
    );
    assert!(
        finder
            .witness(graph, &language, missing, missing, &mut free())
            .is_err()
    );
    assert!(query.file.vertex("z").is_err());
}

#[test]
fn automata_are_finite_where_the_recursion_goes_away() {
    let states = |productions: &str| {
        let language = Query::new(productions, "").language("a");
        language
            .automaton()
            .is_finite()
            .then(|| language.automaton().state_count())
    };
    assert_eq!(states("a -> a a; a -> eps"), Some(1));
    assert_eq!(states("a -> ~a a; a -> eps"), Some(1));
    assert_eq!(states("a -> a a; a -> ~a"), Some(2));
    assert_eq!(states("a -> a a; a -> ~a a"), Some(2));
    assert_eq!(states("a -> a a a"), Some(2));
    for regular in [
        "a -> ~a a",
        "a -> a ~a",
        "a -> b c; c -> d a",
        "a -> c b; c -> a d",
        "a -> b a; a -> a c; b -> b b",
    ] {
        assert!(states(regular).is_some(), "{regular}");
    }
    for embedding in ["a -> b ~a", "a -> b a c", "a -> b c; c -> a d"] {
        assert_eq!(states(embedding), None, "{embedding}");
    }
}

#[test]
fn memory_follows_the_edges() {
    let mut grammar = gseq::Grammar::new();
    let types: Vec<_> = (0..3000)
        .map(|index| grammar.add_edge_type(&format!("t{index}")).unwrap())
        .collect();
    let mut graph = Graph::new();
    for index in 0..100_000u32 {
        let vertex = graph.add_vertex().unwrap();
        graph
            .add_edge(Edge::new(
                Vertex::new(index.wrapping_mul(2_654_435_761) % (index + 1)),
                types[index as usize % 3000],
                vertex,
            ))
            .unwrap();
    }
    assert!(
        graph.memory() < 300 * graph.edge_count(),
        "{}",
        graph.memory()
    );
}

#[test]
fn a_bound_query_looks_only_at_what_it_can_reach() {
    let chain: Vec<String> = (0..5000).map(|at| format!("{at} a {}", at + 1)).collect();
    for productions in ["a -> a a", "a -> a a; a -> b a c"] {
        let query = Query::new(productions, &chain.join(";"));
        let (graph, language, near_end) = (query.graph(), query.language("a"), Vertex::new(4990));
        let (finder, budget) = (&mut PathFinder::new(), &mut Budget::of(500));
        assert_eq!(
            finder
                .targets(graph, &language, near_end, budget)
                .unwrap()
                .len(),
            10
        );
        assert_eq!(
            finder
                .sources(graph, &language, Vertex::new(10), budget)
                .unwrap()
                .len(),
            10
        );
        assert!(
            finder
                .reaches(graph, &language, Vertex::new(100), Vertex::new(110), budget)
                .unwrap()
        );
    }
}

#[test]
fn a_constraint_must_be_a_forest_on_its_own_vertices() {
    let query = Query::new("a -> a a", "x a y");
    let constraint = |vertices, edges: &[(usize, usize)]| {
        Constraint::new(
            vertices,
            edges
                .iter()
                .map(|&(from, to)| ConstraintEdge::new(from, query.language("a"), to))
                .collect(),
        )
    };
    for edges in [
        &[(0, 0)][..],
        &[(0, 1), (1, 0)],
        &[(0, 1), (0, 2), (1, 2)],
        &[(0, 3)],
        &[(3, 0)],
    ] {
        assert_eq!(
            constraint(3, edges).unwrap_err().kind(),
            ErrorKind::BadInput,
            "{edges:?}"
        );
    }
    let (lone, finder) = (constraint(1, &[]).unwrap(), &mut PathFinder::new());
    for map in [&[][..], &[Vertex::new(2)]] {
        assert_eq!(
            lone.is_satisfied(query.graph(), map, finder, &mut free())
                .unwrap_err()
                .kind(),
            ErrorKind::Misuse
        );
    }
}

#[test]
fn a_prime_is_part_of_a_vertex_name() {
    assert_eq!(
        joined("s -> a", "x a y; 'x' a z; 'u a v'", "s"),
        "'u-v' 'x'-z x-y"
    );
    assert_eq!(joined("s -> a", "'x','a','y'", "s"), "x-y");
}
