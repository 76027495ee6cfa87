//! What a host relies on, beside the model-based property.

use gseq::{
    Calculus, Derivation, Document, ErrorKind, FormulaRule, Logic, Sequent, SequentEdit, Side,
    Terms, Workspace,
};

use crate::common::{case, free, read};

#[test]
fn a_calculus_is_shared_between_threads_and_a_workspace_moves() {
    fn is_shared<T: Send + Sync>() {}
    is_shared::<(
        Calculus<FormulaRule>,
        Logic,
        Document,
        Derivation<Sequent>,
        Workspace<FormulaRule>,
        gseq::Error,
    )>();
    let document = case("context-free");
    std::thread::scope(|scope| {
        for proof in document.proofs() {
            scope.spawn(|| {
                proof
                    .derivation()
                    .check(
                        document.logic().calculus(),
                        &mut document.terms().clone(),
                        &mut free(),
                    )
                    .unwrap()
            });
        }
    });
}

#[test]
fn a_warmed_up_search_loop_allocates_nothing() -> gseq::Result<()> {
    for extra in [
        "use s4 absorb ref, tra",
        "use s5 absorb ref, tra, sym",
        "use k5 absorb euc",
        "use k\nhorn nest: a -> ~a a a",
    ] {
        let logic = read(extra).logic().clone();
        let calculus = logic.calculus().to_implicit();
        let mut workspace = Workspace::new(&calculus, Terms::new());
        let formula = logic.parse_formula(
            workspace.store_mut(),
            &format!("{}(p & q) | <>[]~p | <>(~q | r)", "[]".repeat(80)),
        )?;
        let root = workspace.add_vertex()?;
        workspace.edit(
            root,
            SequentEdit::add(logic.contexts(), Side::Right, formula),
        )?;
        let tracked = workspace.track(
            &calculus
                .system()
                .language(calculus.grammar().letter("a")?)?,
        );
        let rules = ["or", "or", "dia"]
            .into_iter()
            .chain(["box"; 80])
            .chain(["dia", "and"]);
        let rules: Vec<_> = rules
            .map(|name| calculus.rule_named(name).unwrap().id())
            .collect();
        let mut round = || -> gseq::Result<usize> {
            let (mark, mut found) = (workspace.mark(), 0);
            for &rule in &rules {
                let Some(instance) = workspace.instances(rule)?.last().transpose()? else {
                    continue;
                };
                let Some(fresh) = workspace.apply_instance(&instance)? else {
                    continue;
                };
                found += usize::from(workspace.reaches(tracked, root, fresh)?)
                    + workspace.sources(tracked, fresh)?.count();
            }
            found += workspace.new_pairs(tracked, mark)?.len();
            workspace.roll_back(mark).map(|()| found)
        };
        let expected = round()?;
        (0..3).try_for_each(|_| round().map(drop))?;
        let allocations = allocation_counter::measure(|| assert_eq!(round().unwrap(), expected));
        assert!(
            expected > 80 && allocations.count_total == 0,
            "{extra}: {expected} {allocations:?}"
        );
    }
    Ok(())
}

#[test]
fn a_deep_tree_gets_no_quadratic_closure() -> gseq::Result<()> {
    for name in ["s4", "s5", "k5"] {
        let calculus = Document::builtin(name)?.logic().calculus().clone();
        let (mut workspace, a) = (
            Workspace::new(&calculus, Terms::new()),
            calculus.grammar().letter("a")?,
        );
        let (tracked, root) = (
            workspace.track(&calculus.system().language(a)?),
            workspace.add_vertex()?,
        );
        let child = workspace.add_leaf(root, a)?;
        let last = (0..50_000).try_fold(child, |parent, _| workspace.add_leaf(parent, a))?;
        assert!(workspace.reaches(tracked, child, last)?);
        assert_eq!(workspace.reaches(tracked, last, root)?, name == "s5");
        assert!(
            workspace.memory() < 50_000 * 800,
            "{name}: {}",
            workspace.memory()
        );
    }
    Ok(())
}

#[test]
fn a_rule_that_does_not_apply_is_refused_with_the_reason() -> gseq::Result<()> {
    let (logic, terms, proofs) = case("g3s4").into_parts();
    let mut workspace = Workspace::with_goal(
        logic.calculus(),
        terms,
        proofs[0].derivation().goal().clone(),
    );
    let (root, dia) = (
        workspace.handle(gseq::Vertex::new(0))?,
        proofs[0].derivation().step(4).unwrap(),
    );
    let error = workspace
        .apply(dia.inference, &[root, root], dia.bindings)
        .unwrap_err();
    assert!(
        error.kind() == ErrorKind::Refused && error.message().contains("no edge `w0 a w0`"),
        "{error}"
    );
    assert_eq!(workspace.derivation()?.len(), 1);
    Ok(())
}
