//! The .gs files that were read, kept so that a later message can quote one of their lines.

use std::sync::Mutex;

use gseq::{Limit, Limits};

struct FileSource {
    name: String,
    bytes: Vec<u8>,
    /// Decoded when the first line is asked for.
    lines: Option<Vec<Box<str>>>,
}

static SOURCES: Mutex<Vec<FileSource>> = Mutex::new(Vec::new());

pub fn keep(name: String, bytes: Vec<u8>) {
    if let Ok(mut sources) = SOURCES.lock() {
        sources.push(FileSource {
            name,
            bytes,
            lines: None,
        });
    }
}

/// The line with this number, counted from 1.
pub fn line(name: &str, number: usize) -> Option<String> {
    let mut sources = SOURCES.lock().ok()?;
    let FileSource { bytes, lines, .. } = sources.iter_mut().find(|source| source.name == name)?;
    let lines = lines.get_or_insert_with(|| {
        let limits = Limits::default().with(Limit::InputBytes, u64::MAX);
        let text = gseq::decode(name, bytes, &['#'], &limits).unwrap_or_default();
        text.lines().map(Box::from).collect()
    });
    lines
        .get(number.checked_sub(1)?)
        .map(|line| line.to_string())
}
