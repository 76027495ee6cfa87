//! Annotated formulas, and the problem that they make together.

use super::formula::{self, FreeVariables};
use super::signature::{EQUALS, TptpSignature};
use super::{logic, tokens};
use crate::problems::Problem;
use crate::problems::domains::{existence_premise, free_logic_inclusion};
use crate::problems::problem::joined;
use crate::problems::scanner::{Scanner, error_at, restated};
use crate::problems::specification::Specification;
use crate::problems::vocabulary::Vocabulary;
use crate::{Connective, Diagnostic, Entailment, Error, Result, Term};

/// The roles of formulas that are taken as true. In a modal `tff` problem they hold at every world.
const AXIOM_ROLES: [&str; 7] = [
    "axiom",
    "definition",
    "assumption",
    "lemma",
    "theorem",
    "corollary",
    "plain",
];

/// These hold at the root only.
const HYPOTHESIS_ROLES: [&str; 2] = ["hypothesis", "negated_conjecture"];

/// TPTP's other roles. gseq reads some of them, without an ending.
const OTHER_ROLES: [&str; 9] = [
    "conjecture",
    "type",
    "logic",
    "interpretation",
    "fi_domain",
    "fi_functors",
    "fi_predicates",
    "question",
    "unknown",
];

struct TptpPremise {
    formula: Term,
    /// It matters only if the problem has a modality.
    is_global: bool,
}

#[derive(Default)]
pub struct Statements {
    premises: Vec<TptpPremise>,
    conjectures: Vec<Term>,
    signature: TptpSignature,
    specification: Option<Specification>,
    /// Whether some statement is in QMLTP's language.
    is_qmltp: bool,
}

fn refusal(place: &Diagnostic, message: &str) -> Error {
    error_at(restated(place, place.file(), message)).unsupported()
}

impl Statements {
    pub fn is_empty(&self) -> bool {
        self.premises.is_empty() && self.conjectures.is_empty()
    }

    /// Takes `language(name, role, formula, annotations).`
    pub fn read(&mut self, scanner: &mut Scanner<'_>, names: &mut Vocabulary<'_>) -> Result<()> {
        let before = *scanner;
        let language = scanner.bump();
        match language {
            "fof" | "cnf" | "tff" | "tcf" | "qmf" | "tpi" => scanner.expect(&["("])?,
            "thf" => {
                return Err(scanner.refuse(before.position(), "`thf`, which is higher-order"));
            }
            _ => return Err(before.unexpected("a statement such as `fof(...).`")),
        }
        self.is_qmltp |= language == "qmf";
        self.signature.is_typed = language == "tff";
        tokens::name(scanner, "the formula's name")?;
        scanner.expect(&[","])?;
        let start = scanner.position();
        let role = tokens::name(scanner, "a role such as `axiom`")?;
        let subrole = scanner.eat("-").then(|| scanner.bump());
        let role_span = scanner.span_from(start);
        scanner.expect(&[","])?;

        let free = match (language, &*role) {
            ("cnf", _) => FreeVariables::Universal,
            (_, "conjecture") => FreeVariables::UniversalWithNote,
            _ => FreeVariables::Refused,
        };
        let is_axiom = AXIOM_ROLES.contains(&&*role);
        match (&*role, subrole) {
            ("logic" | "set_logic", _) if self.specification.is_some() => {
                return Err(scanner.error(role_span, "a problem has one logic specification"));
            }
            ("logic", None) => {
                self.specification = Some(logic::tptp(scanner, &mut self.signature.modalities)?)
            }
            ("set_logic", None) => self.specification = Some(logic::qmltp(scanner)?),
            ("type", None) => self.signature.declaration(scanner, names)?,
            ("conjecture", None | Some("local")) => {
                let formula = formula::read(scanner, names, &mut self.signature, free)?;
                self.conjectures.push(formula);
            }
            (role, None | Some("local" | "global"))
                if is_axiom || HYPOTHESIS_ROLES.contains(&role) =>
            {
                let formula = formula::read(scanner, names, &mut self.signature, free)?;
                let is_global =
                    subrole.map_or(is_axiom && language != "qmf", |scope| scope == "global");
                self.premises.push(TptpPremise { formula, is_global });
            }
            (role, _) => {
                let subrole = subrole.map_or(String::new(), |subrole| format!("-{subrole}"));
                let error = scanner.error(
                    role_span,
                    format!("gseq does not read the role `{role}{subrole}`"),
                );
                let is_legal = [&AXIOM_ROLES[..], &HYPOTHESIS_ROLES, &OTHER_ROLES]
                    .concat()
                    .contains(&role);
                return Err(if is_legal || language == "tpi" {
                    error.unsupported()
                } else {
                    error
                });
            }
        }
        if self.signature.is_typed && (scanner.is_at("=") || scanner.is_at("!=")) {
            return Err(scanner.refuse(scanner.position(), "equations between formulas"));
        }
        if !scanner.is_at(",") && !scanner.is_at(")") {
            return Err(scanner.unexpected("a connective or `)`"));
        }
        tokens::skip_to_end(scanner)
    }

