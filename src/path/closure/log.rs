//! The order in which returns were found, which is what makes a witness well founded.

/// A node that calls, and a return of it or a hub of such. It follows from earlier discoveries.
#[derive(Clone, Copy, Debug)]
pub(super) struct Discovery {
    pub caller: u32,
    pub target: u32,
}

/// The discoveries so far, or `None` where no witness will be asked for.
#[derive(Debug)]
pub(super) struct Log(pub Option<Vec<Discovery>>);

impl Log {
    #[inline]
    pub fn record(&mut self, discovery: Discovery) {
        if let Some(discoveries) = &mut self.0 {
            discoveries.push(discovery);
        }
    }
}
