//! Plans the Horn steps that a derivation needs once pairs are fractured.

use super::outline::Outline;
use super::plan::Plan;
use super::saturation::Paths;
use crate::base::{Budget, Error, Limit, Limits, Result};
use crate::bits::Map;
use crate::calculus::Skeleton;
use crate::grammar::{Grammar, Pair, PairSet};
use crate::graph::{Change, Edge, GSequent, Graph, Label, Vertex};
use crate::path::{Dag, Language, PathFinder};
use crate::proof::{Derivation, Inference, Step};

/// What is spent on seeing that a path needs no Horn step, before a witness is sought.
const QUICK_LOOK: u64 = 256;

/// One move down.
pub(super) struct Reintroduction<'a> {
    pub before: &'a Skeleton,
    pub after: &'a Skeleton,
    pub fractured: &'a PairSet,
    pub saturate: bool,
    pub limits: &'a Limits,
}

/// A path that a step asks for, with its language before and after the move.
#[derive(Clone, Copy)]
struct Path<'a> {
    language: &'a Language,
    weaker: &'a Language,
    ends: [Vertex; 2],
}

/// Puts the name of a step's rule before a message about that step.
#[cold]
fn blame(error: Error, rule: &str) -> Error {
    match error.step() {
        Some(step) => Error::invalid(format!("`{rule}`: {}", error.message())).at_step(step),
        None => error,
    }
}

/// The Horn steps planned so far.
struct Insertions<'a> {
    plan: Plan,
    /// Of the step that needs them.
    position: usize,
    /// Each edge that they add, with its place on the graph's trail. Kept only if the derivation has
    /// Horn steps of its own, which could add one again.
    added: Option<Map<Edge, usize>>,
    room: (&'a Limits, usize),
}

impl Insertions<'_> {
    #[inline]
    fn add(
        &mut self,
        pair: Pair,
        path: &[Vertex],
        edge: Edge,
        trail_position: usize,
    ) -> Result<()> {
        self.room
            .0
            .check(Limit::Steps, self.room.1 + self.plan.inserted.len() + 1)?;
        self.added
            .as_mut()
            .map(|added| added.insert(edge, trail_position));
        self.plan.insert(self.position, Step::new(pair, path, &[]))
    }

    fn has_added(&self, graph: &Graph, edge: Edge) -> bool {
        let place = self.added.as_ref().and_then(|added| added.get(&edge));
        place.is_some_and(|&at| graph.changes().get(at) == Some(&Change::AddEdge(edge)))
    }
}

#[derive(Default)]
struct Scratch {
    finder: PathFinder,
    paths: Paths,
    unfolding: WitnessUnfolding,
}

