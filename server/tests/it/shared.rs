//! Checks that read other people's files from `../shared`. Run them with `cargo test -- --ignored shared`.

use lambda_descent::format;

use crate::support::{each, files_under, piped, repository};

const WITH_A_REAL_MISTAKE: [&str; 4] =
    ["lams/fact5.lam", "examples/3.4.3.plam", "import/comp.plam", "further/fixpoint.lc"];

#[test]
#[ignore = "reads ../shared"]
fn the_corpus_is_read_as_it_is() {
    let mut paths = files_under(&repository().join("../shared/corpus"));
    paths.retain(|path| !path.ends_with("LICENSE") && !path.ends_with("README.md"));
    assert!(paths.len() > 100);
    for path in paths {
        let report = piped(&["check", "--format", "json", path.to_str().unwrap()], "").json();
        let is_misread = each(&report["files"][0]["diagnostics"])
            .any(|diagnostic| ["syntax", "unsupported", "internal"].iter().any(|code| diagnostic["code"] == *code));
        assert_eq!(is_misread, WITH_A_REAL_MISTAKE.iter().any(|name| path.ends_with(name)), "{}", path.display());
        let formatted = format(&std::fs::read_to_string(&path).unwrap());
        assert_eq!(format(&formatted), formatted, "{}", path.display());
    }
}
