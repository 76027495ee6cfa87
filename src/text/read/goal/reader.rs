//! Reading a goal together with its premises.

use std::borrow::Cow;

use super::doubts::{NameRecord, Spot};
use super::formula::FormulaReader;
use super::language::{EQUALS, GoalLanguage};
use super::names::Convention;
use super::statement::{Expected, spell, statement};
use crate::base::{Diagnostic, Error, Limits, Result};
use crate::formula::{Entailment, Logic, Term, Terms, View};
use crate::text::decode;
use crate::text::lexer::{Fault, is_blank};
use crate::text::read::source::SourceLine;

/// The name that diagnostics give a text that is from no file.
const NO_FILE: &str = "formula";

/// Reads a goal with its premises, as logicians type them, and says how it has read them.
///
/// The texts are read together, since one may decide how another is meant: beside the premise
/// `∀x Fx`, the goal `Fa` is `F(a)`. If they have an equation, the axioms of equality for all their
/// symbols become local premises.
///
/// ```
/// use gseq::{Document, GoalReader, Terms};
///
/// # fn main() -> gseq::Result<()> {
/// let (logic, mut terms) = (Document::builtin("qk_const")?.logic().clone(), Terms::new());
/// let reading = GoalReader::new(&logic).assuming("∀x Fx").read(&mut terms, "Fa")?;
/// assert_eq!(reading.goal(), Some("F(a)"));
/// assert_eq!(Vec::from_iter(reading.rewordings()), ["F(a)", "forall x. F(x)"]);
/// assert!(reading.entailment().notes().is_empty());
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GoalReader<'a> {
    logic: &'a Logic,
    premises: Vec<Text<'a>>,
    /// Premises that are formulas already, each with its role.
    built: Vec<(FormulaRole, Term)>,
}

/// A goal as a [`GoalReader`] has read it.
#[derive(Clone, Debug)]
pub struct Reading {
    entailment: Entailment,
    goal: Option<String>,
    rewordings: Vec<String>,
}

impl Reading {
    /// What is to be proved. Its [notes](Entailment::notes) are the doubts about the reading.
    pub fn entailment(&self) -> &Entailment {
        &self.entailment
    }

    /// The same, by value.
    pub fn into_entailment(self) -> Entailment {
        self.entailment
    }

    /// The goal without the premises that came apart from it, in the notation of files. `None` if
    /// the goal was no text.
    pub fn goal(&self) -> Option<&str> {
        self.goal.as_deref()
    }

    /// The reading of the goal and of each premise, unless it is what was typed up to blanks,
    /// brackets and the spelling of single signs. A tool should show these to its user.
    pub fn rewordings(&self) -> impl Iterator<Item = &str> {
        self.rewordings.iter().map(String::as_str)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FormulaRole {
    Goal(Expected),
    Local,
    Global,
}

/// Something that was typed, and where.
#[derive(Clone, Debug)]
struct Text<'a> {
    role: FormulaRole,
    file: &'a str,
    first_line: usize,
    typed: Cow<'a, str>,
}

/// The statements of all texts under one convention, each with whether its reading is reworded.
struct ReadingAttempt<'t> {
    statements: Vec<(Entailment, bool)>,
    record: NameRecord<'t>,
}

impl<'a> GoalReader<'a> {
    /// A reader with no premise yet. `[]` and `<>` take the first edge type of `logic`.
    pub fn new(logic: &'a Logic) -> Self {
        GoalReader {
            logic,
            premises: Vec::new(),
            built: Vec::new(),
        }
    }

    /// Adds a local premise.
    pub fn assuming(mut self, formula: &'a str) -> Self {
        self.premises
            .push(Text::new(FormulaRole::Local, NO_FILE, formula));
        self
    }

    /// Adds a global premise.
    pub fn assuming_globally(mut self, formula: &'a str) -> Self {
        self.premises
            .push(Text::new(FormulaRole::Global, NO_FILE, formula));
        self
    }

