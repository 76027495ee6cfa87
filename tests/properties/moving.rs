//! Permutations, simulations and moves through the lattice, on random derivations.

use gseq::{
    Budget, Calculus, Checker, Derivation, Document, ErrorKind, FormulaRule, GSequent, Inference,
    Measures, Sequent, Terms, Translation,
};

use crate::dice::Dice;
use crate::model::grammar::real_pairs;
use crate::model::{calculus, proof};

/// A valid derivation at a random point of a random lattice.
struct Case {
    model: calculus::Calculus,
    calculus: Calculus<FormulaRule>,
    terms: Terms,
    derivation: Derivation<Sequent>,
}

impl Case {
    fn random(dice: &mut Dice, with_weakening: bool) -> Self {
        let model = calculus::Calculus::random(dice);
        let text = proof::Derivation::random(dice, &model, with_weakening).text(&model);
        let (logic, terms, proofs) = Document::parse(&text).unwrap().into_parts();
        Case {
            model,
            calculus: logic.calculus().clone(),
            terms,
            derivation: proofs[0].derivation().clone(),
        }
    }

    fn random_point(&self, dice: &mut Dice) -> Calculus<FormulaRule> {
        let point = dice.pick(&self.model.grammar.points()).unwrap();
        self.calculus
            .move_to(&real_pairs(self.calculus.grammar(), &point))
            .unwrap()
    }

    /// The calculus in which every pair is both a Horn rule and absorbed.
    fn with_everything(&self) -> Calculus<FormulaRule> {
        self.calculus
            .to_implicit()
            .with_horn_rules(&self.calculus.pairs())
            .unwrap()
    }

    fn measure(
        &mut self,
        derivation: &Derivation<Sequent>,
        calculus: &Calculus<FormulaRule>,
    ) -> Measures {
        let measures = derivation.measure(calculus, &mut self.terms, &mut Budget::unlimited());
        measures.unwrap_or_else(|error| panic!("{error}\n{}{derivation:?}", self.model.text()))
    }

    /// The g-sequent at each leaf, whether it is open, and the steps on its branch.
    fn leaves(
        &mut self,
        derivation: &Derivation<Sequent>,
        calculus: &Calculus<FormulaRule>,
    ) -> Vec<(GSequent<Sequent>, bool, usize)> {
        let (mut checker, mut depths, mut leaves) =
            (Checker::new(calculus, derivation), vec![1], Vec::new());
        while let Some(step) = checker.step().unwrap() {
            let (depth, premises) = (
                depths.pop().unwrap(),
                calculus.premise_count(step.inference).unwrap(),
            );
            depths.extend(vec![depth + 1; premises]);
            leaves.extend((premises == 0).then(|| {
                (
                    checker.gsequent().clone(),
                    step.inference == Inference::Open,
                    depth,
                )
            }));
            checker
                .advance(&mut self.terms, &mut Budget::unlimited())
                .unwrap();
        }
        leaves
    }

    fn assumptions(
        &mut self,
        derivation: &Derivation<Sequent>,
        calculus: &Calculus<FormulaRule>,
    ) -> Vec<GSequent<Sequent>> {
        self.leaves(derivation, calculus)
            .into_iter()
            .filter(|leaf| leaf.1)
            .map(|leaf| leaf.0)
            .collect()
    }
}

fn logical_steps(derivation: &Derivation<Sequent>) -> Vec<gseq::Step<'_>> {
    derivation
        .steps()
        .filter(|step| matches!(step.inference, Inference::Rule(_) | Inference::Open))
        .collect()
}

pub fn moves_carry_derivations(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let with_weakening = dice.one_in(3);
    let mut case = Case::random(dice, with_weakening);
    for _ in 0..3 {
        let (source, target, before) = (
            case.calculus.clone(),
            case.random_point(dice),
            case.derivation.clone(),
        );
        let plain = Translation::new(&source, &target).unwrap();
        let translation = if dice.one_in(3) {
            plain.saturating()
        } else {
            plain
        };

        let mut starved = before.clone();
        if let Err(error) = translation.apply(&mut starved, &mut Budget::of(dice.below(40) as u64))
        {
            assert_eq!((error.kind(), &starved), (ErrorKind::OutOfBudget, &before));
        }
        let mut after = before.clone();
        let changes = translation
            .apply(&mut after, &mut Budget::unlimited())
            .unwrap();
        let (old, new) = (
            case.measure(&before, &source),
            case.measure(&after, &target),
        );
        assert_eq!(
            (after.goal(), logical_steps(&after)),
            (before.goal(), logical_steps(&before))
        );
        assert_eq!(
            new.horn_steps + changes.horn_steps_removed,
            old.horn_steps + changes.horn_steps_inserted
        );
        assert_eq!(
            new.steps - new.horn_steps + changes.weakenings_removed,
            old.steps - old.horn_steps
        );

        if translation.fractured().is_empty() && changes.weakenings_removed == 0 {
            assert!(new.steps <= old.steps && new.largest <= old.largest);
        }
        for (old, new) in case
            .leaves(&before, &source)
            .iter()
            .zip(case.leaves(&after, &target))
        {
            assert_eq!(old.0.labels(), new.0.labels());
            assert!(
                new.2 <= old.2 + case.model.grammar.types * old.0.graph().vertex_count().pow(2)
            );
        }
        let (old, new) = (
            case.assumptions(&before, &source),
            case.assumptions(&after, &target),
        );
        assert_eq!(
            changes.changed_assumptions,
            Vec::from_iter((0..old.len()).filter(|&leaf| old[leaf] != new[leaf]))
        );
        (case.calculus, case.derivation) = (target, after);
    }
}

