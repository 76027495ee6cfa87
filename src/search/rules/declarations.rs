//! What the prover knows beyond the rules: inferred from them, then overridden by the file's lines.

use super::existence::Existence;
use super::head::Head;
use super::table::Rules;
use crate::{Connective, Language, Letter, Logic, RuleId, Side};

/// What a countermodel is.
#[derive(Clone, Debug, Default)]
pub struct Semantics {
    /// Set by `semantics none`.
    pub is_withheld: bool,
    /// The relation along which truth persists, and which `->`, `~` and `-<` look along.
    pub order: Option<Letter>,
    pub serial: Vec<Letter>,
    pub acyclic: Vec<Letter>,
    pub existence: Option<Existence>,
}

/// The `semantics` and `search` lines.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub semantics: Semantics,
    /// Rules with whether to backtrack over them. The last word on a rule stands.
    pub backtracking: Vec<(RuleId, bool)>,
    pub warnings: Vec<String>,
}

impl Semantics {
    /// Reads the expansion rules. A wrong guess costs a countermodel, never a right answer, since
    /// every rule is checked against the model.
    fn infer(rules: &Rules) -> Semantics {
        let mut semantics = Semantics::default();
        for view in rules.iter() {
            let &[(_, letter)] = view.rule.links() else {
                continue;
            };
            if view.demands.is_empty() && view.all_additions().next().is_none() {
                semantics.serial.push(letter);
            }
            for demand in &view.demands {
                let principal = demand.at;
                match (principal.side, demand.head) {
                    (Side::Right, Head::Not | Head::Binary(Connective::Implies)) => {
                        semantics.order = Some(letter);
                    }
                    (Side::Left, Head::Binary(Connective::Excludes)) => {
                        semantics.order = Some(letter.converse());
                    }
                    _ => {}
                }
                // Löb's rule: the fresh vertex is the last at which the formula fails.
                if view
                    .all_additions()
                    .any(|at| at.formula == principal.formula && at.side != principal.side)
                {
                    semantics.acyclic.push(letter);
                }
            }
        }
        semantics.existence = Existence::infer(rules);
        semantics
    }

    fn declare(&mut self, logic: &Logic, keyword: &str, names: &[&str]) -> Result<(), String> {
        let letters = || {
            let letters = names.iter().map(|name| logic.grammar().letter(name));
            let letters: Result<Vec<Letter>, _> = letters.collect();
            letters.map_err(|error| error.message().to_owned())
        };
        match (keyword, names.len()) {
            ("none", 0) => self.is_withheld = true,
            ("classical", 0) => (self.is_withheld, self.order) = (false, None),
            ("intuitionistic", 1) => (self.is_withheld, self.order) = (false, letters()?.pop()),
            ("serial", 1..) => self.serial.extend(letters()?),
            ("acyclic", 1..) => self.acyclic.extend(letters()?),
            // `Logic::goal_warnings` and `Logic::duals` read these.
            ("goal", _) | ("dual", 2) => {}
            _ => {
                return Err(
                    "expected `classical`, `intuitionistic LETTER`, `serial LETTERS`, \
                    `acyclic LETTERS`, `dual NAME NAME` or `none`"
                        .to_owned(),
                );
            }
        }
        Ok(())
    }
}

fn hint(logic: &Logic, keyword: &str, names: &[&str]) -> Result<Vec<(RuleId, bool)>, String> {
    if names.is_empty() || !["backtrack", "commit"].contains(&keyword) {
        return Err("expected `backtrack RULES` or `commit RULES`".to_owned());
    }
    let mut found = Vec::new();
    for &name in names {
        let rules = logic.calculus().rules().iter();
        let mut family = rules
            .filter(|rule| rule.name() == name || rule.name().split('[').next() == Some(name))
            .peekable();
        family.peek().ok_or(format!("there is no rule `{name}`"))?;
        found.extend(family.map(|rule| (rule.id(), keyword == "backtrack")));
    }
    Ok(found)
}

impl Declarations {
    pub fn new(logic: &Logic, rules: &Rules) -> Self {
        let mut all = Declarations {
            semantics: Semantics::infer(rules),
            ..Declarations::default()
        };
        let semantics = logic.semantics().map(|line| ("semantics", line));
        for (kind, line) in semantics.chain(logic.search_hints().map(|line| ("search", line))) {
            let words = line.split(|c: char| c == ',' || c.is_whitespace());
            let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
            let (keyword, names) = words.split_first().unwrap_or((&"", &[]));
            let outcome = match kind {
                "semantics" => all.semantics.declare(logic, keyword, names),
                _ => hint(logic, keyword, names).map(|hints| all.backtracking.extend(hints)),
            };
            if let Err(cause) = outcome {
                all.warnings
                    .push(format!("the line `{kind} {line}` is ignored: {cause}"));
            }
        }
        all
    }
}

/// Whether the productions of a language say that it is reflexive and transitive.
pub fn is_preorder(language: &Language) -> bool {
    let system = language.system();
    let letter = language.letter().edge_type().forward();
    let has = |wanted: &[Letter]| {
        let mut productions =
            (system.pairs().iter()).filter_map(|pair| system.grammar().production(pair));
        productions.any(|production| production == (letter, wanted))
    };
    has(&[]) && has(&[letter, letter])
}
