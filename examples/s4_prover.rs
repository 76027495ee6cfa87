//! A prover for S4 with its own labels: a set of subformulas is a bit mask.
//!
//! The host supplies the labels, the rules' conditions and the strategy. Paths, backtracking, the
//! proof, its check and its labelled twin come from gseq.

use gseq::{
    Budget, Calculus, CalculusBuilder, Conclusion, Derivation, Grammar, Handle, Premise, Result,
    SequentConstraint, Shape, Tracked, Translation, Workspace,
};

/// A formula in negation normal form. Its parts are positions in a table, and bits in a label.
#[derive(Clone, Copy, PartialEq)]
enum Formula {
    Atom(char, bool),
    Or(u32, u32),
    And(u32, u32),
    Box(u32),
    Diamond(u32),
}

/// The rules, in the order in which they are added and tried. Each binds its principal formula.
#[derive(Clone, Copy)]
enum Rule {
    Id,
    Or,
    Diamond,
    And,
    Box,
}

fn members(label: u64) -> impl Iterator<Item = u32> {
    (0..u64::BITS).filter(move |bit| label >> bit & 1 == 1)
}

impl SequentConstraint for Rule {
    type Label = u64;
    type Store = Vec<Formula>;

    fn binding_count(&self) -> usize {
        1
    }

    fn holds(
        &self,
        table: &mut Vec<Formula>,
        at: Conclusion<'_, u64>,
        bindings: &[u32],
    ) -> Result<bool> {
        let formulas =
            |label: u64| members(label).filter_map(|bit| Some((bit, *table.get(bit as usize)?)));
        let label = *at.label(0)?;
        Ok(
            match (
                self,
                formulas(label)
                    .find(|found| found.0 == bindings[0])
                    .map(|found| found.1),
            ) {
                (Rule::Id, Some(Formula::Atom(name, sign))) => {
                    formulas(label).any(|other| other.1 == Formula::Atom(name, !sign))
                }
                (Rule::Or, Some(Formula::Or(..))) | (Rule::And, Some(Formula::And(..))) => true,
                (Rule::Box, Some(Formula::Box(_))) | (Rule::Diamond, Some(Formula::Diamond(_))) => {
                    true
                }
                _ => false,
            },
        )
    }

    /// Labels only grow, so no rule needs to be undone to try another.
    fn apply(
        &self,
        table: &mut Vec<Formula>,
        premise: &mut Premise<'_, u64>,
        bindings: &[u32],
    ) -> Result<()> {
        let (slot, added) = match table[bindings[0] as usize] {
            Formula::Or(left, right) => (0, 1 << left | 1 << right),
            Formula::And(left, right) => (0, 1 << [left, right][premise.index()]),
            Formula::Box(body) | Formula::Diamond(body) => (1, 1 << body),
            Formula::Atom(..) => (0, 0),
        };
        premise.edit(slot, premise.current().label(slot)? | added)
    }
}

/// Labelled S4, whose two Horn rules are then absorbed for the search.
fn labelled_s4() -> Result<Calculus<Rule>> {
    let mut grammar = Grammar::new();
    let a = grammar.add_edge_type("a")?.forward();
    let horn_rules = [
        grammar.add_pair("ref", a, &[])?,
        grammar.add_pair("tra", a, &[a, a])?,
    ];
    let mut builder = CalculusBuilder::new(grammar);
    horn_rules
        .into_iter()
        .try_for_each(|pair| builder.add_horn_rule(pair))?;
    builder.add_rule("id", Shape::initial(1), Rule::Id)?;
    builder.add_rule("or", Shape::local(1), Rule::Or)?;
    builder.add_rule(
        "dia",
        Shape::reachability(2, 1).edge(0, a, 1),
        Rule::Diamond,
    )?;
    builder.add_rule("and", Shape::local(2), Rule::And)?;
    builder.add_rule("box", Shape::expansion(1).link(0, a), Rule::Box)?;
    Ok(builder.build())
}