impl Reintroduction<'_> {
    /// Path weakenings are passed over, so the plan is right once they are deleted.
    pub fn plan<L: Label>(&self, derivation: &Derivation<L>, budget: &mut Budget) -> Result<Plan> {
        let has_horn_steps = !self.before.horn.is_empty()
            && derivation
                .steps()
                .any(|step| matches!(step.inference, Inference::Horn(_)));
        let added = has_horn_steps.then(Map::default);
        let mut insertions = Insertions {
            plan: Plan::default(),
            position: 0,
            added,
            room: (self.limits, derivation.len()),
        };
        let (mut outline, mut scratch) =
            (Outline::new(self.before, derivation), Scratch::default());
        while let Some(step) = outline.step(budget)? {
            insertions.position = outline.position;
            match step.inference {
                Inference::Weaken(_) => {
                    outline.skip();
                    continue;
                }
                Inference::Horn(pair) => {
                    let ends = (step.vertices[0], step.vertices[step.vertices.len() - 1]);
                    let edge = Edge::new(ends.0, self.before.grammar().head(pair), ends.1);
                    let graph = outline.gsequent().graph();
                    if !graph.has_edge(edge) {
                        insertions.added.as_mut().map(|added| added.remove(&edge));
                    } else if insertions.has_added(graph, edge) {
                        insertions.plan.remove(insertions.position);
                    }
                }
                Inference::Rule(rule) => {
                    let before = self.before.rules[rule.index()].constraint().edges();
                    let after = self.after.rules[rule.index()].constraint().edges();
                    let paths = before.iter().zip(after).map(|(edge, weaker)| Path {
                        language: edge.language(),
                        weaker: weaker.language(),
                        ends: [step.vertices[edge.from()], step.vertices[edge.to()]],
                    });
                    self.supply(
                        paths,
                        outline.gsequent(),
                        &mut insertions,
                        &mut scratch,
                        budget,
                    )
                    .map_err(|error| blame(error, self.before.rules[rule.index()].name()))?;
                }
                Inference::Use(lemma) => {
                    for edge in outline.lemma(lemma).statement(&derivation.steps).edges() {
                        let path = Path {
                            language: &self.before.lemma_system().language(edge.edge_type())?,
                            weaker: &self.after.lemma_system().language(edge.edge_type())?,
                            ends: [edge.source(), edge.target()]
                                .map(|end| step.vertices[end.index()]),
                        };
                        let paths = std::iter::once(path);
                        self.supply(
                            paths,
                            outline.gsequent(),
                            &mut insertions,
                            &mut scratch,
                            budget,
                        )
                        .map_err(|error| blame(error, "use"))?;
                    }
                }
                Inference::Open | Inference::Lemma => {}
            }
            outline.advance()?;
        }
        Ok(insertions.plan)
    }

    /// Adds the edges that one step needs.
    #[inline]
    fn supply<'p>(
        &self,
        paths: impl Iterator<Item = Path<'p>> + Clone,
        gsequent: &mut GSequent<()>,
        insertions: &mut Insertions<'_>,
        scratch: &mut Scratch,
        budget: &mut Budget,
    ) -> Result<()> {
        let loses_pairs =
            |path: Path<'_>| !path.language.system().pairs().is_disjoint(self.fractured);
        if self.saturate && paths.clone().any(loses_pairs) {
            let mut trail = gsequent.graph().changes().len()..;
            let record = |pair, path: &[Vertex], edge| {
                insertions.add(pair, path, edge, trail.next().unwrap_or(0))
            };
            return scratch.paths.saturate(
                gsequent,
                (self.before.grammar(), self.fractured),
                budget,
                record,
            );
        }
        for Path {
            language,
            weaker,
            ends,
        } in paths
        {
            let Scratch {
                finder, unfolding, ..
            } = scratch;
            if finder.reaches_within(gsequent.graph(), weaker, ends, QUICK_LOOK, budget)? {
                continue;
            }
            let (checkpoint, planned, spent) = (
                gsequent.checkpoint(),
                insertions.plan.inserted.len(),
                budget.spent(),
            );
            let Some(dag) = finder.derive(gsequent.graph(), language, ends, budget)? else {
                let message = "the structural constraint fails";
                return Err(Error::invalid(message).at_step(insertions.position));
            };
            unfolding.run(
                dag,
                (self.before.grammar(), self.fractured),
                gsequent,
                insertions,
            )?;
            // The quick look may have given up on a long path that needs no Horn step. Looking for as
            // long as the witness took also leaves the landmarks that make the next look quick.
            let effort = 4 * (budget.spent() - spent);
            if effort > QUICK_LOOK && !weaker.automaton().is_single_edge() {
                let added: Vec<Change> = gsequent.graph().changes()[checkpoint.changes..].to_vec();
                gsequent.roll_back(checkpoint);
                if finder.reaches_within(gsequent.graph(), weaker, ends, effort, budget)? {
                    insertions.plan.keep_insertions(planned);
                    continue;
                }
                for change in added {
                    if let Change::AddEdge(edge) = change {
                        gsequent.add_edge(edge)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// Turns the fractured part of a witness into Horn steps, and leaves out edges that are there.
#[derive(Default)]
struct WitnessUnfolding {
    needed: Vec<bool>,
    path: Vec<Vertex>,
}

impl WitnessUnfolding {
    fn run(
        &mut self,
        dag: &Dag,
        (grammar, fractured): (&Grammar, &PairSet),
        gsequent: &mut GSequent<()>,
        insertions: &mut Insertions<'_>,
    ) -> Result<()> {
        self.needed.clear();
        self.needed.resize(dag.len(), false);
        self.needed[dag.root().index()] = true;
        for node in dag.nodes().rev() {
            let needed = &mut self.needed[node.index()];
            *needed =
                *needed && dag.pair(node).is_some() && !gsequent.graph().has_edge(dag.edge(node));
            if *needed {
                dag.children(node)
                    .iter()
                    .for_each(|&child| self.needed[child.index()] = true);
            }
        }
        // A fractured pair sees only fractured ones, so the edges of its body are there by its turn.
        for node in dag.nodes().filter(|&node| self.needed[node.index()]) {
            let Some(pair) = dag.pair(node).filter(|&pair| fractured.contains(pair)) else {
                continue;
            };
            let trail_position = gsequent.graph().changes().len();
            if gsequent.add_edge(dag.edge(node))? {
                self.path.clear();
                self.path.extend(dag.path(grammar, node, pair));
                insertions.add(pair, &self.path, dag.edge(node), trail_position)?;
            }
        }
        Ok(())
    }
}
