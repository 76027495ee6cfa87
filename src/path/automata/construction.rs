//! The template of one letter, with as much recursion turned into loops as is provably right.
//!
//! Every other letter that has productions is left as a call. So is recursion that does not go away,
//! which keeps the result exact.

use super::rules::Rules;
use super::template::Draft;
use super::{Action, Production, Symbol, Template};
use crate::bits::Map;
use crate::grammar::Letter;

/// Removing silent moves from a linear group can cost its letters times its productions.
const LARGEST_LINEAR_GROUP: usize = 1 << 24;
/// `a -> a a a` unrolls into copies of the other productions; this many productions at most.
const LARGEST_UNROLLING: usize = 1 << 10;

/// How the letters of one group get their templates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// Each production mentions the group at most once, at its end.
    RightLinear,
    /// Each production mentions the group at most once, at its start.
    LeftLinear,
    /// A letter and its converse both derive `first ~first`, and perhaps are transitive too.
    Euclidean { first: Letter },
    /// Each letter loses the recursion at the ends of its own productions, and calls the rest.
    Looped,
}

pub(super) fn form_of_group(rules: &Rules, member: Letter) -> Form {
    let group = rules.group(member);
    if group.len() == 1 {
        return Form::Looped;
    }
    let bodies = || {
        group
            .clone()
            .flat_map(|head| rules.of(head))
            .map(|&p| rules.body(p))
    };
    let outside = |part: &[Letter]| part.iter().all(|&x| !rules.same_group(x, member));
    if group.len().saturating_mul(bodies().count()) <= LARGEST_LINEAR_GROUP {
        if bodies().all(|body| body.split_last().is_none_or(|(_, rest)| outside(rest))) {
            return Form::RightLinear;
        }
        if bodies().all(|body| body.split_first().is_none_or(|(_, rest)| outside(rest))) {
            return Form::LeftLinear;
        }
    }
    if group.len() == 2 && rules.same_group(member, member.converse()) {
        let own = rules.of(member).iter().map(|&p| rules.body(p));
        let mut recursive = own.filter(|&body| !outside(body) && body != [member, member]);
        if let (Some(&[first, second]), None) = (recursive.next(), recursive.next())
            && second == first.converse()
        {
            return Form::Euclidean { first };
        }
    }
    Form::Looped
}

pub(super) fn draft(rules: &Rules, form: Form, letter: Letter) -> Draft {
    let mut builder = TemplateBuilder {
        rules,
        draft: Draft::new(),
    };
    match form {
        Form::RightLinear => builder.right_linear(letter),
        Form::LeftLinear => builder.left_linear(letter),
        Form::Euclidean { first } => builder.euclidean(letter, first),
        Form::Looped => builder.looped(letter),
    }
    builder.draft
}

/// The productions of a letter `x`, by where `x` recurs at their ends.
#[derive(Default)]
struct Alternatives {
    /// `x`, and `~x` too where a symmetry makes them interchangeable.
    selves: Vec<Letter>,
    bases: Vec<Production>,
    /// `x -> ... x`
    prefixes: Vec<Production>,
    /// `x -> x ...`
    suffixes: Vec<Production>,
    /// `x -> x ... x`
    joins: Vec<Production>,
}

impl Alternatives {
    fn of(rules: &Rules, letter: Letter) -> Self {
        let mut found = Alternatives {
            selves: vec![letter],
            ..Self::default()
        };
        found
            .selves
            .extend(rules.symmetry(letter).map(|_| letter.converse()));
        for &production in found.selves.iter().flat_map(|&head| rules.of(head)) {
            let body = rules.body(production);
            let is_self = |end: Option<&Letter>| end.is_some_and(|x| found.selves.contains(x));
            match (is_self(body.first()), is_self(body.last())) {
                (true, true) if body.len() == 1 => {}
                (true, true) => found.joins.push(production),
                (true, false) => found.suffixes.push(production),
                (false, true) => found.prefixes.push(production),
                (false, false) => found.bases.push(production),
            }
        }
        found
    }

    fn count(&self) -> usize {
        self.selves.len() + self.bases.len() + self.prefixes.len() + self.suffixes.len()
    }
}

struct TemplateBuilder<'a> {
    rules: &'a Rules,
    draft: Draft,
}

