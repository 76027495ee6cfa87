//! Builds a calculus and a proof in code, with no parsing, and takes both to every point of the lattice.

use gseq::Side::Right;
use gseq::{
    Budget, Document, Lattice, LogicBuilder, Result, RulePattern, SequentEdit, Shape, Terms,
    Workspace,
};

fn main() -> Result<()> {
    let mut builder = LogicBuilder::new();
    let grammar = builder.grammar();
    let (a, b, c) = (
        grammar.add_edge_type("a")?,
        grammar.add_edge_type("b")?,
        grammar.add_edge_type("c")?,
    );
    let two_steps = grammar.add_pair("two_steps", a.forward(), &[c.forward(), c.forward()])?;
    let stay = grammar.add_pair("stay", a.forward(), &[])?;
    let back = grammar.add_pair("back", b.backward(), &[a.forward()])?;
    for pair in [two_steps, stay, back] {
        builder.add_horn_rule(pair);
    }
    // A b-edge between two vertices that share a formula closes a branch.
    let shared = builder.patterns().name("A")?;
    let close = RulePattern::new("close", Shape::initial(2).edge(0, b, 1));
    builder.add_rule(
        close
            .conclusion(0, Right, shared)
            .conclusion(1, Right, shared),
    );
    let logic = builder.build()?;
    let explicit = logic.calculus();

    let mut search = Workspace::new(explicit, Terms::new());
    let x = search.add_vertex()?;
    let y = search.add_leaf(x, c)?;
    let z = search.add_leaf(y, c)?;
    let p = search.store_mut().name("p")?;
    for end in [x, z] {
        search.edit(end, SequentEdit::add(logic.contexts(), Right, p))?;
    }
    search.apply(two_steps, &[x, y, z], &[])?;
    search.apply(back, &[x, z], &[])?;
    search.apply(explicit.rules()[0].id(), &[z, x], &[p.binding()])?;

    let proof = search.derivation()?;
    let mut document = Document::new(logic.clone(), search.into_store());
    document.add_proof("example", proof)?;
    let budget = &mut Budget::unlimited();
    for point in Lattice::around(explicit).points() {
        document.translate(&explicit.move_to(&point)?, budget)?;
        let horn_rules: Vec<&str> = point
            .iter()
            .map(|pair| logic.grammar().pair_name(pair))
            .collect();
        println!(
            "with the Horn rules {horn_rules:?}: {} steps",
            document.check(0, budget)?.steps
        );
    }
    print!("\nAt the top:\n\n{}", document.to_text()?);
    Ok(())
}

#[test]
fn runs() -> Result<()> {
    main()
}
