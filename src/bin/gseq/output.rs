//! Where results go: standard output, or a file that is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::{Failure, Outcome};

enum Target {
    /// Standard output, a device or a pipe, which cannot be replaced.
    Stream(Box<dyn Write>),
    /// A draft beside the file, which takes its place once it is whole.
    Draft(NamedTempFile, PathBuf),
}

/// A buffered writer that remembers its first failure.
pub struct Output {
    target: BufWriter<Target>,
    failure: Option<io::Error>,
}

/// The exit status that shells give a process that Ctrl-C ends.
const INTERRUPTED: i32 = 130;

/// Ctrl-C runs no destructor. A command that handles it already ends in order, and keeps its handler.
fn remove_on_interrupt(draft: PathBuf) {
    let _ = ctrlc::set_handler(move || {
        let _ = fs::remove_file(&draft);
        std::process::exit(INTERRUPTED);
    });
}

impl Target {
    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing
            .as_ref()
            .is_some_and(|metadata| !metadata.is_file())
        {
            return Ok(Target::Stream(Box::new(
                File::options().write(true).open(path)?,
            )));
        }
        // Through a link, the file that it points to is replaced.
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let create = |draft: &Path| File::options().write(true).create_new(true).open(draft);
        let draft = tempfile::Builder::new()
            .prefix(".gseq-")
            .make_in(folder, create)?;
        remove_on_interrupt(draft.path().to_owned());
        existing
            .map(|metadata| draft.as_file().set_permissions(metadata.permissions()))
            .transpose()?;
        Ok(Target::Draft(draft, path))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Target::Stream(stream) => stream,
            Target::Draft(draft, _) => draft.as_file_mut(),
        }
    }
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl Output {
    /// Runs `produce` on the file at `path`, or on standard output. If it fails, the file is as it was.
    pub fn produce<T>(
        path: Option<&Path>,
        produce: impl FnOnce(&mut Output) -> Outcome<T>,
    ) -> Outcome<T> {
        let path = path.filter(|&path| path != Path::new("-"));
        let failed = |error: io::Error| match (error.kind(), path) {
            (io::ErrorKind::BrokenPipe, _) => Failure::ClosedPipe,
            (_, Some(path)) => {
                Failure::bad_input(format!("cannot write {}: {error}", path.display()))
            }
            (_, None) => Failure::bad_input(format!("cannot write to standard output: {error}")),
        };
        let target = path.map_or_else(
            || Ok(Target::Stream(Box::new(io::stdout().lock()))),
            Target::open,
        );
        let mut output = Output {
            target: BufWriter::with_capacity(1 << 16, target.map_err(failed)?),
            failure: None,
        };
        let outcome = produce(&mut output);
        output.failure.take().map_or(Ok(()), Err).map_err(failed)?;
        let value = outcome?;
        output.commit().map(|()| value).map_err(failed)
    }

    /// Writes a short answer whose exit status matters even if nobody reads it.
    pub fn answer(path: Option<&Path>, text: &str) -> Outcome<()> {
        match Self::produce(path, |output| Ok(output.write_all(text.as_bytes())?)) {
            Err(Failure::ClosedPipe) => Ok(()),
            outcome => outcome,
        }
    }

    fn commit(mut self) -> io::Result<()> {
        self.target.flush()?;
        if let (Target::Draft(draft, path), _) = self.target.into_parts() {
            draft.as_file().sync_all()?;
            draft.persist(path)?;
        }
        Ok(())
    }

    fn remember<T>(&mut self, outcome: io::Result<T>) -> io::Result<T> {
        outcome.map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ => self.failure.get_or_insert(error).kind().into(),
        })
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let outcome = self.target.write(bytes);
        self.remember(outcome)
    }

    fn flush(&mut self) -> io::Result<()> {
        let outcome = self.target.flush();
        self.remember(outcome)
    }
}
