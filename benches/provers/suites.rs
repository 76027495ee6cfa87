//! The public benchmarks, as families of problems that grow harder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

/// The logics of the modal cube, by the names that the files give them where those are not gseq's.
const CUBE: [&str; 15] = [
    "k", "kd", "kt", "kb", "kdb", "ktb", "k4", "kd4", "k5", "kd5", "k45", "kd45", "kb4", "s4", "s5",
];
const ALIASES: [(&str, &str); 4] = [
    ("kbt", "ktb"),
    ("k4d", "kd4"),
    ("k5d", "kd5"),
    ("k4b", "kb4"),
];

pub struct Case {
    /// A file with this problem alone.
    pub text: String,
    pub is_valid: bool,
}

pub struct Family {
    pub name: String,
    pub calculus: String,
    pub cases: Vec<Case>,
}

pub struct Suite {
    pub name: &'static str,
    pub limit: Duration,
    /// Whether FaCT++ knows the logic.
    pub has_peer: bool,
    pub families: Vec<Family>,
}

fn files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)
        .map_err(|error| io::Error::other(format!("{}: {error}", folder.display())))?;
    let mut paths = entries
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// A file's name up to its first dot.
fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.split('.').next().unwrap_or_default().to_owned()
}

fn lwb(folder: &Path, calculus: &str) -> io::Result<Vec<Family>> {
    let family = |path: &PathBuf| {
        let (name, text) = (stem(path), fs::read_to_string(path)?);
        let lines = text
            .lines()
            .filter(|line| line.starts_with(|c: char| c.is_ascii_digit()));
        let cases = lines.map(|line| Case {
            text: line.to_owned(),
            is_valid: name.ends_with("_p"),
        });
        Ok(Family {
            cases: cases.collect(),
            calculus: calculus.to_owned(),
            name,
        })
    };
    files(&folder.join(calculus))?.iter().map(family).collect()
}

fn gather(cases: Vec<(String, &str, Case)>) -> Vec<Family> {
    let mut families = BTreeMap::new();
    for (name, calculus, case) in cases {
        let family = families.entry(name.clone()).or_insert(Family {
            name,
            calculus: calculus.to_owned(),
            cases: Vec::new(),
        });
        family.cases.push(case);
    }
    families.into_values().collect()
}

fn iltp(folder: &Path) -> io::Result<Vec<Family>> {
    let mut cases = Vec::new();
    for domain in files(folder)? {
        for path in files(&domain)? {
            let (name, text) = (stem(&path), fs::read_to_string(&path)?);
            let status = text
                .lines()
                .find_map(|line| line.strip_prefix("% Status (intuit.) :"));
            // Of the problems that the library left open, the pigeonhole formulas are the valid ones.
            let is_valid = match status.map(str::trim) {
                Some("Unsolved") => name.starts_with("SYJ202"),
                status => status == Some("Theorem"),
            };
            cases.push((name, "g3i", Case { text, is_valid }));
        }
    }
    Ok(gather(cases))
}

fn cube(folder: &Path) -> io::Result<Vec<Family>> {
    let mut cases = Vec::new();
    for path in files(folder)? {
        let (name, text) = (stem(&path), fs::read_to_string(&path)?);
        let (is_valid, prefix) = (
            name.ends_with("_p"),
            name.split('_').next().unwrap_or_default(),
        );
        let own = ALIASES
            .iter()
            .find(|alias| alias.0 == prefix)
            .map_or(prefix, |alias| alias.1);
        for logic in CUBE.into_iter().filter(|&logic| logic == own || !is_valid) {
            let text = text.clone();
            cases.push((format!("{name} in {logic}"), logic, Case { text, is_valid }));
        }
    }
    Ok(gather(cases))
}

pub fn load(data: &Path) -> io::Result<Vec<Suite>> {
    let suite = |name, seconds, has_peer, families| Suite {
        name,
        limit: Duration::from_secs(seconds),
        has_peer,
        families,
    };
    Ok(vec![
        suite("lwb/k", 2, true, lwb(&data.join("lwb"), "k")?),
        suite("lwb/s4", 2, true, lwb(&data.join("lwb"), "s4")?),
        suite("iltp", 1, false, iltp(&data.join("iltp"))?),
        suite("cube", 2, false, cube(&data.join("cube"))?),
    ])
}
