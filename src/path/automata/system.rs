//! Compiled E-systems and their languages.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::construction::{Form, draft, form_of_group};
use super::reduction::reduce;
use super::rules::Rules;
use super::{Automaton, Template};
use crate::base::Result;
use crate::bits::Set;
use crate::grammar::{Grammar, Letter, PairSet};

/// The most arcs that inlining may add to one template. `a1 -> a0 a0`, `a2 -> a1 a1`, ... is regular,
/// yet its flat automaton doubles with each letter; past this size the calls stay.
const INLINING_LIMIT: usize = 1 << 12;

/// A set of production pairs, ready for path queries.
///
/// It is immutable and cheap to clone, and threads may share it. Making one takes no time: each
/// letter's automaton is compiled when a query first needs it.
#[derive(Clone)]
pub struct ESystem(Arc<SystemTables>);

struct SystemTables {
    grammar: Arc<Grammar>,
    pairs: PairSet,
    analysis: OnceLock<GrammarAnalysis>,
}

struct GrammarAnalysis {
    rules: Rules,
    /// By group.
    forms: Vec<Form>,
    /// For each letter, the arcs of its template with every call inlined; `None` if that never ends.
    flat_sizes: Vec<Option<usize>>,
    compiled: Vec<OnceLock<Box<(Template, Automaton)>>>,
}

impl GrammarAnalysis {
    fn new(grammar: &Grammar, pairs: &PairSet) -> Self {
        let rules = Rules::new(grammar, pairs);
        let mut forms = Vec::new();
        let mut flat_sizes: Vec<Option<usize>> = vec![None; grammar.letter_count()];
        for members in rules.groups.members.iter() {
            let form = form_of_group(&rules, Letter(members[0]));
            forms.push(form);
            // A call into the group finds `None`. The letters of a linear group share one shape.
            let measure = |member: u32| {
                let draft = draft(&rules, form, Letter(member));
                let add = |sum: usize, x: Letter| Some(sum.saturating_add(flat_sizes[x.index()]?));
                draft.calls().try_fold(draft.arcs.len(), add)
            };
            let sizes: Vec<Option<usize>> = match form {
                Form::RightLinear | Form::LeftLinear => vec![measure(members[0]); members.len()],
                _ => members.iter().map(|&member| measure(member)).collect(),
            };
            for (&member, size) in members.iter().zip(sizes) {
                flat_sizes[member as usize] = size;
            }
        }
        let compiled = grammar.letters().map(|_| OnceLock::new()).collect();
        GrammarAnalysis {
            rules,
            forms,
            flat_sizes,
            compiled,
        }
    }

    fn compile(&self, letter: Letter) -> (Template, Automaton) {
        let draft_of = |x: Letter| {
            draft(
                &self.rules,
                self.forms[self.rules.groups.of[x.index()] as usize],
                x,
            )
        };
        let mut draft = draft_of(letter);
        let growth = draft
            .calls()
            .filter_map(|callee| self.flat_sizes[callee.index()]);
        if growth.fold(0, usize::saturating_add) <= INLINING_LIMIT {
            draft.inline(|callee| self.flat_sizes[callee.index()].map(|_| draft_of(callee)));
        }
        let template = draft.finish();
        let automaton = Automaton::new(reduce(&template));
        (template, automaton)
    }
}

impl ESystem {
    /// The E-system of these pairs of a grammar.
    ///
    /// # Errors
    /// A pair is not of this grammar.
    pub fn new(grammar: impl Into<Arc<Grammar>>, pairs: PairSet) -> Result<Self> {
        let grammar = grammar.into();
        grammar.check_pairs(&pairs)?;
        Ok(Self::of_checked(grammar, pairs))
    }

    pub(crate) fn of_checked(grammar: Arc<Grammar>, pairs: PairSet) -> Self {
        ESystem(Arc::new(SystemTables {
            grammar,
            pairs,
            analysis: OnceLock::new(),
        }))
    }

    /// The grammar that names its letters and pairs.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        &self.0.grammar
    }

    /// Its production pairs.
    #[inline]
    pub fn pairs(&self) -> &PairSet {
        &self.0.pairs
    }

    /// The paper's G(`letter`): every string that the letter derives, itself included.
    ///
    /// # Errors
    /// The letter is not of its grammar.
    pub fn language(&self, letter: impl Into<Letter>) -> Result<Language> {
        let letter = letter.into();
        self.grammar().check_letter(letter)?;
        Ok(Language {
            system: self.clone(),
            letter,
        })
    }

    pub(crate) fn shared_grammar(&self) -> &Arc<Grammar> {
        &self.0.grammar
    }

    /// Tells this system from every other that is alive. It never shows in output.
    #[inline]
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    #[inline]
    fn analysis(&self) -> &GrammarAnalysis {
        self.0
            .analysis
            .get_or_init(|| GrammarAnalysis::new(self.grammar(), self.pairs()))
    }

    #[inline]
    fn compiled(&self, letter: Letter) -> &(Template, Automaton) {
        let analysis = self.analysis();
        analysis.compiled[letter.index()].get_or_init(|| Box::new(analysis.compile(letter)))
    }

    #[inline]
    pub(crate) fn rules(&self) -> &Rules {
        &self.analysis().rules
    }

    #[inline]
    pub(crate) fn template(&self, letter: Letter) -> &Template {
        &self.compiled(letter).0
    }

    #[inline]
    pub(crate) fn automaton(&self, letter: Letter) -> &Automaton {
        &self.compiled(letter).1
    }
}

impl fmt::Debug for ESystem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.grammar().list(self.pairs()))
    }
}

/// The language G(x) of a letter in an [`ESystem`]. Cheap to clone.
#[derive(Clone)]
pub struct Language {
    system: ESystem,
    letter: Letter,
}

impl Language {
    /// The E-system G.
    #[inline]
    pub fn system(&self) -> &ESystem {
        &self.system
    }

    /// The letter x.
    #[inline]
    pub fn letter(&self) -> Letter {
        self.letter
    }

    /// The language of the same paths, walked backwards.
    #[must_use]
    pub fn converse(&self) -> Language {
        Language {
            system: self.system.clone(),
            letter: self.letter.converse(),
        }
    }

    /// Its automaton, compiled on first use.
    #[inline]
    pub fn automaton(&self) -> &Automaton {
        self.system.automaton(self.letter)
    }

    /// The same letter in another E-system of the same grammar.
    pub(crate) fn in_system(&self, system: ESystem) -> Language {
        Language {
            system,
            letter: self.letter,
        }
    }

    /// Tells this language from every other that is alive.
    #[inline]
    pub(crate) fn identity(&self) -> (usize, Letter) {
        (self.system.identity(), self.letter)
    }

    /// Its own letter, then every letter whose automaton a query may enter.
    pub(crate) fn entered_letters(&self) -> Vec<Letter> {
        let mut letters = vec![self.letter];
        let mut seen: Set<Letter> = letters.iter().copied().collect();
        let mut next = 0;
        while let Some(&letter) = letters.get(next) {
            letters.extend(
                self.system
                    .automaton(letter)
                    .callees()
                    .filter(|&x| seen.insert(x)),
            );
            next += 1;
        }
        letters
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{:?}",
            self.system.grammar().spell_letter(self.letter),
            self.system
        )
    }
}
