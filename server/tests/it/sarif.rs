//! What code scanners need of a SARIF log.

use std::path::Path;

use serde_json::{Value, json};

use crate::support::{descent, each, folder_with};

const LOOP: &str = "f n = f n\n";

fn sarif_run(folder: &Path, path: &str) -> Value {
    descent(folder, &["check", "--format", "sarif", path], LOOP).json()["runs"][0].take()
}

fn uris(folder: &Path, path: &str) -> Vec<Value> {
    let run = sarif_run(folder, path);
    each(&run["results"])
        .map(|result| result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].clone())
        .collect()
}

#[test]
fn each_rule_has_a_description_and_help() {
    let folder = folder_with(&[("a.lam", "f n = f n\ng = nobody\nh = (")]);
    let rules = sarif_run(folder.path(), "a.lam")["tool"]["driver"]["rules"].take();
    assert_eq!(each(&rules).count(), 3);
    for rule in each(&rules) {
        for field in ["shortDescription", "fullDescription", "help"] {
            assert!(rule[field]["text"].as_str().is_some_and(|text| text.ends_with('.')), "{rule}");
        }
    }
}

#[test]
fn the_line_ends_that_are_counted_are_declared() {
    let folder = folder_with(&[("a.lam", "a = 1\rf n = f n\r")]);
    let run = sarif_run(folder.path(), "a.lam");
    assert_eq!(run["results"][0]["locations"][0]["physicalLocation"]["region"]["startLine"], 2);
    assert_eq!(run["newlineSequences"], json!(["\r\n", "\n", "\r"]));
}

#[test]
fn a_uri_never_goes_up() {
    let folder = folder_with(&[("a.lam", LOOP), ("x/b.txt", "")]);
    assert_eq!(uris(folder.path(), "x/../a.lam"), ["a.lam"]);
    assert_eq!(uris(folder.path(), "-"), ["-"]);
    let outside = uris(&folder.path().join("x"), "../a.lam");
    let outside = outside[0].as_str().unwrap();
    assert!(outside.starts_with("file:///") && !outside.contains(".."), "{outside}");
    let path = tower_lsp::lsp_types::Url::parse(outside).unwrap().to_file_path().unwrap();
    assert_eq!(std::fs::read_to_string(path).unwrap(), LOOP);
}

#[test]
#[cfg(unix)]
fn a_uri_names_the_file_and_not_a_link_to_it() {
    let folder = folder_with(&[("real/a.lam", LOOP)]);
    std::os::unix::fs::symlink("real/a.lam", folder.path().join("alias.lam")).unwrap();
    std::os::unix::fs::symlink("real", folder.path().join("linked")).unwrap();
    for path in [".", "alias.lam", "linked"] {
        assert_eq!(uris(folder.path(), path), ["real/a.lam"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_utf8_keeps_its_bytes() {
    use std::os::unix::ffi::OsStrExt;
    let folder = folder_with(&[]);
    std::fs::write(folder.path().join(std::ffi::OsStr::from_bytes(b"caf\xe9.lam")), LOOP).unwrap();
    assert_eq!(uris(folder.path(), "."), ["caf%E9.lam"]);
}

#[test]
fn brackets_are_escaped_only_where_they_could_make_a_link() {
    for (program, shown) in [("f n = f [n]", "`f [n]`"), ("import \"[a](1)\"", r"\[a\](1)")] {
        let folder = folder_with(&[("a.lam", program)]);
        let run = sarif_run(folder.path(), "a.lam");
        let related = each(&run["results"][0]["relatedLocations"]);
        let mut messages = related.chain([&run["results"][0]]).map(|it| it["message"]["text"].as_str().unwrap());
        assert!(messages.any(|message| message.contains(shown)), "{run}");
    }
}
