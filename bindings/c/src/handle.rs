//! The table of handles. A handle is a generational key, so a stale one finds nothing.

use std::ffi::{CString, c_char, c_int, c_void};
use std::sync::{Arc, LazyLock, Mutex, PoisonError, RwLock, TryLockError};

use gseq::search::{Countermodel, Reason};
use gseq::{Budget, Error, Result, Term};
use gseq_common::{Calculus, Proof, Search, misuse};
use slotmap::{DefaultKey, Key, KeyData, SlotMap};

use crate::host::Host;
use crate::status::{Status, c_string, guard};

/// A calculus, a proof, a countermodel, an index or a log. It is never 0.
pub type Handle = u64;

/// Returns non-zero to stop the call that polls it. It must not throw or jump out.
pub type Terminate = Option<unsafe extern "C" fn(state: *mut c_void) -> c_int>;

pub(crate) enum Object {
    Calculus(Calculus),
    Proof(Proof),
    Model(Arc<Countermodel>),
    Paths(Host),
}

/// What a calculus keeps between the calls that make up a search.
#[derive(Default)]
pub(crate) struct Question {
    pub options: Search,
    pub local: Vec<Term>,
    pub global: Vec<Term>,
    pub last_reason: Option<Reason>,
    pub last_reading: Option<String>,
}

pub(crate) struct Entry {
    pub object: Object,
    pub question: Question,
    /// Polls the terminate callback. Each call spends a copy.
    pub budget: Budget,
    /// The last string that was lent to the caller.
    text: CString,
}

type Table = SlotMap<DefaultKey, Arc<Mutex<Entry>>>;

/// It is locked only to find an entry, so a long call blocks no other handle.
static TABLE: LazyLock<RwLock<Table>> = LazyLock::new(RwLock::default);

pub(crate) fn register(object: Object) -> Handle {
    let entry = Entry {
        object,
        question: Question::default(),
        budget: Budget::unlimited(),
        text: CString::default(),
    };
    let mut table = TABLE.write().unwrap_or_else(PoisonError::into_inner);
    table.insert(Arc::new(Mutex::new(entry))).data().as_ffi()
}

#[inline]
fn key(handle: Handle) -> DefaultKey {
    KeyData::from_ffi(handle).into()
}

#[cold]
fn stale() -> Error {
    misuse("the handle is null, or was released")
}

/// Runs the body of an exported function on the entry of a handle.
#[inline]
pub(crate) fn with(handle: Handle, body: impl FnOnce(&mut Entry) -> Result<()>) -> Status {
    guard(|| {
        let table = TABLE.read().unwrap_or_else(PoisonError::into_inner);
        let shared = table.get(key(handle)).ok_or_else(stale)?.clone();
        drop(table);
        let mut entry = shared.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => misuse("the handle is busy in another call"),
            TryLockError::Poisoned(_) => misuse("an internal error has spoiled the handle"),
        })?;
        body(&mut entry)
    })
}

impl Entry {
    pub fn calculus(&self) -> Result<&Calculus> {
        match &self.object {
            Object::Calculus(calculus) => Ok(calculus),
            _ => Err(misuse("the handle is not a calculus")),
        }
    }

    pub fn proof(&self) -> Result<&Proof> {
        match &self.object {
            Object::Proof(proof) => Ok(proof),
            _ => Err(misuse("the handle is not a proof")),
        }
    }

    #[inline]
    pub fn host(&mut self) -> Result<&mut Host> {
        match &mut self.object {
            Object::Paths(host) => Ok(host),
            _ => Err(misuse("the handle is neither an index nor a log")),
        }
    }

    pub fn lend(&mut self, text: &str) -> *const c_char {
        self.text = c_string(text);
        self.text.as_ptr()
    }
}

/// Ends a handle. What was made from it stays valid.
#[unsafe(no_mangle)]
pub extern "C" fn gseq_release(handle: Handle) -> Status {
    guard(|| {
        let mut table = TABLE.write().unwrap_or_else(PoisonError::into_inner);
        let entry = table.remove(key(handle));
        drop(table);
        entry.map(drop).ok_or_else(stale)
    })
}

/// Has the long calls on a calculus, a proof or a countermodel poll `terminate(state)` from the
/// calling thread. Null takes it away. A handle that is made from this one starts without it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gseq_set_terminate(
    handle: Handle,
    state: *mut c_void,
    terminate: Terminate,
) -> Status {
    let address = state.expose_provenance();
    with(handle, |entry| {
        if entry.host().is_ok() {
            return Err(misuse("an index or a log takes no terminate callback"));
        }
        entry.budget = Budget::unlimited();
        if let Some(terminate) = terminate {
            entry.budget = Budget::unlimited().cancel_when(move || {
                let state = std::ptr::with_exposed_provenance_mut(address);
                // SAFETY: the caller keeps the callback and its state valid while they are set.
                unsafe { terminate(state) != 0 }
            });
        }
        Ok(())
    })
}