/// The first step that does something: a rule, its vertices and its principal formula.
fn next_step(
    search: &mut Workspace<Rule>,
    path: Tracked,
) -> Result<Option<(Rule, Vec<Handle>, u32)>> {
    let (labels, table) = (search.gsequent().labels().to_vec(), search.store().clone());
    let label = |world: &Handle| labels[world.vertex().index()];
    let mut steps = Vec::new();
    for vertex in search.gsequent().graph().vertices() {
        let world = search.handle(vertex)?;
        let successors: Vec<Handle> = search.targets(path, world)?.collect();
        // A world that repeats an ancestor's label could only repeat its subtree.
        let blocked = search
            .sources(path, world)?
            .any(|other| other != world && label(&other) == label(&world));
        let has = |world: &Handle, bit: u32| label(world) >> bit & 1 == 1;
        for bit in members(label(&world)) {
            let here = |rule: Rule, wanted: bool| wanted.then(|| (rule, vec![world], bit));
            steps.extend(match table[bit as usize] {
                Formula::Atom(name, sign) => here(
                    Rule::Id,
                    members(label(&world))
                        .any(|other| table[other as usize] == Formula::Atom(name, !sign)),
                ),
                Formula::Or(left, right) => {
                    here(Rule::Or, !has(&world, left) || !has(&world, right))
                }
                Formula::And(left, right) => {
                    here(Rule::And, !has(&world, left) && !has(&world, right))
                }
                Formula::Box(body) => here(
                    Rule::Box,
                    !blocked && !successors.iter().any(|next| has(next, body)),
                ),
                Formula::Diamond(body) => successors
                    .iter()
                    .find(|next| !has(next, body))
                    .map(|&next| (Rule::Diamond, vec![world, next], bit)),
            });
        }
    }
    Ok(steps.into_iter().min_by_key(|step| step.0 as u8))
}

/// A nested proof of the table's last formula, if it has one.
fn prove(nested: &Calculus<Rule>, table: &[Formula]) -> Result<Option<Derivation<u64>>> {
    let mut search = Workspace::new(nested, table.to_vec());
    let path =
        search.track(nested.rules()[Rule::Diamond as usize].constraint().edges()[0].language());
    let root = search.add_vertex()?;
    search.edit(root, 1 << (table.len() - 1))?;
    while !search.is_branch_closed() || search.next_premise()? {
        let Some((rule, vertices, formula)) = next_step(&mut search, path)? else {
            return Ok(None);
        };
        search.apply(nested.rules()[rule as usize].id(), &vertices, &[formula])?;
    }
    search.derivation().map(Some)
}

fn main() -> Result<()> {
    use Formula::{And, Atom, Box, Diamond, Or};
    let (labelled, budget) = (labelled_s4()?, &mut Budget::unlimited());
    let nested = labelled.to_implicit();
    let [p, not_p] = [Atom('p', true), Atom('p', false)];
    let goals = [
        (
            "[]p -> p & [][]p",
            vec![p, not_p, Diamond(1), Box(0), Box(3), And(0, 4), Or(2, 5)],
            true,
        ),
        (
            "[]<>p -> <>[]p",
            vec![p, not_p, Box(1), Diamond(2), Box(0), Diamond(4), Or(3, 5)],
            false,
        ),
    ];
    for (text, mut table, is_theorem) in goals {
        let found = prove(&nested, &table)?;
        assert_eq!(found.is_some(), is_theorem);
        let Some(mut proof) = found else {
            println!("{text}: not a theorem");
            continue;
        };
        let changes = Translation::new(&nested, &labelled)?.apply(&mut proof, budget)?;
        proof.check(&labelled, &mut table, budget)?;
        println!(
            "{text}: {} steps, of which {} are Horn steps",
            proof.len(),
            changes.horn_steps_inserted
        );
    }
    Ok(())
}

#[test]
fn runs() -> Result<()> {
    main()
}
