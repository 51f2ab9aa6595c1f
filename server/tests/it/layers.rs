//! The table of layers in `docs/architecture.md`, held against the source.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// Each module of `src`, with those that it may use.
const LAYERS: &[(&str, &[&str])] = &[
    ("budget", &[]),
    ("threads", &[]),
    ("checker", &[]),
    ("term", &["budget"]),
    ("size_change", &["budget"]),
    ("linear", &["budget", "size_change"]),
    ("clauses", &["budget", "size_change", "linear"]),
    ("certify", &["budget", "checker", "term", "size_change", "linear", "clauses"]),
    ("rewrite", &["budget", "term"]),
    ("claims", &["budget", "term", "rewrite"]),
    ("syntax", &["threads"]),
    ("config", &["term", "syntax"]),
    ("resolve", &["threads", "term", "syntax", "config"]),
    ("flow", &["budget", "term", "size_change"]),
    ("symbolic", &["budget", "term", "size_change", "linear", "clauses"]),
    ("automaton", &["budget", "term"]),
    ("shapes", &["term", "symbolic"]),
    ("prove", &["budget", "term", "size_change", "linear", "config", "flow", "symbolic", "automaton", "shapes"]),
    (
        "workspace",
        &["budget", "threads", "term", "claims", "syntax", "config", "resolve", "symbolic", "shapes", "prove"],
    ),
    (
        "explain",
        &["budget", "term", "size_change", "rewrite", "claims", "syntax", "config", "resolve", "prove", "workspace"],
    ),
    ("ide", &["budget", "term", "rewrite", "claims", "syntax", "config", "resolve", "prove", "workspace", "explain"]),
    ("audit", &["threads", "checker", "term", "certify", "resolve", "symbolic", "prove", "workspace", "explain"]),
    ("report", &["resolve", "workspace", "explain", "ide"]),
    ("lsp", &["budget", "threads", "term", "syntax", "config", "resolve", "prove", "workspace", "explain", "ide"]),
    ("web", &["syntax", "config", "resolve", "workspace", "explain", "ide"]),
    (
        "cli",
        &[
            "threads",
            "checker",
            "term",
            "claims",
            "syntax",
            "config",
            "resolve",
            "prove",
            "workspace",
            "explain",
            "ide",
            "audit",
            "report",
            "lsp",
        ],
    ),
];

/// These stand above all layers.
const ENTRY_POINTS: [&str; 3] = ["lib", "main", "fuzzing"];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The code of a file and of the modules that it declares. Tests are left out, as they may use any layer.
fn code_under(file: &Path, found: &mut Vec<(PathBuf, String)>) {
    let folder = if file.ends_with("mod.rs") { file.with_file_name("") } else { file.with_extension("") };
    let (mut code, mut is_test) = (String::new(), false);
    for line in fs::read_to_string(file).unwrap().lines() {
        if is_test || line == "#[cfg(test)]" {
            is_test = line.starts_with(' ') || !line.ends_with([';', '}']);
            continue;
        }
        let words: Vec<&str> = line.split(' ').collect();
        if let [.., "mod", name] = words[..]
            && let Some(name) = name.strip_suffix(';')
        {
            code_under(&module_file(&folder, name), found);
        }
        if !line.trim_start().starts_with("//") {
            code += &format!("{line}\n");
        }
    }
    found.push((file.to_owned(), code));
}

fn module_file(folder: &Path, name: &str) -> PathBuf {
    let file = folder.join(format!("{name}.rs"));
    if file.exists() { file } else { folder.join(name).join("mod.rs") }
}

/// One mention of another module in the source.
struct Import {
    file: PathBuf,
    user: String,
    used: String,
}

fn imports() -> Vec<Import> {
    let mut imports = Vec::new();
    for entry in fs::read_dir(source_folder()).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if ENTRY_POINTS.contains(&module) {
            continue;
        }
        assert!(LAYERS.iter().any(|(name, _)| *name == module), "`{module}` has no layer");
        let mut files = Vec::new();
        code_under(&module_file(&source_folder(), module), &mut files);
        for (file, code) in files {
            for path in code.split("crate::").skip(1) {
                let used = path.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap();
                if used != module {
                    imports.push(Import { file: file.clone(), user: module.into(), used: used.into() });
                }
            }
        }
    }
    assert!(!imports.is_empty(), "no import was found");
    imports
}

#[test]
fn a_module_uses_only_the_layers_that_it_may() {
    let mut wrong = Vec::new();
    for Import { file, user, used } in imports() {
        let (_, allowed) = LAYERS.iter().find(|(name, _)| *name == user).unwrap();
        if !allowed.contains(&used.as_str()) {
            wrong.push(format!("{} uses `crate::{used}`", file.display()));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// An import is on no ring if its user is unused, or if it uses what uses nothing. Those are dropped until none is left.
#[test]
fn the_layers_form_no_ring() {
    let mut left: BTreeSet<(String, String)> = imports().into_iter().map(|import| (import.user, import.used)).collect();
    while !left.is_empty() {
        let before = left.clone();
        left.retain(|(user, used)| {
            before.iter().any(|(_, other)| other == user) && before.iter().any(|(other, _)| other == used)
        });
        assert!(left.len() < before.len(), "these imports form a ring: {left:?}");
    }
}

#[test]
fn explain_and_ide_have_one_way_in() {
    for module in ["explain", "ide"] {
        let facade = fs::read_to_string(module_file(&source_folder(), module)).unwrap();
        assert!(!facade.lines().any(|line| line.starts_with("pub") && line.contains(" mod ")), "{module}");
    }
}

#[test]
fn the_checker_is_small_and_cannot_reach_the_rest_by_a_relative_path() {
    let mut files = Vec::new();
    code_under(&module_file(&source_folder(), "checker"), &mut files);
    let lines: usize = files.iter().map(|(file, _)| fs::read_to_string(file).unwrap().lines().count()).sum();
    assert!((1000..=4000).contains(&lines), "{lines} lines");
    for (file, code) in files {
        let way_out = if file.ends_with("mod.rs") { "super::" } else { "super::super" };
        assert!(
            !code.contains(way_out) && !code.contains("#[path") && !code.contains("include!"),
            "{}",
            file.display()
        );
    }
}
