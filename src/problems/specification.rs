//! The logic that a file says it is in: a calculus for it, and where another calculus contradicts it.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::cube::Axioms;
use super::domains::{Domains, INCLUSION};
use super::frames::{Frames, frame_rules, serial_letter};
use super::scanner::{Scanner, error_at, restated};
use super::vocabulary::{NO_INDEX, composed_type_name, position};
use crate::{Diagnostic, EdgeType, Error, ErrorKind, Limits, Logic, Reader, Result};

/// The default is classical logic.
#[derive(Clone, Debug, Default)]
pub struct Specification {
    /// Where the file gives it.
    place: Option<Diagnostic>,
    /// By the index of a modality.
    pub axioms: BTreeMap<String, Axioms>,
    /// For each other modality.
    pub default_axioms: Option<Axioms>,
    pub domains: Option<Domains>,
    /// Whether a term denotes something that exists at the world where it is used.
    /// `None` if the file does not say.
    pub has_local_terms: Option<bool>,
    /// Whether the file has a quantifier.
    pub is_quantified: bool,
}

impl Specification {
    /// One that says nothing yet, given by what the scanner has taken from `start` on.
    pub fn at(scanner: &Scanner<'_>, start: usize) -> Self {
        Specification {
            place: Some(scanner.diagnostic(scanner.span_from(start), "")),
            ..Specification::default()
        }
    }

    fn saying(&self, message: &str) -> Option<Diagnostic> {
        let place = self.place.as_ref()?;
        Some(restated(place, place.file(), message))
    }

    /// A note for a problem whose answer may depend on `$terms`, if the file does not give that.
    pub fn doubt_of_terms(&self) -> Option<Diagnostic> {
        let message = "the logic specification does not give `$terms`, so terms are global and may denote \
            what is in no domain; `$terms == $local` can change the answer";
        self.saying(message)
            .filter(|_| self.has_local_terms.is_none())
    }

    fn lacks(&self, what: &str) -> Error {
        let message = format!("the logic specification does not give {what}");
        self.saying(&message).map_or_else(
            || Error::new(ErrorKind::BadInput, message.as_str()),
            error_at,
        )
    }

    fn axioms_of(&self, index: &str) -> Option<Axioms> {
        self.axioms.get(index).copied().or(self.default_axioms)
    }

    /// A calculus for the modalities with these indices.
    pub fn compose(
        &self,
        modalities: &BTreeMap<String, EdgeType>,
        limits: &Limits,
    ) -> Result<Logic> {
        let logic_of = |index: &str| match self.axioms_of(index) {
            Some(axioms) => Ok(axioms.logic()),
            None if index == NO_INDEX => Err(self.lacks("the axioms of the modality")),
            None => Err(self.lacks(&format!("the axioms of the modality `{index}`"))),
        };
        let domains = match self.domains {
            _ if !self.is_quantified => None,
            None if !modalities.is_empty() => return Err(self.lacks("`$domains`")),
            domains => Some(domains.unwrap_or(Domains::Constant)),
        };
        // One modality has the catalogue's edge type and rules. Each other gets a copy of them.
        let mut indices = modalities.keys().map(String::as_str);
        let first = indices.find(|&index| position(index) == Some(0));
        let frames = first
            .map(logic_of)
            .transpose()?
            .unwrap_or(Axioms::K.logic())
            .builtin;
        let mut text = format!("use {frames}\n");
        let mut name = frames.to_uppercase();
        if let Some(domains) = domains {
            let suffix = match domains {
                Domains::Constant => "_const",
                Domains::Cumulative => "_inc",
                Domains::Decreasing => "_dec",
                Domains::Varying => "",
            };
            text.insert_str(0, &format!("use qk{suffix}\n"));
            name = format!("Q{name}{suffix}");
        }
        for index in modalities
            .keys()
            .filter(|index| Some(index.as_str()) != first)
        {
            let logic = logic_of(index)?;
            let edge_type = composed_type_name(index);
            text += &modality_rules(&edge_type, Axioms::spelled(logic.rules), domains);
            let _ = write!(name, ", {} for {edge_type}", logic.builtin.to_uppercase());
        }
        let _ = writeln!(text, "calculus {name}");
        let mut reader = Reader::new().with_limits(limits.clone());
        Ok(reader.read("<auto>", text.as_bytes())?.logic().clone())
    }

    /// A note for each point on which the calculus is another logic.
    pub fn contradictions(
        &self,
        logic: &Logic,
        modalities: &BTreeMap<String, EdgeType>,
    ) -> Result<Vec<Diagnostic>> {
        if self.place.is_none() {
            return Ok(Vec::new());
        }
        let frames = Frames::new(logic)?;
        let mut messages = Vec::new();
        if let Some(rule) = frame_rules(logic).find(|rule| serial_letter(rule).is_none()) {
            let name = rule.name();
            messages.push(format!(
                "the calculus has the frame rule `{name}`, which the file does not specify"
            ));
        }
        for (index, &edge_type) in modalities {
            let found = frames.axioms(edge_type)?;
            if let Some(wanted) = self.axioms_of(index).map(Axioms::logic)
                && wanted.builtin != found.logic().builtin
            {
                messages.push(format!(
                    "the file specifies {}, and the calculus has the frames of {} for the edge type `{}`",
                    wanted.builtin.to_uppercase(),
                    found.logic().builtin.to_uppercase(),
                    logic.grammar().edge_type_name(edge_type),
                ));
            }
            if let Some(wanted) = self.domains.filter(|_| self.is_quantified) {
                let domains = frames.domains(edge_type)?;
                let message = format!(
                    "the file specifies {} domains, and the calculus has {} ones",
                    wanted.name(),
                    domains.name()
                );
                // Along a symmetric relation, a domain that never shrinks never grows.
                let varies = [wanted, domains].contains(&Domains::Varying);
                let is_same = wanted == domains || (found.has(Axioms::B) && !varies);
                messages.extend((!is_same && !messages.contains(&message)).then_some(message));
            }
        }
        Ok(messages
            .iter()
            .filter_map(|message| self.saying(message))
            .collect())
    }
}

/// The lines that give one more edge type the rules of the catalogue's modal logics.
fn modality_rules(x: &str, axioms: Axioms, domains: Option<Domains>) -> String {
    let mut text = format!(
        "edges {x}
         expansion box_{x}\n w {x} u |- u: (A)\n ---\n |- w: ([{x}]A)
         reachability dia_{x}\n |- w: (<{x}>A), u: (A)\n ---\n w {x} u |- w: (<{x}>A)\n"
    );
    let d = INCLUSION;
    let optional = [
        (
            axioms.has(Axioms::D),
            format!("expansion ser_{x}\n w {x} u |-\n ---\n |- w: ()"),
        ),
        (axioms.has(Axioms::T), format!("horn ref_{x}: {x} -> eps")),
        (axioms.has(Axioms::B), format!("horn sym_{x}: {x} -> ~{x}")),
        (
            axioms.has(Axioms::FOUR),
            format!("horn tra_{x}: {x} -> {x} {x}"),
        ),
        (
            axioms.has(Axioms::FIVE),
            format!("horn euc_{x}: {x} -> ~{x} {x}"),
        ),
        (
            domains.is_some_and(Domains::grow),
            format!("horn inc_{x}: {d} -> {d} {x}"),
        ),
        (
            domains.is_some_and(Domains::shrink),
            format!("horn dec_{x}: {d} -> {d} ~{x}"),
        ),
    ];
    for (_, lines) in optional.iter().filter(|(is_needed, _)| *is_needed) {
        let _ = writeln!(text, "{lines}");
    }
    text
}
