//! Imports run one way.

use std::path::{Path, PathBuf};

/// Each row may use only the rows before it.
const LAYERS: &[&[&str]] = &[
    &["base"],
    &["bits"],
    &["grammar"],
    &["graph"],
    &["path"],
    &["calculus"],
    &["proof"],
    &["log"],
    &["transform", "workspace", "formula"],
    &["precedence"],
    &["text"],
    &["problems"],
    &["generate", "search"],
    &["render"],
];

/// These use the engine's public face alone, as an outside tool would. Of the crate's own modules
/// they may use only the containers of `bits` and the parser of `precedence`.
const CLIENTS: [&str; 5] = ["generate", "precedence", "problems", "render", "search"];

fn source(module: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("src")
        .join(module)
}

/// Each Rust file of a module, with how deep it is below `src` and its code without comments.
fn files(module: &str) -> Vec<(PathBuf, usize, String)> {
    let (mut found, mut pending) = (Vec::new(), vec![(source(module), 1)]);
    while let Some((path, depth)) = pending.pop() {
        if path.is_dir() {
            pending.extend(
                path.read_dir()
                    .unwrap()
                    .map(|entry| (entry.unwrap().path(), depth + 1)),
            );
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"))
                .collect::<Vec<_>>()
                .join("\n");
            let depth = depth - usize::from(path.ends_with("mod.rs"));
            found.push((path, depth, code));
        }
    }
    found
}

/// The first name of each path from the crate's root, `crate::{a, b::c}` included.
fn roots(code: &str) -> Vec<&str> {
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let mut found = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let paths = rest.strip_prefix('{').map_or(vec![rest], |group| {
            group.split(';').next().unwrap().split(',').collect()
        });
        found.extend(
            paths
                .into_iter()
                .filter_map(|path| path.trim_start().split(|c| !is_name(c)).next()),
        );
    }
    found
}

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|row| row.contains(&module))
}

#[test]
fn every_module_has_a_layer() {
    for entry in source("").read_dir().unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(
            layer(&name).is_some() || ["lib.rs", "bin"].contains(&name.as_str()),
            "{name}"
        );
    }
}

#[test]
fn each_layer_uses_only_those_below_it() {
    for &module in LAYERS.iter().copied().flatten() {
        for (path, depth, code) in files(module) {
            let is_top_level =
                |line: &str| line.starts_with(&format!("use {}", "super::".repeat(depth)));
            assert!(
                !code.lines().any(is_top_level),
                "{} leaves its module through `super`",
                path.display()
            );
            for root in roots(&code).into_iter().filter(|&root| root != module) {
                let allowed = match CLIENTS.contains(&module) {
                    true if CLIENTS.contains(&root) => layer(root) < layer(module),
                    true => layer(root).is_none() || root == "bits",
                    false => layer(root).is_some() && layer(root) < layer(module),
                };
                assert!(allowed, "{} uses crate::{root}", path.display());
            }
        }
    }
}

#[test]
fn the_checker_imports_no_search_and_no_transformation() {
    let used: Vec<String> = files("proof")
        .iter()
        .flat_map(|file| roots(&file.2))
        .map(str::to_owned)
        .collect();
    assert!(used.iter().any(|root| root == "calculus"));
    assert!(used.iter().all(|root| {
        ["base", "bits", "grammar", "graph", "path", "calculus"].contains(&root.as_str())
    }));
}

#[test]
fn the_library_does_not_print_or_read_a_clock_or_a_file() {
    for (path, _, code) in LAYERS
        .iter()
        .copied()
        .flatten()
        .flat_map(|module| files(module))
    {
        for word in [
            "println!",
            "print!",
            "dbg!",
            "std::fs",
            "std::time",
            "std::env",
            "std::process",
        ] {
            assert!(!code.contains(word), "{} has {word}", path.display());
        }
    }
}