impl TemplateBuilder<'_> {
    /// Reads `word` from `from`, then does `last` and arrives at `to`.
    fn chain(&mut self, from: u32, word: &[Letter], last: Action, to: u32) {
        let mut at = from;
        for &letter in word {
            let plain = self.rules.of(letter).is_empty();
            let symbol = if plain {
                Symbol::edge(letter)
            } else {
                Symbol::call(letter)
            };
            at = self.draft.extend(at, Action::Read(symbol));
        }
        self.draft.arc(at, last, to);
    }

    /// The ways to derive `letter` without its group: one edge, or a production that leaves it.
    fn base(&mut self, from: u32, letter: Letter, to: u32) {
        let rules = self.rules;
        self.draft.arc(from, Action::Read(Symbol::edge(letter)), to);
        for &production in rules.of(letter) {
            let body = rules.body(production);
            if !body.iter().any(|&x| rules.same_group(x, letter)) {
                self.chain(from, body, Action::Reduce(production), to);
            }
        }
    }

    fn state_for_each_in_group(&mut self, letter: Letter) -> Map<Letter, u32> {
        self.rules
            .group(letter)
            .map(|member| (member, self.draft.state()))
            .collect()
    }

    fn right_linear(&mut self, letter: Letter) {
        let (rules, before) = (self.rules, self.state_for_each_in_group(letter));
        let done = self.draft.state();
        self.draft
            .arc(Template::ENTRY, Action::Begin, before[&letter]);
        self.draft.arc(done, Action::End, Template::EXIT);
        for head in rules.group(letter) {
            self.base(before[&head], head, done);
            for &production in rules.of(head) {
                if let Some((last, rest)) = rules.body(production).split_last()
                    && let Some(&next) = before.get(last)
                {
                    self.chain(before[&head], rest, Action::Defer(production), next);
                }
            }
        }
    }

    fn left_linear(&mut self, letter: Letter) {
        let (rules, after) = (self.rules, self.state_for_each_in_group(letter));
        self.draft.arc(after[&letter], Action::Skip, Template::EXIT);
        for head in rules.group(letter) {
            self.base(Template::ENTRY, head, after[&head]);
            for &production in rules.of(head) {
                if let Some((first, rest)) = rules.body(production).split_first()
                    && let Some(&from) = after.get(first)
                {
                    self.chain(from, rest, Action::Reduce(production), after[&head]);
                }
            }
        }
    }

    /// With `p = first` and `q = ~p`, both of which derive `p q`, the languages are `(p q*)* q` and
    /// `p (p* q)*`. Transitivity widens them to `(p | q)* q` and `p (p | q)*`.
    fn euclidean(&mut self, letter: Letter, first: Letter) {
        let (rules, p, q) = (self.rules, first, first.converse());
        let find = |head: Letter, body: [Letter; 2]| {
            rules
                .of(head)
                .iter()
                .copied()
                .find(|&production| rules.body(production) == body)
        };
        let [to_p, to_q] = [p, q].map(|head| find(head, [p, q]));
        let [outer, inner, after_p, after_q] = [(); 4].map(|()| self.draft.state());
        let mut optional = |from, action: Option<Action>, to| {
            self.draft
                .arcs
                .extend(action.map(|action| (from, action, to)));
        };
        if letter == q {
            optional(Template::ENTRY, Some(Action::Begin), outer);
            optional(inner, to_p.map(Action::Reduce), after_p);
            optional(after_p, to_q.map(Action::Defer), outer);
            optional(after_q, find(q, [q, q]).map(Action::Defer), outer);
            optional(after_q, Some(Action::End), Template::EXIT);
            self.base(outer, p, after_p);
            self.base(after_p, q, inner);
            self.base(outer, q, after_q);
            return;
        }
        optional(outer, Some(Action::Skip), Template::EXIT);
        optional(outer, Some(Action::Begin), inner);
        optional(after_p, to_q.map(Action::Defer), inner);
        let closed = self.draft.extend(after_q, Action::End);
        self.draft
            .arcs
            .extend(to_p.map(|production| (closed, Action::Reduce(production), outer)));
        self.base(Template::ENTRY, p, outer);
        self.base(inner, p, after_p);
        self.base(inner, q, after_q);
        if let Some(transitivity) = find(p, [p, p]) {
            let doubled = self.draft.state();
            self.base(outer, p, doubled);
            self.draft.arc(doubled, Action::Reduce(transitivity), outer);
        }
    }

    /// The language is `unit (separator unit)*`, where a unit is `prefix* base suffix*` and a
    /// separator is the middle of a join.
    fn looped(&mut self, letter: Letter) {
        let rules = self.rules;
        let parts = Alternatives::of(rules, letter);
        if parts.prefixes.is_empty() && parts.suffixes.is_empty() && parts.joins.is_empty() {
            return self.unit(&parts, Template::ENTRY, Template::EXIT);
        }
        let start = self.draft.extend(Template::ENTRY, Action::Begin);
        let end = self.draft.state();
        self.unit(&parts, start, end);
        // Reducing after each unit associates to the left, so derived edges start at the source.
        let done = self.draft.extend(end, Action::Flush);
        self.draft.arc(done, Action::End, Template::EXIT);

        let is_power =
            |&join: &Production| rules.body(join).iter().all(|x| parts.selves.contains(x));
        let length = |&join: &Production| rules.body(join).len();
        let transitive = parts.joins.iter().any(|join| length(join) == 2);
        let copies: usize = parts.joins.iter().map(length).sum();
        let unroll = parts.joins.iter().all(is_power)
            && copies.saturating_mul(parts.count()) <= LARGEST_UNROLLING;
        for join in &parts.joins {
            let body = rules.body(*join);
            if body.len() == 2 || !is_power(join) || !(transitive || unroll) {
                self.chain(done, &body[1..body.len() - 1], Action::Defer(*join), start);
            } else if !transitive {
                let mut at = done;
                for _ in 1..body.len() {
                    let (start, end) = (self.draft.extend(at, Action::Begin), self.draft.state());
                    self.unit(&parts, start, end);
                    at = self.draft.extend(end, Action::End);
                }
                self.draft.arc(at, Action::Reduce(*join), done);
            }
        }
    }

    fn unit(&mut self, parts: &Alternatives, start: u32, end: u32) {
        let rules = self.rules;
        for &letter in &parts.selves {
            self.draft
                .arc(start, Action::Read(Symbol::edge(letter)), end);
        }
        for &base in &parts.bases {
            self.chain(start, rules.body(base), Action::Reduce(base), end);
        }
        for &prefix in &parts.prefixes {
            let body = rules.body(prefix);
            self.chain(start, &body[..body.len() - 1], Action::Defer(prefix), start);
        }
        for &suffix in &parts.suffixes {
            self.chain(end, &rules.body(suffix)[1..], Action::Reduce(suffix), end);
        }
    }
}
