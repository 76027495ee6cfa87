//! An E-system's productions, closed under converse and grouped by mutual recursion.

use crate::bits::{Components, Lists};
use crate::grammar::{Grammar, Letter, Pair, PairSet};

/// One of the two productions of a pair: the one as written, or its converse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Production(u32);

impl Production {
    pub fn pair(self) -> Pair {
        Pair(self.0 >> 1)
    }

    pub fn is_converse(self) -> bool {
        self.0 & 1 == 1
    }
}

#[derive(Debug)]
pub(crate) struct Rules {
    heads: Vec<Letter>,
    /// Empty for the productions that the E-system leaves out.
    bodies: Lists<Letter>,
    by_head: Lists<Production>,
    /// For each edge type, its pair `a -> ~a`.
    symmetry: Vec<Option<Pair>>,
    /// Letters that derive each other. A group's productions mention no later group.
    pub groups: Components,
}

impl Rules {
    pub fn new(grammar: &Grammar, pairs: &PairSet) -> Self {
        let (mut heads, mut bodies) = (Vec::new(), Lists::default());
        let (mut by_head, mut mentions) = (Vec::new(), Vec::new());
        let mut symmetry = vec![None; grammar.edge_types().len()];
        for pair in grammar.pairs() {
            let head = grammar.head(pair);
            let body = if pairs.contains(pair) {
                grammar.body(pair)
            } else {
                &[]
            };
            heads.extend([head, head.converse()]);
            bodies.push(body.iter().copied());
            bodies.push(body.iter().rev().map(|letter| letter.converse()));
            if body == [head.converse()] {
                symmetry[head.edge_type().index()] = Some(pair);
            }
        }
        for production in pairs.iter().flat_map(|pair| [pair.0 << 1, pair.0 << 1 | 1]) {
            let head = heads[production as usize].0;
            by_head.push((head, Production(production)));
            mentions.extend(bodies.get(production).iter().map(|x| (head, x.0)));
        }
        let letters = grammar.letter_count();
        let groups = Components::new(&Lists::grouped(letters, &mentions));
        Rules {
            heads,
            bodies,
            by_head: Lists::grouped(letters, &by_head),
            symmetry,
            groups,
        }
    }

    #[inline]
    pub fn head(&self, production: Production) -> Letter {
        self.heads[production.0 as usize]
    }

    #[inline]
    pub fn body(&self, production: Production) -> &[Letter] {
        self.bodies.get(production.0)
    }

    pub fn of(&self, head: Letter) -> &[Production] {
        self.by_head.get(head.index())
    }

    #[inline]
    pub fn symmetry(&self, letter: Letter) -> Option<Pair> {
        self.symmetry[letter.edge_type().index()]
    }

    /// The letters that are mutually recursive with this one, itself included.
    pub fn group(&self, letter: Letter) -> impl ExactSizeIterator<Item = Letter> + Clone + '_ {
        let members = self.groups.members.get(self.groups.of[letter.index()]);
        members.iter().map(|&member| Letter(member))
    }

    pub fn same_group(&self, one: Letter, other: Letter) -> bool {
        self.groups.of[one.index()] == self.groups.of[other.index()]
    }
}