    pub fn into_problem(
        mut self,
        names: &mut Vocabulary<'_>,
    ) -> Result<(Problem, Option<Specification>)> {
        let has_modality = !names.modalities.is_empty();
        let is_modal = has_modality || self.is_qmltp || self.specification.is_some();
        let has_local_terms = self
            .specification
            .as_ref()
            .map_or(self.is_qmltp, |given| given.has_local_terms == Some(true));
        let mut local = Vec::new();
        let mut global = Vec::new();
        if let Some(place) = &self.signature.equality {
            if has_modality {
                return Err(refusal(
                    place,
                    "gseq does not read equality in a problem that has a modality",
                ));
            }
            self.signature.is_quantified = true;
            let premises = self.premises.iter().map(|premise| premise.formula);
            let formulas = Vec::from_iter(premises.chain(self.conjectures.iter().copied()));
            if !names.is_survey {
                local = names
                    .terms
                    .equality_axioms(&names.unused(EQUALS), &formulas)?;
            }
        }
        let is_free_logic =
            self.signature.is_quantified && free_logic_inclusion(names.logic).is_some();
        // Without equality no formula can bound the size of a sort, so one domain serves for all: the
        // product of theirs. But a local term of one sort would then exist for all the others too.
        if let Some(place) = &self.signature.second_sort {
            if self.signature.equality.is_some() {
                return Err(refusal(
                    place,
                    "gseq does not read equality in a problem with several sorts",
                ));
            } else if is_free_logic && has_local_terms {
                return Err(refusal(
                    place,
                    "gseq does not read local terms of several sorts, unless domains are constant",
                ));
            }
        }
        if is_free_logic {
            // Classically, and at a single world of TPTP's, every domain is inhabited.
            let is_local = has_local_terms || !is_modal;
            if !is_local && !self.signature.functions.is_empty() {
                names.notes.extend(
                    self.specification
                        .iter()
                        .flat_map(Specification::doubt_of_terms),
                );
            }
            let functions = self.signature.functions.iter().filter(|_| is_local);
            let premise = existence_premise(names, functions)?;
            match has_modality {
                true => global.push(premise),
                false => local.push(premise),
            }
        }
        for premise in &self.premises {
            match premise.is_global && has_modality {
                true => global.push(premise.formula),
                false => local.push(premise.formula),
            }
        }
        let problem = self.problem(names, &local, &global, has_modality)?;
        let mut specification = self
            .specification
            .or_else(|| (!is_modal).then(Specification::default));
        if let Some(specification) = &mut specification {
            specification.is_quantified = self.signature.is_quantified;
        }
        Ok((problem, specification))
    }

    fn problem(
        &self,
        names: &mut Vocabulary<'_>,
        local: &[Term],
        global: &[Term],
        has_modality: bool,
    ) -> Result<Problem> {
        let terms = &mut *names.terms;
        let Some(conjecture) = joined(terms, Connective::And, &self.conjectures)? else {
            return Problem::refutation(terms, local, global);
        };
        let entailment = Entailment::new(conjecture)
            .assuming(local.iter().copied())
            .assuming_globally(global.iter().copied());
        let problem = Problem::new(terms, entailment)?;
        match has_modality {
            true => Ok(problem),
            // With one kind of premise, the goal is one implication.
            false => Problem::new(terms, Entailment::new(problem.formula())),
        }
    }
}
