//! Proving, checking, translating and writing.

use std::ffi::{c_char, c_int};
use std::mem::take;

use gseq::Result;
use gseq_common::{Answer, Calculus, Given, Point, Question, Style, bad_input, misuse};

use crate::arguments::{result, string, term};
use crate::formula::Formula;
use crate::handle::{Handle, Object, register, with};
use crate::status::{Status, warning};

/// The verdict when neither a proof nor a countermodel was found.
pub const GSEQ_UNKNOWN: c_int = 0;
/// The verdict when the checker has accepted a proof.
pub const GSEQ_PROVED: c_int = 1;
/// The verdict when the model checker has accepted a countermodel.
pub const GSEQ_REFUTED: c_int = 2;

/// A flag of gseq_render: polytrees in brackets.
pub const GSEQ_NESTED: u32 = 1;
/// A flag of gseq_render: sequents as the literature writes them.
pub const GSEQ_LABELLED: u32 = 2;
/// A flag of gseq_render: every formula and context of a long proof.
pub const GSEQ_UNABRIDGED: u32 = 4;
/// A flag of gseq_render: in LaTeX, a whole document.
pub const GSEQ_STANDALONE: u32 = 8;

/// Sets an option of gseq_prove. "lemmas", if not 0, lets a proof have lemmas, which can make it
/// exponentially smaller. "memory" is the MiB that a search may hold: 1024 at first, at most 4096.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gseq_set_option(
    calculus: Handle,
    name: *const c_char,
    value: u64,
) -> Status {
    with(calculus, |entry| {
        entry.calculus()?;
        let options = &mut entry.question.options;
        // SAFETY: the rule for pointers.
        match unsafe { string(name) }? {
            "lemmas" => options.lemmas = value != 0,
            "memory" => options.mebibytes = Some(value),
            name => return Err(bad_input(format!("there is no option `{name}`"))),
        }
        Ok(())
    })
}

/// Adds a premise to the next gseq_prove or gseq_prove_text alone, even if that fails. It holds at the root, or if `is_global` everywhere.
#[unsafe(no_mangle)]
pub extern "C" fn gseq_assume(calculus: Handle, premise: Formula, is_global: c_int) -> Status {
    with(calculus, |entry| {
        let premise = term(&entry.calculus()?.terms(), premise)?;
        match is_global {
            0 => entry.question.local.push(premise),
            _ => entry.question.global.push(premise),
        }
        Ok(())
    })
}

/// Searches for a proof or a countermodel, which is the evidence. With GSEQ_UNKNOWN the evidence
/// is 0. A search that the terminate callback stops gives that verdict, and GSEQ_OK.
#[unsafe(no_mangle)]
pub extern "C" fn gseq_prove(
    calculus: Handle,
    goal: Formula,
    verdict: Option<&mut c_int>,
    evidence: Option<&mut Handle>,
) -> Status {
    prove(calculus, verdict, evidence, |calculus| {
        term(&calculus.terms(), goal).map(Given::Built)
    })
}

/// As gseq_prove, for a goal as it is typed: a formula, a sequent such as "a = b, p(a) |- p(b)", or a
/// g-sequent such as "w a u |- w: ([]p =>), u: (p)".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gseq_prove_text(
    calculus: Handle,
    goal: *const c_char,
    verdict: Option<&mut c_int>,
    evidence: Option<&mut Handle>,
) -> Status {
    // SAFETY: the rule for pointers.
    let text = |_: &Calculus| Ok(Given::Text(unsafe { string(goal) }?.to_owned()));
    prove(calculus, verdict, evidence, text)
}

/// How the last gseq_prove_text read its goal, in the syntax of files. After gseq_prove it is empty.
#[unsafe(no_mangle)]
pub extern "C" fn gseq_reading(calculus: Handle, text: Option<&mut *const c_char>) -> Status {
    with(calculus, |entry| {
        entry.calculus()?;
        let (out, reading) = (result(text)?, entry.question.last_reading.clone());
        *out = entry.lend(&reading.unwrap_or_default());
        Ok(())
    })
}

