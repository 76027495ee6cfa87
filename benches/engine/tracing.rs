//! Runs a search trace on a workspace.

use gseq::generate::{Operation, Traces};
use gseq::{
    Calculus, CalculusBuilder, Conclusion, Grammar, Handle, Letter, Mark, Premise, Result,
    SequentConstraint, Tracked, Workspace,
};

/// The rules of a host that wants graphs and paths only.
pub enum NoRule {}

impl SequentConstraint for NoRule {
    type Label = ();
    type Store = ();

    fn holds(&self, (): &mut (), _: Conclusion<'_, ()>, _: &[u32]) -> Result<bool> {
        match *self {}
    }

    fn apply(&self, (): &mut (), _: &mut Premise<'_, ()>, _: &[u32]) -> Result<()> {
        match *self {}
    }
}

/// The operations that grow the first tree, and those of the rounds.
pub fn trace(settings: &Traces, grammar: &Grammar) -> (Vec<Operation>, Vec<Operation>) {
    let mut growth: Vec<Operation> = settings
        .generate(grammar)
        .expect("the trace should exist")
        .collect();
    let rounds = growth.split_off(
        growth
            .iter()
            .take_while(|&&operation| operation != Operation::Mark)
            .count(),
    );
    (growth, rounds)
}

pub struct Search {
    workspace: Workspace<NoRule>,
    tracked: Tracked,
    handles: Vec<Handle>,
    marks: Vec<(Mark, usize)>,
}

impl Search {
    pub fn new(grammar: &Grammar, letter: Letter) -> Result<Self> {
        let calculus: Calculus<NoRule> = CalculusBuilder::new(grammar.clone()).build();
        let mut workspace = Workspace::new(&calculus, ());
        let tracked = workspace.track(&calculus.system().language(letter)?);
        Ok(Search {
            handles: vec![workspace.add_vertex()?],
            workspace,
            tracked,
            marks: Vec::new(),
        })
    }

    /// Returns how many queries were answered with yes.
    pub fn run(&mut self, operations: &[Operation]) -> Result<usize> {
        let Search {
            workspace,
            tracked,
            handles,
            marks,
        } = self;
        let mut joined = 0;
        for &operation in operations {
            match operation {
                Operation::AddLeaf(parent, letter) => {
                    handles.push(workspace.add_leaf(handles[parent.index()], letter)?)
                }
                Operation::Query(from, to) => {
                    joined += usize::from(workspace.reaches(
                        *tracked,
                        handles[from.index()],
                        handles[to.index()],
                    )?);
                }
                Operation::Mark => marks.push((workspace.mark(), handles.len())),
                _ => {
                    let (mark, len) = marks.pop().expect("a rollback follows a mark");
                    workspace.roll_back(mark)?;
                    handles.truncate(len);
                }
            }
        }
        Ok(joined)
    }
}
