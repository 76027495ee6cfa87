//! Loading a calculus, and looking its parts up.

use std::ffi::c_char;
use std::path::Path;

use gseq::{Budget, Inference, Result};
use gseq_common::{Calculus, misuse};

use crate::arguments::{result, string};
use crate::handle::{Handle, Object, register, with};
use crate::status::{Status, guard, warning};

/// Takes the built-in calculus of this name, or else reads the `.gs` file at this path.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gseq_load(source: *const c_char, calculus: Option<&mut Handle>) -> Status {
    warning(|warnings| {
        guard(|| {
            let out = result(calculus)?;
            // SAFETY: the rule for pointers.
            let source = Path::new(unsafe { string(source) }?);
            let loaded = gseq_common::load(source, &mut Budget::unlimited(), warnings)?;
            *out = register(Object::Calculus(loaded));
            Ok(())
        })
    })
}

/// Reads a calculus from the text of a `.gs` file. It opens no file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gseq_read(text: *const c_char, calculus: Option<&mut Handle>) -> Status {
    warning(|warnings| {
        guard(|| {
            let out = result(calculus)?;
            // SAFETY: the rule for pointers.
            let read =
                gseq_common::parse(unsafe { string(text) }?, &mut Budget::unlimited(), warnings)?;
            *out = register(Object::Calculus(read));
            Ok(())
        })
    })
}

/// The number of a letter such as "a" or "~a". It is the same at each point of the lattice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gseq_letter(
    calculus: Handle,
    name: *const c_char,
    letter: Option<&mut u32>,
) -> Status {
    with(calculus, |entry| {
        // SAFETY: the rule for pointers.
        let name = unsafe { string(name) }?;
        *result(letter)? = entry.calculus()?.logic().grammar().letter(name)?.index() as u32;
        Ok(())
    })
}

/// The number of a rule or a Horn rule. It is the same at each point of the lattice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gseq_rule(
    calculus: Handle,
    name: *const c_char,
    rule: Option<&mut u32>,
) -> Status {
    with(calculus, |entry| {
        let calculus = entry.calculus()?;
        // SAFETY: the rule for pointers.
        let number = match calculus.rule(unsafe { string(name) }?)? {
            Inference::Rule(rule) => rule.index(),
            Inference::Horn(pair) => calculus.logic().calculus().rules().len() + pair.index(),
            _ => unreachable!("only rules have names"),
        };
        *result(rule)? = number as u32;
        Ok(())
    })
}

/// The inverse of `gseq_rule`.
#[inline]
pub(crate) fn rule_at(calculus: &Calculus, number: u32) -> Result<Inference> {
    let rules = calculus.logic().calculus().rules();
    if let Some(rule) = rules.get(number as usize) {
        return Ok(rule.id().into());
    }
    let mut pairs = calculus.logic().grammar().pairs();
    let pair = pairs
        .nth(number as usize - rules.len())
        .map(Inference::Horn);
    pair.ok_or_else(|| misuse(format!("the calculus has no rule {number}")))
}

/// The number of proofs in the file of a calculus.
#[unsafe(no_mangle)]
pub extern "C" fn gseq_proof_count(calculus: Handle, count: Option<&mut usize>) -> Status {
    with(calculus, |entry| {
        *result(count)? = entry.calculus()?.proofs().len();
        Ok(())
    })
}

/// One of those proofs, counted from 0. It may be wrong.
#[unsafe(no_mangle)]
pub extern "C" fn gseq_proof_at(
    calculus: Handle,
    position: usize,
    proof: Option<&mut Handle>,
) -> Status {
    with(calculus, |entry| {
        let out = result(proof)?;
        let found = entry.calculus()?.proofs().get(position);
        let found = found.ok_or_else(|| misuse(format!("the file has no proof {position}")))?;
        *out = register(Object::Proof(found.clone()));
        Ok(())
    })
}
