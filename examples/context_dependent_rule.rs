//! A rule whose sequent constraint reads the whole g-sequent.
//!
//! A label is a set of nominals, the names of a world in hybrid logic. The rule `name` gives a world
//! a nominal that no world has, which no look at that one world could decide.

use gseq::{
    Bindings, CalculusBuilder, Conclusion, Grammar, Premise, Result, SequentConstraint, Shape,
    Vertex, Workspace,
};

struct Name;

fn nominals_in_use(conclusion: Conclusion<'_, u32>) -> u32 {
    conclusion
        .context()
        .iter()
        .fold(0, |all, label| all | label)
}

impl SequentConstraint for Name {
    type Label = u32;
    type Store = ();

    fn binding_count(&self) -> usize {
        1
    }

    fn holds(
        &self,
        (): &mut (),
        conclusion: Conclusion<'_, u32>,
        bindings: &[u32],
    ) -> Result<bool> {
        Ok(bindings[0] < u32::BITS && nominals_in_use(conclusion) >> bindings[0] & 1 == 0)
    }

    fn apply(&self, (): &mut (), premise: &mut Premise<'_, u32>, bindings: &[u32]) -> Result<()> {
        premise.edit(0, premise.current().label(0)? | 1 << bindings[0])
    }

    /// One fresh nominal is as good as another, so only the first is listed.
    fn propose(
        &self,
        (): &mut (),
        conclusion: Conclusion<'_, u32>,
        found: &mut Bindings<'_>,
    ) -> Result<()> {
        found.push(&[nominals_in_use(conclusion).trailing_ones()])
    }

    fn explain(
        &self,
        (): &mut (),
        _: Conclusion<'_, u32>,
        bindings: &[u32],
        _: &dyn Fn(Vertex) -> String,
    ) -> String {
        format!("nominal {} is not fresh", bindings[0])
    }
}

fn main() -> Result<()> {
    let mut grammar = Grammar::new();
    let a = grammar.add_edge_type("a")?;
    let mut builder = CalculusBuilder::new(grammar);
    let name = builder.add_rule("name", Shape::local(1), Name)?;

    let mut search = Workspace::new(&builder.build(), ());
    let w = search.add_vertex()?;
    let u = search.add_leaf(w, a)?;
    search.edit(u, 0b11)?;

    // Nominal 0 is not in the label of w, but it is in the context.
    let refusal = search
        .apply(name, &[w], &[0])
        .expect_err("nominal 0 is in use");
    println!("{refusal}");
    let instance = search.instances(name)?.next().expect("a nominal is left")?;
    search.apply_instance(&instance)?;
    assert_eq!(*search.label(w)?, 0b100);
    println!("w gets nominal {}", instance.bindings()[0]);
    Ok(())
}

#[test]
fn runs() -> Result<()> {
    main()
}
