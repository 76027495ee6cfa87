//! What every picture of a countermodel needs: the immediate steps of its order, and a caption that
//! says which arrows are not drawn.

use crate::Pair;
use crate::render::style::Style;
use crate::search::Countermodel;

/// A caption lists up to so many productions.
const MOST_LISTED: usize = 6;

pub(super) const ORDER: &str =
    "Dashed arrows are steps of the intuitionistic order, which is reflexive and transitive.";
pub(super) const NO_FRAME: &str = "This structure is not a model of the declared semantics.";

pub(super) fn is_first_order(model: &Countermodel) -> bool {
    model.objects().next().is_some()
}

/// The pairs of the order with no world between them.
pub(super) fn covers(model: &Countermodel) -> impl Iterator<Item = (usize, usize)> {
    let order = model.order();
    order.iter().copied().filter(move |&(first, last)| {
        let is_between = |at| order.contains(&(first, at)) && order.contains(&(at, last));
        !(0..model.world_count()).any(is_between)
    })
}

/// A production by the name of its frame condition, if it has a usual one.
fn condition(style: Style<'_>, pair: Pair, quote: fn(String) -> String) -> Option<String> {
    let (head, body) = style.grammar().production(pair)?;
    let name = match body {
        [] => "reflexivity",
        _ if body == [head, head] => "transitivity",
        _ if body == [head.converse()] => "symmetry",
        _ if body == [head.converse(), head] && !head.is_converse() => "the Euclidean property",
        _ => return None,
    };
    let relation = head.edge_type().forward();
    Some(match style.is_default(relation) {
        true => name.to_owned(),
        false => format!("{name} of {}", quote(style.letter(relation))),
    })
}

/// What the relations are closed under, if anything. `quote` sets symbols among words.
pub(super) fn conditions(style: Style<'_>, quote: fn(String) -> String) -> Option<String> {
    let pairs = style.logic.calculus().pairs();
    if pairs.len() > MOST_LISTED {
        return Some(format!("the {} productions of the calculus", pairs.len()));
    }
    let spell =
        |pair| condition(style, pair, quote).unwrap_or_else(|| quote(style.production(pair)));
    let mut all: Vec<String> = pairs.iter().map(spell).collect();
    let last = all.pop()?;
    Some(if all.is_empty() {
        last
    } else {
        format!("{} and {last}", all.join(", "))
    })
}

/// Which world each vertex of the goal is, if that is a g-sequent. `quote` sets a name among words.
pub(super) fn placement(model: &Countermodel, quote: fn(&str) -> String) -> Option<String> {
    let place = |(vertex, world)| format!("{} is world {world}", quote(vertex));
    let places: Vec<String> = model.vertices().map(place).collect();
    (!places.is_empty()).then(|| format!("Of the goal's vertices, {}.", places.join(", ")))
}

/// `0: p, q`
pub(super) fn world_label(model: &Countermodel, world: usize) -> String {
    let atoms: Vec<&str> = model.atoms(world).collect();
    match atoms.is_empty() {
        true => world.to_string(),
        false => format!("{world}: {}", atoms.join(", ")),
    }
}

/// The lines of plain text under a picture that draws the model's own edges and no others.
pub(super) fn caption(model: &Countermodel, style: Style<'_>) -> Vec<String> {
    let values: Vec<String> = model
        .values()
        .map(|(term, value)| format!("{term} = {value}"))
        .collect();
    let closure = conditions(style, |symbols| symbols)
        .map(|conditions| format!("Not drawn: the arrows that follow from these by {conditions}."));
    let mut lines = Vec::from_iter(placement(model, str::to_owned));
    lines.extend((!values.is_empty()).then(|| values.join(", ")));
    lines.extend(closure);
    lines.extend((!model.order().is_empty()).then(|| ORDER.to_owned()));
    lines.extend((!model.is_of_declared_semantics()).then(|| NO_FRAME.to_owned()));
    lines
}
