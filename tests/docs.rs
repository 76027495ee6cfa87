//! The docs say what is so: their commands print what they show, and what they name exists.

#![cfg(all(unix, feature = "cli"))]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use gseq::{Limit, Limits};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files_under(folder: &str, extension: &str) -> Vec<PathBuf> {
    let (mut found, mut pending) = (Vec::new(), vec![root().join(folder)]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push(path);
        }
    }
    found
}

fn pages() -> Vec<(PathBuf, String)> {
    let paths = files_under("docs", "md")
        .into_iter()
        .chain([root().join("README.md")]);
    paths
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// Each `$ command` of the `console` blocks, with the lines after it.
fn commands(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut found: Vec<(&str, Vec<&str>)> = Vec::new();
    let blocks = page
        .split("```console\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    for line in blocks.flat_map(str::lines) {
        match line.strip_prefix("$ ") {
            Some(command) => found.push((command, Vec::new())),
            None => found.last_mut().unwrap().1.push(line),
        }
    }
    found
}

/// A line `...` stands for any lines.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.iter().all(|line| line.is_empty()),
        Some((&"...", rest)) => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        Some((line, rest)) => match printed.split_first() {
            Some((first, others)) => first.trim_end() == line.trim_end() && matches(rest, others),
            None => line.is_empty() && matches(rest, printed),
        },
    }
}

/// Each page runs in a folder of its own, where `$ cat FILE` of a missing file creates it.
#[test]
fn commands_print_what_is_shown() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_gseq")).parent().unwrap();
    let search_path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut run = 0;
    for (path, page) in pages() {
        let folder = tempfile::tempdir().unwrap();
        for shared in ["tests", "examples"] {
            std::os::unix::fs::symlink(root().join(shared), folder.path().join(shared)).unwrap();
        }
        for (command, shown) in commands(&page) {
            if let Some(new) = command
                .strip_prefix("cat ")
                .map(|name| folder.path().join(name))
                .filter(|file| !file.exists())
            {
                fs::write(new, shown.join("\n")).unwrap();
                continue;
            }
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &format!("exec 2>&1; {command}")])
                .current_dir(folder.path());
            let printed = String::from_utf8(
                shell
                    .env("PATH", &search_path)
                    .env("NO_COLOR", "1")
                    .output()
                    .unwrap()
                    .stdout,
            )
            .unwrap();
            assert!(
                matches(&shown, &Vec::from_iter(printed.lines())),
                "{}: `{command}` printed\n{printed}",
                path.display()
            );
            run += 1;
        }
    }
    assert!(run >= 10);
}

#[test]
fn links_lead_somewhere() {
    for (path, page) in pages() {
        let prose = page.split('`').step_by(2).collect::<String>();
        for target in prose
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
        {
            assert!(
                target.starts_with("http") || path.with_file_name("").join(target).exists(),
                "{}: {target}",
                path.display()
            );
        }
    }
}

#[test]
fn the_theory_names_tests_that_exist() {
    let code: String = files_under("tests", "rs")
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    let page = fs::read_to_string(root().join("docs/theory.md")).unwrap();
    let tests: Vec<&str> = page
        .lines()
        .filter_map(|row| row.strip_suffix("` |")?.rsplit('`').next())
        .collect();
    assert!(tests.len() > 40);
    for test in tests {
        assert!(code.contains(&format!("fn {test}()")), "{test}");
    }
}

#[test]
fn every_limit_is_listed_with_its_default() {
    let page = fs::read_to_string(root().join("docs/limits.md")).unwrap();
    for limit in Limit::all() {
        assert!(
            page.contains(&format!(
                "| `{}` | {} |",
                limit.name(),
                Limits::default().get(limit)
            )),
            "{limit:?}"
        );
    }
}