    /// Adds a global premise for each line of a file that is not blank or a comment.
    pub fn assuming_lines_globally(mut self, file: &'a str, text: &'a str) -> Self {
        for (first_line, line) in (1..).zip(text.lines()) {
            if !code_of(line).chars().all(is_blank) {
                let text = Text::new(FormulaRole::Global, file, line);
                self.premises.push(Text { first_line, ..text });
            }
        }
        self
    }

    /// Adds local and global premises that are formulas of the store already.
    pub fn assuming_formulas(mut self, local: &[Term], global: &[Term]) -> Self {
        self.built
            .extend(local.iter().map(|&at| (FormulaRole::Local, at)));
        self.built
            .extend(global.iter().map(|&at| (FormulaRole::Global, at)));
        self
    }

    /// Reads a formula, a sequent such as `A, B |- C`, or a g-sequent such as `w a u |- u: (p)`.
    ///
    /// # Errors
    /// A syntax error or an unknown edge type, with a diagnostic; an equation beside a modality; a limit.
    pub fn read(self, terms: &mut Terms, goal: &'a str) -> Result<Reading> {
        self.read_file(terms, NO_FILE, goal)
    }

    /// As [`read`](Self::read), for the text of a file whose name diagnostics then use.
    pub fn read_file(mut self, terms: &mut Terms, file: &'a str, goal: &'a str) -> Result<Reading> {
        let role = FormulaRole::Goal(Expected::GSequent);
        self.premises.insert(0, Text::new(role, file, goal));
        self.read_all(terms, None, true)
    }

    /// Reads the premises, and adds them to a goal that is an entailment already.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn add_to(self, terms: &mut Terms, goal: Entailment) -> Result<Reading> {
        self.read_all(terms, Some(goal), true)
    }

    /// If no goal is given, the first text states it.
    fn read_all(
        mut self,
        terms: &mut Terms,
        given: Option<Entailment>,
        spells: bool,
    ) -> Result<Reading> {
        let texts = &mut self.premises;
        (texts.iter_mut()).try_for_each(|text| text.decode(terms.limits()))?;
        let code: Vec<String> = texts.iter().map(Text::code).collect();
        let language = GoalLanguage::of(self.logic);
        let mut attempt = best_attempt(&language, terms, texts, &code)?;
        let (mut goal, mut rewordings, mut entailment) = (None, Vec::new(), given);
        for (text, (stated, is_reworded)) in texts.iter().zip(attempt.statements) {
            let is_goal = matches!(text.role, FormulaRole::Goal(_));
            if spells && (is_goal || is_reworded) {
                let reading = spell(self.logic, terms, &stated);
                rewordings.extend(is_reworded.then(|| reading.clone()));
                goal = goal.or(is_goal.then_some(reading));
            }
            let stated = stated.map(|formula| terms.unnamed(formula));
            let stated = stated.map_err(|error| text.place(Fault { span: 0..0, error }))?;
            entailment = Some(match entailment {
                Some(known) => with_premise(known, text.role, stated.conclusion()),
                None => stated,
            });
        }
        let mut entailment = entailment.ok_or_else(|| Error::misuse("there is no goal"))?;
        for &(role, premise) in &self.built {
            entailment = with_premise(entailment, role, premise);
        }
        if let Some(Spot { text, span }) = attempt.record.equation.take() {
            let axioms = match texts[text].role {
                FormulaRole::Goal(Expected::Formula) => Err(Error::bad_input(
                    "`=` is read only in a whole goal, which also gets the axioms of equality",
                )),
                _ => equality_axioms(&language, terms, &entailment),
            };
            let axioms = axioms.map_err(|error| texts[text].place(Fault { span, error }))?;
            entailment = entailment.assuming(axioms);
        }
        for (Spot { text, span }, message) in attempt.record.into_doubts() {
            let placed = texts[text].place(Fault::new(span, message));
            entailment.notes.extend_from_slice(placed.diagnostics());
        }
        (entailment.notes).extend(texts.iter().filter_map(Text::doubtful_comment));
        Ok(Reading {
            entailment,
            goal,
            rewordings,
        })
    }
}

