//! The two solvers against each other. A public query reaches the matrices only when it is heavy.

use super::{LinearGrammar, Matrices, Meter, SummarySolver};
use crate::base::{Budget, Result};
use crate::bits::{Id, mix};
use crate::grammar::{Grammar, Letter};
use crate::graph::{Edge, Graph, Vertex};
use crate::path::automata::{ESystem, Language};

struct Random(u128);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 += 1;
        mix(self.0) as usize % bound
    }
}

/// Two nonterminals, at most one in a production, and a graph over two more edge types.
fn linear_query(random: &mut Random, vertices: usize, edges: usize) -> Result<(Graph, Language)> {
    let mut grammar = Grammar::new();
    let mut letters: Vec<Letter> = Vec::new();
    for name in ["s", "t", "a", "b"] {
        let edge_type = grammar.add_edge_type(name)?;
        letters.extend([edge_type.forward(), edge_type.backward()]);
    }
    let (nonterminals, terminals) = letters.split_at(4);
    for number in 0..2 + random.below(5) {
        let length = random.below(4);
        let mut body: Vec<Letter> = (0..length).map(|_| terminals[random.below(4)]).collect();
        if number > 0 && random.below(4) > 0 {
            body.insert(length.min(1), nonterminals[random.below(4)]);
        }
        // A repeated pair is refused, and changes nothing.
        let head = nonterminals[2 * random.below(2)];
        grammar.add_pair(&format!("p{number}"), head, &body).ok();
    }
    let mut graph = Graph::new();
    for _ in 0..vertices {
        graph.add_vertex()?;
    }
    for _ in 0..edges {
        let [from, to] = [(); 2].map(|()| Vertex::at(random.below(vertices)));
        graph.add_edge(Edge::new(from, terminals[random.below(4)], to))?;
    }
    let pairs = grammar.pairs().collect();
    Ok((graph, ESystem::new(grammar, pairs)?.language(letters[0])?))
}

/// Tells whether the query was one for matrices.
fn solvers_agree(random: &mut Random, vertices: usize, edges: usize) -> Result<bool> {
    let (graph, language) = linear_query(random, vertices, edges)?;
    let budget = &mut Budget::unlimited();
    let meter = &mut Meter::new(budget);
    let mut summaries = SummarySolver::new(&graph, &language);
    let Some(grammar) = LinearGrammar::of(summaries.machine(), &graph) else {
        return Ok(false);
    };
    let expected = summaries.all_pairs(&graph, meter)?;
    let mut matrices = Matrices::solve(&graph, grammar, meter)?.expect("they are small");
    for _ in 0..8 {
        let [from, to] = [(); 2].map(|()| Vertex::at(random.below(vertices)));
        for to in [to, from] {
            let path = matrices.path(&graph, [from, to], meter)?;
            assert_eq!(path.is_some(), expected.contains(from, to));
            if let Some(path) = path {
                assert!(path.edges().all(|edge| graph.has_edge(edge)));
                let on_path = SummarySolver::new(&path, &language).image(&path, &[from], meter)?;
                assert!(on_path.contains(&to));
            }
        }
    }
    let closure = matrices.into_closure(&graph, meter)?;
    assert!(closure.pairs().eq(expected.pairs()), "{language:?}");
    Ok(true)
}

#[test]
fn matrices_agree_with_summaries_on_pairs_and_paths() -> Result<()> {
    let random = &mut Random(0);
    let mut compared = 0;
    for _ in 0..400 {
        let vertices = 1 + random.below(70);
        let edges = random.below(3 * vertices);
        compared += usize::from(solvers_agree(random, vertices, edges)?);
    }
    assert!(compared > 100, "{compared}");
    // Across strips and panels.
    for _ in 0..2 {
        while !solvers_agree(random, 530, 1000)? {}
    }
    Ok(())
}
