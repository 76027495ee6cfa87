//! A countermodel as JSON. A model may be huge, so no copy of it is built on the way.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::remarks::is_first_order;
use crate::render::json::to_json;
use crate::search::Countermodel;

/// A world is a string, as it is a key too.
struct JsonWorld(usize);

impl Serialize for JsonWorld {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// An array of what a function yields.
struct Array<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Array<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// An object of the keys and values that a function yields.
struct Object<F>(F);

impl<F: Fn() -> I, I: Iterator<Item = (K, V)>, K: Serialize, V: Serialize> Serialize for Object<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0())
    }
}

/// With the keys of [`to_json`](Countermodel::to_json).
impl Serialize for Countermodel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let worlds = || 0..self.world_count();
        let atoms = |world| (JsonWorld(world), Array(move || self.atoms(world)));
        let domain = |world| (JsonWorld(world), Array(move || self.domain(world)));
        let edges = || {
            self.edges().iter().map(|edge| {
                let name = self.logic().grammar().edge_type_name(edge.edge_type());
                (
                    JsonWorld(edge.source().index()),
                    name,
                    JsonWorld(edge.target().index()),
                )
            })
        };
        let order = || {
            self.order()
                .iter()
                .map(|&(from, to)| [JsonWorld(from), JsonWorld(to)])
        };

        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("root", &JsonWorld(self.root()))?;
        map.serialize_entry("worlds", &Object(|| worlds().map(atoms)))?;
        map.serialize_entry("edges", &Array(edges))?;
        if self.vertices().next().is_some() {
            let vertices = || {
                self.vertices()
                    .map(|(name, world)| (name, JsonWorld(world)))
            };
            map.serialize_entry("vertices", &Object(vertices))?;
        }
        if !self.order().is_empty() {
            map.serialize_entry("order", &Array(order))?;
        }
        if is_first_order(self) {
            map.serialize_entry("objects", &Array(|| self.objects()))?;
            map.serialize_entry("domains", &Object(|| worlds().map(domain)))?;
            map.serialize_entry("terms", &Object(|| self.values()))?;
        }
        if !self.is_of_declared_semantics() {
            map.serialize_entry("declared_semantics", &false)?;
        }
        map.end()
    }
}

impl Countermodel {
    /// One line of JSON: `{"root": "0", "worlds": {"0": ["p"], "1": []}, "edges": [["0", "a", "1"]]}`.
    ///
    /// Where they apply, these keys follow: `vertices`, a world for each vertex of a g-sequent; `order`, a list of pairs; `objects`, a list; `domains`,
    /// a list for each world; `terms`, an object for each term; and `declared_semantics`, which is
    /// there only to say `false`.
    pub fn to_json(&self) -> String {
        to_json(self)
    }
}