fn with_premise(goal: Entailment, role: FormulaRole, premise: Term) -> Entailment {
    match role {
        FormulaRole::Global => goal.assuming_globally([premise]),
        _ => goal.assuming([premise]),
    }
}

/// The reading under the convention that leaves the fewest quantifiers binding nothing.
fn best_attempt<'t>(
    language: &GoalLanguage<'_>,
    terms: &mut Terms,
    texts: &[Text<'_>],
    code: &'t [String],
) -> Result<ReadingAttempt<'t>> {
    let sets_constants_apart = language.sets_constants_apart();
    let mut attempt = |convention| {
        let (mut statements, mut record) = (Vec::new(), NameRecord::default());
        for (number, (text, code)) in texts.iter().zip(code).enumerate() {
            let mut reader = FormulaReader {
                language,
                convention,
                renames_constants: sets_constants_apart
                    && text.role != FormulaRole::Goal(Expected::Formula),
                text: number,
                record: &mut record,
                terms,
                is_reworded: false,
            };
            let expected = match text.role {
                FormulaRole::Goal(expected) => expected,
                _ => Expected::Formula,
            };
            let stated = statement(&mut reader, code, expected).map_err(|at| text.place(at))?;
            statements.push((stated, reader.is_reworded));
        }
        Ok(ReadingAttempt { statements, record })
    };
    let faults = |attempt: &Result<ReadingAttempt<'_>>| {
        (attempt.as_ref()).map_or(usize::MAX, |attempt| attempt.record.vacuous)
    };
    let may_quantify = |code: &String| {
        ["forall", "exists", "∀", "∃"]
            .iter()
            .any(|sign| code.contains(sign))
    };
    let mut best = attempt(Convention::default());
    for convention in Convention::ALTERNATIVES {
        if faults(&best) == 0 || !code.iter().any(may_quantify) {
            break;
        }
        best = std::cmp::min_by_key(best, attempt(convention), faults);
    }
    best
}

/// The axioms stand at the root, so they say nothing of the worlds that a modality leads to.
fn equality_axioms(
    language: &GoalLanguage<'_>,
    terms: &mut Terms,
    goal: &Entailment,
) -> Result<Vec<Term>> {
    let vocabulary = terms.vocabulary(&Vec::from_iter(goal.formulas()))?;
    let has_connective = vocabulary.predicates.iter().any(|predicate| {
        matches!(terms.view(predicate.example), Some(View::Name(name, _)) if language.has_rule_for(name))
    });
    let has_worlds = goal.gsequent().is_some_and(|at| at.vertices.len() > 1);
    if vocabulary.has_modality || has_connective || has_worlds {
        return Err(Error::bad_input(
            "gseq does not read equality beside a modality, a second vertex or a connective of the calculus's own",
        ));
    }
    if language.assumes_existence() {
        return terms.equality_instances(EQUALS, &vocabulary, &[]);
    }
    if vocabulary
        .functions
        .iter()
        .any(|function| function.arity > 0)
    {
        return Err(Error::bad_input(
            "gseq does not read equality beside a function in a calculus where a term may denote \
             nothing that exists; one with a constant domain reads it",
        ));
    }
    let constants = vocabulary.functions.iter().map(|constant| constant.example);
    terms.equality_instances(EQUALS, &vocabulary, &Vec::from_iter(constants))
}

/// A line without its comment.
fn code_of(line: &str) -> &str {
    let mut is_quoted = false;
    let starts_comment = |c: char| {
        is_quoted ^= matches!(c, '"' | '“' | '”');
        c == '#' && !is_quoted
    };
    line.split(starts_comment).next().unwrap_or(line)
}

impl<'a> Text<'a> {
    fn new(role: FormulaRole, file: &'a str, typed: &'a str) -> Self {
        Text {
            role,
            file,
            first_line: 1,
            typed: typed.into(),
        }
    }