pub fn permutations_are_safe(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let mut case = Case::random(dice, true);
    let calculus = if dice.one_in(2) {
        case.with_everything()
    } else {
        case.calculus.clone()
    };
    let mut derivation = case.derivation.clone();
    let assumptions = case.assumptions(&derivation, &calculus);
    for _ in 0..12 {
        let horn_steps = derivation
            .steps()
            .enumerate()
            .filter(|(_, step)| matches!(step.inference, Inference::Horn(_)));
        let index = dice
            .pick(&Vec::from_iter(horn_steps.map(|(index, _)| index)))
            .unwrap_or(0);
        let before = derivation.clone();
        let outcome = match dice.one_in(3) {
            true => derivation.permute_down(&calculus, index.saturating_sub(1)),
            false => derivation.permute_up(&calculus, index),
        };
        if let Err(error) = outcome {
            assert_eq!((error.kind(), &derivation), (ErrorKind::Refused, &before));
        }
        assert_eq!(logical_steps(&derivation), logical_steps(&before));
        assert_eq!(case.assumptions(&derivation, &calculus), assumptions);
    }
}

pub fn stepwise_equals_one_pass(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let mut case = Case::random(dice, true);
    let absorbed = case
        .calculus
        .horn_rules()
        .difference(case.random_point(dice).horn_rules());
    let (target, bridge) = (
        case.calculus.move_up(&absorbed).unwrap(),
        case.calculus.absorb(&absorbed).unwrap(),
    );
    let (mut at_once, mut stepwise) = (case.derivation.clone(), case.derivation.clone());
    Translation::new(&case.calculus, &target)
        .unwrap()
        .apply(&mut at_once, &mut Budget::unlimited())
        .unwrap();
    stepwise.eliminate_weakening();
    while stepwise
        .permute_last_up(&bridge, &absorbed)
        .unwrap()
        .is_some()
    {
        case.measure(&stepwise, &bridge);
    }
    assert_eq!(stepwise, at_once);
}

pub fn fractured_rules_simulate(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let mut case = Case::random(dice, false);
    let fractured = case
        .random_point(dice)
        .horn_rules()
        .difference(case.calculus.horn_rules());
    let (source, target) = (
        case.calculus.clone(),
        case.calculus.move_down(&fractured).unwrap(),
    );
    let (mut derivation, budget) = (case.derivation.clone(), &mut Budget::unlimited());
    let assumptions = case.assumptions(&derivation, &source);
    for index in (0..derivation.len()).rev() {
        derivation
            .simulate_fractured(&source, index, &fractured, budget)
            .unwrap();
    }
    assert_eq!(case.assumptions(&derivation, &target), assumptions);
    derivation.eliminate_weakening();
    case.measure(&derivation, &target);

    let (grammar, goal) = (source.grammar(), derivation.goal());
    let (saturated, steps) = goal.saturation(grammar, &source.pairs(), budget).unwrap();
    let edges = |graph: &gseq::Graph| {
        graph
            .edges()
            .map(crate::model::grammar::model_edge)
            .collect()
    };
    let vertices = Vec::from_iter(0..goal.graph().vertex_count());
    assert_eq!(
        case.model
            .grammar
            .saturate(&case.model.grammar.all(), &vertices, &edges(goal.graph())),
        edges(saturated.graph())
    );
    assert!(
        saturated
            .graph()
            .is_saturated(grammar, &source.pairs(), budget)
            .unwrap()
    );
    assert_eq!(
        goal.graph()
            .is_saturated(grammar, &source.pairs(), budget)
            .unwrap(),
        saturated == *goal
    );
    assert_eq!(saturated.labels(), goal.labels());
    assert_eq!(case.assumptions(&steps, &source.to_explicit()), [saturated]);
}
