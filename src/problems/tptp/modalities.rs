//! TPTP's and QMLTP's modal connectives, and which of them are one modality.

use std::collections::BTreeMap;

use super::tokens;
use crate::Result;
use crate::problems::scanner::Scanner;
use crate::problems::vocabulary::NO_INDEX;

/// The names of a box and its diamond, with the logic that has them.
const FAMILIES: [[&str; 3]; 4] = [
    ["necessary", "possible", "alethic_modal"],
    ["obligatory", "permissible", "deontic_modal"],
    ["knows", "canKnow", "epistemic_modal"],
    ["believes", "canBelieve", "doxastic_modal"],
];

pub struct Modality {
    pub is_box: bool,
    /// Two connectives have the same index exactly if they are of one modality.
    pub index: String,
}

/// The modalities of one problem. `$knows(#a)` and `$believes(#a)` are two, though they have one agent.
#[derive(Debug, Default)]
pub struct Modalities {
    /// The position in [`FAMILIES`] of those that `$box` and the short forms stand for.
    own_family: usize,
    /// The family that was met first. Its modalities have their agents for indices.
    first_family: Option<usize>,
    /// By family and agent.
    indices: BTreeMap<(usize, String), String>,
}

impl Modalities {
    /// Notes the logic that the problem specifies, and tells whether it is a modal one.
    pub fn set_logic(&mut self, logic: &str) -> bool {
        let family = FAMILIES.iter().position(|family| family[2] == logic);
        self.own_family = family.unwrap_or(self.own_family);
        family.is_some() || logic == "modal"
    }

    /// Takes QMLTP's `#box` or `#box(a)`, or TPTP's `{$box}`, `{$box(#a)}`, `[.]` or `[#a]`; or a diamond.
    pub fn take(&mut self, scanner: &mut Scanner<'_>) -> Result<Modality> {
        let start = scanner.position();
        let opener = scanner.bump();
        let agent_up_to = |scanner: &mut Scanner<'_>, closer: &str| -> Result<String> {
            let agent = tokens::name(scanner, "the index of a modality")?.into_owned();
            if scanner.is_at(",") || scanner.is_at("(") {
                return Err(scanner.refuse(start, "a modality with parameters"));
            }
            scanner.expect(&[closer]).map(|()| agent)
        };
        if let "[" | "<" = opener {
            let closer = if opener == "[" { "]" } else { ">" };
            let agent = match scanner.eat("#") {
                true => agent_up_to(scanner, closer)?,
                false if opener == "[" && !scanner.is_at(".") => {
                    return Err(scanner.refuse(start, "tuples and sequents"));
                }
                false => scanner
                    .expect(&[".", closer])
                    .map(|()| NO_INDEX.to_owned())?,
            };
            return Ok(self.modality(opener == "[", self.own_family, agent));
        }
        let is_braced = opener == "{";
        let signs = std::iter::from_fn(|| (is_braced && scanner.eat("$")).then_some('$'));
        let (signs, word): (String, _) = (signs.collect(), scanner.bump());
        let family = match word {
            // A word after `$$` is some prover's own, and TPTP gives it no meaning.
            _ if signs.len() > 1 => None,
            "box" | "dia" => Some(self.own_family),
            _ => FAMILIES
                .iter()
                .position(|family| family[..2].contains(&word)),
        };
        let Some(family) = family else {
            let signs = if signs.len() > 1 { &signs } else { "" };
            return Err(scanner.refuse(start, &format!("the connective `{signs}{word}`")));
        };
        let mut agent = NO_INDEX.to_owned();
        if scanner.eat("(") {
            if is_braced && !scanner.eat("#") {
                return Err(scanner.refuse(start, "a modality with parameters"));
            }
            agent = agent_up_to(scanner, ")")?;
        }
        if is_braced {
            scanner.expect(&["}"])?;
        }
        Ok(self.modality(word == "box" || word == FAMILIES[family][0], family, agent))
    }

    fn modality(&mut self, is_box: bool, family: usize, agent: String) -> Modality {
        let key = (family, agent);
        if !self.indices.contains_key(&key) {
            let mut index = match (*self.first_family.get_or_insert(family) == family, &*key.1) {
                (true, agent) => agent.to_owned(),
                (false, NO_INDEX) => FAMILIES[family][0].to_owned(),
                (false, agent) => format!("{}_{agent}", FAMILIES[family][0]),
            };
            while self.indices.values().any(|taken| *taken == index) {
                index.push('_');
            }
            self.indices.insert(key.clone(), index);
        }
        let index = self.indices[&key].clone();
        Modality { is_box, index }
    }
}