    fn decode(&mut self, limits: &Limits) -> Result<()> {
        if let Cow::Owned(decoded) = decode(self.file, self.typed.as_bytes(), &['#'], limits)? {
            self.typed = decoded.into();
        }
        Ok(())
    }

    fn lines(&self) -> impl Iterator<Item = SourceLine<'_>> {
        let numbered = (self.first_line..).zip(self.typed.split('\n'));
        numbered.map(|(number, text)| SourceLine { number, text })
    }

    /// Its lines without their comments, joined by blanks.
    fn code(&self) -> String {
        Vec::from_iter(self.lines().map(|line| code_of(line.text))).join(" ")
    }

    /// Takes a fault in the [code](Self::code) back to its own line.
    fn place(&self, mut fault: Fault) -> Error {
        let mut lines = self.lines().peekable();
        while let Some(line) = lines.next() {
            let length = code_of(line.text).len();
            if fault.span.start <= length || lines.peek().is_none() {
                return line.error(self.file, fault);
            }
            fault.span = fault.span.start - length - 1..fault.span.end - length - 1;
        }
        fault.error
    }

    /// A comment after a formula is usual in a file, where a blank follows its `#`. In a goal of one
    /// line, or without that blank, the sign is more likely meant as an operator.
    fn doubtful_comment(&self) -> Option<Diagnostic> {
        let is_one_line = self.file == NO_FILE && !self.typed.contains('\n');
        self.lines().find_map(|line| {
            let code = code_of(line.text);
            let comment = line.text[code.len()..].trim_start_matches('#');
            let is_doubtful = !code.chars().all(is_blank)
                && !comment.chars().all(is_blank)
                && (is_one_line || !comment.starts_with(is_blank));
            let message = "`#` starts a comment, so the rest of this line is not read";
            let span = code.len()..line.text.len();
            is_doubtful.then(|| Diagnostic::new(self.file, line.number, line.text, span, message))
        })
    }
}

impl Logic {
    /// Reads one formula, in the syntax of files or as logicians type it: `box p and not q`,
    /// `\Box_a p \to p` or `∀x∃y Rxy`. It may run over several lines, and have comments. `[]` and `<>`
    /// take the first edge type.
    ///
    /// # Errors
    /// A syntax error or an unknown edge type, with a diagnostic under the name `formula`; a limit.
    pub fn parse_formula(&self, terms: &mut Terms, text: &str) -> Result<Term> {
        Ok(self.parse_formula_with_notes(terms, text)?.0)
    }

    /// As [`parse_formula`](Self::parse_formula), with the places that may not mean what was meant.
    pub fn parse_formula_with_notes(
        &self,
        terms: &mut Terms,
        text: &str,
    ) -> Result<(Term, Vec<Diagnostic>)> {
        let stated = self.parse_statement(terms, text, Expected::Formula)?;
        Ok((stated.conclusion(), stated.notes))
    }

    /// As [`parse_formula`](Self::parse_formula), or reads a sequent, `A, B |- C`, whose left side has
    /// the local premises. Several formulas on the right are their disjunction, and none is `false`.
    /// A [`GoalReader`] also takes g-sequents and further premises, and shows its reading.
    ///
    /// A name that may have been meant as a connective gets a [note](Entailment::notes). `true` or
    /// `false` without a rule is an atom; where the calculus could not treat it as one, it gains a prime.
    pub fn parse_entailment(&self, terms: &mut Terms, text: &str) -> Result<Entailment> {
        self.parse_statement(terms, text, Expected::Sequent)
    }

    fn parse_statement(
        &self,
        terms: &mut Terms,
        text: &str,
        expected: Expected,
    ) -> Result<Entailment> {
        let mut reader = GoalReader::new(self);
        reader
            .premises
            .push(Text::new(FormulaRole::Goal(expected), NO_FILE, text));
        reader
            .read_all(terms, None, false)
            .map(Reading::into_entailment)
    }
}
