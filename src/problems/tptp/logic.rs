//! Logic specifications: TPTP's `$modal == [...]` and QMLTP's `set_logic`.

use super::modalities::Modalities;
use super::tokens::{self, defined_word};
use crate::Result;
use crate::problems::cube::Axioms;
use crate::problems::domains::Domains;
use crate::problems::scanner::Scanner;
use crate::problems::specification::Specification;

/// The axioms of the system that TPTP calls `$modal_system_NAME`.
fn system(name: &str) -> Option<Axioms> {
    let name = name.to_ascii_lowercase();
    Some(Axioms::spelled(match name.as_str() {
        "k" | "kb" | "k4" | "k5" | "k45" | "kb5" | "d" | "db" | "d4" | "d5" | "d45" | "t" => &name,
        "m" => "t",
        "b" => "tb",
        "s4" => "t4",
        "s5" => "t5",
        _ => return None,
    }))
}

/// Takes the items of a list up to its `]`, after its `[`.
fn items(
    scanner: &mut Scanner<'_>,
    mut item: impl FnMut(&mut Scanner<'_>) -> Result<()>,
) -> Result<()> {
    item(scanner)?;
    while scanner.eat(",") {
        item(scanner)?;
    }
    scanner.expect(&["]"])
}

/// Records a value for the domains or the terms, by its word. `start` is where the scanner took it.
fn set(
    specification: &mut Specification,
    value: &str,
    scanner: &Scanner<'_>,
    start: usize,
) -> Result<()> {
    match value {
        "rigid" => {}
        "local" | "global" => specification.has_local_terms = Some(value == "local"),
        "flexible" => {
            return Err(scanner.refuse(
                start,
                "flexible terms: a term denotes one object in all worlds",
            ));
        }
        _ => {
            let unknown = || scanner.refuse(start, &format!("the setting `{value}`"));
            specification.domains = Some(Domains::named(value).ok_or_else(unknown)?);
        }
    }
    Ok(())
}

/// Reads TPTP's logic specification, any part of which may stand in round brackets.
struct Properties<'r, 's> {
    scanner: &'r mut Scanner<'s>,
    modalities: &'r mut Modalities,
    specification: Specification,
    open_brackets: usize,
}

/// Takes `$modal == [$domains == $constant, ...]`.
pub fn tptp(scanner: &mut Scanner<'_>, modalities: &mut Modalities) -> Result<Specification> {
    let mut reader = Properties {
        scanner,
        modalities,
        specification: Specification::default(),
        open_brackets: 0,
    };
    let (start, logic) = reader.word("a logic such as `$modal`")?;
    if !reader.modalities.set_logic(logic) {
        return Err(reader
            .scanner
            .refuse(start, &format!("the logic `${logic}`")));
    }
    reader.specification = Specification::at(reader.scanner, start);
    reader.sign("==")?;
    reader.sign("[")?;
    reader.items(Properties::property)?;
    reader.skip_brackets();
    match reader.open_brackets {
        0 => Ok(reader.specification),
        _ => Err(reader.scanner.unexpected("`)`")),
    }
}

impl<'s> Properties<'_, 's> {
    /// The signs of a specification show its structure, so its round brackets need only balance.
    fn skip_brackets(&mut self) {
        while self.open_brackets > 0 && self.scanner.eat(")") {
            self.open_brackets -= 1;
        }
        while self.scanner.eat("(") {
            self.open_brackets += 1;
        }
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.skip_brackets();
        self.scanner.eat(sign)
    }

    fn sign(&mut self, sign: &str) -> Result<()> {
        self.skip_brackets();
        self.scanner.expect(&[sign])
    }

    /// Takes a word that TPTP defines, and gives it with its position.
    fn word(&mut self, what: &str) -> Result<(usize, &'s str)> {
        self.skip_brackets();
        let start = self.scanner.position();
        if self.scanner.eat("$$") {
            let word = self.scanner.bump();
            return Err(self.scanner.refuse(start, &format!("`$${word}`")));
        }
        Ok((start, defined_word(self.scanner, what)?))
    }

    /// Takes the items of a list up to its `]`, after its `[`.
    fn items(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        item(self)?;
        while self.eat(",") {
            item(self)?;
        }
        self.sign("]")
    }

    fn property(&mut self) -> Result<()> {
        let (start, key) = self.word("a property such as `$modalities`")?;
        // The second name of a pair is that of earlier versions of the language.
        let values: &[&str] = match key {
            "modalities" => return self.sign("==").and_then(|()| self.modalities()),
            "domains" | "quantification" => &["constant", "cumulative", "decreasing", "varying"],
            "designation" | "constants" => &["rigid", "flexible"],
            "terms" => &["local", "global"],
            _ => {
                return Err(self
                    .scanner
                    .refuse(start, &format!("the property `${key}`")));
            }
        };
        self.sign("==")?;
        self.skip_brackets();
        let before = *self.scanner;
        match self.word("") {
            Ok((start, value)) if values.contains(&value) => {
                set(&mut self.specification, value, self.scanner, start)
            }
            _ => {
                let wanted = format!("one value for all symbols, `${}`", values.join("` or `$"));
                let error = before.unexpected(&wanted);
                Err(if before.is_at("[") {
                    error.unsupported()
                } else {
                    error
                })
            }
        }
    }

    /// Takes a system, or a list of axioms and of entries such as `{$box(#1)} == $modal_system_K`.
    fn modalities(&mut self) -> Result<()> {
        if !self.eat("[") {
            self.specification.default_axioms = Some(self.axioms()?);
            return Ok(());
        }
        self.items(|this| {
            this.skip_brackets();
            if ["{", "[#", "[."]
                .iter()
                .any(|start| this.scanner.is_at(start))
            {
                let index = this.modalities.take(this.scanner)?.index;
                this.sign("==")?;
                let axioms = this.axioms()?;
                this.specification.axioms.insert(index, axioms);
            } else {
                let known = this.specification.default_axioms.unwrap_or(Axioms::K);
                this.specification.default_axioms = Some(known.with(this.axioms()?));
            }
            Ok(())
        })
    }

    /// Takes a system, an axiom, or a list of them.
    fn axioms(&mut self) -> Result<Axioms> {
        if !self.eat("[") {
            return self.system_or_axiom();
        }
        let mut all = Axioms::K;
        self.items(|this| this.system_or_axiom().map(|axioms| all = all.with(axioms)))?;
        Ok(all)
    }

    fn system_or_axiom(&mut self) -> Result<Axioms> {
        let (start, word) = self.word("a modal system or axiom")?;
        let found = match word.strip_prefix("modal_axiom_") {
            Some("K") => Some(Axioms::K),
            Some("D") => Some(Axioms::D),
            Some("M" | "T") => Some(Axioms::T),
            Some("B") => Some(Axioms::B),
            Some("4") => Some(Axioms::FOUR),
            Some("5") => Some(Axioms::FIVE),
            _ => word.strip_prefix("modal_system_").and_then(system),
        };
        found.ok_or_else(|| {
            (self.scanner).refuse(
                start,
                &format!("`${word}`, which is outside the modal cube"),
            )
        })
    }
}

/// Takes `modal([cumulative, rigid, local], [(a, s4), (b, s5)])`, or one system in place of the last list.
pub fn qmltp(scanner: &mut Scanner<'_>) -> Result<Specification> {
    let start = scanner.position();
    scanner.expect(&["modal"])?;
    let mut specification = Specification::at(scanner, start);
    scanner.expect(&["(", "["])?;
    items(scanner, |scanner| {
        let start = scanner.position();
        let value = tokens::name(scanner, "a setting such as `cumulative`")?;
        set(&mut specification, &value, scanner, start)
    })?;
    scanner.expect(&[","])?;
    let named_system = |scanner: &mut Scanner<'_>| {
        let before = *scanner;
        system(scanner.bump()).ok_or_else(|| before.unexpected("a modal system such as `s4`"))
    };
    if scanner.eat("[") {
        items(scanner, |scanner| {
            scanner.expect(&["("])?;
            let index = tokens::name(scanner, "the index of a modality")?.into_owned();
            scanner.expect(&[","])?;
            specification.axioms.insert(index, named_system(scanner)?);
            scanner.expect(&[")"])
        })?;
    } else {
        specification.default_axioms = Some(named_system(scanner)?);
    }
    scanner.expect(&[")"]).map(|()| specification)
}