fn prove(
    calculus: Handle,
    verdict: Option<&mut c_int>,
    evidence: Option<&mut Handle>,
    goal: impl FnOnce(&Calculus) -> Result<Given>,
) -> Status {
    warning(|warnings| {
        with(calculus, |entry| {
            let calculus = entry.calculus()?.clone();
            // Nothing that can fail may come before the premises are taken.
            let question = &mut entry.question;
            let [local, global] = [&mut question.local, &mut question.global]
                .map(|premises| take(premises).into_iter().map(Given::Built).collect());
            (question.last_reason, question.last_reading) = (None, None);
            let (verdict, evidence) = (result(verdict)?, result(evidence)?);
            let goal = goal(&calculus)?;
            let mut posed = calculus.pose(
                &Question {
                    goal,
                    local,
                    global,
                },
                warnings,
            )?;
            question.last_reading = posed.reading.take();
            let answer = calculus.prove(posed, question.options, &mut entry.budget.clone())?;
            (*verdict, *evidence) = match answer {
                Answer::Proved(proof) => (GSEQ_PROVED, register(Object::Proof(proof))),
                Answer::Refuted(model) => (GSEQ_REFUTED, register(Object::Model(model))),
                Answer::Unknown(reason) => {
                    question.last_reason = Some(reason);
                    (GSEQ_UNKNOWN, 0)
                }
            };
            Ok(())
        })
    })
}

/// One word on why the last verdict was GSEQ_UNKNOWN, such as "cancelled", "memory" or "exhausted".
/// After any other verdict it is empty.
#[unsafe(no_mangle)]
pub extern "C" fn gseq_reason(calculus: Handle, text: Option<&mut *const c_char>) -> Status {
    with(calculus, |entry| {
        entry.calculus()?;
        let out = result(text)?;
        *out = entry.lend(entry.question.last_reason.map_or("", |why| why.name()));
        Ok(())
    })
}

/// Gives GSEQ_OK if each step of a proof is right and no leaf is open, or else GSEQ_INVALID_PROOF.
#[unsafe(no_mangle)]
pub extern "C" fn gseq_check(proof: Handle) -> Status {
    warning(|warnings| {
        with(proof, |entry| {
            entry.proof()?.certify(&mut entry.budget.clone())?;
            *warnings = entry.proof()?.goal_warnings();
            Ok(())
        })
    })
}

/// The number of steps in a proof.
#[unsafe(no_mangle)]
pub extern "C" fn gseq_step_count(proof: Handle, count: Option<&mut usize>) -> Status {
    with(proof, |entry| {
        *result(count)? = entry.proof()?.step_count();
        Ok(())
    })
}

/// A calculus or a proof at another point of its lattice: "implicit", "explicit", or the one that
/// keeps the Horn rules in a set such as "{ref, tra}". A proof is checked before it is moved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gseq_translate(
    handle: Handle,
    point: *const c_char,
    translated: Option<&mut Handle>,
) -> Status {
    warning(|warnings| {
        with(handle, |entry| {
            let out = result(translated)?;
            // SAFETY: the rule for pointers.
            let point = point_named(unsafe { string(point) }?);
            let budget = &mut entry.budget.clone();
            *out = register(match &entry.object {
                Object::Calculus(calculus) => {
                    Object::Calculus(calculus.translate(&point, warnings)?)
                }
                Object::Proof(proof) => Object::Proof(proof.translate(&point, budget, warnings)?),
                _ => return Err(misuse("only a calculus or a proof can be translated")),
            });
            Ok(())
        })
    })
}

fn point_named(text: &str) -> Point {
    let Some(set) = text
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix('}'))
    else {
        return Point::End(text.to_owned());
    };
    let names = set
        .split(',')
        .map(str::trim)
        .filter(|name| !name.is_empty());
    Point::Keeping(names.map(str::to_owned).collect())
}

/// Writes a proof or the rules of a calculus as "gs", "text", "nested", "latex", "dot" or "html", or
/// a countermodel as "json", "text", "latex", "dot" or "svg". `flags` are GSEQ_NESTED and its kin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gseq_render(
    handle: Handle,
    format: *const c_char,
    flags: u32,
    text: Option<&mut *const c_char>,
) -> Status {
    with(handle, |entry| {
        let out = result(text)?;
        if flags & !(GSEQ_NESTED | GSEQ_LABELLED | GSEQ_UNABRIDGED | GSEQ_STANDALONE) != 0 {
            return Err(misuse(format!("{flags} has an unknown flag")));
        }
        let style = Style {
            // SAFETY: the rule for pointers.
            format: unsafe { string(format) }?,
            nested: flags & GSEQ_NESTED != 0,
            labelled: flags & GSEQ_LABELLED != 0,
            unabridged: flags & GSEQ_UNABRIDGED != 0,
            standalone: flags & GSEQ_STANDALONE != 0,
        };
        let budget = &mut entry.budget.clone();
        let rendered = match &entry.object {
            Object::Calculus(calculus) => calculus.render(style, budget)?,
            Object::Proof(proof) => proof.render(style, budget)?,
            Object::Model(model) => style.model(model, budget)?,
            Object::Paths(_) => return Err(misuse("an index or a log cannot be rendered")),
        };
        *out = entry.lend(&rendered);
        Ok(())
    })
}
