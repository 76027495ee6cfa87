//! Lattices against all subsets, and the laws of absorb and fracture.

use std::collections::HashSet;

use gseq::{Budget, Document, ErrorKind, Lattice, PairSet};

use crate::dice::Dice;
use crate::model::calculus::Calculus;
use crate::model::grammar::{Grammar, real_pairs};

/// Up to ten rules, each of which reads up to two of as many types.
fn sparse_grammar(dice: &mut Dice) -> Grammar {
    let types = dice.between(2, 10);
    let production = |dice: &mut Dice| {
        let head = dice.between(1, types - 1);
        let bound = if dice.one_in(8) { types } else { head };
        (
            (head, false),
            dice.several(0, 2, |dice| (dice.below(bound), dice.one_in(4))),
        )
    };
    let mut productions = dice.several(0, 10, production);
    productions.sort();
    productions.dedup();
    Grammar { types, productions }
}

pub fn equal_brute_force(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let model = sparse_grammar(dice);
    let text = model.text(&model.all()) + "initial id\n---\nw t0 u |-\n";
    let bottom = Document::parse(&text).unwrap().logic().calculus().clone();
    let points: Vec<PairSet> = model
        .points()
        .iter()
        .map(|point| real_pairs(bottom.grammar(), point))
        .collect();
    let (one, other) = (dice.pick(&points).unwrap(), dice.pick(&points).unwrap());
    let (middle, top) = (bottom.move_to(&one).unwrap(), bottom.to_implicit());
    let those = |test: &dyn Fn(&PairSet) -> bool| {
        points
            .iter()
            .filter(|point| test(point))
            .cloned()
            .collect::<HashSet<_>>()
    };
    let spaces = [
        (Lattice::around(&middle), those(&|_| true)),
        (Lattice::implicate(&bottom).unwrap(), those(&|_| true)),
        (Lattice::explicate(&top).unwrap(), those(&|_| true)),
        (
            Lattice::above(&middle),
            those(&|point| point.is_subset(&one)),
        ),
        (
            Lattice::below(&middle),
            those(&|point| one.is_subset(point)),
        ),
    ];
    for (space, expected) in &spaces {
        let listed: Vec<PairSet> = space.points().collect();
        assert_eq!(
            (listed.len(), &HashSet::from_iter(listed.clone())),
            (expected.len(), expected)
        );
        assert_eq!(
            space.count(&mut Budget::unlimited()).unwrap().to_u64(),
            Some(expected.len() as u64)
        );
        assert_eq!(
            (&listed[0], &listed[listed.len() - 1]),
            (&space.bottom(), &space.top())
        );
        assert!(
            listed
                .iter()
                .all(|point| point.is_subset(&space.bottom()) && space.top().is_subset(point))
        );
    }

    let lattice = &spaces[0].0;
    let below = |lower: &PairSet, upper: &PairSet| lower != upper && upper.is_subset(lower);
    let covers = |lower: &PairSet, upper: &PairSet| {
        below(lower, upper)
            && !points
                .iter()
                .any(|between| below(lower, between) && below(between, upper))
    };
    assert_eq!(
        lattice.upper_covers(&one).unwrap().collect::<HashSet<_>>(),
        those(&|point| covers(&one, point))
    );
    assert_eq!(
        lattice.lower_covers(&one).unwrap().collect::<HashSet<_>>(),
        those(&|point| covers(point, &one))
    );
    assert_eq!(
        lattice.is_below(&one, &other).unwrap(),
        one == other || below(&one, &other)
    );
    let lower_bounds = those(&|point| one.is_subset(point) && other.is_subset(point));
    let upper_bounds = those(&|point| point.is_subset(&one) && point.is_subset(&other));
    assert_eq!(
        lower_bounds.into_iter().min_by_key(PairSet::len),
        lattice.meet(&one, &other).ok()
    );
    assert_eq!(
        upper_bounds.into_iter().max_by_key(PairSet::len),
        lattice.join(&one, &other).ok()
    );

    // The two spaces are one: the same calculus is reached from either end.
    assert_eq!(
        bottom.move_up(&lattice.absorbed_at(&one).unwrap()).unwrap(),
        top.move_down(&one).unwrap()
    );
    assert_eq!(
        (middle.is_explicit(), middle.is_implicit()),
        (one == lattice.bottom(), one == lattice.top())
    );
    assert_eq!(
        (middle.pairs(), middle.off_lattice()),
        (bottom.pairs(), None)
    );

    let subset = model.subset(dice);
    let (set, is_point) = (
        real_pairs(bottom.grammar(), &subset),
        model.is_fracturable(&subset),
    );
    let complement = bottom.pairs().difference(&set);
    let graph = lattice.dependencies();
    assert_eq!(
        [
            lattice.contains(&set),
            graph.is_fracturable(&set),
            graph.is_anti_fracturable(&complement)
        ],
        [is_point; 3]
    );
    let refusal = (!is_point).then_some(ErrorKind::Refused);
    assert_eq!(
        [middle.move_to(&set), top.move_down(&set)]
            .map(|moved| moved.err().map(|error| error.kind())),
        [refusal; 2]
    );
}

pub fn laws_hold(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let mut model = Calculus::random(dice);
    model.absorbed = model.grammar.subset(dice);
    let calculus = Document::parse(&model.text())
        .unwrap()
        .logic()
        .calculus()
        .clone();
    let pairs = real_pairs(calculus.grammar(), &model.grammar.subset(dice));
    let (absorbed, fractured) = (
        calculus.absorb(&pairs).unwrap(),
        calculus.fracture(&pairs).unwrap(),
    );
    assert_eq!(absorbed.fracture(&pairs).unwrap(), fractured);
    assert_eq!(fractured.absorb(&pairs).unwrap(), absorbed);
    for (rule, stronger) in calculus.rules().iter().zip(absorbed.rules()) {
        let (own, has_edges) = (rule.constraint(), !rule.constraint().edges().is_empty());
        assert_eq!(&own.absorb(&pairs).unwrap(), stronger.constraint());
        assert_eq!(
            own.absorb(&pairs).unwrap().fracture(&pairs) == *own,
            own.pairs().is_disjoint(&pairs)
        );
        assert_eq!(
            own.fracture(&pairs).absorb(&pairs).unwrap() == *own,
            !has_edges || pairs.is_subset(&own.pairs())
        );
        assert_eq!(
            own.size(),
            if has_edges {
                2 * model.absorbed.len()
            } else {
                0
            }
        );
    }
}
